package core

// Ties are the rules that tie tasks together beyond one machine's order and one resource a task. An instance that has
// them keeps the indices of its slots for good, and no instance is derived from it but by Only and Untied.
//
// Each run of a task with visits is a task of its own here. A slot's prize may be negative.
type Ties struct {
	Capacities []int64  // of each lane, and then of each resource
	Holds      [][]Hold // for each slot; the first is that of its lane, and each ends later by as much as its run is longer
	Paused     []int64  // for each slot, how long its machine has been closed before it
	Windows    []int    // for each slot, its window in the user's task
	Links      [][]Link // for each task, those from it and those to it

	Rows  []Row
	Terms [][]Term // for each slot, the rows that it counts in
	Needs [][]int  // for each task, those that it needs; each also has a row
	Base  int64    // the value of a schedule before its prizes and penalties, which keeps every value from being negative

	Flex *Flex // nil unless it is needed

	reach []int64 // for each slot, no gap from it is longer
}

// A Hold takes an amount of a lane or a resource, from one time after its slot's start until another.
type Hold struct {
	Resource int
	From, To int64
	Amount   int64
}

// A Link bounds the time from the end of one task to the start of another, if both run.
type Link struct {
	From, To int
	Min, Max int64
}

// NoMax is the Max of a link that has none. It is beyond all times, and sums of a few do not overflow.
const NoMax = 1 << 59

// Other returns the task at the link's other end.
func (l Link) Other(task int) int { return l.From + l.To - task }

// Lags returns the least time from the start of slot a to that of slot b, and from b to a. They are of the link's two tasks.
func (l Link) Lags(a, b *Slot) (ahead, behind int64) {
	if a.Task == l.From {
		return a.Duration + l.Min, -a.Duration - l.Max
	}
	return -b.Duration - l.Max, b.Duration + l.Min
}

// A Row keeps a sum over the slots that run to at most Max. If it has a rate, each unit above that costs as much instead.
type Row struct {
	Max, Rate int64
	Need      bool // it says that one task needs another
	Own       bool // it is among the pieces of one task

	// Columns is the same sum less Constant, over the master's columns: that each slot runs, and then that each task is
	// left out. A task whose slots all weigh the same has only the latter.
	Columns  []Term
	Constant int64
}

// A Term is the weight of a row in a slot, or of a column in a row.
type Term struct {
	Index  int
	Weight int64
	Slope  int64 // what each unit by which the slot's run is longer adds to that
}

// At returns the weight of a run that is so much longer than its slot's least.
func (t Term) At(extra int64) int64 { return t.Weight + t.Slope*extra }

// Over returns by how much a sum is above the row's maximum.
func (r *Row) Over(sum int64) int64 { return max(sum-r.Max, 0) }

// Sums returns that of each row over some slots.
func (t *Ties) Sums(slots []int) []int64 {
	sums := make([]int64, len(t.Rows))
	for _, slot := range slots {
		for _, term := range t.Terms[slot] {
			sums[term.Index] += term.Weight
		}
	}
	return sums
}

// Worth returns the value of a choice of slots, and whether it keeps the hard rows.
func (in *Instance) Worth(slots []int) (value int64, kept bool) {
	for _, slot := range slots {
		value += in.Slots[slot].Prize
	}
	if in.Ties == nil {
		return value, true
	}
	kept = true
	for k, sum := range in.Ties.Sums(slots) {
		row := &in.Ties.Rows[k]
		value, kept = value-row.Rate*row.Over(sum), kept && (row.Rate > 0 || sum <= row.Max)
	}
	return value + in.Ties.Base, kept
}

// Value returns what a schedule earns. Without ties that is its prize.
func (in *Instance) Value(schedule Schedule) int64 {
	if in.Ties == nil {
		return schedule.Prize()
	} else if in.Ties.Flex != nil {
		value, _ := in.flexValue(schedule)
		return value
	}
	value, _ := in.Worth(schedule.Slots())
	return value
}

// Base returns the value of a schedule before its prizes and penalties.
func (in *Instance) Base() int64 {
	if in.Ties == nil {
		return 0
	}
	return in.Ties.Base
}

// Slots lists those of a schedule of an instance with ties.
func (s Schedule) Slots() []int {
	slots := make([]int, len(s))
	for k, p := range s {
		slots[k] = p.Slot
	}
	return slots
}

// Instant reports whether a slot's own run takes no time.
func (in *Instance) Instant(slot int) bool {
	return in.Slots[slot].Duration == in.TaskOf(slot).Warmup+in.TaskOf(slot).Cooldown
}

