package benders

import (
	"context"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
)

// maxListedSlots is the size up to which all rows (4) are listed at the start. Beyond it they are added when broken,
// which gives the same optimum in less memory.
const maxListedSlots = 200

// A master is the paper's program (1)-(5), with the cuts so far. HiGHS's integer solver proposes each optimum. Now and
// then it misses a better point, even among small numbers, so the exact master has the last word.
type master struct {
	*exactMaster
	program *highs.Model
}

func newMaster(in *model.Model) *master {
	m := &master{newExactMaster(in), highs.New()}
	m.park = true
	prizes, upper := columns(in)
	m.program.AddColumns(prizes, make([]float64, len(prizes)), upper)
	m.program.SetInteger(0, len(prizes))
	m.program.AddRows(taskRows(in))
	if len(in.Slots) <= maxListedSlots {
		m.program.AddRows(segmentRows(in))
	}
	return m
}

func (m *master) close() {
	m.program.Close()
	m.exactMaster.close()
}

func (m *master) add(cuts [][]int) {
	for _, cut := range cuts {
		m.program.AddRows([]highs.Row{cutRow(cut)})
	}
	m.exactMaster.add(cuts)
}

// solve returns an optimal set of slots, if there is a feasible one. The integer program knows no ties.
func (m *master) solve(ctx context.Context) ([]int, bool, error) {
	x := make([]float64, len(m.upper))
	for m.ties == nil && m.program.Find(ctx, x) {
		if rows := brokenSegments(m.in, x); len(rows) > 0 {
			m.program.AddRows(rows)
			continue
		}
		slots := support(m.in, x, 0.5)
		value, _ := worth(m.in, slots)
		if beaten, err := m.reach(ctx, m.in.Above(value)); !beaten {
			return slots, true, err
		}
		break
	}
	return m.exactMaster.solve(ctx)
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
