package format

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"

	"prizecut/internal/limit"
)

// maxRecordCells caps the rows times the columns of a table in JSON.
const maxRecordCells = 5_000_000

// records collects a table from JSON in one of the shapes that pandas writes.
type records struct {
	*tokens
	headings []string
	index    map[string]int
	rows     []row
	nested   bool // a record has windows or a resource of its own, and so is a task
}

// readRecords reads JSON that has no "tasks" as a table, and reports whether it is one.
func (d *draft) readRecords(data []byte) bool {
	r := &records{tokens: newTokens(newSource(d.file, Options{}), data), index: map[string]int{}}
	isList := r.decoder.PeekKind() == '['
	switch keys := topKeys(data); {
	case isList:
		r.list("the records", r.complain, r.record)
	case keys["tasks"] != 0 || len(keys) == 0:
		return false
	case keys["data"] == '[':
		r.split()
	case !slices.ContainsFunc([]byte(`"0tfn`), func(kind byte) bool { return hasValue(keys, kind) }):
		r.columns()
	default: // a record on each line
		for r.decoder.PeekKind() != 0 && !r.stopped {
			r.record()
		}
		if len(r.rows) < 2 && !strings.HasSuffix(filepath.Ext(d.file), "l") {
			return false
		}
	}
	if r.end(); r.nested || !isList && !slices.ContainsFunc(d.headerTests(), func(test func([]string) bool) bool { return test(r.headings) }) {
		return false
	}
	if d.faults, d.stopped = r.faults, r.failed(); !d.stopped && len(r.rows) > 0 {
		d.readTable(table{header: row{line: 1, cells: r.headings}, rows: slices.Values(r.filled())})
	}
	return true
}

// topKeys returns the kind of value under each key of the first object, as far as "tasks".
func topKeys(data []byte) map[string]byte {
	t, keys := newTokens(newSource("", Options{}), data), map[string]byte{}
	if t.decoder.PeekKind() == '{' {
		t.object("", t.complain, func(key string) {
			if keys[key] = byte(t.decoder.PeekKind()); key == "tasks" || len(keys) > maxColumns {
				keys["tasks"], t.stopped = '[', true
			} else {
				t.skip()
			}
		})
	}
	return keys
}

func hasValue(keys map[string]byte, kind byte) bool {
	for _, found := range keys {
		if found == kind {
			return true
		}
	}
	return false
}

func (r *records) record() {
	at := len(r.rows)
	r.object("each record", r.complain, func(key string) { r.set(at, key) })
}

// columns reads an object with a list, or an object, of values for each heading.
func (r *records) columns() {
	positions := map[string]int{}
	r.object("the table", r.complain, func(key string) {
		if at := 0; r.decoder.PeekKind() == '[' {
			r.list(key, r.complain, func() { r.set(at, key); at++ })
			return
		}
		r.object(key, r.complain, func(label string) {
			if _, known := positions[label]; !known {
				positions[label] = len(positions)
			}
			r.set(positions[label], key)
		})
	})
}

// split reads an object whose "data" is records, or lists in the order of its "columns".
func (r *records) split() {
	var order []string
	r.object("the table", r.complain, func(key string) {
		switch key {
		case "columns":
			r.list(key, r.complain, func() { order = append(order[:min(len(order), maxColumns)], r.word("each column", r.complain)) })
		case "data":
			r.list(key, r.complain, func() {
				if r.decoder.PeekKind() == '{' {
					r.record()
					return
				}
				at, k := len(r.rows), 0
				r.list("each row", r.complain, func() {
					if k++; k > len(order) {
						r.stop(r.line(), `a row has more values than "columns" before it has headings`)
					} else {
						r.set(at, order[k-1])
					}
				})
			})
		default:
			r.skip()
		}
	})
}

// set reads the next value into a row.
func (r *records) set(at int, heading string) {
	column, known := r.index[heading]
	if !known {
		column, r.index[heading], r.headings = len(r.headings), len(r.headings), append(r.headings, heading)
	}
	cell := ""
	switch r.decoder.PeekKind() {
	case '[', '{':
		r.nested = r.nested || heading == "windows" || heading == "resource"
		r.skip()
	case '"', '0', 't', 'f':
		if token := r.next(); !r.stopped {
			cell = token.String()
		}
	default:
		r.skip()
	}
	for len(r.rows) <= at {
		r.rows = append(r.rows, row{line: r.line()})
	}
	if len(r.rows) > limit.Windows {
		r.stop(r.line(), "%v", limit.ErrWindows)
	} else if len(r.headings) > maxColumns || len(r.rows)*len(r.headings) > maxRecordCells {
		r.stop(r.line(), "the records are past the limit of 1,000 keys, or of 5 million cells")
	}
	cells := &r.rows[at].cells
	*cells = append(*cells, make([]string, max(column+1-len(*cells), 0))...)
	(*cells)[column] = cell
}

// filled returns the rows that hold something.
func (r *records) filled() (rows []row) {
	for _, raw := range r.rows {
		if trimmed, ok := newRow(raw.line, raw.cells); ok {
			rows = append(rows, trimmed)
		}
	}
	return rows
}

// standardJSON rewrites the Infinity and NaN that Python writes as a huge number and null.
func standardJSON(data []byte) []byte {
	if !bytes.Contains(data, []byte("Infinity")) && !bytes.Contains(data, []byte("NaN")) {
		return data
	}
	out, quoted := make([]byte, 0, len(data)), false
	for i := 0; i < len(data); i++ {
		switch rest := data[i:]; {
		case quoted && rest[0] == '\\' && len(rest) > 1:
			out, i = append(out, rest[:2]...), i+1
		case !quoted && bytes.HasPrefix(rest, []byte("Infinity")):
			out, i = append(out, infinity...), i+len("Infinity")-1
		case !quoted && bytes.HasPrefix(rest, []byte("NaN")):
			out, i = append(out, "null"...), i+len("NaN")-1
		default:
			out, quoted = append(out, rest[0]), quoted != (rest[0] == '"')
		}
	}
	return out
}
