package report

import (
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"strings"
	"time"

	"prizecut/problem"
)

//go:embed page
var pageFiles embed.FS

// These types are what the page shows. Its times count the instance's steps from the origin.
type (
	page struct {
		Title, Headline, Summary string
		Remarks                  []string
		Chart                    *chart
		Plan                     plan
		Style                    template.CSS
		Script                   template.JS
	}
	plan struct {
		Axis     axis         `json:"axis"`
		Machines []string     `json:"machines"`
		Tasks    []pageTask   `json:"tasks"`
		Runs     []pageRun    `json:"runs"`
		Closed   [][][2]int64 `json:"closed"` // for each machine
	}
	axis struct {
		Origin   int64            `json:"origin"`
		Length   int64            `json:"length"`
		Decimals int              `json:"decimals"`
		Kind     problem.TimeKind `json:"kind"`
		Zone     string           `json:"zone"`
		Offsets  [][2]int64       `json:"offsets"` // from which Unix second on each offset from UTC holds
	}
	pageTask struct {
		ID       string       `json:"id"`
		Label    string       `json:"label,omitempty"`
		Required bool         `json:"required,omitempty"`
		Resource string       `json:"resource,omitempty"`
		Reason   string       `json:"reason,omitempty"`
		Windows  []pageWindow `json:"windows"`
	}
	// A pageWindow is its release, its deadline or nil, its duration, its prize, and its machine, a list of them, or -1.
	pageWindow [5]any
	pageRun    struct {
		Task    int      `json:"task"`
		Window  int      `json:"window"`
		Machine int      `json:"machine"`
		Start   int64    `json:"start"`
		End     int64    `json:"end"`
		Lead    int64    `json:"lead,omitempty"`  // the machine is busy so long before the start
		Trail   int64    `json:"trail,omitempty"` // and so long after the end
		Holds   [][3]any `json:"holds,omitempty"` // the name, the before and the after of each resource
	}
)

// HTML writes the report as one page that needs nothing else: a lane for each machine, each task's
// windows, and prize and bound over time.
func HTML(w io.Writer, r Report) error {
	in, axis := r.Instance, r.axis()
	p := page{Title: in.Name, Headline: r.headline(), Remarks: r.remarks(), Chart: newChart(r),
		Summary: fmt.Sprintf("%d of %d tasks scheduled in %.3f s", countTasks(r.shown()), len(in.Tasks), r.Result.Stats.Elapsed.Seconds()),
		Plan:    plan{axis, in.Machines, r.pageTasks(axis.Origin), r.pageRuns(axis.Origin), r.pageClosed(axis)}}
	if r.Result.Closest != nil {
		p.Remarks = append(p.Remarks, "Shown below, "+r.shortfall())
	}
	if r.Forced != nil {
		p.Remarks = append(p.Remarks, r.cost())
	}
	p.Style = template.CSS(pageText("page.css"))                                 //nolint:gosec // our own file
	p.Script = template.JS(pageText("time.js", "pane.js", "plan.js", "page.js")) //nolint:gosec // our own files
	return template.Must(template.ParseFS(pageFiles, "page/page.html")).Execute(w, p)
}

func pageText(names ...string) (text string) {
	for _, name := range names {
		data, _ := pageFiles.ReadFile("page/" + name) // it is embedded
		text += string(data)
	}
	return text
}

func (r Report) axis() axis {
	in := r.Instance
	from, to := in.Horizon()
	for _, p := range r.shown() {
		task := &in.Tasks[p.Task]
		from, to = min(from, p.Start-task.Warmup), max(to, in.End(p)+task.Cooldown)
		for _, hold := range task.ResourcesIn(p.Window) {
			from, to = min(from, p.Start-hold.Before), max(to, in.End(p)+hold.After)
		}
	}
	a := axis{Origin: from, Length: max(to-from, 1), Decimals: in.Units.TimeDecimals, Kind: in.Units.Kind, Offsets: [][2]int64{}}
	if zone := in.Units.Zone; zone != nil && a.Kind == problem.Date {
		const mostChanges = 200
		scale := int64(math.Pow10(a.Decimals))
		at := time.Unix(from/scale-1, 0).In(zone)
		a.Zone = cmp.Or(zone.String(), strings.TrimSuffix("UTC"+at.Format("-07:00"), "+00:00"))
		for ; !at.IsZero() && at.Unix() <= to/scale && len(a.Offsets) < mostChanges; _, at = at.ZoneBounds() {
			_, offset := at.Zone()
			a.Offsets = append(a.Offsets, [2]int64{at.Unix(), int64(offset)})
		}
	}
	return a
}

func (r Report) pageTasks(origin int64) []pageTask {
	in, machines := r.Instance, map[string]int{}
	for m, id := range in.Machines {
		machines[id] = m
	}
	tasks := make([]pageTask, len(in.Tasks))
	for i := range tasks {
		task := &in.Tasks[i]
		hold := cmp.Or(task.Resource, &problem.Resource{})
		tasks[i] = pageTask{task.ID, task.Label, task.Required, hold.Name, "", []pageWindow{}}
		for k, w := range task.Windows {
			window := pageWindow{w.Release - origin, nil, task.DurationIn(k), in.Units.Prize(task.PrizeIn(k)), -1}
			if ids := task.MachinesIn(k); len(ids) > 1 {
				var listed []int
				for _, id := range ids {
					listed = append(listed, machines[id])
				}
				window[4] = listed
			} else if len(ids) == 1 {
				window[4] = machines[ids[0]]
			}
			if w.Deadline != problem.NoDeadline {
				window[1] = w.Deadline - origin
			}
			tasks[i].Windows = append(tasks[i].Windows, window)
		}
	}
	if closest := r.Result.Closest; closest != nil {
		for i := range tasks {
			tasks[i].Reason = "is optional, and the closest schedule holds only required tasks"
			if tasks[i].Required {
				tasks[i].Reason = "is required, and found no room beside the others"
			}
		}
	}
	for _, o := range r.Omissions {
		tasks[o.Task].Reason = r.why(o)
	}
	return tasks
}

func (r Report) pageRuns(origin int64) []pageRun {
	in, runs, last := r.Instance, []pageRun{}, map[int]int{}
	for _, p := range r.shown() {
		task := &in.Tasks[p.Task]
		run := pageRun{p.Task, p.Window, p.Machine, p.Start - origin, in.End(p) - origin, task.Warmup, task.Cooldown, nil}
		for _, held := range task.ResourcesIn(p.Window) {
			run.Holds = append(run.Holds, [3]any{held.Name, held.Before, held.After})
		}
		if before, ok := last[p.Machine]; ok {
			run.Lead = in.Setup(before, p.Task) - in.Tasks[before].Cooldown
		}
		runs, last[p.Machine] = append(runs, run), p.Task
	}
	return runs
}

func (r Report) pageClosed(a axis) [][][2]int64 {
	closed := make([][][2]int64, max(len(r.Instance.Machines), 1))
	for machine := range closed {
		for _, w := range r.Instance.ClosedOn(machine) {
			if from, to := max(w.Release-a.Origin, 0), min(w.Deadline-a.Origin, a.Length); from < to {
				closed[machine] = append(closed[machine], [2]int64{from, to})
			}
		}
	}
	return closed
}
