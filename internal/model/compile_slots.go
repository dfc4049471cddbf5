package model

import (
	"cmp"
	"slices"
	"sort"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// slotsOf appends those of one visit or piece of the task at an index.
func (c *compiler) slotsOf(index, part int, slots []Slot) []Slot {
	task := &c.in.Tasks[index]
	for window := range task.Windows {
		for _, shape := range c.shapes(task, window, part) {
			for _, machines := range c.machinesOf(index, window) {
				if len(slots) > c.maxSlots || c.ctx.Err() != nil {
					return slots
				}
				p := problem.Placement{Task: index, Window: window, Machine: machines[0].index}
				for _, variant := range c.replanned(shape, p, part) {
					first := len(slots)
					slots = c.seat(slots, variant.Slot, machines, task, variant.example)
					slots = c.count(slots, first, p, part)
				}
			}
		}
	}
	slices.SortStableFunc(slots, func(a, b Slot) int {
		return cmp.Or(a.Lane-b.Lane, cmp.Compare(a.Release, b.Release))
	})
	return slots
}

// shapes returns a slot without a seat for each range of lengths that a run in a window can have.
func (c *compiler) shapes(task *problem.Task, window, part int) (shapes []Slot) {
	w, terms := task.Windows[window], task.TermsIn(window)
	lengths := []problem.Window{{Release: task.LeastIn(window), Deadline: task.DurationIn(window)}}
	if task.Pieces() > 1 {
		lengths = []problem.Window{{Release: task.Split, Deadline: task.Duration}}
		if least := task.LeastIn(window); part == 0 && least < task.Split { // one piece alone may be shorter
			lengths = append(lengths, problem.Window{Release: least, Deadline: task.Split - 1})
		}
	}
	for _, length := range lengths {
		s := Slot{Window: window, Warmup: task.Warmup, Cooldown: task.Cooldown, Pointing: terms.Pointing,
			Release: w.Release - task.Warmup - c.origin, Latest: Never,
			Deadline: min(w.Deadline, c.last) + task.Cooldown - c.origin,
			Duration: task.Warmup + length.Release + task.Cooldown, Extra: length.Deadline - length.Release,
			Rate: c.perUnit(task.Rate)}
		if terms.LatestStart != nil {
			s.Latest = c.local(*terms.LatestStart - task.Warmup)
		}
		s.Prize = s.Rate * length.Release
		if curve := task.CurveIn(window); curve != nil && (part == 0 || task.Split == 0) {
			s.Curve = &Curve{curve, c.origin + task.Warmup, c.parts}
		} else if part == 0 || task.Split == 0 {
			s.Prize += task.PrizeIn(window) * c.parts
		}
		if task.Penalty > 0 && task.Pieces() == 1 && task.Due < c.last {
			s.Due, s.Fine = task.Due+task.Cooldown-c.origin, c.perUnit(task.Penalty)
		}
		for _, r := range task.ResourcesIn(window) {
			s.Holds = append(s.Holds, Hold{c.resources[r.Name], r.Before - task.Warmup, r.After - task.Cooldown,
				r.Held()})
			if until, held := c.heldUntil[r.Name]; held {
				s.Release = max(s.Release, until+r.Before-task.Warmup)
			}
		}
		if s.Extra >= 0 {
			shapes = append(shapes, s)
		}
	}
	return shapes
}

// machinesOf returns for each lane that a window is open on the machines that a run there holds.
func (c *compiler) machinesOf(index, window int) (sets [][]*machine) {
	task := &c.in.Tasks[index]
	var with []*machine
	for _, id := range task.TermsIn(window).With {
		with = append(with, &c.machines[c.machineIndex[id]])
	}
	add := func(m *machine) {
		bound, inTeam := c.teamMachines[task.SameMachine]
		if c.Machines[c.Lanes[m.lane].First].Source == m.index && !slices.Contains(with, m) &&
			(!inTeam || bound == m.index) {
			sets = append(sets, append([]*machine{m}, with...))
		}
	}
	for _, id := range task.MachinesIn(window) {
		add(&c.machines[c.machineIndex[id]])
	}
	for lane := 0; lane < len(c.Lanes) && len(task.MachinesIn(window)) == 0; lane++ {
		add(&c.machines[c.Machines[c.Lanes[lane].First].Source])
	}
	return sets
}

// A variant is a part of a slot's starts that an earlier plan treats alike, with a run at the first of those.
type variant struct {
	Slot
	example problem.Placement
}

// replanned divides a slot at the starts that an earlier plan makes special.
func (c *compiler) replanned(s Slot, p problem.Placement, part int) (variants []variant) {
	from := func(start, last int64) variant {
		v := variant{s, p}
		v.example.Start, v.Release, v.Latest =
			start, max(s.Release, c.local(start-s.Warmup)), min(s.Latest, c.local(last-s.Warmup))
		if start == last && c.in.Stays(v.example) {
			v.Prize += c.in.Replan.Stay * c.parts
		}
		return v
	}
	earlier := c.in.EarlierRuns(p.Task)
	switch {
	case c.in.Replan == nil:
		return []variant{{s, p}}
	case c.in.IsKept(p.Task):
		kept := earlier[part]
		v, extra := from(kept.Start, kept.Start), c.in.End(kept)-kept.Start-s.Own(s.Duration)
		v.Duration, v.Prize, v.Extra = v.Duration+extra, v.Prize+v.Rate*extra, 0
		if kept.Machine != p.Machine || extra < 0 || extra > s.Extra {
			return nil
		}
		return []variant{v}
	}
	now := *cmp.Or(c.in.Replan.Now, new(int64(-limit.Time)))
	variants = append(variants, from(now, limit.Time))
	for _, q := range earlier {
		if q.Start < now {
			continue
		}
		if slices.ContainsFunc(c.in.MachinesOf(p), func(machine int) bool { return c.isUnderWay(q, machine) }) {
			variants = append(variants, from(q.Start, limit.Time))
		}
		if q.Machine == p.Machine && c.in.Replan.Stay > 0 {
			variants = append(variants, from(q.Start, q.Start))
		}
	}
	return variants
}

// isUnderWay reports whether a run of the earlier plan may have begun its preparation on a machine.
func (c *compiler) isUnderWay(p problem.Placement, machine int) bool {
	_, binds := c.in.PreparesFrom(p, machine)
	return !binds && c.in.Replan.Now != nil
}

// seat appends a slot for each stretch in which all of some machines are open. The example stands for its runs.
func (c *compiler) seat(slots []Slot, s Slot, machines []*machine, task *problem.Task,
	example problem.Placement) []Slot {
	closed := machines[0].closed
	for k, m := range machines {
		s.Release, s.Deadline = max(s.Release, m.opens), min(s.Deadline, m.ends)
		if now, binds := c.in.PreparesFrom(example, m.index); binds {
			s.Release = max(s.Release, c.local(now))
			for h := 0; h < len(s.Holds) && k == 0; h++ {
				s.Release = max(s.Release, c.local(now)+s.Holds[h].Before)
			}
		}
		if m.unusable {
			return slots
		}
		if k > 0 {
			closed = problem.Merged(slices.Concat(closed, m.closed))
		}
	}
	k := sort.Search(len(closed), func(k int) bool { return closed[k].Deadline > s.Release })
	for from := s.Release; from <= min(s.Latest, s.Deadline) && len(slots) <= c.maxSlots; k++ {
		own := s
		if k < len(closed) {
			own.Deadline = min(s.Deadline, closed[k].Release)
		}
		own.Narrow(from, s.Latest)
		if own.Open() {
			own.Seat = c.seatOn(machines[0], &own, task, example)
			for _, m := range machines[1:] {
				own.With = append(own.With, c.seatOn(m, &own, task, example))
			}
			slots = append(slots, own)
		}
		if k >= len(closed) {
			break
		}
		from = closed[k].Deadline
	}
	return slots
}

// seatOn returns the seat of a slot on a machine.
func (c *compiler) seatOn(m *machine, s *Slot, task *problem.Task, example problem.Placement) Seat {
	seat, l := noSeat, &c.Lanes[m.lane]
	seat.Lane, seat.Family, seat.Paused =
		m.lane, c.familyOf(m, example.Task, example.Window), s.Release-m.openTime(s.Release)
	now, binds := c.in.PreparesFrom(example, m.index)
	if !binds {
		now = -limit.Time
	}
	if m.aimed != nil && l.Slew != nil && s.Pointing != nil {
		from, end := c.in.Tasks[m.aimed.Task].TermsIn(m.aimed.Window).Pointing, c.in.End(*m.aimed)
		begins := max(end, now)
		wait := whole.Search(l.Slew.Longest, func(k int64) bool {
			return k >= l.Slew.Takes(from, end, s.Pointing, begins+k)
		})
		seat.FirstAim = c.local(begins + wait - s.Warmup)
	}
	if l.Setups == nil || seat.Family == None {
		return seat
	}
	enter := func(from int, since int64) {
		if setup := l.Setups.At(from, seat.Family); setup > 0 {
			seat.Entry = max(seat.Entry, m.openTime(c.local(max(since, now)))+setup+seat.Paused-s.Warmup)
		}
	}
	for k, p := range m.placed {
		if k == len(m.placed)-1 || c.in.SetupRule == problem.Pairs {
			enter(c.familyOf(m, p.Task, p.Window), c.in.End(p))
		}
	}
	if release, _ := m.Begins(); len(m.placed) == 0 && l.From != None {
		enter(l.From, release)
	}
	if c.in.SetupRule == problem.NextAfterRelease {
		seat.SetupFrom = m.openTime(c.local(task.Windows[example.Window].Release))
	}
	if trip := m.Setups[task.FamilyIn(example.Window)][m.To]; trip > limit.Span {
		seat.Exit = -Never
	} else if trip > 0 && m.Deadline != nil {
		seat.Exit = m.openTime(m.ends) - trip + seat.Paused + s.Cooldown
	}
	return seat
}

// addResources numbers those that tasks hold, and takes from each what the past holds of it.
func (c *compiler) addResources() {
	for i := range c.in.Tasks {
		for k := -1; k < len(c.in.Tasks[i].Modes); k++ {
			for _, r := range c.in.Tasks[i].ResourcesIn(k) {
				if _, known := c.resources[r.Name]; !known {
					c.resources[r.Name] = len(c.Resources)
					c.Resources = append(c.Resources,
						Resource{Name: r.Name, Capacity: c.in.Capacity(r.Name), Unary: c.in.IsUnary(r.Name)})
				}
			}
		}
	}
	changes := map[string][]problem.Level{} // by how much the capacity changes at some times
	for name, levels := range c.in.Levels {
		before := c.in.Capacity(name)
		for _, level := range append([]problem.Level{{Time: -limit.Time}}, levels...) {
			changes[name], before = append(changes[name],
				problem.Level{Time: level.Time, Capacity: level.Capacity - before}), level.Capacity
		}
	}
	for _, p := range c.past {
		for _, r := range c.in.Tasks[p.Task].ResourcesIn(p.Window) {
			if until := c.in.End(p) + r.After; c.in.IsUnary(r.Name) {
				c.heldUntil[r.Name] = max(c.heldUntil[r.Name], c.local(until))
			} else {
				changes[r.Name] = append(changes[r.Name],
					problem.Level{Time: p.Start - r.Before, Capacity: -r.Held()},
					problem.Level{Time: until, Capacity: r.Held()})
			}
		}
	}
	for k := range c.Resources {
		c.addLevels(&c.Resources[k], changes[c.Resources[k].Name])
	}
}

func (c *compiler) addLevels(r *Resource, changes []problem.Level) {
	if len(changes) == 0 {
		return
	}
	slices.SortStableFunc(changes, func(a, b problem.Level) int { return cmp.Compare(a.Time, b.Time) })
	capacity := r.Capacity
	r.Levels = []problem.Level{{Time: -Never, Capacity: capacity}}
	for _, change := range changes {
		capacity += change.Capacity
		level, last := problem.Level{Time: c.local(change.Time), Capacity: max(capacity, 0)}, &r.Levels[len(r.Levels)-1]
		if level.Time < -limit.Span {
			level.Time = -Never
		}
		if level.Time == last.Time {
			*last = level
		} else {
			r.Levels = append(r.Levels, level)
		}
	}
}

// LevelAt returns the capacity at some time, and until when that holds.
func (r *Resource) LevelAt(time int64) (capacity, until int64) {
	k := sort.Search(len(r.Levels), func(k int) bool { return r.Levels[k].Time > time })
	switch {
	case r.Levels == nil:
		return r.Capacity, Never
	case k == len(r.Levels):
		return r.Levels[k-1].Capacity, Never
	}
	return r.Levels[k-1].Capacity, r.Levels[k].Time
}

// Reserve takes an amount off the capacity for some time. The resource then puts its holds in no order.
func (r *Resource) Reserve(from, to, amount int64) {
	levels := slices.Clone(r.Levels)
	if levels == nil {
		levels = []problem.Level{{Time: -Never, Capacity: r.Capacity}}
	}
	divide := func(time int64) int {
		k, found := slices.BinarySearchFunc(levels, time, func(l problem.Level, time int64) int {
			return cmp.Compare(l.Time, time)
		})
		if !found {
			levels = slices.Insert(levels, k, problem.Level{Time: time, Capacity: levels[k-1].Capacity})
		}
		return k
	}
	for k, end := divide(from), divide(to); k < end; k++ {
		levels[k].Capacity = max(levels[k].Capacity-amount, 0)
	}
	r.Levels, r.Unary = levels, false
}
