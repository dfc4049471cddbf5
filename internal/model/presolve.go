package model

import (
	"slices"

	"prizecut/internal/util/whole"
)

// presolve drops what no best plan needs, and the rules that cannot bind.
func (m *Model) presolve() {
	m.indexLinks()
	m.Propagate()
	m.dropIdleRules()
	m.closeUseless()
	m.Propagate()
	m.dropIdleRules()
	m.dropClosedSlots()
	m.measure()
	for i := 0; i < len(m.Slots) && m.Regular; i++ {
		s := &m.Slots[i]
		s.Narrow(s.Release, whole.FloorDiv(s.Latest, m.Grain)*m.Grain)
	}
}

func (m *Model) indexLinks() {
	for j := range m.Jobs {
		m.Jobs[j].Links = nil
	}
	for k, l := range m.Links {
		m.Jobs[l.From].Links, m.Jobs[l.To].Links = append(m.Jobs[l.From].Links, k), append(m.Jobs[l.To].Links, k)
	}
}

// An Extent holds all starts and ends of a job's open slots. It is empty if First exceeds Last.
type Extent struct{ First, Last, FirstEnd, LastEnd int64 }

// Extent returns that of just one run.
func (r Run) Extent() Extent { return Extent{r.Start, r.Start, r.End(), r.End()} }

// Extent returns that of a job.
func (m *Model) Extent(job int) Extent {
	e := Extent{Never, -Never, Never, -Never}
	for _, s := range m.OpenSlots(job) {
		e = Extent{min(e.First, s.Release), max(e.Last, s.Latest), min(e.FirstEnd, s.Release+s.Duration),
			max(e.LastEnd, s.Deadline)}
	}
	return e
}

// Implies reports whether another job is sure to run if one does.
func (m *Model) Implies(job, other int) bool {
	return m.Jobs[other].Required || slices.Contains(m.Jobs[job].Needs, other)
}

// Propagate narrows the slots along needs and links, in a model that is not shared yet. A cycle of links could narrow
// them by one unit at a time, so the work is limited.
func (m *Model) Propagate() {
	var queue []int
	queued, neededBy := make([]bool, len(m.Jobs)), map[int][]int{}
	push := func(job int) {
		if !queued[job] {
			queued[job], queue = true, append(queue, job)
		}
	}
	for j := range m.Jobs {
		for _, needed := range m.Jobs[j].Needs {
			neededBy[needed] = append(neededBy[needed], j)
			push(needed)
		}
		if len(m.Jobs[j].Links)+len(m.Jobs[j].Needs) > 0 {
			push(j)
		}
	}
	for work := 2_000_000 + 20*len(m.Slots); len(queue) > 0 && work > 0; {
		job := queue[0]
		queue, queued[job] = queue[1:], false
		extent := m.Extent(job)
		for _, needed := range m.Jobs[job].Needs {
			if m.Jobs[job].Required && !m.Jobs[needed].Required {
				m.Jobs[needed].Required = true
				push(needed)
			}
		}
		for _, other := range neededBy[job] {
			if extent.First > extent.Last && m.NarrowJob(other, Extent{Never, 0, 0, 0}) {
				push(other)
			}
		}
		for _, k := range m.Jobs[job].Links {
			other := m.Links[k].Other(job)
			work -= 1 + len(m.SlotsOf(other))
			if extent.First <= extent.Last && m.Implies(other, job) &&
				m.NarrowJob(other, m.Across(&m.Links[k], job, extent)) {
				push(other)
			}
		}
	}
}

// NarrowTo keeps only the plans that are worth at least a target, as far as single runs show that. A run may earn
// less than the best of its job by at most what all jobs at their best exceed the target by.
func (m *Model) NarrowTo(target int64) {
	_, most := m.ValueRange()
	for j := range m.Jobs {
		best := -Never
		for _, s := range m.OpenSlots(j) {
			_, own := s.Range()
			best = max(best, own)
		}
		if !m.Jobs[j].Required {
			best = max(best, 0)
			m.Jobs[j].Required = best > most-target
		}
		for _, s := range m.OpenSlots(j) {
			_, own := s.Range()
			if spare := most - target - (best - own); spare < 0 {
				s.Close()
			} else if s.Fine > 0 {
				s.Deadline = min(s.Deadline, max(s.Due, s.Release+s.Duration)+spare/s.Fine)
				s.Narrow(s.Release, s.Latest)
			}
		}
	}
	m.Propagate()
}

