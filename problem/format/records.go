package format

import (
	"bytes"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"prizecut/internal/util/limit"
)

// JSON without "tasks" is a table, in one of the layouts that pandas writes.

// A node is a value of JSON that is not decoded, with its key and its offset in the file.
type node struct {
	jsontext.Value
	key    string
	offset int
}

// children yields the members of an object or the items of a list. It ends at a fault of syntax, which decoding names.
func (n node) children(yield func(node) bool) {
	in := jsontext.NewDecoder(bytes.NewBuffer(n.Value), jsontext.AllowDuplicateNames(true))
	if _, err := in.ReadToken(); err != nil || n.Kind() != '{' && n.Kind() != '[' {
		return
	}
	for {
		var child node
		if n.Kind() == '{' {
			key, err := in.ReadToken()
			if err != nil || key.Kind() != '"' {
				return
			}
			child.key = key.String()
		}
		raw, err := in.ReadValue()
		if err != nil {
			return
		}
		end := int(in.InputOffset())
		child.Value, child.offset = n.Value[end-len(raw):end], n.offset+end-len(raw)
		if !yield(child) {
			return
		}
	}
}

func (n node) member(key string) node {
	for child := range n.children {
		if child.key == key {
			return child
		}
	}
	return node{}
}

// has reports whether an object has a key. It does not read that key's value, which may be long or cut short.
func (n node) has(key string) bool {
	in := jsontext.NewDecoder(bytes.NewBuffer(n.Value), jsontext.AllowDuplicateNames(true))
	for _, err := in.ReadToken(); err == nil && n.Kind() == '{'; err = in.SkipValue() {
		if token, err := in.ReadToken(); err == nil && token.Kind() == '"' && token.String() == key {
			return true
		}
	}
	return false
}

// cell returns the value as a table would hold it. A list stays JSON.
func (n node) cell() string {
	switch n.Kind() {
	case 'n', '{':
		return ""
	case '"':
		unquoted, _ := jsontext.AppendUnquote(nil, n.Value) // it has been read as valid
		return string(unquoted)
	}
	return string(n.Value)
}

// maxRecordCells caps the rows times the columns of a table in JSON.
const maxRecordCells = 5_000_000

// records collects a table from JSON.
type records struct {
	*jsonFile
	headings []string
	index    map[string]int
	rows     []row
	nested   bool // a record has windows or a resource of its own, and so is a task
}

func (f *jsonFile) newRecords() *records { return &records{jsonFile: f, index: map[string]int{}} }

// readJSON reads an instance, a list of tasks or a table.
func (r *reader) readJSON(data []byte) {
	f := r.newJSON(data)
	root := node{Value: f.data}
	var found *records
	if !root.has("tasks") {
		found = f.findRecords(root)
	}
	switch {
	case r.stopped:
	case found != nil && !found.nested:
		if len(found.rows) > 0 {
			r.readTable(table{header: row{line: 1, cells: found.headings}, rows: slices.Values(found.filled()),
				nameless: true})
		}
	case root.Kind() == '[':
		f.decode(&r.Tasks)
	default:
		f.decode(&r.document)
		if r.Tasks == nil {
			r.fault(1, `"tasks" is missing`)
		}
	}
}

// findRecords tries each layout, and returns nil if none gives a table.
func (f *jsonFile) findRecords(root node) *records {
	if root.Kind() == '[' {
		found := f.newRecords().list(root.children)
		found.nested = found.nested || !f.stopped && !root.IsValid()
		return found
	}
	if !root.IsValid() || strings.HasSuffix(filepath.Ext(f.file), "l") {
		return f.newRecords().lines().ifTable()
	}
	lists := map[string]*records{}
	f.findLists(root, "", lists)
	paths := slices.Sorted(maps.Keys(lists))
	switch data := root.member("data"); {
	case lists[f.options.Sheet] != nil:
		return lists[f.options.Sheet]
	case len(paths) > 1:
		f.stop(0, "there are records under each of %q: give -sheet with one of these", paths)
		return nil
	case len(paths) == 1:
		return lists[paths[0]]
	case data.Kind() == '[':
		return f.newRecords().split(root, data).ifTable()
	}
	if found := f.newRecords().columns(root).ifTable(); found != nil {
		return found
	}
	return f.newRecords().list(root.children).ifTable()
}

