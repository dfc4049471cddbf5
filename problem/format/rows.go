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
	cells []string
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
}

const (
	maxLine      = 1 << 20
	maxTitleRows = 100
)

// openTable finds the header: the first row for which isHeader holds. It calls use on the table,
// or complains that there is no header, in which it wants the given words.
func (s *source) openTable(format string, data []byte, wanted string, isHeader func(cells []string) bool, use func(table)) {
	found := false
	try := func(rows func(*source) iter.Seq[row], delimiter rune) bool {
		probe, seen := newSource(s.file, Options{}), 0
		for header := range rows(probe) {
			if seen++; seen > maxTitleRows {
				break
			}
			if found = isHeader(header.cells); found {
				header.cells = slices.Clone(header.cells)
				use(table{header, below(header, rows(s)), delimiter})
				break
			}
		}
		if probe.failed() && delimiter == 0 {
			s.faults, s.stopped = append(s.faults, probe.faults...), true
		}
		return found || s.stopped
	}
	if format == "xlsx" {
		s.eachSheet(data, func(rows func(*source) iter.Seq[row]) bool { return try(rows, 0) })
	} else if line := longLine(data); line > 0 {
		s.stop(line, "the line is past the limit of 1 MB")
	} else {
		for _, delimiter := range delimiters(format, data) {
			if try(func(s *source) iter.Seq[row] { return s.textRows(data, delimiter) }, delimiter) {
				break
			}
		}
	}
	if !found {
		s.stop(0, "found no header with %s; if this is not a table, give -format", wanted)
	}
}

// below skips the rows up to the header, repeats of it, and comments.
func below(header row, rows iter.Seq[row]) iter.Seq[row] {
	return func(yield func(row) bool) {
		for r := range rows {
			comment := strings.HasPrefix(r.cells[0], "#") && (len(r.cells) == 1 || strings.HasPrefix(r.cells[0], "# "))
			if r.line > header.line && !comment && !slices.Equal(r.cells, header.cells) && !yield(r) {
				return
			}
		}
	}
}

func longLine(data []byte) int {
	line := 0
	for content := range bytes.Lines(data) {
		if line++; len(content) > maxLine {
			return line
		}
	}
	return 0
}

// delimiters lists the candidates, the most frequent first.
func delimiters(format string, data []byte) []rune {
	if format == "tsv" {
		return []rune{'\t'}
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
		if cells[i] = cell; cell != "" {
			used = i + 1
		}
	}
	return row{line, cells[:used]}, used > 0
}

func (r row) isTotal() bool {
	return slices.Contains([]string{"total", "totals", "sum", "grand total"}, strings.TrimSuffix(strings.ToLower(r.cells[0]), ":"))
}

// fits complains of a row that is longer than its header.
func (s *source) fits(t table, r row) bool {
	if len(r.cells) > len(t.header.cells) {
		s.fault(r.line, "the row has %d cells, and the header %d: is there a stray delimiter?", len(r.cells), len(t.header.cells))
	}
	return len(r.cells) <= len(t.header.cells)
}
