// Package model holds an instance in the one form that all engines work on. An absent rule is an empty list.
//
// A job is one possible run of a task, and a slot is one way to run a job. Beyond those there are four kinds of thing:
// the value of a run, by its start and its length; arcs between the runs of a machine; rows over the runs; and ties in
// time, which are links, resources, stocks and spans.
//
// Here a run includes its warm-up and its cool-down, time begins at 0, and every value is a whole number.
package model

import (
	"slices"

	"prizecut/problem"
)

const (
	// None is the index of what is not there.
	None = -1
	// Never is beyond all times and values. The sum of a few does not overflow.
	Never int64 = 1 << 59
)

// A Model does not change once it is built, so engines may share it.
type Model struct {
	Jobs      []Job
	Slots     []Slot
	Lanes     []Lane
	Machines  []Machine
	Resources []Resource
	Rows      []Row
	Links     []Link

	Base int64 // the value of a plan before its runs, arcs and rows
	Span int64 // no run ends later

	// Grain divides all times. Where the model is Regular, some best plan starts each run as early as its order allows,
	// and so at a multiple of Grain. The value of some best plan is Base plus a multiple of Unit.
	Grain, Unit int64
	Regular     bool
	// All starts and lengths of some best plan are multiples of Lattice. That is Grain or 1.
	Lattice int64

	lead   int64 // the most by which a hold begins ahead of its run
	origin int64 // the instance's time at 0
	parts  int64 // of the instance's unit of prizes, in a value
}

// A Job runs in at most one of its slots. A task has one for each of its visits or pieces.
type Job struct {
	Task       int // in the instance; None for a break, and for a job that only marks an end
	First, End int // its slots are Slots[First:End]
	Required   bool
	Break      bool // it closes its machine, and is no run of it
	Past       bool // it has begun, and stands here only for its links

	Machine int   // the only machine of its lane that it may take, counted within the lane; or None
	Team    int   // the jobs of one team share a machine; or None
	Next    int   // the task's next visit or piece, or None
	Needs   []int // the jobs without which it does not run; each is a row as well
	Links   []int // those from it and those to it
}

// A Slot is a job in one window, on one lane, and between two closed stretches. It is the paper's TTWP.
type Slot struct {
	Job, Window int
	Seat               // on its own lane, which is None if it takes no machine
	With        []Seat // on the further machines of an array

	Release, Latest  int64 // the range of its starts, which is empty if the slot is closed
	Deadline         int64 // its latest end
	Duration, Extra  int64 // its least length, and how much longer it may be
	Warmup, Cooldown int64 // the parts of a length that are not the run's own

	Prize, Rate int64 // its value at the least length, and for each further unit
	Due, Fine   int64 // each unit by which it ends after Due costs Fine
	Curve       *Curve

	Holds    []Hold
	Terms    []Term
	Pointing problem.Pointing
}

// A Seat is a slot's place on one lane.
type Seat struct {
	Lane   int
	Family int // None if it leaves the machine where it was

	// A setup takes open time, in which no run without a family is under way. Paused is how long the machine has been
	// closed before the slot, and SetupFrom the open time before which its setup cannot begin.
	Paused, SetupFrom int64
	// Entry is its earliest start as the first run with a family, and Exit its latest end as the last. FirstAim is its
	// earliest start as the first run with pointing.
	Entry, Exit, FirstAim int64

	Changes []Term // of the lane's stocks
}

// A Hold takes an amount of a resource, from Before ahead of a run's start until After past its end.
type Hold struct {
	Resource              int
	Before, After, Amount int64
}

// A Term is what a run adds to a row or to a stock: Weight, and Slope for each unit of extra length.
type Term struct {
	Index         int
	Weight, Slope int64
	Local         bool // each machine of the lane has a row of its own, and Index is the first
}

// At returns the term of a run with some extra length.
func (t Term) At(extra int64) int64 { return t.Weight + t.Slope*extra }

// A Row keeps a sum over the runs to at most Max. If it has a rate, each unit above that costs so much instead.
type Row struct {
	Max, Rate int64
	Copies    int  // how many like rows of like machines begin here; 0 for the later ones of those
	Inner     bool // it only ties the jobs of a set, a task or a need to each other
}

// Over returns by how much a sum is above the row's maximum.
func (r *Row) Over(sum int64) int64 { return max(sum-r.Max, 0) }

// A Link bounds the time from the end of one job to the start of another, if both run.
type Link struct {
	From, To int
	Min, Max int64 // Max may be Never
	Unless   int   // a job whose run lifts Max, or None
}

// Other returns the job at the link's other end.
func (l *Link) Other(job int) int { return l.From + l.To - job }

// A Resource has a capacity, or levels.
type Resource struct {
	Name     string
	Capacity int64           // the highest
	Levels   []problem.Level // nil if it is constant; the first holds from the beginning of time
	Unary    bool            // its holds have an order, so even one without length does not lie inside another
}

