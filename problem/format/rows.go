package format

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// A row is a line of a table that is not empty. Its cells are trimmed, and valid until the next row.
type row struct {
	line  int
	part  int // how often the header has been repeated above it
	cells []string

	// Only a workbook has these.
	hidden bool
	units  map[int]unit // that the formats of its numbers show, by column
	owners map[int]int  // for each column that is merged with one to its left, that column
}

func (r row) clone() row {
	r.cells = slices.Clone(r.cells)
	return r
}

// merged is cell, but gives each cell of a merged range its value. A row that is nothing else is a title.
func (r row) merged(column int) string {
	if owner, ok := r.owners[column]; ok && slices.ContainsFunc(r.cells, func(cell string) bool {
		return cell != "" && cell != r.cell(owner)
	}) {
		return r.cell(owner)
	}
	return r.cell(column)
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// A table is a header and the rows below it, which can be walked more than once.
type table struct {
	header    row
	rows      iter.Seq[row]
	delimiter rune // 0 in a workbook

	serialShift float64             // the days by which a workbook's epoch is later than the usual one
	nameless    bool                // it is JSON, in which a frame's index has lost its name
	declared    map[int]declaration // what an ECSV file says of its columns
}

const (
	maxLine      = 1 << 20
	maxTitleRows = 100
)

// openTable finds the header: the first row that passes the first of the tests that any row passes.
// It calls use on the table, or complains that there is no header, in which it wants the given words.
func (s *source) openTable(format string, data []byte, wanted string, use func(table),
	tests ...func(cells []string) bool) {
	if format == "xlsx" {
		s.withWorkbook(data, func(book *workbook) {
			if !slices.ContainsFunc(tests, func(isHeader func([]string) bool) bool {
				return book.tryTable(isHeader, use)
			}) {
				s.stop(0, "found no header with %s", wanted)
			}
		})
		return
	}
	if line := longLine(data); line > 0 {
		s.stop(line, "the line is past the limit of 1 MB")
		return
	}
	for _, isHeader := range tests {
		for _, delimiter := range delimiters(format, data) {
			// The search for a header keeps its faults to itself, as the delimiter may be wrong.
			if header, found := findHeader(newSource(s.file, Options{}).textRows(data, delimiter),
				isHeader); s.stopped {
				return
			} else if found {
				use(table{header: header, rows: below(header, s.textRows(data, delimiter)), delimiter: delimiter})
				return
			}
		}
	}
	for _, isHeader := range tests {
		if format == "csv" && s.tryAligned(data, isHeader, use) {
			return
		}
	}
	s.stop(0, "found no header with %s; if this is not a table, give -format", wanted)
}

func findHeader(rows iter.Seq[row], isHeader func(cells []string) bool) (row, bool) {
	seen := 0
	for r := range rows {
		seen++
		if seen > maxTitleRows {
			break
		} else if isHeader(r.cells) {
			return r.clone(), true
		}
	}
	return row{}, false
}

// below skips the rows up to the header, comments, rules, and repeats of the header with their titles.
func below(header row, rows iter.Seq[row]) iter.Seq[row] {
	return func(yield func(row) bool) {
		var titles []row // rows of one cell, until it shows what follows them
		part := 0
		flush := func() bool {
			held := titles
			titles = nil
			return !slices.ContainsFunc(held, func(r row) bool { return !yield(r) })
		}
		for r := range rows {
			r.part = part
			switch {
			case r.line <= header.line || r.isRemark():
			case slices.EqualFunc(r.cells, header.cells, strings.EqualFold):
				titles, part = nil, part+1
			case len(r.cells) == 1 && len(header.cells) > 2 && len(titles) < 3:
				titles = append(titles, r.clone())
			case !flush() || !yield(r):
				return
			}
		}
		flush()
	}
}

// isRemark reports whether a row is a comment, a rule of dashes, or the fence of a block of Markdown.
func (r row) isRemark() bool {
	first := r.cells[0]
	return strings.HasPrefix(first, "#") && (len(r.cells) == 1 || !slices.ContainsFunc(r.cells[1:], isFigure)) ||
		strings.HasPrefix(first, "```") || strings.Trim(first, "- ") == "" && strings.Trim(strings.Join(r.cells, ""), "- ") == ""
}

func isFigure(cell string) bool { return isLength(cell) || isStamp(cell) }

func longLine(data []byte) int {
	line := 0
	for content := range bytes.Lines(data) {
		line++
		if len(content) > maxLine {
			return line
		}
	}
	return 0
}

// delimiters lists the candidates, the most frequent first.
func delimiters(format string, data []byte) []rune {
	if only, ok := map[string]rune{"tsv": '\t', "spaces": ' '}[format]; ok {
		return []rune{only}
	}
	start, candidates := data[:min(len(data), 1<<14)], []rune{',', ';', '\t', '|'}
	slices.SortStableFunc(candidates, func(a, b rune) int {
		return bytes.Count(start, []byte{byte(b)}) - bytes.Count(start, []byte{byte(a)})
	})
	return candidates
}

func (s *source) textRows(data []byte, delimiter rune) iter.Seq[row] {
	return func(yield func(row) bool) {
		reader := csv.NewReader(bytes.NewReader(data))
		reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = delimiter, -1, true
		reader.TrimLeadingSpace, reader.LazyQuotes = delimiter != '\t', true
		for !s.stopped {
			cells, err := reader.Read()
			if err != nil {
				if !errors.Is(err, io.EOF) {
					s.stop(0, "%v", err)
				}
				return
			}
			line, _ := reader.FieldPos(0)
			if last := cells[len(cells)-1]; reader.InputOffset() == int64(len(data)) && strings.Contains(last, "\n") && !bytes.HasSuffix(bytes.TrimSpace(data), []byte(`"`)) {
				s.stop(line, "a quotation mark is never closed")
			} else if r, ok := newRow(line, cells); ok && !yield(r) {
				return
			}
		}
	}
}

// excelText is how a cell is written to keep a spreadsheet from reading it as a number.
var excelText = regexp.MustCompile(`^="(.*)"$`)

// newRow trims the cells, drops the empty ones at the end, and reports whether any is left.
func newRow(line int, cells []string) (row, bool) {
	used := 0
	for i, cell := range cells {
		cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
		if strings.HasPrefix(cell, `="`) {
			cell = excelText.ReplaceAllString(cell, "$1")
		}
		cells[i] = cell
		if cell != "" {
			used = i + 1
		}
	}
	return row{line: line, cells: cells[:used]}, used > 0
}

func (r row) isTotal() bool {
	return len(r.cells[0]) < 13 && slices.Contains([]string{"total", "totals", "sum", "grand total"}, strings.TrimSuffix(strings.ToLower(r.cells[0]), ":"))
}

// fits complains of a row that is longer than its header.
func (s *source) fits(t table, r row) bool {
	if len(r.cells) > len(t.header.cells) {
		s.fault(r.line, "the row has %d cells, and the header %d: is there a stray delimiter?", len(r.cells), len(t.header.cells))
	}
	return len(r.cells) <= len(t.header.cells)
}

// withUnits moves a row of units that stands below the header into its headings.
func (t table) withUnits() table {
	var first row
	for first = range t.rows {
		break
	}
	note := func(cell string) string { return " (" + strings.Trim(cell, "()[]") + ")" }
	isUnit := func(cell string) bool {
		c := parseHeading(0, note(cell))
		return c.unit+c.colon != 0 || c.zone != nil || c.epoch != ""
	}
	if len(first.cells) < 2 || len(first.cells) > len(t.header.cells) || strings.ContainsAny(strings.Join(first.cells, ""), "0123456789") ||
		!slices.ContainsFunc(first.cells[1:], isUnit) {
		return t
	}
	rows := t.rows
	t.header.cells = slices.Clone(t.header.cells)
	for i, cell := range first.cells {
		if isUnit(cell) {
			t.header.cells[i] += note(cell)
		}
	}
	t.rows = func(yield func(row) bool) {
		for r := range rows {
			if r.line != first.line && !yield(r) {
				return
			}
		}
	}
	return t
}
