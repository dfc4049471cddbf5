package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"prizecut/internal/util/notice"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// describe notes how the table was read, for the line that the finished draft gives.
func (r *taskTable) describe() {
	var columns []string
	r.draft.headings = map[string]string{}
	for _, key := range allKeys {
		if c := r.column(key); c.found() && (!slices.Contains(placeKeys, key) || slices.Contains(r.axes(), key)) {
			columns = append(columns, fmt.Sprintf("%s=%q%s", key, c.heading, r.unitOf(key)))
			r.draft.headings[key] = c.heading
		}
	}
	for _, name := range distinct(slices.Clone(r.draft.rules.quantities)) {
		if c := r.column(usesPrefix + name); c.found() {
			columns = append(columns, fmt.Sprintf("%s=%q", usesPrefix+name, c.heading))
		}
	}
	if !r.column("duration").found() {
		columns = append(columns, "each task takes its whole window")
	}
	r.draft.axes = r.axes()
	r.draft.reading = strings.Join(columns, ", ") + "; " + r.times.words(r.draft.units)
	if r.draft.unitless = !r.timed() && !r.namesUnits(); r.draft.unitless {
		r.draft.reading = strings.Join(columns, ", ") + "; times and lengths are numbers in one unit"
	}
	if release, deadline := r.column("release"), r.column("deadline"); !r.timed() && !r.draft.unitless && release.unit+deadline.unit == 0 && (release.found() || deadline.found()) {
		r.warn(r.line, "the times name no unit, and are read as %s; a heading such as \"start (s)\" says otherwise", r.times.base)
	}
	r.draft.assumed = "duration is read" + cmp.Or(r.unitOf("duration"), " as written") + ", and " + r.times.words(r.draft.units)
}

// namesUnits reports whether a heading, a flag or a length gives a unit to a table of plain numbers.
func (r *taskTable) namesUnits() bool {
	return r.times.given != 0 || r.times.converted || strings.Contains(r.options.Speed, "h") ||
		cmp.Or(r.column("release").unit, r.column("deadline").unit, r.column("duration").unit) != 0
}

func (r *taskTable) unitOf(key string) string {
	if (key == "rate" || key == "penalty") && (r.timed() || r.namesUnits() || r.draft.rateUnits[key] != 0) {
		return " for each of the " + cmp.Or(r.draft.rateUnits[key], r.times.bare).String()
	}
	if !slices.Contains(lengthKeys, key) || !r.timed() && !r.namesUnits() {
		return ""
	}
	c, seen := r.column(key), r.sightings(key)
	switch {
	case slices.ContainsFunc(seen, func(s sighting) bool { return isNumber(s.cell) }):
		return " in " + cmp.Or(c.unit, r.times.bare).String()
	case !slices.ContainsFunc(seen, func(s sighting) bool { return isPair(s.cell) }):
		return ""
	case cmp.Or(c.colon, r.times.colon) == 60:
		return " as mm:ss"
	}
	return " as hh:mm"
}

func (t *times) words(units problem.Units) string {
	switch {
	case t.kind == problem.Number:
		return "times are numbers in " + t.base.String()
	case t.kind == problem.Clock:
		return "times are clock times"
	case units.Zone == nil:
		return "times are " + cmp.Or(t.epoch.words, "dates") + ", without a zone"
	}
	zone := units.Zone.String()
	if zone == "" {
		offset := offsetOf(units.Zone)
		zone = strings.TrimSuffix(fmt.Sprintf("UTC%+03d:%02d", offset/3600, max(offset, -offset)/60%60), "+00:00")
	}
	return "times are " + cmp.Or(t.epoch.words, "dates") + ", in " + zone
}

// inform says how the file was read.
func (d *draft) inform(in *problem.Instance) {
	reading := notice.Reading{Columns: d.headings, Lines: map[string][]int{}}
	if d.reading != "" {
		reading.Summary = text.Plain(fmt.Sprintf("%s: read %s, %s and %s: %s", d.file,
			counted(len(in.Tasks), "task"), counted(d.windows, "window"), counted(max(len(in.Machines), 1), "machine"), d.reading))
	}
	if d.options.Listener == nil {
		if reading.Summary != "" && d.options.Inform != nil {
			d.options.Inform(reading.Summary)
		}
		return
	}
	for _, task := range d.tasks {
		for _, w := range task.windows {
			reading.Lines[task.id] = append(reading.Lines[task.id], cmp.Or(w.line, task.line))
		}
	}
	d.addPlaces(&reading)
	d.options.Listener.Read(reading)
}

// sumUp says how the file was read, and warns of the tasks that fit nowhere.
func (d *draft) sumUp(in *problem.Instance) {
	d.inform(in)
	example, misfits, fits := -1, 0, false
	for i := range in.Tasks {
		if task := &in.Tasks[i]; fitsSomewhere(task) {
			fits = true
		} else if len(task.Windows) > 0 {
			if misfits++; example < 0 {
				example = i
			}
		}
	}
	if example < 0 {
		return
	}
	lead := "no task fits any of its windows"
	if fits && misfits == 1 {
		lead = "1 task fits none of its windows"
	} else if fits {
		lead = fmt.Sprint(misfits, " tasks fit none of their windows")
	}
	assumed := d.assumed + " (see -length-unit)"
	if d.unitless || d.assumed == "" {
		assumed = "durations and times are taken to be in the same unit"
	}
	task := in.Tasks[example]
	d.warn(d.tasks[example].line, "%s: %q takes %s, and its first window is %s long; %s",
		lead, text.Short(task.ID), in.Units.Length(task.ShortestIn(0)), in.Units.Length(task.Windows[0].Deadline-task.Windows[0].Release), assumed)
}

func fitsSomewhere(task *problem.Task) bool {
	for k := range task.Windows {
		if task.FitsIn(k) {
			return true
		}
	}
	return false
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