// A Machine is one of the instance's.
type Machine struct{ Source, Lane int }

// A Run is a job in its place.
type Run struct {
	Slot, Machine int
	Start, Length int64
}

// End returns when the run leaves its machine.
func (r Run) End() int64 { return r.Start + r.Length }

// A Plan lists runs so that those of each machine are in their order.
type Plan []Run

// Open reports whether the slot has a start left.
func (s *Slot) Open() bool { return s.Release <= s.Latest }

// On returns the slot's seat on a lane that it holds.
func (s *Slot) On(lane int) *Seat {
	for k := range s.With {
		if s.With[k].Lane == lane {
			return &s.With[k]
		}
	}
	return &s.Seat
}

// Seats yields all that the slot has.
func (s *Slot) Seats(yield func(*Seat) bool) {
	more := s.Lane != None && yield(&s.Seat)
	for k := 0; k < len(s.With) && more; k++ {
		more = yield(&s.With[k])
	}
}

// Own returns how much of a length is the run's own.
func (s *Slot) Own(length int64) int64 { return length - s.Warmup - s.Cooldown }

// Narrow keeps the starts from first to last.
func (s *Slot) Narrow(first, last int64) {
	s.Release, s.Latest = max(s.Release, first), min(s.Latest, last, s.Deadline-s.Duration)
	s.Extra = max(min(s.Extra, s.Deadline-s.Release-s.Duration), 0)
	s.Deadline = min(s.Deadline, s.Latest+s.Duration+s.Extra)
}

// Close takes all starts away.
func (s *Slot) Close() { s.Latest = s.Release - 1 }

// SlotsOf returns those of a job.
func (m *Model) SlotsOf(job int) []Slot { return m.Slots[m.Jobs[job].First:m.Jobs[job].End] }

// OpenSlots yields the index of each slot of a job that is open, and the slot.
func (m *Model) OpenSlots(job int) func(yield func(int, *Slot) bool) {
	return func(yield func(int, *Slot) bool) {
		for i := m.Jobs[job].First; i < m.Jobs[job].End; i++ {
			if m.Slots[i].Open() && !yield(i, &m.Slots[i]) {
				return
			}
		}
	}
}

// CanRun reports whether a job has an open slot.
func (m *Model) CanRun(job int) bool {
	for range m.OpenSlots(job) {
		return true
	}
	return false
}

// JobOf returns that of a run.
func (m *Model) JobOf(r Run) *Job { return &m.Jobs[m.Slots[r.Slot].Job] }

// RowOf returns the index of the row that a term counts in, for a run on some machine.
func (m *Model) RowOf(t Term, machine int) int {
	if t.Local {
		return t.Index + machine - m.Lanes[m.Machines[machine].Lane].First
	}
	return t.Index
}

// MachinesFor returns the range of those that a slot may take. Without a lane it holds only None.
func (m *Model) MachinesFor(s *Slot) (first, end int) {
	if s.Lane == None {
		return None, 0
	}
	lane := &m.Lanes[s.Lane]
	if only := m.Jobs[s.Job].Machine; only != None {
		return lane.First + only, lane.First + only + 1
	}
	return lane.First, lane.First + lane.Count
}

// Impossible reports whether a required job has no slot left.
func (m *Model) Impossible() bool {
	for j := range m.Jobs {
		if m.Jobs[j].Required && !m.CanRun(j) {
			return true
		}
	}
	return false
}

// Clone returns a copy whose jobs and slots may be narrowed. Their indices stay, so a plan of one is
// a plan of the other.
func (m *Model) Clone() *Model {
	twin := *m
	twin.Jobs, twin.Slots = slices.Clone(m.Jobs), slices.Clone(m.Slots)
	return &twin
}

// Intersect narrows a clone to what another clone of the same model has left.
func (m *Model) Intersect(other *Model) {
	for i := range m.Slots {
		m.Slots[i].Deadline = min(m.Slots[i].Deadline, other.Slots[i].Deadline)
		m.Slots[i].Narrow(other.Slots[i].Release, other.Slots[i].Latest)
	}
	for j := range m.Jobs {
		m.Jobs[j].Required = m.Jobs[j].Required || other.Jobs[j].Required
	}
}

// Freedom measures how much is left to choose: the open slots, and their starts in units of their lengths.
func (m *Model) Freedom() (freedom float64) {
	for _, s := range m.AllOpen {
		freedom += 1 + float64(s.Latest-s.Release)/float64(max(s.Duration, m.Grain))
	}
	return freedom
}

// AllOpen yields each slot that can still run, with its index.
func (m *Model) AllOpen(yield func(int, *Slot) bool) {
	for i := range m.Slots {
		if s := &m.Slots[i]; s.Open() && !yield(i, s) {
			return
		}
	}
}
