package search

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/solver/internal/clauses"
)

// A neighbourhood frees some jobs of the best plan, and lets clause learning place them. The runs around them keep
// their machines and their order, and those further out their times too.
type neighbourhood struct {
	m      *model.Model
	w      *shared.Worker
	pooled []bool
	plan   model.Plan
	runs   []*model.Run // of each job, or nil

	roles    []role // of each job
	machines []bool // on which jobs are freed
	from, to int64  // the time that the free and the kept runs take
}

type role int8

const (
	outside role = iota
	frozen
	kept
	free
)

// The kinds of neighbourhood.
const (
	allMachines = iota // a stretch of time on all of them
	fewMachines        // a longer one on two or three
	scattered          // jobs at random from a longer stretch
	kinds
)

// LNS improves the best plan by large neighbourhood search, for as long as it is allowed. A kind of neighbourhood grows
// while it is solved, and shrinks while it is not.
func LNS(w *shared.Worker) {
	const (
		firstSize, leastSize = 12, 3
		effort               = 3 * shared.Millisecond // for one, beside what building it takes
	)
	sizes, pooled := [kinds]float64{firstSize, firstSize, firstSize}, w.Model.Pooled()
	for kind := 0; ; kind = (kind + 1) % kinds {
		plan, _, _ := w.Best()
		if len(plan) == 0 {
			w.Wait()
			continue
		}
		n := &neighbourhood{m: w.Narrowed(), w: w, pooled: pooled, plan: plan}
		w.Spend(20*len(n.m.Jobs) + 5*len(n.m.Slots))
		n.choose(kind, int(sizes[kind]))
		if n.solve(effort + w.Work/100) {
			sizes[kind] = min(sizes[kind]*1.1, float64(len(n.m.Jobs)))
		} else {
			sizes[kind] = max(sizes[kind]/1.1, leastSize)
		}
	}
}

// choose frees about so many runs, and as many jobs that could take their places.
func (n *neighbourhood) choose(kind, size int) {
	const keptPerFree = 8
	m, random := n.m, n.w.Rand
	n.runs, n.roles = make([]*model.Run, len(m.Jobs)), make([]role, len(m.Jobs))
	for k, r := range n.plan {
		n.runs[m.Slots[r.Slot].Job] = &n.plan[k]
	}
	seed := n.plan[random.IntN(len(n.plan))]
	n.chooseMachines(kind, seed)
	near := slices.DeleteFunc(slices.Clone(n.plan), func(r model.Run) bool {
		return r.Machine == none || !n.machines[r.Machine]
	})
	slices.SortStableFunc(near, func(a, b model.Run) int {
		return cmp.Compare(max(a.Start-seed.Start, seed.Start-a.Start), max(b.Start-seed.Start, seed.Start-b.Start))
	})
	n.w.Spend(100 * len(near))
	near = near[:min(len(near), size*keptPerFree)]
	if pool := near[:min(len(near), 4*size)]; kind == scattered {
		random.Shuffle(len(pool), func(i, j int) { pool[i], pool[j] = pool[j], pool[i] })
	}
	n.from, n.to = model.Never, -model.Never
	first, last := n.from, n.to // of the free runs
	for k, r := range near {
		n.roles[m.Slots[r.Slot].Job], n.from, n.to = kept, min(n.from, r.Start), max(n.to, r.End())
		if k < size {
			n.roles[m.Slots[r.Slot].Job], first, last = free, n.from, n.to
		}
	}
	if len(near) < size*keptPerFree {
		n.from, n.to = -model.Never, model.Never
	}
	n.freeOthers(size, first, last)
	n.freezeBorder()
}

func (n *neighbourhood) chooseMachines(kind int, seed model.Run) {
	const many = 24 // machines, beyond which a stretch of time on all of them is too short for any run to move
	m, random := n.m, n.w.Rand
	n.machines = slices.Repeat([]bool{kind != fewMachines && len(m.Machines) <= many}, len(m.Machines))
	for k, r := 0, seed; k < 3 || k < many/3 && kind != fewMachines; k, r = k+1, n.plan[random.IntN(len(n.plan))] {
		if r.Machine != none {
			n.machines[r.Machine] = true
		}
	}
	n.widenPools()
}

// widenPools takes all machines of a pool if it has one, since its runs are not bound to theirs.
func (n *neighbourhood) widenPools() {
	for lane, l := range n.m.Lanes {
		if own := n.machines[l.First:][:l.Count]; n.pooled[lane] && slices.Contains(own, true) {
			for k := range own {
				own[k] = true
			}
		}
	}
}

// reaches reports whether a slot can run on the chosen machines between two times.
func (n *neighbourhood) reaches(s *model.Slot, from, to int64) bool {
	if s.Lane == none {
		return true
	}
	first, end := n.m.MachinesFor(s)
	apart := slices.ContainsFunc(s.With, func(seat model.Seat) bool { return !n.machines[n.m.Lanes[seat.Lane].First] })
	return s.Release < to && s.Deadline > from && !apart && slices.Contains(n.machines[first:end], true)
}

// freeOthers frees so many of the jobs that are out and could run between two times, with all that they need.
func (n *neighbourhood) freeOthers(count int, from, to int64) {
	var others []int
	for j := range n.m.Jobs {
		for _, s := range n.m.OpenSlots(j) {
			if n.runs[j] == nil && s.Lane != none && n.reaches(s, from, to) {
				others = append(others, j)
				break
			}
		}
	}
	n.w.Rand.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] })
	for others = others[:min(count, len(others))]; len(others) > 0; others = others[1:] {
		if j := others[0]; n.roles[j] == outside && n.runs[j] == nil {
			n.roles[j], others = free, append(others, n.m.Jobs[j].Needs...)
		}
	}
}

