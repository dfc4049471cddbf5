package report

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"prizecut/internal/util/limit"
	"prizecut/problem"
	"prizecut/solver"
)

// These types are what the page's script draws. Its times count the instance's steps from the origin, and tasks and
// machines go by their indices.
type (
	plan struct {
		Axis       axis                  `json:"axis"`
		Machines   []string              `json:"machines"`
		Tasks      []pageTask            `json:"tasks"`
		Runs       []pageRun             `json:"runs"`
		Closed     [][][2]int64          `json:"closed"`     // for each machine
		Breaks     [][3]int64            `json:"breaks"`     // the machine, the start and the end
		Capacities map[string][][2]int64 `json:"capacities"` // from which time on each level holds
		Now        *int64                `json:"now"`
		Named      []int                 `json:"named"` // the tasks that the headline and the remarks may quote
		Links      []pageLink            `json:"links"`
		Stocks     []pageStock           `json:"stocks"`
		Changes    *pageChanges          `json:"changes"`
	}
	axis struct {
		Origin   int64            `json:"origin"`
		Length   int64            `json:"length"` // to the last deadline
		Fit      int64            `json:"fit"`    // to the last time that a plan could need
		Decimals int              `json:"decimals"`
		Kind     problem.TimeKind `json:"kind"`
		Zone     string           `json:"zone"`
		Offsets  [][2]int64       `json:"offsets"` // from which Unix second on each offset from UTC holds
	}
	pageTask struct {
		ID          string       `json:"id"`
		Label       string       `json:"label,omitempty"`
		Required    bool         `json:"required,omitempty"`
		Resource    string       `json:"resource,omitempty"`
		Group       string       `json:"group,omitempty"`
		Family      string       `json:"family,omitempty"`
		Split       bool         `json:"split,omitempty"`
		Due         *int64       `json:"due,omitempty"`
		Fine        string       `json:"fine,omitempty"`
		Uses        string       `json:"uses,omitempty"`
		Holds       string       `json:"holds,omitempty"`
		SameMachine string       `json:"sameMachine,omitempty"`
		Needs       []int        `json:"needs,omitempty"`
		Reason      string       `json:"reason,omitempty"`
		Blockers    []int        `json:"blockers,omitempty"`
		Windows     []pageWindow `json:"windows"`
	}
	// A pageWindow is its release, its deadline or nil, its duration, its most prize, its machines or nil for all,
	// the further machines that it holds, and in words what it holds and uses of its own.
	pageWindow [7]any
	pageRun    struct {
		Task   int        `json:"task"`
		Window int        `json:"window"`
		Start  int64      `json:"start"`
		End    int64      `json:"end"`
		Prize  string     `json:"prize"`
		Late   int64      `json:"late,omitempty"`
		Pinned bool       `json:"pinned,omitempty"`
		Seats  []pageSeat `json:"seats"`
		Holds  [][4]any   `json:"holds,omitempty"` // the name, the before, the after and the amount of each resource
	}
	// A pageSeat is a machine that a run holds, with the times for which it is busy around that.
	pageSeat struct {
		Machine  int   `json:"machine"`
		Setup    int64 `json:"setup,omitempty"` // ahead of the warm-up
		Warmup   int64 `json:"warmup,omitempty"`
		Cooldown int64 `json:"cooldown,omitempty"`
		Return   int64 `json:"back,omitempty"` // the setup to the machine's end
	}
)

func (r Report) plan() plan {
	a := r.axis()
	p := plan{
		Axis: a, Machines: r.Instance.Machines, Tasks: r.pageTasks(a.Origin), Runs: r.pageRuns(a.Origin),
		Closed: r.pageClosed(a), Capacities: r.pageCapacities(a.Origin), Links: r.pageLinks(), Stocks: r.pageStocks(a),
		Changes: r.pageChanges(a.Origin), Named: r.named(),
	}
	for _, pause := range r.Result.Breaks {
		p.Breaks = append(p.Breaks, [3]int64{int64(pause.Machine), pause.Start - a.Origin, pause.End - a.Origin})
	}
	if r.Now != nil {
		p.Now = new(*r.Now - a.Origin)
	}
	return p
}

