package format

import (
	"bytes"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"prizecut/internal/util/limit"
)

// maxRecordCells caps the rows times the columns of a table in JSON.
const maxRecordCells = 5_000_000

// records collects a table from JSON in one of the shapes that pandas writes.
type records struct {
	*tokens
	headings     []string
	index        map[string]int
	rows         []row
	severalLines bool // each holds a record
	nested       bool // a record has windows or a resource of its own, and so is a task
}

func (d *draft) newRecords(data []byte) *records {
	return &records{tokens: newTokens(newSource(d.file, Options{}), data), index: map[string]int{}}
}

// readRecords reads JSON that has no "tasks" as a table, and reports whether it is one.
func (d *draft) readRecords(data []byte) bool {
	r, keys := d.newRecords(data), topKeys(data)
	if r.decoder.PeekKind() == '[' {
		r.list("the records", r.complain, r.record)
		return d.adoptRecords(r)
	}
	if keys["tasks"] != 0 || len(keys) == 0 {
		return false
	}
	isTable := func(r *records) bool {
		return !r.nested && slices.ContainsFunc(d.headerTests(), func(test func([]string) bool) bool { return test(r.headings) })
	}
	shapes := []func(*records){(*records).lines}
	if keys["data"] == '[' {
		shapes = []func(*records){(*records).split}
	} else if !slices.ContainsFunc([]byte(`"0tfn`), func(kind byte) bool { return hasValue(keys, kind) }) {
		shapes = []func(*records){(*records).columns, (*records).keyed}
	}
	found := d.listsOfRecords(data, isTable)
	for _, shape := range shapes {
		r := d.newRecords(data)
		if shape(r); isTable(r) && (len(found) == 0 || r.severalLines) {
			return d.adoptRecords(r)
		}
	}
	if wanted := d.options.Sheet; found[wanted] != nil {
		return d.adoptRecords(found[wanted])
	}
	paths := slices.Sorted(maps.Keys(found))
	if len(paths) > 1 {
		d.stop(0, "there are records under each of %q: give -sheet with one of these", paths)
	}
	return len(paths) > 0 && (d.stopped || d.adoptRecords(found[paths[0]]))
}

// adoptRecords reads them as a table, unless they are tasks.
func (d *draft) adoptRecords(r *records) bool {
	if r.end(); r.nested {
		return false
	}
	if d.faults, d.stopped = r.faults, r.failed(); !d.stopped && len(r.rows) > 0 {
		d.readTable(table{header: row{line: 1, cells: r.headings}, rows: slices.Values(r.filled()), nameless: true})
	}
	return true
}

// listsOfRecords returns the lists within an object that pass for tables, by their dotted paths.
func (d *draft) listsOfRecords(data []byte, isTable func(*records) bool) map[string]*records {
	t, found := newTokens(newSource(d.file, Options{}), data), map[string]*records{}
	var search func(path string)
	search = func(path string) {
		switch t.decoder.PeekKind() {
		case '{':
			t.object(path, t.complain, func(key string) { search(strings.TrimPrefix(path+"."+key, ".")) })
		case '[':
			r := &records{tokens: t, index: map[string]int{}}
			t.list(path, t.complain, func() {
				if t.decoder.PeekKind() == '{' {
					r.record()
				} else {
					t.skip()
				}
			})
			if len(r.rows) > 0 && isTable(r) {
				found[path] = r
			}
		default:
			t.skip()
		}
	}
	search("")
	return found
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

// lines reads a record on each line. One alone is a table only in a file that is named so.
func (r *records) lines() {
	for r.decoder.PeekKind() != 0 && !r.stopped {
		r.record()
	}
	if r.severalLines = len(r.rows) > 1; !r.severalLines && !strings.HasSuffix(filepath.Ext(r.file), "l") {
		r.headings = nil
	}
}

// keyed reads an object with a record for each id.
func (r *records) keyed() {
	r.object("the table", r.complain, func(label string) {
		at := len(r.rows)
		r.put(at, indexHeading, label)
		r.object("each record", r.complain, func(key string) { r.set(at, key) })
	})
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
				r.put(positions[label], indexHeading, label)
			}
			r.set(positions[label], key)
		})
	})
}

// split reads an object whose "data" is records, or lists in the order of its "columns".
func (r *records) split() {
	var order []string
	ahead := newTokens(newSource(r.file, Options{}), r.data) // since "columns" may follow "data"
	ahead.object("the table", ahead.complain, func(key string) {
		if key != "columns" {
			ahead.skip()
			return
		}
		ahead.list(key, ahead.complain, func() { order = append(order[:min(len(order), maxColumns)], ahead.word("each column", ahead.complain)) })
	})
	r.object("the table", r.complain, func(key string) {
		switch key {
		case "index":
			at := -1
			r.list(key, r.complain, func() { at++; r.set(at, indexHeading) })
		case "data":
			at := -1
			r.list(key, r.complain, func() {
				k := 0
				if at++; r.decoder.PeekKind() == '{' {
					r.object("each record", r.complain, func(key string) { r.set(at, key) })
					return
				}
				r.list("each row", r.complain, func() {
					if k++; k > len(order) {
						r.stop(r.line(), `a row has more values than "columns" has headings`)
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

// set reads the next value into a row. The fields of an object get dotted headings, and a list stays JSON.
func (r *records) set(at int, heading string) {
	kind, cell := r.decoder.PeekKind(), ""
	r.nested = r.nested || kind == '[' && heading == "windows" || kind == '{' && (heading == "windows" || heading == "resource") ||
		kind == '[' && heading == "resources" && bytes.HasPrefix(bytes.TrimLeft(r.data[r.decoder.InputOffset():], " \t\n:["), []byte("{"))
	switch {
	case kind == '{' && heading != "meta":
		r.object(heading, r.complain, func(key string) {
			if _, known := r.index[heading+"."+key]; known || len(r.headings) < maxColumns/2 {
				r.set(at, heading+"."+key)
			} else {
				r.skip()
			}
		})
		r.joinUnit(at, heading)
		return
	case kind == '[':
		from := r.decoder.InputOffset()
		if r.skip(); !r.stopped {
			cell = string(bytes.TrimLeft(r.data[from:r.decoder.InputOffset()], " \t\n:,"))
		}
	case kind == '"' || kind == '0' || kind == 't' || kind == 'f':
		if token := r.next(); !r.stopped {
			cell = token.String()
		}
	default:
		r.skip()
	}
	r.put(at, heading, cell)
}

// joinUnit turns {"value": 90, "unit": "s"} into the length 90 s.
func (r *records) joinUnit(at int, heading string) {
	value, hasValue := r.index[heading+".value"]
	unit, hasUnit := r.index[heading+".unit"]
	if !hasValue || !hasUnit || at >= len(r.rows) {
		return
	}
	if row := r.rows[at]; isNumber(row.cell(value)) && row.cell(unit) != "m" && unitNames[strings.ToLower(row.cell(unit))] != 0 {
		row.cells[value] += " " + row.cell(unit)
	}
}

func (r *records) put(at int, heading, cell string) {
	column, known := r.index[heading]
	if !known {
		column, r.index[heading], r.headings = len(r.headings), len(r.headings), append(r.headings, heading)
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
