package search

import (
	"cmp"
	"slices"

	"prizecut/internal/model"
)

// An index holds what the search looks up about a model.
type index struct {
	jobOf   []int   // of each node
	further []int32 // the first of each job's nodes for arrays
	stocks  int     // the most of any lane

	rowScale []int64 // the largest term of each row
	rowJobs  [][]int // of each row that is not inner
	neededBy [][]int
	teams    map[int][]int
	depth    []int     // the most links that lead to each job
	worth    []float64 // the most that each job earns
	load     []float64 // the least time that it takes
	due      []int64   // the first time from which it or a job that it needs pays a fine

	// cells lists for each lane and each cell of time the slots that reach into it.
	cells     [][][]int32
	cellWidth []int64

	watchesTimes bool    // a run that only moves can change a machine's stocks or ends
	followsFines bool    // pushing a run can cost a fine on another machine
	hasFines     bool    // or on its own
	hasCosts     bool    // some machine or setup costs something
	meanWorth    float64 // of a job
	density      float64 // about what a unit of a machine's time is worth
	near         [][]int // of each job, those with the shortest setups; filled in on demand
}

func newIndex(m *model.Model) *index {
	jobs := len(m.Jobs)
	x := &index{jobOf: make([]int, jobs), further: make([]int32, jobs), rowScale: make([]int64, len(m.Rows)),
		rowJobs: make([][]int, len(m.Rows)), neededBy: make([][]int, jobs), teams: map[int][]int{},
		worth: make([]float64, jobs), load: make([]float64, jobs), near: make([][]int, jobs)}
	var earned, taken, fines float64
	for j, job := range m.Jobs {
		x.jobOf[j] = j
		fines = max(fines, x.addJob(m, j))
		earned, taken = earned+max(x.worth[j], 0), taken+x.load[j]
		for _, needed := range job.Needs {
			x.neededBy[needed] = append(x.neededBy[needed], j)
		}
		if job.Team != none {
			x.teams[job.Team] = append(x.teams[job.Team], j)
		}
	}
	x.density = max(earned/max(taken, 1), fines/20, 1e-6/float64(m.Grain))
	x.meanWorth = earned / float64(jobs)
	x.hasFines, x.followsFines = fines > 0, fines > 0 && len(m.Links) > 0
	for _, l := range m.Lanes {
		x.hasCosts = x.hasCosts || l.Costs != nil || l.Cost > 0
		x.stocks = max(x.stocks, len(l.Stocks))
		x.watchesTimes = x.watchesTimes || len(l.Stocks)+len(l.Spans) > 0 || l.Back != nil
	}
	x.measureDepths(m)
	x.findDues(m)
	x.fillCells(m)
	return x
}

// addJob returns the job's highest fine.
func (x *index) addJob(m *model.Model, job int) (fine float64) {
	seats := 0
	x.worth[job], x.load[job] = -float64(model.Never), float64(m.Span+1)
	for _, s := range m.OpenSlots(job) {
		_, most := s.Range()
		x.worth[job], x.load[job] =
			max(x.worth[job], float64(most)), min(x.load[job], float64(s.Duration+s.Extra+m.Grain))
		seats, fine = max(seats, len(s.With)), max(fine, float64(s.Fine))
		for _, t := range s.Terms {
			for row := t.Index; row < t.Index+m.Rows[t.Index].Copies; row++ {
				x.rowScale[row] = max(x.rowScale[row], t.Weight, -t.Weight, t.At(s.Extra), -t.At(s.Extra))
			}
			if own := x.rowJobs[t.Index]; !m.Rows[t.Index].Inner && (len(own) == 0 || own[len(own)-1] != job) {
				x.rowJobs[t.Index] = append(own, job)
			}
		}
	}
	if !m.CanRun(job) {
		x.worth[job], x.load[job] = 0, 1
	}
	x.further[job] = int32(len(x.jobOf))
	for range seats {
		x.jobOf = append(x.jobOf, job)
	}
	return fine
}