func (r Report) named() []int {
	named := slices.Clone(r.Result.Conflict)
	if r.Result.Closest != nil {
		named = append(named, r.Result.Closest.Missing...)
	}
	if r.Result.Changes != nil {
		named = append(named, r.Result.Changes.Unfinished...)
	}
	if r.Forced != nil {
		named = append(append(named, r.Forced.Task), r.Forced.Result.Conflict...)
	}
	return named
}

func (r Report) axis() axis {
	in := r.Instance
	from, fit := in.Horizon()
	for _, run := range r.pageRuns(0) {
		for _, seat := range run.Seats {
			from, fit = min(from, run.Start-seat.Warmup-seat.Setup), max(fit, run.End+seat.Cooldown+seat.Return)
		}
		for _, hold := range in.Tasks[run.Task].ResourcesIn(run.Window) {
			from, fit = min(from, run.Start-hold.Before), max(fit, run.End+hold.After)
		}
	}
	for _, pause := range r.Result.Breaks {
		from, fit = min(from, pause.Start), max(fit, pause.End)
	}
	to := fit
	for i := range in.Tasks {
		for _, w := range in.Tasks[i].Windows {
			if w.Deadline <= from+limit.Span {
				to = max(to, w.Deadline)
			}
		}
	}
	a := axis{Origin: from, Length: max(to-from, 1), Fit: max(fit-from, 1), Decimals: in.Units.TimeDecimals,
		Kind: in.Units.Kind, Offsets: [][2]int64{}}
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
	in, index, machines := r.Instance, r.Instance.Index(), map[string]int{}
	for m, id := range in.Machines {
		machines[id] = m
	}
	tasks, needed := make([]pageTask, len(in.Tasks)), map[string]bool{}
	for i := range in.Tasks {
		for _, id := range in.Tasks[i].Needs {
			needed[id] = true
		}
	}
	for i := range tasks {
		task := &in.Tasks[i]
		tasks[i] = pageTask{ID: task.ID, Label: task.Label, Required: task.Required,
			Resource: cmp.Or(task.Resource, &problem.Resource{}).Name,
			Group:    task.Group, Family: task.Family, Split: task.Split > 0, Needs: indices(index, task.Needs),
			Reason: r.plainReason(i, needed[task.ID]), Windows: []pageWindow{}}
		if task.Penalty > 0 {
			tasks[i].Due = new(task.Due - origin)
			tasks[i].Fine = in.Units.Prize(task.Penalty) + " for each " + r.rateUnit()
		}
		tasks[i].Holds, tasks[i].Uses = r.holdWords(task.ResourcesIn(-1)), r.useWords(task.Uses, task.Flows)
		tasks[i].SameMachine = task.SameMachine
		for k, w := range task.Windows {
			own := task.TermsIn(k)
			window := pageWindow{w.Release - origin, nil, task.DurationIn(k), in.Units.Prize(in.MostIn(i, k)),
				indices(machines, task.MachinesIn(k)), indices(machines, own.With),
				strings.Trim(r.holdWords(own.Resources)+", "+r.useWords(own.Uses, own.Flows), ", ")}
			if w.Deadline != problem.NoDeadline {
				window[1] = w.Deadline - origin
			}
			tasks[i].Windows = append(tasks[i].Windows, window)
		}
	}
	for k, reason := range r.reasons() {
		o := r.Omissions[k]
		tasks[o.Task].Reason, tasks[o.Task].Blockers = reason, slices.Concat(o.Blockers, o.Needs)
		if o.Cause == solver.Stage {
			tasks[o.Task].Blockers = []int{o.StageOf}
		}
	}
	return tasks
}

func indices(index map[string]int, ids []string) (found []int) {
	for _, id := range ids {
		found = append(found, index[id])
	}
	return found
}

