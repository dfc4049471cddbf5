// Package text prepares what users wrote for messages and terminals.
package text

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// Unknown describes a word that is none of the known ones, and suggests the nearest.
func Unknown(kind, word string, known []string) string {
	word = Short(word)
	nearest, least := "", 0
	for _, candidate := range known {
		if d := levenshtein.ComputeDistance(strings.ToLower(word), candidate); nearest == "" || d < least {
			nearest, least = candidate, d
		}
	}
	return fmt.Sprintf("unknown %s %q: did you mean %q?", kind, word, nearest)
}

// Short cuts a text to a length that suits a message.
func Short(s string) string {
	const most = 60
	if len(s) <= most {
		return s
	}
	return strings.ToValidUTF8(s[:most], "") + "..."
}

// Plain escapes each character that a terminal would act on rather than show.
func Plain(s string) string {
	var out strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// formula matches what a spreadsheet would run, and what looks like ToCell's own mark before that.
var formula = regexp.MustCompile(`^['\s]*[-=+@]|^'*[\t\r]`)

// ToCell marks a text so that a spreadsheet shows it rather than runs it.
func ToCell(s string) string {
	if formula.MatchString(s) {
		return "'" + s
	}
	return s
}

// FromCell undoes ToCell.
func FromCell(s string) string {
	if rest, marked := strings.CutPrefix(s, "'"); marked && formula.MatchString(rest) {
		return rest
	}
	return s
}
