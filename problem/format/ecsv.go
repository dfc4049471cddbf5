package format

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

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
func (r *reader) readECSV(data []byte) {
	var comments []byte
	body := data
	for bytes.HasPrefix(body, []byte("#")) && len(comments) <= maxYAML {
		var line []byte
		if line, body, _ = bytes.Cut(body, []byte("\n")); bytes.HasPrefix(line, ecsvStart) ||
			bytes.HasPrefix(line, []byte("##")) {
			line = nil
		}
		comments = append(append(comments, bytes.TrimPrefix(bytes.TrimPrefix(line, []byte("#")), []byte(" "))...), '\n')
	}
	var header ecsvHeader
	if err := yaml.Unmarshal(comments, &header); err != nil {
		r.stop(0, "the ECSV header is invalid: %s", strings.TrimPrefix(err.Error(), "yaml: "))
		return
	}
	format := "spaces"
	if header.Delimiter != "" && header.Delimiter != " " {
		format = "csv"
	}
	body = append(bytes.Repeat([]byte("\n"), bytes.Count(comments, []byte("\n"))), body...)
	r.openTable(format, body, wantedHeader, func(t table) { r.readTable(header.apply(t)) }, r.headerTests()...)
}

// A declaration is what the header of an ECSV file says of a column.
type declaration struct {
	unit          string
	format, scale string // of a Time
}

// A countOfSeconds is one of astropy's formats of time.
type countOfSeconds struct {
	zero  float64 // the count at the start of 1970, were there no leap seconds to come
	leaps bool    // it counts the leap seconds
}

// countsOfSeconds have the 37 s by which TAI has been ahead of UTC since lastLeap.
var countsOfSeconds = map[string]countOfSeconds{"unix": {}, "unix_tai": {37, true}, "gps": {18 - 315_964_800, true},
	"cxcsec": {69.184 - 883_612_800, true}}

const lastLeap = 1_483_228_800 // the start of 2017

// writtenFormats are those of time that are read as they are written.
var writtenFormats = strings.Fields("iso isot fits datetime datetime64 jd mjd yday")

// apply makes a table plain: its headings name their units, its masked cells are empty, and its times are dates.
func (h *ecsvHeader) apply(t table) table {
	names, rows := t.header.cells, t.rows
	t.header.cells, t.declared = slices.Clone(names), map[int]declaration{}
	var edits []func(cells []string)
	for i, name := range names {
		whole, part, _ := strings.Cut(name, ".")
		partner := slices.Index(names, whole+map[string]string{"jd2": ".jd1"}[part])
		declared := h.declare(name)
		switch {
		case part == "mask" && partner >= 0:
			t.header.cells[i] = ""
			edits = append(edits, func(cells []string) {
				if masked, _ := truth(cells[i]); masked {
					cells[partner] = ""
				}
			})
			continue
		case part == "jd2" && partner >= 0:
			t.header.cells[i] = ""
			edits = append(edits, func(cells []string) {
				cells[partner] = julianSum(cells[partner], cells[i], h.declare(whole))
			})
			continue
		case part == "jd1":
			if name, declared = whole, h.declare(whole); declared.format == "" {
				declared.unit = "d"
			} else {
				declared.format = "isot"
			}
		}
		if _, counted := countsOfSeconds[declared.format]; counted || declared.format == "yday" {
			edits = append(edits, func(cells []string) { cells[i] = declared.date(cells[i]) })
		}
		t.header.cells[i], t.declared[i] = name+declared.note(), declared
	}
	t.rows = func(yield func(row) bool) {
		for r := range rows {
			r.cells = slices.Concat(r.cells, make([]string, max(len(names)-len(r.cells), 0)))
			for _, edit := range edits {
				edit(r.cells)
			}
			if !yield(r) {
				return
			}
		}
	}
	return t
}

func (h *ecsvHeader) declare(name string) declaration {
	object := member(member(&h.Meta, "__serialized_columns__"), name)
	format := member(object, "format").Value
	switch class := member(object, "__class__").Value; {
	case strings.HasSuffix(class, "TimeDelta"):
		return declaration{unit: map[string]string{"sec": "s", "jd": "d"}[format]}
	case strings.HasSuffix(class, "Time"):
		return declaration{format: format, scale: member(object, "scale").Value}
	}
	for _, column := range h.Datatype {
		if column.Name == name {
			return declaration{unit: column.Unit}
		}
	}
	return declaration{}
}

// note returns what a heading would say.
func (d declaration) note() string {
	switch {
	case d.format == "jd" || d.format == "mjd":
		return " (" + d.format + " UTC)"
	case d.format != "":
		return " (UTC)"
	case d.unit != "":
		return " (" + d.unit + ")"
	}
	return ""
}

// date writes a count of seconds, or a day of the year, as a date.
func (d declaration) date(cell string) string {
	if d.format == "yday" {
		return strings.Replace(strings.Replace(cell+map[int]string{8: ":00:00"}[len(cell)], ":", "-", 1), ":", "T", 1)
	}
	count, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(math.Abs(count) < 1e11) {
		return cell
	}
	of := countsOfSeconds[d.format]
	if of.leaps && count-of.zero < lastLeap {
		return fmt.Sprintf("%sthe %s time %s is before 2017, and leap seconds have come since: write the table with the format isot", brokenMark, d.format, cell)
	}
	return unixDate(count - of.zero)
}

func unixDate(seconds float64) string {
	return time.UnixMilli(int64(math.Round(seconds * 1000))).UTC().Format("2006-01-02T15:04:05.000")
}

// julianSum joins the two counts of days in which astropy can store a Time or a TimeDelta.
func julianSum(first, second string, of declaration) string {
	high, err := strconv.ParseFloat(first, 64)
	low, otherErr := strconv.ParseFloat(second, 64)
	switch {
	case err != nil || otherErr != nil || math.IsNaN(high+low):
		return ""
	case of.format == "":
		return strconv.FormatFloat(high+low, 'f', 12, 64)
	}
	return unixDate((high - 2440587.5 + low) * float64(day))
}

// checkDeclared refuses a column that is read, and whose unit or format of time is not known for its kind.
func (l *layout) checkDeclared(declared map[int]declaration) {
	for _, f := range fields {
		c := l.column(f.key)
		d, isAngle := declared[c.index], f.key == "lat" || f.key == "lon"
		_, isCount := countsOfSeconds[d.format]
		switch {
		case d.unit != "" && (f.kind == aLength || f.kind == aTime) && (unitNames[d.unit] == 0 || d.unit == "m"):
			l.stop(l.line, "the unit %q of %q is none of ns, us, ms, s, ks, min, h, d and wk", d.unit, c.heading)
		case d.unit != "" && f.kind == aCoordinate &&
			(isAngle && degrees[d.unit] == 0 || !isAngle && metres[d.unit] == 0 && !l.sameUnit(declared)):
			l.stop(l.line, "the unit %q of %q is not known for a place: use deg or rad for lat and lon, and m or km for x and y", d.unit, c.heading)
		case d.format == "" || f.kind != aTime:
		case !isCount && !slices.Contains(writtenFormats, d.format):
			l.stop(l.line, "the times of %q have the format %q: write the table with isot, mjd or unix", c.heading,
				d.format)
		case !isCount && d.scale != "utc":
			l.stop(l.line, "the times of %q are on the scale %q: write the table with the scale utc", c.heading,
				d.scale)
		}
	}
}

func (l *layout) sameUnit(declared map[int]declaration) bool {
	return declared[l.column("x").index].unit == declared[l.column("y").index].unit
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
