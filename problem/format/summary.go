package format

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"prizecut/internal/util/notice"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// sumUp says how the file was read, and warns of the tasks that fit nowhere.
func (r *reader) sumUp(in *problem.Instance) {
	reading := notice.Reading{Lines: map[string][]int{}, Axes: r.layout.axes()}
	windows := 0
	for t, w := range r.windows {
		reading.Lines[string(t.ID)] = append(reading.Lines[string(t.ID)], w.line)
		windows++
		if t.place != nil {
			put(&reading.Places, string(t.ID), [2]float64(*t.place))
		}
	}
	for id, ends := range r.places.Ends {
		put(&reading.Ends, id, [2]*[2]float64{(*[2]float64)(ends[0]), (*[2]float64)(ends[1])})
	}
	if r.layout != nil {
		reading.Summary = text.Plain(fmt.Sprintf("%s: read %s, %s and %s: %s; %s", r.file,
			counted(len(in.Tasks), "task"),
			counted(windows, "window"), counted(max(len(in.Machines), 1), "machine"), r.describeColumns(&reading),
			r.describeTimes()))
	}
	if r.options.Listener != nil {
		r.options.Listener.Read(reading)
	} else if r.options.Inform != nil && r.layout != nil {
		r.options.Inform(reading.Summary)
	}
	r.warnOfMisfits(in)
}

func (r *reader) describeColumns(reading *notice.Reading) string {
	var words []string
	units := map[int]string{}
	for _, v := range r.values[aLength] {
		if v.of.heading != "" && v.file == r.source && isNumber(v.cell) && !r.unitless {
			units[v.of.index] = " in " + v.unit.String()
		}
	}
	for _, v := range slices.Concat(r.values[aRate], r.values[aFlow]) {
		if v.of.heading != "" && !r.unitless {
			units[v.of.index] = " for each of the " + v.unit.String()
		}
	}
	for _, key := range distinct(slices.Concat(allKeys, slices.Sorted(maps.Keys(r.layout.taken)))) {
		if c := r.layout.column(key); c.found() {
			words = append(words, fmt.Sprintf("%s=%q%s", key, c.heading, units[c.index]))
			put(&reading.Columns, key, c.heading)
		}
	}
	if !r.layout.column("duration").found() {
		words = append(words, "each task takes its whole window")
	}
	return strings.Join(words, ", ")
}

func (r *reader) describeTimes() string {
	dates := "times are " + cmp.Or(r.epoch.words, "dates")
	switch zone := r.units.Zone; {
	case r.unitless:
		return "times and lengths are numbers in one unit"
	case r.kind == problem.Number:
		return "times are numbers in " + r.base.String()
	case r.kind == problem.Clock && r.begins >= 0:
		return "times are clock times, and past midnight before " + problem.Units{Kind: problem.Clock}.Time(r.begins)
	case r.kind == problem.Clock:
		return "times are clock times"
	case zone == nil:
		return dates + ", without a zone"
	case zone.String() != "":
		return dates + ", in " + zone.String()
	}
	offset := offsetOf(r.units.Zone)
	return dates + strings.TrimSuffix(fmt.Sprintf(", in UTC%+03d:%02d", offset/3600, max(offset, -offset)/60%60),
		"+00:00")
}

func (r *reader) warnOfMisfits(in *problem.Instance) {
	var misfits []int
	for i := range in.Tasks {
		task := &in.Tasks[i]
		fits := len(task.Windows) == 0
		for k := range task.Windows {
			fits = fits || task.FitsIn(k)
		}
		if !fits {
			misfits = append(misfits, i)
		}
	}
	lead := fmt.Sprint(len(misfits), " tasks fit none of their windows")
	switch len(misfits) {
	case 0:
		return
	case len(in.Tasks):
		lead = "no task fits any of its windows"
	case 1:
		lead = "1 task fits none of its windows"
	}
	task := in.Tasks[misfits[0]]
	r.warn(r.Tasks[misfits[0]].line, "%s: %q takes %s, and its first window is %s long; %s", lead, text.Short(task.ID),
		in.Units.Length(task.ShortestIn(0)), in.Units.Length(task.Windows[0].Deadline-task.Windows[0].Release),
		r.describeTimes())
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
