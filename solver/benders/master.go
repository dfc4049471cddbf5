package benders

import (
	"context"
	"errors"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
)

// A master is the paper's program (1)-(5), with the cuts so far.
type master interface {
	// solve returns an optimal set of slots, if there is a feasible one.
	solve(ctx context.Context) (slots []int, feasible bool, err error)
	add(cuts [][]int)
	close()
}

const (
	// maxMIPPrize is the total prize up to which HiGHS's tolerances cannot hide one unit.
	maxMIPPrize = 1_000_000
	// maxListedSlots is the size up to which all rows (4) are listed at the start. Beyond it
	// they are added when broken, which gives the same optimum in less memory.
	maxListedSlots = 200
)

func newMaster(in *model.Model) master {
	if least, most := in.ValueRange(); (most-least)/in.Unit > maxMIPPrize || Tied(in) {
		return newExactMaster(in)
	}
	prizes, upper := columns(in)
	for _, job := range in.Jobs {
		var sure int64 // of a required job, whatever its slot
		if job.Required {
			sure = in.Slots[job.First].Prize
		}
		for slot := job.First; slot < job.End; slot++ {
			prizes[slot] = float64((in.Slots[slot].Prize - sure) / in.Unit)
		}
	}
	m := &mipMaster{in: in, program: highs.New(), x: make([]float64, len(prizes))}
	m.program.AddColumns(prizes, make([]float64, len(prizes)), upper)
	m.program.SetInteger(0, len(prizes))
	m.program.AddRows(taskRows(in))
	if len(in.Slots) <= maxListedSlots {
		m.program.AddRows(segmentRows(in))
	}
	return m
}

var errUnsolved = errors.New("HiGHS could not solve the master: try -search tree")

// A mipMaster leaves the whole program to HiGHS.
type mipMaster struct {
	in      *model.Model
	program *highs.Model
	x       []float64
}

func (m *mipMaster) close() { m.program.Close() }

func (m *mipMaster) add(cuts [][]int) {
	for _, cut := range cuts {
		m.program.AddRows([]highs.Row{cutRow(cut)})
	}
}

func (m *mipMaster) solve(ctx context.Context) ([]int, bool, error) {
	for {
		if feasible, err := m.program.Decide(ctx, m.x, errUnsolved); !feasible {
			return nil, false, err
		}
		rows := brokenSegments(m.in, m.x)
		if len(rows) == 0 {
			return support(m.in, m.x, 0.5), true, nil
		}
		m.program.AddRows(rows)
	}
}

// An exactMaster branches over HiGHS's linear programs by itself. It is exact for prizes of any
// size, and quick at a series of similar questions.
type exactMaster struct {
	*brancher
	cuts    [][]int // by size
	needed  map[*int]bool
	least   int64       // no point earns less
	ceiling int64       // no point earns more
	implied []highs.Row // that hasten has found
	ties    *separator  // nil without any

	best  []int
	prize int64
}

func newExactMaster(in *model.Model) *exactMaster {
	m := &exactMaster{needed: map[*int]bool{}}
	m.least, m.ceiling = in.ValueRange()
	m.brancher = newBrancher(in, m)
	if Tied(in) {
		m.ties = newSeparator(in)
	}
	return m
}

// hasten makes the search quicker by means that the paper's loop goes without.
func (m *exactMaster) hasten() {
	m.tasksFirst = true
	if len(m.in.Slots) <= maxListedSlots && len(m.in.Machines) == 1 {
		m.implied = roundedSegments(m.in)
	}
}

func (m *exactMaster) add(cuts [][]int) {
	m.cuts = append(m.cuts, cuts...)
	slices.SortStableFunc(m.cuts, func(a, b []int) int { return len(a) - len(b) })
}

// solve goes on with the tree of the last call, lowering the ceiling until a point reaches it.
func (m *exactMaster) solve(ctx context.Context) ([]int, bool, error) {
	for m.park = true; m.ceiling >= m.least; m.ceiling = m.in.Floor(m.bound()) {
		if found, err := m.reach(ctx, m.ceiling); found || err != nil {
			return m.best, found, err
		}
	}
	return nil, false, nil
}

// reach searches the open nodes for a point that earns at least prize.
func (m *exactMaster) reach(ctx context.Context, prize int64) (bool, error) {
	for m.prize = prize - 1; m.prize < prize && !m.done(); {
		if err := m.step(ctx); err != nil {
			return false, err
		}
	}
	return m.prize >= prize, nil
}

func (m *exactMaster) target() int64 { return m.in.Above(m.prize) }

func (m *exactMaster) try(_ context.Context, slots []int) ([]highs.Row, error) {
	m.best = slots
	m.prize, _ = worth(m.in, slots)
	return nil, nil
}

// separate prefers small cuts: it stops at the first size at which one is broken.
func (m *exactMaster) separate(ctx context.Context, x []float64) []highs.Row {
	var rows []highs.Row
	for _, cut := range m.cuts {
		if len(rows) == rowsPerRound || len(rows) > 0 && len(cut) > len(rows[0].Columns) {
			break
		}
		missing := 0.0
		for _, slot := range cut {
			missing += 1 - x[slot]
		}
		if missing < 0.99 {
			rows, m.needed[&cut[0]] = append(rows, cutRow(cut)), true
		}
	}
	if m.ties != nil {
		return append(rows, m.ties.Broken(ctx, x)...)
	}
	var implied []highs.Row
	for _, row := range m.implied {
		if violation(row, x) > worthwhile {
			implied = append(implied, row)
		}
	}
	return slices.Concat(rows, mostBroken(implied, x, rowsPerRound/3), brokenSegments(m.in, x))
}
