package core

import (
	"fmt"
	"slices"

	"prizecut/problem"
)

// Flex is what ties gain from lengths, arrays, stocks, values over time and setups by family. Such an instance keeps the
// user's unit of time, and each of its lanes is one machine.
type Flex struct {
	Shapes []Shape // for each slot
	Stocks []Stock

	Splits []Split // for each task; empty unless it runs a split one whole
	Whole  []int   // for each piece that task, and for any other its own index

	Rule      problem.SetupRule
	SetupCost int64 // of each unit of a changeover between neighbours

	tables []*table // for each lane; nil without setups
	source *problem.Instance
}

// A Shape is how a slot's run may vary. The slot has its least duration, and the most that it can earn.
type Shape struct {
	Extra     int64 // by how much it may be longer
	LastStart int64

	Prize        int64         // at its least duration, apart from the curve and from lateness
	Rate         int64         // of each unit that it is longer
	Curve        problem.Curve // over its starts, in the user's prizes; or nil
	Due, Penalty int64         // of its end, with its cool-down

	Family int
	Seats  []Seat // one for each of the first holds
	Fills  []Term // the stocks that it changes
}

// A Seat is what a slot has on one of its machines.
type Seat struct {
	Lane   int
	Paused int64 // how long the machine has been closed before it
	Opens  int64 // it starts no sooner than its changeover after this

	First, Last int64 // its first start as the machine's first run, and its last end as the last
	From, To    int64 // the changeovers from and to the machine's ends
}

// A Split is how a task may run in pieces. Rows and links say the same.
type Split struct {
	Pieces             []int // the first, any between, and the last
	Piece, Least, Most int64 // the least time of one, and the bounds on their sum
	Prize              int64 // the task earns no more, whole or in pieces
}

// A Stock is a level on one lane that some slots raise and others lower. It stops at 0.
type Stock struct {
	Lane         int
	Initial, Max int64
}

// Flex returns the instance's, or nil.
func (in *Instance) Flex() *Flex {
	if in.Ties == nil {
		return nil
	}
	return in.Ties.Flex
}

// Earn returns what a slot earns from a start, if it is so much longer than its least.
func (in *Instance) Earn(slot int, start, extra int64) int64 {
	if in.Ties.Flex == nil {
		return in.Slots[slot].Prize
	}
	s := &in.Ties.Flex.Shapes[slot]
	prize := s.Prize + s.Rate*extra
	if s.Curve != nil {
		prize += s.Curve.At(start) * in.parts
	}
	return prize - s.Penalty*max(start+in.Slots[slot].Duration+extra-s.Due, 0)
}

// LeastEarned returns a bound on what a slot earns from below.
func (in *Instance) LeastEarned(slot int) int64 {
	least, _ := in.Ties.Flex.Shapes[slot].prizeRange(in.Slots[slot], 0, in.parts)
	return least
}

// Parts returns what a unit of a curve is worth.
func (in *Instance) Parts() int64 { return in.parts }

// Changeover returns the setup from one slot to another on a lane, of which their cool-down and warm-up are a part.
func (f *Flex) Changeover(lane, a, b int) int64 {
	return f.tables[lane].at(f.Shapes[a].Family, f.Shapes[b].Family)
}

// Between is Changeover for two families.
func (f *Flex) Between(lane, from, to int) int64 { return f.tables[lane].at(from, to) }

// LongestChangeover returns that of a lane.
func (f *Flex) LongestChangeover(lane int) int64 {
	if f.tables[lane] == nil {
		return 0
	}
	return f.tables[lane].longest
}

// ChangeoverUnit returns a divisor of those on a lane that a run can wait out.
func (f *Flex) ChangeoverUnit(lane int) int64 {
	if f.tables[lane] == nil {
		return 0
	}
	return f.tables[lane].unit
}

// SetupOn returns the least open time from the end of one slot to the start of another on a lane.
func (in *Instance) SetupOn(lane, a, b int) int64 {
	if f := in.Flex(); f != nil {
		return max(f.Changeover(lane, a, b)-in.TaskOf(a).Cooldown-in.TaskOf(b).Warmup, 0)
	} else if in.matrix == nil {
		return 0
	}
	return in.Setup(in.Slots[a].Task, in.Slots[b].Task)
}

