package format

import (
	"cmp"
	"errors"

	"prizecut/problem"
)

// A jsonReader reads an instance. It first takes its times and lengths for plain numbers. If any is
// text, it reads again, by the conventions that the first reading saw.
type jsonReader struct {
	*tokens
	draft   *draft
	times   *times
	textual bool // some time or length is text
	settled bool // this is the second reading
}

func (d *draft) readJSON(data []byte) {
	if data = standardJSON(data); d.stopped || d.readRecords(data) {
		return
	}
	r, empty := &jsonReader{tokens: newTokens(d.source, data), draft: d, times: newTimes(newCells(d.source, table{}))}, *d
	r.times.decimal = '.'
	if r.instance(); !d.failed() && (r.textual || d.options.Times != "" || d.options.LengthUnit != "") {
		r.times.settle(0, "", 0, 0, r.times.converted)
		*d, r.tokens, r.settled = empty, newTokens(d.source, data), true
		d.named = map[string]int{}
		d.adopt(r.times)
		d.assumed = "a bare length is in " + r.times.bare.String() + ", and " + r.times.words(d.units)
		r.instance()
	}
	var windows []*draftWindow
	for _, task := range d.tasks {
		for k := range task.windows {
			windows = append(windows, &task.windows[k])
		}
	}
	d.crossMidnight(windows)
	d.fillReleases(windows)
}

// time reads a release or a deadline.
func (r *jsonReader) time(what string, complain complaint) number {
	return r.quantity(what, r.written(what, complain), complain, func(cell string) { r.times.observe(cell, column{}) }, func(cell string) (number, error) {
		if r.times.kind == problem.Number && !r.times.stamped && r.times.converted && r.times.given == 0 {
			r.warn(r.line(), "lengths have units and times have none: those are read as minutes; -length-unit says otherwise")
		}
		return r.times.point(r.line(), cell, column{})
	})
}

// length reads a duration, a setup or the like.
func (r *jsonReader) length(what string, complain complaint) number {
	return r.lengthOf(what, r.written(what, complain), complain)
}

func (r *jsonReader) lengthOf(what string, w written, complain complaint) number {
	observe := func(cell string) { r.times.converted = r.times.converted || r.textual && !isNumber(cell) }
	return r.quantity(what, w, complain, observe, func(cell string) (number, error) {
		if r.options.LengthUnit == "" && isPair(cell) {
			r.warn(r.line(), "%s is read as hours and minutes; -length-unit mm:ss says otherwise", cell)
		} else if r.times.given == 0 && r.times.kind != problem.Number && cell != "0" && isNumber(cell) {
			r.warn(r.line(), "beside dates and clock times a bare length, such as %s, is read as minutes; -length-unit says otherwise", cell)
		}
		return r.times.length(r.line(), cell, column{})
	})
}

// A written value is a number or text, as the file has it.
type written struct {
	cell string
	text bool
}

func (r *jsonReader) written(what string, complain complaint) written {
	isText := r.decoder.PeekKind() == '"'
	if !r.expect(what, "a number or text", complain, '0', '"') {
		return written{cell: "0"}
	}
	return written{r.word(what, complain), isText}
}

func (r *jsonReader) quantity(what string, w written, complain complaint, observe func(string), read func(string) (number, error)) number {
	cell := w.cell
	if endless(cell) {
		return huge
	}
	if !r.settled {
		r.textual = r.textual || w.text
		observe(cell)
		n, rounded, _ := parseNumber(cell)
		if rounded && !r.textual {
			r.noteRounding(r.line(), cell, true)
		}
		return n
	}
	n, err := read(cell)
	if errors.As(err, new(errAmbiguous)) {
		r.stop(r.line(), "%s", describe(what, cell, err))
	} else if err != nil {
		complain(describe(what, cell, err))
	}
	return n
}

// adopt takes over the units that a reader has settled.
func (d *draft) adopt(t *times) {
	d.units.Kind, d.units.Zone, d.base, d.bare = t.kind, cmp.Or(d.options.Zone, t.zone), t.base, t.bare
	d.times = t
}