func (x *index) findDues(m *model.Model) {
	x.due = slices.Repeat([]int64{model.Never}, len(m.Jobs))
	for i := range m.Slots {
		if s := &m.Slots[i]; s.Fine > 0 && s.Lane != none {
			x.due[s.Job] = min(x.due[s.Job], s.Due)
		}
	}
	for range 2 { // the jobs of a set need each other by way of one
		for j, job := range m.Jobs {
			for _, needed := range job.Needs {
				x.due[j] = min(x.due[j], x.due[needed])
				x.due[needed] = x.due[j]
			}
		}
	}
}

// measureDepths leaves out the links that let a job start before the one that it follows, as those make cycles.
func (x *index) measureDepths(m *model.Model) {
	x.depth = make([]int, len(m.Jobs))
	waiting := make([]int, len(m.Jobs))
	orders := func(l *model.Link) bool {
		return m.CanRun(l.From) && l.Min+m.SlotsOf(l.From)[0].Duration >= 0
	}
	for k := range m.Links {
		if orders(&m.Links[k]) {
			waiting[m.Links[k].To]++
		}
	}
	var free []int
	for j := range m.Jobs {
		if waiting[j] == 0 {
			free = append(free, j)
		}
	}
	for ; len(free) > 0; free = free[1:] {
		for _, k := range m.Jobs[free[0]].Links {
			if l := &m.Links[k]; l.From == free[0] && orders(l) {
				x.depth[l.To] = max(x.depth[l.To], x.depth[l.From]+1)
				waiting[l.To]--
				if waiting[l.To] == 0 {
					free = append(free, l.To)
				}
			}
		}
	}
}

// fillCells makes a cell a third as wide as a lane's mean slot.
func (x *index) fillCells(m *model.Model) {
	counts, widths := make([]float64, len(m.Lanes)), make([]float64, len(m.Lanes))
	for _, s := range m.AllOpen {
		if s.Lane != none {
			counts[s.Lane]++
			widths[s.Lane] += float64(s.Deadline - s.Release)
		}
	}
	for lane, count := range counts {
		width := int64(max(widths[lane]/3, float64(m.Span))/max(count, 1)) + 1
		x.cellWidth, x.cells = append(x.cellWidth, width), append(x.cells, make([][]int32, m.Span/width+1))
	}
	for i, s := range m.AllOpen {
		if s.Lane == none {
			continue
		}
		for c := s.Release / x.cellWidth[s.Lane]; c <= s.Deadline/x.cellWidth[s.Lane]; c++ {
			x.cells[s.Lane][c] = append(x.cells[s.Lane][c], int32(i))
		}
	}
}

// cellAt returns the slots of a lane that reach near some time.
func (x *index) cellAt(lane int, time int64) []int32 {
	return x.cells[lane][min(max(time, 0)/x.cellWidth[lane], int64(len(x.cells[lane])-1))]
}

// nearest returns the jobs that could most easily run just before or after one in its first slot, the nearest first.
func (p *plan) nearest(job int) []int {
	if p.near[job] != nil {
		return p.near[job]
	}
	a := &p.m.SlotsOf(job)[0]
	l := &p.m.Lanes[a.Lane]
	// The distance of an order is its setup, its cost and a part of the waiting that it forces.
	follows := func(a, b *model.Slot) float64 {
		setup := l.Trip(a.Family, b.Family)
		waiting, tooLate := b.Release-a.Deadline-setup, a.Release+a.Duration+setup-b.Latest
		return float64(setup) + float64(l.Arc(a.Family, b.Family))/p.density/4 + 0.2*float64(max(waiting, 0)) +
			float64(max(tooLate, 0))
	}
	distances := make([]float64, len(p.m.Jobs))
	var others []int
	for j := range p.m.Jobs {
		if slots := p.m.SlotsOf(j); j != job && len(slots) > 0 && slots[0].Family != none {
			distances[j], others = min(follows(a, &slots[0]), follows(&slots[0], a)), append(others, j)
		}
	}
	slices.SortFunc(others, func(i, j int) int { return cmp.Or(cmp.Compare(distances[i], distances[j]), i-j) })
	p.near[job] = append([]int{job}, others[:min(len(others), tuning.neighbours)]...)
	p.work += 150 * len(others)
	return p.near[job]
}