// freezeBorder takes in each run on the chosen machines that the free and the kept ones could disturb, and the marks
// that follow those.
func (n *neighbourhood) freezeBorder() {
	m := n.m
	for _, r := range n.plan {
		s := &m.Slots[r.Slot]
		linked := func(k int) bool { return n.roles[m.Links[k].Other(s.Job)] >= kept }
		if s.Lane == none && slices.ContainsFunc(m.Jobs[s.Job].Links, linked) {
			n.roles[s.Job] = kept
		}
		near := r.Start-m.Reach(s) <= n.to && r.End()+m.Reach(s) >= n.from || m.Jobs[s.Job].Team != none
		for seat := range s.Seats {
			l, chosen := &m.Lanes[seat.Lane], n.machines[m.MachineOf(r, seat)]
			if !chosen && n.roles[s.Job] != outside ||
				chosen && n.roles[s.Job] == outside && (near || l.Whole() || !l.Simple) {
				n.roles[s.Job] = frozen
			}
		}
	}
}

// build returns the model of the neighbourhood, the place of each of its jobs that keeps one, and the runs outside it.
func (n *neighbourhood) build() (part *model.Part, places []int, rest model.Plan) {
	m, sums := n.m, make([]int64, len(n.m.Rows))
	var slots, jobs []int
	for j, own := range n.roles {
		r, before := n.runs[j], len(slots)
		for i := m.Jobs[j].First; i < m.Jobs[j].End && own != outside; i++ {
			if s := &m.Slots[i]; r != nil && r.Slot == i || own == free && s.Open() && n.reaches(s, n.from, n.to) {
				slots = append(slots, i)
			}
		}
		if len(slots) > before {
			jobs = append(jobs, j)
		} else if r != nil {
			rest = append(rest, *r)
			for _, t := range m.Slots[r.Slot].Terms {
				sums[m.RowOf(t, r.Machine)] += t.At(r.Length - m.Slots[r.Slot].Duration)
			}
		}
	}
	part = n.w.Model.Part(slots, sums, n.machines)
	places = make([]int, len(jobs))
	for place, r := range part.Lower(n.plan) {
		j := part.Slots[r.Slot].Job
		if n.roles[jobs[j]] != free && r.Machine != none && !n.pooled[m.SlotsOf(jobs[j])[0].Lane] {
			places[j], part.Jobs[j].Machine = place+1, r.Machine-part.Lanes[part.Slots[r.Slot].Lane].First
		}
	}
	for j, job := range jobs {
		n.confine(part, j, job)
	}
	n.reserve(part, rest)
	n.w.Spend(400 * len(slots))
	return part, places, rest
}

// reserve takes what the runs outside hold off the part's resources.
func (n *neighbourhood) reserve(part *model.Part, rest model.Plan) {
	resources := map[string]*model.Resource{}
	for k := range part.Resources {
		resources[part.Resources[k].Name] = &part.Resources[k]
	}
	for _, r := range rest {
		s := &n.m.Slots[r.Slot]
		for _, h := range s.Holds {
			own, reach := resources[n.m.Resources[h.Resource].Name], n.m.Reach(s)+h.Before
			if own != nil && r.Start-reach <= n.to && r.End()+reach >= n.from {
				own.Reserve(r.Start-h.Before, r.End()+h.After, h.Amount)
			}
		}
	}
}

// confine narrows a job of the part to what its role allows, and to what the runs outside leave it.
func (n *neighbourhood) confine(part *model.Part, j, job int) {
	r, e := n.runs[job], model.Extent{First: n.from, Last: model.Never, FirstEnd: -model.Never, LastEnd: n.to}
	part.Jobs[j].Required = part.Jobs[j].Required || n.roles[job] != free
	switch {
	case n.roles[job] == frozen:
		e = r.Extent()
	case part.SlotsOf(j)[0].Lane == none:
		e.First, e.LastEnd = -model.Never, model.Never
	}
	for _, k := range n.m.Jobs[job].Links {
		l := &n.m.Links[k]
		if other := n.runs[l.Other(job)]; other != nil && n.roles[l.Other(job)] == outside {
			part.NarrowJob(j, n.m.Across(l, l.Other(job), other.Extent()))
		}
	}
	part.NarrowJob(j, e)
}

// solve reports whether it has searched the whole neighbourhood within so much work.
func (n *neighbourhood) solve(work int64) (solved bool) {
	part, places, rest := n.build()
	state := shared.New(part.Model)
	if _, valid := state.Offer(n.w.Name, part.Lower(n.plan)); !valid {
		return true
	}
	part.NarrowTo(state.Target())
	before := state.Target()
	solved = part.Impossible() ||
		n.w.On(state).Within(work+int64(math.Pow(float64(len(places)), 1.5))*1000, func(w *shared.Worker) {
			clauses.Keeping(w, places)
		})
	if best, _, _ := state.Best(); state.Target() > before {
		n.w.Propose(n.merge(rest, part.Lift(best)))
	}
	return solved
}

func (n *neighbourhood) merge(rest, solved model.Plan) model.Plan {
	order := make([]int, len(n.m.Jobs)) // runs without length keep theirs
	for k, r := range n.plan {
		order[n.m.Slots[r.Slot].Job] = k
	}
	slices.SortFunc(rest, func(a, b model.Run) int {
		return order[n.m.Slots[a.Slot].Job] - order[n.m.Slots[b.Slot].Job]
	})
	plan := slices.Concat(rest, solved)
	slices.SortStableFunc(plan, func(a, b model.Run) int { return cmp.Compare(a.Start, b.Start) })
	for k, r := range plan {
		if lane := n.m.Slots[r.Slot].Lane; lane != none && n.pooled[lane] {
			plan[k].Machine = none
		}
	}
	n.m.AssignMachines(plan)
	return plan
}