// plainReason returns why a task would be left out, where that needs no search.
func (r Report) plainReason(index int, needed bool) string {
	task, fits, earns := &r.Instance.Tasks[index], false, false
	for k := range task.Windows {
		if task.FitsIn(k) {
			fits, earns = true, earns || r.Instance.MostIn(index, k) > 0
		}
	}
	switch {
	case !fits:
		return "fits none of its windows"
	case r.Result.Closest != nil && task.Required:
		return "is required, and found no room beside the others"
	case r.Result.Closest != nil:
		return "is optional, and the closest schedule holds only required tasks"
	case !earns && len(task.Needs) == 0 && task.Together == "" && !needed:
		return "has no prize to gain"
	}
	return ""
}

func (r Report) pageRuns(origin int64) []pageRun {
	in, schedule := r.Instance, r.shown()
	runs, earnings := make([]pageRun, len(schedule)), in.Earnings(schedule)
	var seats [][]pageSeat // of each machine, until they are taken
	for machine, line := range in.Lines(schedule) {
		seats = append(seats, r.seats(machine, line))
	}
	for k, p := range schedule {
		runs[k] = pageRun{Task: p.Task, Window: p.Window, Start: p.Start - origin, End: in.End(p) - origin,
			Prize: in.Units.Prize(earnings[k].Prize), Late: earnings[k].Late}
		for _, machine := range in.MachinesOf(p) {
			runs[k].Seats, seats[machine] = append(runs[k].Seats, seats[machine][0]), seats[machine][1:]
		}
		runs[k].Pinned = r.Now != nil && p.Start < *r.Now || slices.Contains(r.Keep, p.Task)
		for _, held := range in.Tasks[p.Task].ResourcesIn(p.Window) {
			runs[k].Holds = append(runs[k].Holds, [4]any{held.Name, held.Before, held.After, held.Held()})
		}
	}
	return runs
}

// seats returns those of a machine's runs. A setup includes the cool-down and the warm-up around it, and a slew is one.
func (r Report) seats(machine int, line problem.Schedule) []pageSeat {
	in, terms := r.Instance, r.Instance.TermsOn(machine)
	seats := make([]pageSeat, len(line))
	placed, pointed := -1, -1 // the last runs that took the machine to a family, and that turned it
	for k, p := range line {
		task := &in.Tasks[p.Task]
		var setup int64
		if family := task.FamilyIn(p.Window); terms.Setups == nil || family != "" {
			setup = terms.Setups[terms.From][family]
			if placed >= 0 {
				setup = in.Changeover(machine, line[placed], p) - in.Tasks[line[placed].Task].Cooldown
			}
			placed = k
		}
		if to := task.TermsIn(p.Window).Pointing; terms.Slew != nil && to != nil {
			if pointed >= 0 {
				last, own := line[pointed], &in.Tasks[line[pointed].Task]
				setup = max(setup, terms.Slew.Takes(own.TermsIn(last.Window).Pointing, in.End(last), to,
					p.Start)-own.Cooldown)
			}
			pointed = k
		}
		seats[k] = pageSeat{Machine: machine, Setup: max(setup-task.Warmup, 0), Warmup: task.Warmup,
			Cooldown: task.Cooldown}
	}
	if placed >= 0 {
		last := &in.Tasks[line[placed].Task]
		seats[placed].Return = max(terms.Setups[last.FamilyIn(line[placed].Window)][terms.To]-last.Cooldown, 0)
	}
	return seats
}

// pageClosed returns the stretches in which each machine is closed, not yet released, or past its deadline.
func (r Report) pageClosed(a axis) [][][2]int64 {
	closed := make([][][2]int64, max(len(r.Instance.Machines), 1))
	for machine := range closed {
		terms, opens, closes := r.Instance.TermsOn(machine), a.Origin, a.Origin+a.Length
		if release, binds := terms.Begins(); binds {
			opens = min(max(opens, release), closes)
		}
		closes = max(min(closes, *cmp.Or(terms.Deadline, &closes)), opens)
		add := func(from, to int64) {
			if from < to {
				closed[machine] = append(closed[machine], [2]int64{from - a.Origin, to - a.Origin})
			}
		}
		add(a.Origin, opens)
		for _, w := range r.Instance.ClosedOn(machine) {
			add(max(w.Release, opens), min(w.Deadline, closes))
		}
		add(closes, a.Origin+a.Length)
	}
	return closed
}