// tiedGap is Gap under ties.
func (in *Instance) tiedGap(a, b int) (gap int64, tied bool) {
	t := in.Ties
	gap = -NoMax
	lasting := !in.Instant(a) || !in.Instant(b) // or their holds of a capacity say nothing of their order
	for _, first := range t.Holds[a] {
		for _, second := range t.Holds[b] {
			if first.Resource == second.Resource && (t.Capacities[first.Resource] == 1 || lasting && first.Amount+second.Amount > t.Capacities[first.Resource]) {
				gap, tied = max(gap, first.To-second.From), true
			}
		}
	}
	if first, second := &in.Slots[a], &in.Slots[b]; in.matrix != nil && first.Lane == second.Lane {
		gap = max(gap, first.Duration+in.Setup(first.Task, second.Task)+max(t.Paused[b]-t.Paused[a], 0))
	}
	for k := 0; t.Flex != nil && k < len(t.Flex.Shapes[a].Seats); k++ {
		first := &t.Flex.Shapes[a].Seats[k]
		if second := t.Flex.SeatOn(first.Lane, b); second != nil {
			gap = max(gap, in.Slots[a].Duration+in.SetupOn(first.Lane, a, b)+max(second.Paused-first.Paused, 0))
		}
	}
	return gap, tied
}

// unlinkable reports whether a link keeps two slots from both running.
func (in *Instance) unlinkable(a, b *Slot) bool {
	for _, link := range in.Ties.Links[a.Task] {
		if link.Other(a.Task) != b.Task {
			continue
		}
		if ahead, behind := link.Lags(a, b); a.Release+ahead > b.Latest() || b.Release+behind > a.Latest() {
			return true
		}
	}
	return false
}

// measureTies sets each slot's reach, and the kinds of rule that the ties have.
func (in *Instance) measureTies() {
	t := in.Ties
	var earliest, paused int64
	for slot, holds := range t.Holds {
		paused = max(paused, t.Paused[slot])
		for _, h := range holds {
			earliest = min(earliest, h.From)
		}
	}
	t.reach = make([]int64, len(in.Slots))
	for slot, holds := range t.Holds {
		for _, h := range holds {
			t.reach[slot] = max(t.reach[slot], h.To-earliest)
		}
		if in.matrix != nil {
			t.reach[slot] = max(t.reach[slot], in.Slots[slot].Duration+in.TaskOf(slot).Reach+paused-t.Paused[slot])
		}
	}
	if in.rules |= Tied; t.Flex == nil {
		return
	}
	for _, shape := range t.Flex.Shapes {
		for _, seat := range shape.Seats {
			paused = max(paused, seat.Paused)
		}
	}
	for slot, shape := range t.Flex.Shapes {
		for _, seat := range shape.Seats {
			t.reach[slot] = max(t.reach[slot], in.Slots[slot].Duration+t.Flex.LongestChangeover(seat.Lane)+paused-seat.Paused)
		}
	}
	in.classifyFlex()
}

// Reach returns a time that no gap from a slot exceeds.
func (t *Ties) Reach(slot int) int64 { return t.reach[slot] }

// Only returns the instance in which just some slots exist, in that order, and all are required. It has no rows.
func (in *Instance) Only(slots []int) *Instance {
	part, t := *in, &Ties{Capacities: in.Ties.Capacities, Terms: make([][]Term, len(slots)), Links: make([][]Link, len(slots)), Needs: make([][]int, len(slots))}
	part.Tasks, part.Slots, part.Ties = nil, nil, t
	if f := in.Ties.Flex; f != nil {
		t.Flex = &Flex{tables: f.tables}
		for _, i := range slots {
			t.Flex.Shapes = append(t.Flex.Shapes, Shape{Family: f.Shapes[i].Family, Seats: f.Shapes[i].Seats})
		}
	}
	places := make(map[int]int, len(slots))
	for k, i := range slots {
		task, slot := *in.TaskOf(i), in.Slots[i]
		places[slot.Task], task.Required, slot.Prize = k, true, 0
		part.add(task, []Slot{slot})
		t.Holds, t.Paused = append(t.Holds, in.Ties.Holds[i]), append(t.Paused, in.Ties.Paused[i])
	}
	for k, i := range slots {
		for _, link := range in.Ties.Links[in.Slots[i].Task] {
			if _, both := places[link.Other(in.Slots[i].Task)]; both {
				t.Links[k] = append(t.Links[k], Link{places[link.From], places[link.To], link.Min, link.Max})
			}
		}
	}
	if in.matrix != nil {
		part.fillMatrix(func(i, j int) int64 { return in.Setup(in.Slots[slots[i]].Task, in.Slots[slots[j]].Task) })
	}
	part.measure()
	return &part
}

// Untied returns the same tasks and slots without the ties, which is a relaxation but for the values of schedules.
func (in *Instance) Untied() *Instance {
	twin := *in
	twin.Ties = nil
	twin.classify()
	return &twin
}