// Across returns what a link leaves to the job at its other end.
func (m *Model) Across(l *Link, job int, e Extent) Extent {
	most := l.Max
	if l.Unless != None && m.CanRun(l.Unless) {
		most = Never
	}
	if job == l.From {
		return Extent{e.FirstEnd + l.Min, e.LastEnd + most, -Never, Never}
	}
	return Extent{-Never, Never, e.First - most, e.Last - l.Min}
}

// NarrowJob keeps a job within an extent, and reports whether that changed it.
func (m *Model) NarrowJob(job int, e Extent) (changed bool) {
	for _, s := range m.OpenSlots(job) {
		before := [3]int64{s.Release, s.Latest, s.Deadline}
		s.Deadline = min(s.Deadline, e.LastEnd)
		s.Narrow(max(e.First, e.FirstEnd-s.Duration-s.Extra), e.Last)
		changed = changed || before != [3]int64{s.Release, s.Latest, s.Deadline}
	}
	return changed
}

// dropIdleRules drops the rows, links, fines, curves and holds that no plan can run into.
func (m *Model) dropIdleRules() {
	m.dropIdleRows()
	extents := make([]Extent, len(m.Jobs))
	for j := range extents {
		extents[j] = m.Extent(j)
	}
	m.Links = slices.DeleteFunc(m.Links, func(l Link) bool {
		from, to := extents[l.From], extents[l.To]
		return from.First > from.Last || to.First > to.Last ||
			to.First-from.LastEnd >= l.Min && to.Last-from.FirstEnd <= l.Max
	})
	m.indexLinks()
	for _, s := range m.AllOpen {
		if s.Due >= s.Deadline || s.Fine == 0 {
			s.Due, s.Fine = 0, 0
		}
		if s.Curve != nil {
			if least, most := s.Curve.Between(s.Release, s.Latest); least == most {
				s.Prize, s.Curve = s.Prize+most, nil
			}
		}
		for seat := range s.Seats {
			if m.Lanes[seat.Lane].Pairs { // then the trips bind every run
				s.Deadline = min(s.Deadline, seat.Exit)
				s.Narrow(seat.Entry, s.Latest)
			}
		}
		if s.Extra > 0 && !m.gainsByLength(s) {
			s.Extra = 0
			s.Narrow(s.Release, s.Latest)
		}
	}
	m.dropIdleResources()
}

// gainsByLength reports whether a longer run of a slot could be better than the shortest.
func (m *Model) gainsByLength(s *Slot) bool {
	falls := func(t Term) bool { return t.Slope < 0 }
	gains := s.Rate > 0 || slices.ContainsFunc(s.Terms, falls)
	for seat := range s.Seats {
		gains = gains || slices.ContainsFunc(seat.Changes, falls)
	}
	return gains || slices.ContainsFunc(m.Jobs[s.Job].Links, func(k int) bool {
		return m.Links[k].From == s.Job && m.Links[k].Max < Never
	})
}

func (m *Model) dropIdleRows() {
	most, known := make([]int64, len(m.Rows)), make([]int64, len(m.Rows))
	m.eachTermRange(func(row int, _, high int64) { most[row] += high })
	for j := range m.Jobs { // a required job that always lowers a row is sure to do so
		slots := m.SlotsOf(j)
		for k := 0; m.Jobs[j].Required && len(slots) > 0 && k < len(slots[0].Terms); k++ {
			t := slots[0].Terms[k]
			if t.Weight < 0 && t.Slope == 0 && !t.Local && !slices.ContainsFunc(slots, func(s Slot) bool {
				return !slices.Contains(s.Terms, t)
			}) {
				known[t.Index] += t.Weight
			}
		}
	}
	indices := make([]int, len(m.Rows))
	var kept []Row
	for k, row := range m.Rows {
		indices[k] = None
		if most[k]+known[k] > row.Max {
			indices[k], kept = len(kept), append(kept, row)
		}
	}
	if len(kept) < len(m.Rows) {
		m.Rows = kept
		for i := range m.Slots {
			m.Slots[i].Terms = renumbered(m.Slots[i].Terms, func(t *Term) *int { return &t.Index }, indices)
		}
	}
}

