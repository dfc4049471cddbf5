package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"prizecut/problem"
)

//go:embed page.html
var pageSource string

// These types are what page.html shows.
type (
	page struct {
		Title, Headline, Summary, Cost string
		Lanes, Scheduled, LeftOut      []lane
		Axis                           axis
		Chart                          *chart
	}
	lane struct {
		Label, Note string
		Bars        []bar
	}
	bar struct {
		Class, Label, Tip string
		Left, Width       float64 // percent
	}
	// An axis is in seconds for clock times and dates, the latter at the offset of the first.
	axis struct {
		From, Length float64
		Kind         problem.TimeKind
	}
)

// HTML writes the report as one page that needs nothing else: a Gantt chart, the tasks left out,
// and prize and bound over time.
func HTML(w io.Writer, r Report) error {
	in := r.Instance
	g := newGantt(r)
	p := page{Title: in.Name, Headline: r.headline(), Axis: g.axis(), Chart: newChart(r), Lanes: g.lanes(),
		Summary: fmt.Sprintf("%d of %d tasks scheduled in %.3f s", len(r.Result.Schedule), len(in.Tasks), r.Result.Stats.Elapsed.Seconds())}
	if r.Forced != nil {
		p.Cost = r.cost()
	}
	runs, notes := map[int]bool{}, map[int]string{}
	for _, placement := range r.Result.Schedule {
		row := g.windows(placement.Task)
		row.Bars, runs[placement.Task] = append(row.Bars, g.run(placement)), true
		p.Scheduled = append(p.Scheduled, row)
	}
	for _, o := range r.Omissions {
		notes[o.Task] = r.why(o)
	}
	for task := range in.Tasks {
		if !runs[task] {
			row := g.windows(task)
			row.Note = notes[task]
			p.LeftOut = append(p.LeftOut, row)
		}
	}
	return template.Must(template.New("page").Parse(pageSource)).Execute(w, p)
}

// A gantt places bars between two times.
type gantt struct {
	Report
	from, to int64
}

func newGantt(r Report) gantt {
	g := gantt{Report: r}
	g.from, g.to = r.Instance.Horizon()
	for _, p := range r.Result.Schedule {
		g.to = max(g.to, r.end(p))
		if resource := r.Instance.Tasks[p.Task].Resource; resource != nil {
			g.from, g.to = min(g.from, p.Start-resource.Before), max(g.to, r.end(p)+resource.After)
		}
	}
	g.to = max(g.to, g.from+1)
	return g
}

func (g gantt) axis() axis {
	units := g.Instance.Units
	scale := math.Pow10(units.TimeDecimals)
	a := axis{From: float64(g.from) / scale, Length: float64(g.to-g.from) / scale, Kind: units.Kind}
	if units.Kind == problem.Date {
		_, offset := time.Unix(int64(a.From), 0).In(cmp.Or(units.Zone, time.UTC)).Zone()
		a.From += float64(offset)
	}
	return a
}

func (g gantt) bar(class, what string, from, to int64) bar {
	units, until := g.Instance.Units, "no deadline"
	if to != problem.NoDeadline {
		until = units.Time(to)
	}
	percent := func(t int64) float64 { return math.Round(1e7*float64(min(t, g.to)-g.from)/float64(g.to-g.from)) / 1e5 }
	return bar{Class: class, Tip: fmt.Sprintf("%s\n%s to %s", what, units.Time(from), until),
		Left: percent(from), Width: math.Round(1e5*(percent(to)-percent(from))) / 1e5}
}

func (g gantt) describe(index int) string {
	task, units := g.Instance.Tasks[index], g.Instance.Units
	words := []string{task.ID, "prize " + units.Prize(task.Prize), "duration " + units.Length(task.Duration)}
	if task.Required {
		words = append(words, "required")
	}
	return strings.Join(words, ", ")
}

func (g gantt) run(p problem.Placement) bar {
	task := g.Instance.Tasks[p.Task]
	b := g.bar("run", g.describe(p.Task), p.Start, g.end(p))
	if b.Label = task.ID; task.Required {
		b.Class = "run required"
	}
	return b
}

func (g gantt) windows(index int) lane {
	task := g.Instance.Tasks[index]
	row := lane{Label: task.ID}
	for k, w := range task.Windows {
		row.Bars = append(row.Bars, g.bar("window", fmt.Sprintf("%s\nwindow %d", g.describe(index), k), w.Release, w.Deadline))
	}
	return row
}

// lanes returns the machine, with the setups between neighbours, and then each resource in use.
func (g gantt) lanes() []lane {
	in, schedule := g.Instance, g.Result.Schedule
	lanes := []lane{{Label: "machine"}}
	for k, p := range schedule {
		task := in.Tasks[p.Task]
		if k > 0 {
			last := schedule[k-1]
			if setup := in.Setup(last.Task, p.Task); setup > 0 {
				what := fmt.Sprintf("setup of %s from %s to %s", in.Units.Length(setup), in.Tasks[last.Task].ID, task.ID)
				lanes[0].Bars = append(lanes[0].Bars, g.bar("setup", what, p.Start-setup, p.Start))
			}
		}
		lanes[0].Bars = append(lanes[0].Bars, g.run(p))
		if r := task.Resource; r != nil {
			i := 1 + slices.IndexFunc(lanes[1:], func(l lane) bool { return l.Label == r.Name })
			if i == 0 {
				i, lanes = len(lanes), append(lanes, lane{Label: r.Name})
			}
			lanes[i].Bars = append(lanes[i].Bars, g.bar("hold", task.ID+" holds "+r.Name, p.Start-r.Before, g.end(p)+r.After), g.run(p))
		}
	}
	slices.SortFunc(lanes[1:], func(a, b lane) int { return cmp.Compare(a.Label, b.Label) })
	return lanes
}

// A chart draws prize and bound over the time of the solve, in a square of 100.
type chart struct {
	Prize, Bound       string // points of lines
	Low, High, Seconds string
}

func newChart(r Report) *chart {
	history := r.Result.History
	if !r.Result.HasSchedule() || len(history) == 0 {
		return nil
	}
	// The first values are far off, and would flatten the rest.
	margin := max(2*(r.Result.Bound-r.Result.Objective), max(r.Result.Bound, -r.Result.Bound)/8, 1)
	low, high := r.Result.Objective-margin, r.Result.Bound+margin
	total := max(r.Result.Stats.Elapsed, time.Microsecond)
	var prize, bound strings.Builder
	for i, p := range history {
		until := total
		if i+1 < len(history) {
			until = history[i+1].Elapsed
		}
		step := func(line *strings.Builder, value int64) {
			y := 100 * float64(high-min(max(value, low), high)) / float64(high-low)
			fmt.Fprintf(line, "%.2f,%.2f %.2f,%.2f ", 100*p.Elapsed.Seconds()/total.Seconds(), y, 100*until.Seconds()/total.Seconds(), y)
		}
		if step(&bound, p.Bound); p.HasSchedule {
			step(&prize, p.Objective)
		}
	}
	units := r.Instance.Units
	return &chart{prize.String(), bound.String(), units.Prize(low), units.Prize(high), fmt.Sprintf("%.3g s", total.Seconds())}
}