// SeatOn returns a slot's on a lane, or nil.
func (f *Flex) SeatOn(lane, slot int) *Seat {
	for k, seats := 0, f.Shapes[slot].Seats; k < len(seats); k++ {
		if seats[k].Lane == lane {
			return &seats[k]
		}
	}
	return nil
}

// Place returns the placement of a slot of an instance whose lanes are single machines.
func (in *Instance) Place(slot int, start, extra int64) Placement {
	s := &in.Slots[slot]
	return Placement{Task: s.Task, Machine: in.Lanes[s.Lane].First, Slot: slot, Start: start, Duration: s.Duration + extra, Prize: in.Earn(slot, start, extra)}
}

// flexValue returns what a schedule earns, and whether it keeps the hard rows and the stocks.
func (in *Instance) flexValue(schedule Schedule) (value int64, kept bool) {
	t, f := in.Ties, in.Ties.Flex
	sums, levels, last := make([]int64, len(t.Rows)), make([]int64, len(f.Stocks)), map[int]int{}
	for k, stock := range f.Stocks {
		levels[k] = stock.Initial
	}
	value, kept = t.Base, true
	for _, p := range schedule {
		extra := p.Duration - in.Slots[p.Slot].Duration
		value += in.Earn(p.Slot, p.Start, extra)
		for _, term := range t.Terms[p.Slot] {
			sums[term.Index] += term.At(extra)
		}
		for _, fill := range f.Shapes[p.Slot].Fills {
			levels[fill.Index] = max(levels[fill.Index]+fill.Weight, 0)
			kept = kept && levels[fill.Index] <= f.Stocks[fill.Index].Max
		}
		for k := 0; k < len(f.Shapes[p.Slot].Seats) && f.SetupCost > 0; k++ {
			seat := f.Shapes[p.Slot].Seats[k]
			if before, used := last[seat.Lane]; used {
				seat.From = f.Changeover(seat.Lane, before, p.Slot)
			}
			value, last[seat.Lane] = value-f.SetupCost*seat.From, p.Slot
		}
	}
	for lane, slot := range last {
		value -= f.SetupCost * f.SeatOn(lane, slot).To
	}
	for k, sum := range sums {
		row := &t.Rows[k]
		value, kept = value-row.Rate*row.Over(sum), kept && (row.Rate > 0 || sum <= row.Max)
	}
	return value, kept
}

// checkFlex holds a complete schedule, and its value, against the user's instance.
func (in *Instance) checkFlex(schedule Schedule) error {
	if !in.Complete(schedule) {
		return nil
	}
	source := in.Ties.Flex.source
	own := in.SourceSchedule(source, schedule)
	if err := problem.Verify(source, own); err != nil {
		return err
	} else if got, want := in.SourcePrize(in.Value(schedule)), source.Objective(own); got != want {
		return fmt.Errorf("the value is %d, and the objective %d", got, want)
	}
	return nil
}

// classifyFlex sets the kinds of rule that the shapes have.
func (in *Instance) classifyFlex() {
	f := in.Ties.Flex
	note := func(kind Rules, present bool) {
		if present {
			in.rules |= kind
		}
	}
	for slot, s := range f.Shapes {
		note(Lengths, s.Extra > 0 || f.Whole != nil && len(f.Splits[f.Whole[in.Slots[slot].Task]].Pieces) > 0)
		note(Arrays, len(s.Seats) > 1)
		note(Curves, s.Curve != nil || s.Penalty > 0)
		note(Stocks, len(s.Fills) > 0)
		for _, seat := range s.Seats {
			note(Families, f.tables[seat.Lane] != nil)
			note(Neighbours, f.tables[seat.Lane] != nil && (f.Rule != problem.Pairs || f.SetupCost > 0))
		}
	}
}

// OnePath reports whether the instance has one machine, and no rule but those of its order and its times.
func (in *Instance) OnePath() bool { return len(in.Lanes) == 1 && in.Loose() }

// Loose reports whether nothing ties one machine's runs to another's, but that a task runs once.
func (in *Instance) Loose() bool {
	t := in.Ties
	return len(t.Rows) == 0 && in.rules&(Stocks|Arrays) == 0 && len(t.Capacities) == len(in.Lanes) &&
		!slices.ContainsFunc(t.Links, func(links []Link) bool { return len(links) > 0 })
}
