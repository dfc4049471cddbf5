// Package text prepares what users wrote for messages and terminals.
package text

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Unknown describes a word that is none of the known ones. It suggests one that is close in spelling, or that some
// synonyms give for it. Their keys are in lower case, and have only letters and digits.
func Unknown(kind, word string, known []string, synonyms ...map[string]string) string {
	word = Short(word)
	message := fmt.Sprintf("unknown %s %q", kind, word)
	if meant := Suggest(word, known, synonyms...); meant != "" {
		return fmt.Sprintf("%s: did you mean %q?", message, meant)
	} else if len(known) > 0 && len(known) <= 8 {
		return message + ": use " + Short(strings.Join(known, ", "))
	}
	return message
}

var punctuation = regexp.MustCompile(`[^\pL\pN]`)

// Suggest returns the known word that Unknown would, or nothing.
func Suggest(word string, known []string, synonyms ...map[string]string) string {
	bare := func(s string) string { return punctuation.ReplaceAllString(strings.ToLower(s), "") }
	word = bare(Short(word))
	for _, table := range synonyms {
		if meant, ok := table[word]; ok && slices.Contains(known, meant) {
			return meant
		}
	}
	// One letter in four may be wrong. Two that have changed places count as one.
	nearest, least := "", max(utf8.RuneCountInString(word)/4, min(len(word)/3, 1))+1
	letters := func(s string) []rune { return slices.Sorted(slices.Values([]rune(s))) }
	for _, candidate := range known {
		distance := levenshtein.ComputeDistance(word, bare(Short(candidate)))
		if distance == 2 && slices.Equal(letters(word), letters(bare(candidate))) {
			distance = 1
		}
		if distance < least {
			nearest, least = candidate, distance
		}
	}
	return nearest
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

// Quote puts a name in quotation marks, as it was written but for what Plain escapes.
func Quote(s string) string { return `"` + Plain(s) + `"` }

// Loosely returns a name whatever its case, and however its accents are encoded.
func Loosely(name string) string { return norm.NFC.String(strings.ToLower(name)) }
