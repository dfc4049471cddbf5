package format

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"prizecut/internal/util/text"
)

// A cell of names may hold one, several, or a word for none.

var (
	separators = regexp.MustCompile(`\s*(?:[,;/|+&\n]|\s(?:and|or)\s)\s*`)
	either     = regexp.MustCompile(`[/|]|\sor\s`)
	both       = regexp.MustCompile(`[+&]|\sand\s`)
	floated    = regexp.MustCompile(`^(\d+)\.0$`)
)

// wholeNumber takes off the .0 that pandas adds to the numbers of a column with gaps.
func wholeNumber(name string) string {
	if !strings.HasSuffix(name, ".0") {
		return name
	}
	return floated.ReplaceAllString(name, "$1")
}

// splitList returns the parts of a cell between commas or semicolons, without brackets and quotation marks.
func splitList(cell string) (parts []string) {
	for part := range strings.FieldsFuncSeq(cell, func(r rune) bool { return r == ',' || r == ';' }) {
		if part = strings.Trim(part, " \t\n[]()\"'"); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}

// standingAlone returns the names that the rules give, and those that have a cell of a column to themselves.
func (r *taskTable) standingAlone(key string) map[string]bool {
	alone := map[string]bool{}
	for _, m := range r.side.Machines {
		alone[string(m.ID)] = true
	}
	for name := range r.side.Capacities {
		alone[name] = true
	}
	for _, row := range r.rows {
		if cell := r.cell(row, key); !separators.MatchString(cell) &&
			!slices.Contains([]string{"any", "all", "*"}, strings.ToLower(cell)) {
			alone[wholeNumber(cell)] = true
		}
	}
	return alone
}

// word returns the name in a cell, or nothing if the cell says that there is none.
func (r *taskTable) word(row row, key string) string {
	cell := r.cell(row, key)
	switch lower := strings.ToLower(cell); {
	case blank(cell) && (len(cell) != 2 || key != "machine"): // NA may be a station
		return ""
	case r.ids[cell] && (key == "needs" || key == "follows"):
		return cell
	case key == "machine" || key == "family" || key == "group" || r.chosen(key) && key == "together":
	case lower == "no" || lower == "false":
		return ""
	case wholeNumber(cell) == "0" && key == "together":
		r.stop(row.line, "together %q could be the name of a set, or mean none: empty the cell, or give -column %s if it is a name",
			cell, assignment(key, r.column(key)))
	case wholeNumber(cell) == "0" && !r.ids["0"] && key != "resource":
		return ""
	}
	return wholeNumber(cell)
}

// names returns those in a cell. Text with separators is a list if a part of it stands alone somewhere.
func (r *taskTable) names(row row, key string, alone map[string]bool) []string {
	cell := r.word(row, key)
	if cell == "" {
		return nil
	}
	var parts []string
	if strings.HasPrefix(cell, "[") && strings.HasSuffix(cell, "]") {
		if json.Unmarshal([]byte(cell), &parts) != nil {
			parts = splitList(cell)
		}
		return append([]string(nil), distinct(parts)...)
	}
	isAlone := func(part string) bool { return alone[part] }
	if words := strings.Fields(cell); len(words) > 1 &&
		!slices.ContainsFunc(words, func(w string) bool { return !alone[w] }) && !r.ids[cell] {
		return distinct(words)
	}
	if alone[cell] {
		return []string{cell}
	}
	parts = mapped(slices.DeleteFunc(separators.Split(cell, -1), blank), wholeNumber)
	mistakable := key == "machine" && both.MatchString(cell) || key != "machine" && either.MatchString(cell)
	switch lower := strings.ToLower(cell); {
	case key == "machine" && (lower == "any" || lower == "*"):
		return nil
	case mistakable && len(parts) > 1 || key == "machine" && lower == "all":
		r.stop(row.line, "%s %q could mean any one of several, or all of them: write a list such as [A, B], which is any one of "+
			"the machines, and otherwise all", key, text.Short(cell))
	case len(parts) > 1 && slices.ContainsFunc(parts, isAlone):
		return distinct(parts)
	case len(parts) > 1:
		r.stop(row.line, `%s %q could be one name, or a list: write [A, B] for a list and ["A, B"] for one name, or list the names in -rules`,
			key, text.Short(cell))
	}
	return []string{cell}
}
