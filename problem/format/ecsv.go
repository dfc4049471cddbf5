package format

import (
	"bytes"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

var ecsvStart = []byte("# %ECSV")

// An ecsvHeader is the YAML in the comments at the top of astropy's Enhanced CSV.
type ecsvHeader struct {
	Delimiter string
	Datatype  []struct{ Name, Unit string }
	Meta      yaml.Node
}

// readECSV reads the table as if its headings named the units that the header gives them.
func (d *draft) readECSV(data []byte) {
	var comments []byte
	body := data
	for bytes.HasPrefix(body, []byte("#")) && len(comments) <= maxYAML {
		var line []byte
		if line, body, _ = bytes.Cut(body, []byte("\n")); bytes.HasPrefix(line, ecsvStart) || bytes.HasPrefix(line, []byte("##")) {
			line = nil
		}
		comments = append(append(comments, bytes.TrimPrefix(bytes.TrimPrefix(line, []byte("#")), []byte(" "))...), '\n')
	}
	var header ecsvHeader
	if err := yaml.Unmarshal(comments, &header); err != nil {
		d.stop(0, "the ECSV header is invalid: %s", strings.TrimPrefix(err.Error(), "yaml: "))
		return
	}
	format := "spaces"
	if header.Delimiter != "" && header.Delimiter != " " {
		format = "csv"
	}
	body = append(bytes.Repeat([]byte("\n"), bytes.Count(comments, []byte("\n"))), body...)
	d.openTable(format, body, `a column "duration", or with a start and an end`, func(t table) {
		t.header.cells = slices.Clone(t.header.cells)
		for i, name := range t.header.cells {
			if notes := d.ecsvNotes(&header, name); notes != "" {
				t.header.cells[i] += " (" + notes + ")"
			}
		}
		d.readTable(t)
	}, d.headerTests()...)
}

// ecsvNotes returns a column's unit or, for a Time or a TimeDelta, its format and scale.
func (d *draft) ecsvNotes(header *ecsvHeader, name string) string {
	object := member(member(&header.Meta, "__serialized_columns__"), name)
	format, scale := member(object, "format").Value, member(object, "scale").Value
	switch class := member(object, "__class__").Value; {
	case strings.HasSuffix(class, "TimeDelta"):
		return map[string]string{"sec": "s", "jd": "d"}[format]
	case strings.HasSuffix(class, "Time"):
		if scale != "utc" {
			d.warn(0, "the times of %q are on the scale %q, and so is the plan, though it says UTC", name, scale)
		}
		return strings.TrimSpace(map[string]string{"jd": "jd", "mjd": "mjd"}[format] + " utc")
	}
	for _, column := range header.Datatype {
		if column.Name != name {
			continue
		}
		if column.Unit != "" && unitNames[column.Unit] == 0 && has([]string{name}, "duration") {
			d.stop(0, "the unit %q of %q is none of ms, s, min, h and d", column.Unit, name)
		}
		return column.Unit
	}
	return ""
}

// member returns the value of a key in a mapping or an ordered one, or else an empty node.
func member(node *yaml.Node, key string) *yaml.Node {
	for i, child := range node.Content {
		if node.Kind == yaml.SequenceNode {
			if found := member(child, key); found.Kind != 0 {
				return found
			}
		} else if i%2 == 1 && node.Content[i-1].Value == key {
			return child
		}
	}
	return &yaml.Node{}
}
