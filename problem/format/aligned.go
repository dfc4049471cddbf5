package format

import (
	"iter"
	"regexp"
	"slices"
	"strings"
)

// Reports whose columns are aligned by spaces, as access reports and pandas' to_string print them.

var (
	// A phrase is words with single spaces between them.
	phrase = regexp.MustCompile(`\S+(?: \S+)*`)
	lone   = regexp.MustCompile(`\S+`)
)

// An alignment divides lines as their header is divided.
type alignment struct {
	headings []string
	cuts     []int // where each column but the first begins, in characters; nil if some line leaves no gap there
}

// tryAligned reads the lines below the first that passes for a header, and reports whether there was one.
func (s *source) tryAligned(data []byte, isHeader func(cells []string) bool, use func(table)) bool {
	lines := strings.Split(strings.ReplaceAll(string(data), "\u00a0", " "), "\n")
	for _, pattern := range []*regexp.Regexp{phrase, lone} {
		for at, line := range lines[:min(len(lines), maxTitleRows)] {
			if headings := pattern.FindAllString(line, maxColumns); len(headings) < 2 || strings.Contains(line, "\t") ||
				!isHeader(headings) {
				continue
			}
			a := align(line, lines[at+1:])
			header := row{line: at + 1, cells: a.headings}
			use(table{header: header, rows: below(header, s.alignedRows(a, lines, at)), delimiter: ' '})
			return true
		}
	}
	return false
}

// isBody reports whether a line is likely to be a task's, and no title, rule or statistic.
func isBody(line string) bool {
	cells := phrase.FindAllString(line, 2)
	return strings.ContainsAny(line, "0123456789") && (len(cells) > 1 || len(strings.Fields(line)) > 2) &&
		!isAside(cells)
}

func isAside(cells []string) bool {
	r := row{cells: cells}
	return r.isRemark() || r.isStatistic() || r.isTotal()
}

// align finds the columns by the gaps that run through the header and all lines of the body.
func align(header string, lines []string) alignment {
	title := []rune(header)
	inked, counts := make([]bool, len(title)), map[int]int{}
	for _, line := range lines {
		if !isBody(line) {
			continue
		}
		counts[len(strings.Fields(line))]++
		for at, r := range []rune(line) {
			if at < len(inked) && r != ' ' {
				inked[at] = true
			}
		}
	}
	spans := headingSpans(title, inked)
	if words := strings.Fields(header); len(counts) == 1 && counts[len(words)] > 0 &&
		!strings.Contains(strings.TrimSpace(header), "  ") {
		return alignment{headings: words}
	}
	a, whole := alignment{}, true
	if first := spans[0][0]; first > 1 && inked[0] && !inked[first-1] { // a frame's index has no heading
		spans = slices.Insert(spans, 0, [2]int{0, 0})
	}
	for k, span := range spans {
		a.headings = append(a.headings, string(title[span[0]:span[1]]))
		if k > 0 {
			cut := widestGap(inked, spans[k-1][1], span[0])
			a.cuts, whole = append(a.cuts, cut), whole && cut >= 0
		}
	}
	if !whole {
		a.cuts = nil
	}
	return a
}

// headingSpans returns where each heading begins and ends. One space parts two headings only if the body has a gap
// there too, and something under the second.
func headingSpans(title []rune, inked []bool) (spans [][2]int) {
	for at := 0; at < len(title); at++ {
		if title[at] == ' ' {
			continue
		}
		from := at
		for at < len(title) && title[at] != ' ' {
			at++
		}
		if last := len(spans) - 1; last >= 0 && spans[last][1] == from-1 &&
			(inked[from-1] || !slices.Contains(inked[from:at], true) ||
				!slices.Contains(inked[spans[last][0]:from], true) || title[from] == '(' || title[from] == '[') {
			spans[last][1] = at
		} else {
			spans = append(spans, [2]int{from, at})
		}
	}
	return spans
}

// widestGap returns where the widest gap between two headings ends, or -1. Of equal ones it takes one
// that touches a heading.
func widestGap(inked []bool, from, to int) int {
	best, bestScore := -1, 0
	for at := from; at < to; at++ {
		begin := at
		for at < to && !inked[at] {
			at++
		}
		score := 2 * (at - begin)
		if score > 0 && (begin == from && begin > 0 || at == to) {
			score++
		}
		if score > bestScore {
			best, bestScore = at, score
		}
	}
	return best
}

func (s *source) alignedRows(a alignment, lines []string, header int) iter.Seq[row] {
	return func(yield func(row) bool) {
		for at := header + 1; at < len(lines) && !s.stopped; at++ {
			line := lines[at]
			cells := phrase.FindAllString(line, -1)
			switch words := strings.Fields(line); {
			case slices.Equal(words, strings.Fields(lines[header])):
				cells = slices.Clone(a.headings)
			case isBody(line) && a.cuts != nil:
				cells = a.cut(line)
			case len(cells) == len(a.headings):
			case len(words) == len(a.headings):
				cells = words
			case len(cells) > 1 && !isAside(cells) || isBody(line):
				s.stop(at+1, "the line is not aligned with the %d headings: save the table with commas or tabs",
					len(a.headings))
			}
			if r, ok := newRow(at+1, cells); ok && !s.stopped && !yield(r) {
				return
			}
		}
	}
}

func (a alignment) cut(line string) (cells []string) {
	runes, from := []rune(line), 0
	for _, to := range a.cuts {
		to = min(to, len(runes))
		cells, from = append(cells, string(runes[from:to])), to
	}
	return append(cells, string(runes[from:]))
}