func (r *records) ifTable() *records {
	if !r.nested && slices.ContainsFunc(r.headerTests(),
		func(test func([]string) bool) bool { return test(r.headings) }) {
		return r
	}
	return nil
}

// findLists collects the lists within an object that pass for tables, by their dotted paths.
func (f *jsonFile) findLists(object node, path string, lists map[string]*records) {
	for child := range object.children {
		if child.Kind() == '{' && strings.Count(path, ".") < maxDepth {
			f.findLists(child, path+child.key+".", lists)
		} else if found := f.newRecords().list(child.children).ifTable(); found != nil {
			lists[path+child.key] = found
		}
	}
}

// list reads records. Their keys, if they have any, are the index.
func (r *records) list(items iter.Seq[node]) *records {
	for item := range items {
		at := len(r.rows)
		r.nested = r.nested || item.Kind() != '{'
		if r.nested || r.stopped {
			break
		}
		if item.key != "" {
			r.put(at, indexHeading, item.key, item)
		}
		for field := range item.children {
			r.set(at, field.key, field)
		}
	}
	return r
}

// lines reads a record on each line.
func (r *records) lines() *records {
	return r.list(func(yield func(node) bool) {
		in := jsontext.NewDecoder(bytes.NewBuffer(r.data))
		for len(bytes.TrimSpace(r.data[in.InputOffset():])) > 0 {
			raw, _ := in.ReadValue() // what is invalid is no record
			if !yield(node{Value: raw, offset: int(in.InputOffset()) - len(raw)}) {
				return
			}
		}
	})
}

// columns reads an object with a list, or an object, of values for each heading.
func (r *records) columns(root node) *records {
	positions := map[string]int{}
	for column := range root.children {
		at := 0
		r.nested = r.nested || column.Kind() != '[' && column.Kind() != '{'
		for item := range column.children {
			if column.Kind() == '{' {
				if _, known := positions[item.key]; !known {
					positions[item.key] = len(positions)
				}
				at = positions[item.key]
				r.put(at, indexHeading, item.key, item)
			}
			r.set(at, column.key, item)
			at++
			if len(r.headings) > maxColumns/2 { // these are more likely ids
				return r.newRecords()
			}
		}
	}
	return r
}

// split reads an object whose "data" is lists in the order of its "columns".
func (r *records) split(root, data node) *records {
	columns := root.member("columns")
	index := root.member("index")
	headings, at := slices.Collect(columns.children), 0
	for label := range index.children {
		r.set(at, indexHeading, label)
		at++
	}
	at = 0
	for values := range data.children {
		for k, cell := range slices.Collect(values.children) {
			if k == len(headings) {
				r.stop(r.lineAt(cell.offset), `a row has more values than "columns" has headings`)
				return r
			}
			r.set(at, headings[k].cell(), cell)
		}
		at++
	}
	return r
}

// set puts a value into a row. The fields of an object get dotted headings.
func (r *records) set(at int, heading string, n node) {
	kind := n.Kind()
	r.nested = r.nested || heading == "windows" && (kind == '[' || kind == '{') ||
		heading == "resource" && kind == '{' ||
		heading == "resources" && bytes.Contains(n.Value, []byte("{"))
	if kind != '{' || heading == "meta" || strings.Count(heading, ".") > maxDepth {
		r.put(at, heading, n.cell(), n)
		return
	}
	unit := n.member("unit")
	for field := range n.children {
		name := heading + "." + field.key
		_, known := r.index[name]
		if field.key == "value" && unit.cell() != "m" && unitNames[strings.ToLower(unit.cell())] != 0 {
			r.put(at, name, field.cell()+" "+unit.cell(), field)
		} else if known || len(r.headings) < maxColumns/2 {
			r.set(at, name, field)
		}
	}
}

func (r *records) put(at int, heading, cell string, from node) {
	if r.stopped {
		return
	}
	column, known := r.index[heading]
	if !known {
		column = len(r.headings)
		r.index[heading], r.headings = column, append(r.headings, heading)
	}
	for len(r.rows) <= at {
		r.rows = append(r.rows, row{line: r.lineAt(from.offset)})
	}
	if len(r.rows) > limit.Windows {
		r.stop(r.rows[at].line, "%v", limit.ErrWindows)
	} else if len(r.headings) > maxColumns || len(r.rows)*len(r.headings) > maxRecordCells {
		r.stop(r.rows[at].line, "the records are past the limit of 1,000 keys, or of 5 million cells")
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