// renumbered returns a copy of some items with new indices, without those whose index becomes None.
func renumbered[T any](items []T, index func(*T) *int, indices []int) (kept []T) {
	for _, item := range items {
		kept = append(kept, item)
		at := index(&kept[len(kept)-1])
		*at = indices[*at]
		if *at == None {
			kept = kept[:len(kept)-1]
		}
	}
	return kept
}

// dropIdleResources drops each whose holders all fit at once, or hold it only while they hold one and the same machine.
func (m *Model) dropIdleResources() {
	type use struct {
		total, lane int64
		job         int
		apart       bool
	}
	uses := slices.Repeat([]use{{lane: None, job: None}}, len(m.Resources))
	for _, s := range m.AllOpen {
		for _, h := range s.Holds {
			u := &uses[h.Resource]
			u.apart = u.apart || u.lane != None && u.lane != int64(s.Lane) || m.Lanes[s.Lane].Count > 1 ||
				max(h.Before, h.After) > 0
			if u.job != s.Job || !m.Resources[h.Resource].Unary {
				u.total += h.Amount
			}
			u.lane, u.job = int64(s.Lane), s.Job
		}
	}
	indices := make([]int, len(m.Resources))
	var kept []Resource
	for k, r := range m.Resources {
		indices[k] = None
		if u := uses[k]; u.total > 0 && (r.Levels != nil || u.apart && u.total > r.Capacity) {
			indices[k], kept = len(kept), append(kept, r)
		}
	}
	if len(kept) < len(m.Resources) {
		m.Resources = kept
		for i := range m.Slots {
			m.Slots[i].Holds = renumbered(m.Slots[i].Holds, func(h *Hold) *int { return &h.Resource }, indices)
		}
	}
}

// closeUseless closes the slots that earn nothing and help no other run, and those that another slot is as good as.
func (m *Model) closeUseless() {
	for j := range m.Jobs {
		var last *Slot
		for _, s := range m.OpenSlots(j) {
			if _, most := s.Range(); most <= 0 && m.Dispensable(s) || last != nil && covers(last, s) {
				s.Close()
			} else {
				last = s
			}
		}
	}
}

// Dispensable reports whether a plan stays valid without a run of the slot, and loses only that run's value.
func (m *Model) Dispensable(s *Slot) bool {
	falls := func(t Term) bool { return t.Weight < 0 || t.At(s.Extra) < 0 }
	job := &m.Jobs[s.Job]
	if job.Required || slices.ContainsFunc(s.Terms, falls) ||
		s.Job > 0 && m.Jobs[s.Job-1].Next == s.Job && len(m.Jobs[s.Job-1].Links) > 0 {
		return false
	}
	for seat := range s.Seats {
		if l := &m.Lanes[seat.Lane]; !l.Thinnable() || len(l.Spans) > 0 && l.Back != nil ||
			slices.ContainsFunc(seat.Changes, falls) {
			return false
		}
	}
	return true
}

// covers reports whether one slot of a job allows each run of another, at no lower value.
func covers(a, b *Slot) bool {
	return a.Lane == b.Lane && a.Release <= b.Release && b.Latest <= a.Latest && b.Deadline <= a.Deadline &&
		a.Duration == b.Duration && a.Extra >= b.Extra && a.Prize >= b.Prize && a.Due == b.Due && a.Fine == b.Fine &&
		a.Family == b.Family && a.Paused == b.Paused && a.SetupFrom <= b.SetupFrom && a.Entry <= b.Entry &&
		a.FirstAim <= b.FirstAim &&
		a.Curve == nil && b.Curve == nil && a.Pointing == nil && b.Pointing == nil && len(a.With)+len(b.With) == 0 &&
		slices.Equal(a.Holds, b.Holds) && slices.Equal(a.Terms, b.Terms) && slices.Equal(a.Changes, b.Changes)
}

func (m *Model) dropClosedSlots() {
	kept := 0
	for j := range m.Jobs {
		first := kept
		for _, s := range m.OpenSlots(j) {
			m.Slots[kept] = *s
			kept++
		}
		m.Jobs[j].First, m.Jobs[j].End = first, kept
	}
	m.Slots = m.Slots[:kept]
}
