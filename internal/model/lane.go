package model

import (
	"slices"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// A Lane is a run of machines that are alike, so that no engine need tell them apart.
type Lane struct {
	First, Count int // its machines

	Setups *Table // nil without any
	From   int    // the family in which its machines begin, or None
	// Under Pairs a setup holds between any two runs. Under Far that does not follow from the neighbours' setups.
	Pairs, Far bool
	// Simple says that Gap, Entry and Exit are all that the order of its runs asks of their times.
	Simple bool
	// Idle says that some runs have no family. IdleTime is the most that they may take on a machine that has no others.
	Idle     bool
	IdleTime int64

	Cost         int64   // of a machine that has a run
	Costs        *Table  // between neighbours; nil without any
	Enter, Leave []int64 // by family: the costs of being the first and the last
	DearestArc   int64

	Slew   *Slew
	Stocks []Stock
	Spans  []Span
	// The trips from and to the machine's ends take Out and Back, by family. If it has a past, it has left at Left,
	// is free at Freed, and would be back at Returns.
	Out, Back            []int64
	Left, Freed, Returns int64
}

// A Span bounds the time from a machine's leaving to its return. If it has a rate, each unit more
// costs so much instead.
type Span struct{ Max, Rate int64 }

// A Stock is a level on each machine of a lane. It is kept as a mark: the level, plus all that has drained so far.
type Stock struct {
	Max, Mark int64 // Mark is the first
	limit     *problem.Limit
	origin    int64
}

// Drained returns how much could have drained by a run's own start.
func (s *Stock) Drained(start int64) int64 { return s.limit.Drained(start + s.origin) }

// Drains reports whether the stock falls by itself.
func (s *Stock) Drains() bool { return len(s.limit.Drains) > 0 }

// Change returns the mark after an amount is added at a run's own start, and by how much the level is then too high.
func (s *Stock) Change(mark, start, amount int64) (after, over int64) {
	empty := s.Drained(start)
	after = max(max(mark, empty)+amount, empty)
	return min(after, empty+s.Max), max(after-empty-s.Max, 0)
}

// Fits returns the first own start from first to last at which the stock has room for an amount, or one after last.
func (s *Stock) Fits(mark, first, last, amount int64) int64 {
	fits := func(k int64) bool {
		_, over := s.Change(mark, first+k, amount)
		return over == 0
	}
	if first > last || fits(0) {
		return first
	}
	return first + whole.Search(last-first+1, fits)
}

// Drains reports whether a stock of the lane falls by itself.
func (l *Lane) Drains() bool {
	return slices.ContainsFunc(l.Stocks, func(s Stock) bool { return s.Drains() })
}

// Ordered reports whether the order of a machine's runs matters beyond their not overlapping.
func (l *Lane) Ordered() bool {
	return l.Setups != nil || l.Costs != nil || l.Slew != nil || len(l.Stocks) > 0
}

// Whole reports whether a machine has something that all its runs bear on, however far apart they are.
func (l *Lane) Whole() bool {
	return l.Costs != nil || l.Cost != 0 || l.Slew != nil || len(l.Stocks)+len(l.Spans) > 0 ||
		l.Setups != nil && !l.Pairs
}

// Thinnable reports whether a run can leave a machine without harm to the arcs of the others.
func (l *Lane) Thinnable() bool {
	return l.Costs == nil && l.Slew == nil && (l.Setups == nil || l.Pairs && l.IdleTime >= Never/2)
}

// LongestTrip returns the longest setup from or to the ends of a machine.
func (l *Lane) LongestTrip() (longest int64) {
	for _, trip := range slices.Concat(l.Out, l.Back) {
		longest = max(longest, trip)
	}
	return longest
}

// Arc returns the cost of going from one family to another. None stands for the ends of the machine.
func (l *Lane) Arc(from, to int) int64 {
	switch {
	case l.Costs == nil || from == None && to == None:
		return 0
	case from == None:
		return l.Enter[to]
	case to == None:
		return l.Leave[from]
	}
	return l.Costs.At(from, to)
}

// A Table holds a number for each two families. It is sparse if they are many and most numbers are 0.
type Table struct {
	Size                     int
	Largest, LargestPossible int64
	dense                    []int64
	sparse                   []map[int]int64
}

func newTable(size, entries int) *Table {
	const alwaysDense = 1 << 20
	if size*size > max(alwaysDense, 8*entries) {
		return &Table{Size: size, sparse: make([]map[int]int64, size)}
	}
	return &Table{Size: size, dense: make([]int64, size*size)}
}

// At returns the number from one family to another.
func (t *Table) At(from, to int) int64 {
	if t.dense == nil {
		return t.sparse[from][to]
	}
	return t.dense[from*t.Size+to]
}

func (t *Table) add(from, to int, number int64) {
	switch {
	case number == 0:
		return
	case t.dense != nil:
		t.dense[from*t.Size+to] += number
	case t.sparse[from] == nil:
		t.sparse[from] = map[int]int64{to: number}
	default:
		t.sparse[from][to] += number
	}
	t.Largest = max(t.Largest, t.At(from, to))
	if number < impossible {
		t.LargestPossible = max(t.LargestPossible, t.At(from, to))
	}
}

// each visits the numbers that are not 0.
func (t *Table) each(visit func(from, to int, number int64)) {
	if t == nil {
		return
	}
	for k, number := range t.dense {
		if number != 0 {
			visit(k/t.Size, k%t.Size, number)
		}
	}
	for from, row := range t.sparse {
		for to, number := range row {
			visit(from, to, number)
		}
	}
}

func (t *Table) divisor() (divisor int64) {
	if t == nil {
		return 0
	}
	for _, number := range t.dense {
		if number < impossible {
			divisor = whole.GCD(divisor, number)
		}
		if divisor == 1 {
			return 1
		}
	}
	if t.sparse != nil {
		return 1
	}
	return divisor
}

// impossible is the setup that no run can wait out.
const impossible = Never / 64
