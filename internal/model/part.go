package model

import (
	"cmp"
	"slices"
)

// A Part is the model of some slots of another. Its jobs, slots, lanes, rows and resources have indices of their own.
type Part struct {
	*Model
	slots    []int // the index of each in the whole
	machines []int
}

// numbering gives new indices to the items of a list, as they are asked for.
type numbering struct {
	indices map[int]int
	order   []int
}

func (n *numbering) of(index int) int {
	if _, known := n.indices[index]; !known && index != None {
		if n.indices == nil {
			n.indices = map[int]int{None: None}
		}
		n.indices[index], n.order = len(n.order), append(n.order, index)
	}
	return cmp.Or(n.indices[index], min(index, 0))
}

// Part returns the model of some slots, in rising order. It has their jobs, and the rules that those are under. The
// sums, if not nil, are what other runs have added to each row already. If some machines of a lane are marked, it has
// only those.
func (m *Model) Part(slots []int, sums []int64, marked []bool) *Part {
	p := &Part{Model: &Model{Span: m.Span, Grain: m.Grain, Unit: m.Unit, Regular: m.Regular, Lattice: m.Lattice,
		lead: m.lead, origin: m.origin, parts: m.parts}, slots: slots}
	var jobs, lanes, resources, rows numbering
	copies := map[int]int{} // of each row
	for _, i := range slots {
		s := m.Slots[i]
		s.Job, s.With, s.Holds, s.Terms =
			jobs.of(s.Job), slices.Clone(s.With), slices.Clone(s.Holds), slices.Clone(s.Terms)
		if s.Job == len(p.Jobs) {
			p.Jobs = append(p.Jobs, m.Jobs[jobs.order[s.Job]])
			p.Jobs[s.Job].First = len(p.Slots)
			if only := &p.Jobs[s.Job].Machine; *only != None {
				*only = slices.Index(m.machinesOf(s.Lane, marked), m.Lanes[s.Lane].First+*only)
			}
		}
		for seat := range s.Seats {
			seat.Lane = lanes.of(seat.Lane)
		}
		for k := range s.Holds {
			s.Holds[k].Resource = resources.of(s.Holds[k].Resource)
		}
		for k, t := range s.Terms {
			indices := []int{t.Index}
			if t.Local {
				indices = m.machinesOf(m.Slots[i].Lane, marked)
				for n, machine := range indices {
					indices[n] = m.RowOf(t, machine)
					rows.of(indices[n])
				}
			}
			s.Terms[k].Index = rows.of(indices[0])
			copies[s.Terms[k].Index] = len(indices)
		}
		p.Slots = append(p.Slots, s)
		p.Jobs[s.Job].End = len(p.Slots)
	}
	for lane, index := range lanes.order {
		l := m.Lanes[index]
		first := len(p.Machines)
		for _, machine := range m.machinesOf(index, marked) {
			p.Machines, p.machines =
				append(p.Machines, Machine{m.Machines[machine].Source, lane}), append(p.machines, machine)
		}
		l.First, l.Count = first, len(p.Machines)-first
		p.Lanes = append(p.Lanes, l)
	}
	for _, index := range resources.order {
		p.Resources = append(p.Resources, m.Resources[index])
	}
	for k, index := range rows.order {
		p.Rows = append(p.Rows, m.Rows[index])
		p.Rows[k].Copies = copies[k]
		if sums != nil {
			p.Rows[k].Max -= sums[index]
		}
	}
	p.adoptTies(m, &jobs)
	return p
}

// Scaled returns a model of its own, with other slots of some jobs. Their values are already multiplied by a scale.
func (m *Model) Scaled(slots []Slot, scale int64) *Model {
	whole, all := *m, make([]int, len(slots))
	whole.Slots = slots
	for i := range all {
		all[i] = i
	}
	own := whole.Part(all, nil, nil).Model
	for k := range own.Rows {
		own.Rows[k].Rate *= scale
	}
	own.presolve()
	return own
}

// machinesOf returns those of a lane that are marked, or all if none is.
func (m *Model) machinesOf(lane int, marked []bool) (machines []int) {
	l := &m.Lanes[lane]
	all := marked == nil || !slices.Contains(marked[l.First:][:l.Count], true)
	for machine := l.First; machine < l.First+l.Count; machine++ {
		if all || marked[machine] {
			machines = append(machines, machine)
		}
	}
	return machines
}

// adoptTies keeps the needs and links among the part's jobs.
func (p *Part) adoptTies(m *Model, jobs *numbering) {
	own := func(job int) int {
		if index, known := jobs.indices[job]; known {
			return index
		}
		return None
	}
	for j, index := range jobs.order {
		job := &p.Jobs[j]
		job.Next, job.Needs = own(job.Next), nil
		for _, needed := range m.Jobs[index].Needs {
			if own(needed) != None {
				job.Needs = append(job.Needs, own(needed))
			}
		}
		for _, k := range job.Links {
			if l := m.Links[k]; l.From == index && own(l.To) != None {
				p.Links = append(p.Links, Link{j, own(l.To), l.Min, l.Max, own(l.Unless)})
			}
		}
	}
	p.indexLinks()
}

// Lift returns a plan of the part as runs of the whole.
func (p *Part) Lift(plan Plan) Plan {
	lifted := slices.Clone(plan)
	for k, r := range plan {
		lifted[k].Slot = p.slots[r.Slot]
		if r.Machine != None {
			lifted[k].Machine = p.machines[r.Machine]
		}
	}
	return lifted
}

// Lower returns those runs of a plan of the whole that are the part's.
func (p *Part) Lower(plan Plan) (lowered Plan) {
	for _, r := range plan {
		if slot, found := slices.BinarySearch(p.slots, r.Slot); found {
			lowered = append(lowered, Run{slot, slices.Index(p.machines, r.Machine), r.Start, r.Length})
		}
	}
	return lowered
}

// LowerAll divides a plan among parts that have no slot in common.
func LowerAll(parts []*Part, plan Plan) []Plan {
	owners, plans := map[int]int{}, make([]Plan, len(parts))
	for k := 0; k < len(parts) && len(plan) > 0; k++ {
		for _, slot := range parts[k].slots {
			owners[slot] = k
		}
	}
	for k, r := range plan {
		plans[owners[r.Slot]] = append(plans[owners[r.Slot]], parts[owners[r.Slot]].Lower(plan[k:k+1])...)
	}
	return plans
}

// Split returns parts that nothing ties to each other, the smallest first, or unless it may divide just one. A plan of
// each makes a plan of the whole, whose value is the sum of theirs and a constant.
func (m *Model) Split(divide bool) (parts []*Part) {
	sets := make(sets, len(m.Jobs))
	if divide {
		sets = m.tiedJobs()
	}
	members := make([][]int, len(m.Jobs))
	for i := range m.Slots {
		root := sets.find(m.Slots[i].Job)
		members[root] = append(members[root], i)
	}
	slices.SortStableFunc(members, func(a, b []int) int { return len(a) - len(b) })
	for _, slots := range members {
		if len(slots) > 0 {
			parts = append(parts, m.Part(slots, nil, nil))
		}
	}
	return parts
}

// sets is a forest of disjoint sets.
type sets []int

func (s sets) find(item int) int {
	for s[item] != item {
		s[item], item = s[s[item]], s[item]
	}
	return item
}

func (s sets) join(a, b int) { s[s.find(a)] = s.find(b) }

func (m *Model) tiedJobs() sets {
	tied := make(sets, len(m.Jobs))
	for j := range tied {
		tied[j] = j
	}
	// A claim is the time in which a job could bear on a lane, a resource, a row or a team.
	type claim struct {
		from, to int64
		job      int
	}
	claims := make([][]claim, len(m.Lanes)+len(m.Resources)+len(m.Rows))
	teams := map[int]int{}
	for i := range m.Slots {
		s := &m.Slots[i]
		for seat := range s.Seats {
			own := claim{s.Release - seat.Paused, s.Deadline - seat.Paused, s.Job}
			if l := &m.Lanes[seat.Lane]; l.Whole() ||
				l.Setups != nil && !l.Simple && (l.Back != nil || l.From != None || seat.Family == None) {
				own = claim{-Never, Never, s.Job}
			} else if l.Setups != nil {
				own.to += l.Setups.Largest
			}
			claims[seat.Lane] = append(claims[seat.Lane], own)
		}
		for _, h := range s.Holds {
			claims[len(m.Lanes)+h.Resource] = append(claims[len(m.Lanes)+h.Resource],
				claim{s.Release - h.Before, s.Deadline + h.After, s.Job})
		}
		for _, t := range s.Terms {
			claims[len(m.Lanes)+len(m.Resources)+t.Index] = append(claims[len(m.Lanes)+len(m.Resources)+t.Index],
				claim{job: s.Job})
		}
		if team := m.Jobs[s.Job].Team; team != None {
			tied.join(s.Job, cmp.Or(teams[team], s.Job+1)-1)
			teams[team] = s.Job + 1
		}
	}
	for _, own := range claims {
		slices.SortFunc(own, func(a, b claim) int { return cmp.Compare(a.from, b.from) })
		for k, until := 1, -Never; k < len(own); k++ {
			until = max(until, own[k-1].to)
			if own[k].from <= until {
				tied.join(own[k-1].job, own[k].job)
			}
		}
	}
	for _, l := range m.Links {
		tied.join(l.From, l.To)
		if l.Unless != None {
			tied.join(l.From, l.Unless)
		}
	}
	return tied
}
