package benders

import (
	"context"
	"errors"
	"slices"

	"prizecut/internal/bound/linear"
	"prizecut/internal/core"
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

func newMaster(in *core.Instance) master {
	if _, most := in.PrizeRange(); most > maxMIPPrize || in.Ties != nil {
		return newExactMaster(in)
	}
	prizes, upper := linear.Columns(in)
	m := &mipMaster{in: in, model: highs.New(), x: make([]float64, len(prizes))}
	m.model.AddColumns(prizes, make([]float64, len(prizes)), upper)
	m.model.SetInteger(0, len(prizes))
	m.model.AddRows(linear.TaskRows(in))
	if len(in.Slots) <= maxListedSlots {
		m.model.AddRows(segmentRows(in))
	}
	return m
}

var errUnsolved = errors.New("HiGHS could not solve the master: try -search tree")

// A mipMaster leaves the whole program to HiGHS.
type mipMaster struct {
	in    *core.Instance
	model *highs.Model
	x     []float64
}

func (m *mipMaster) close() { m.model.Close() }

func (m *mipMaster) add(cuts [][]int) {
	for _, cut := range cuts {
		m.model.AddRows([]highs.Row{linear.CutRow(cut)})
	}
}

func (m *mipMaster) solve(ctx context.Context) ([]int, bool, error) {
	for {
		if feasible, err := m.model.Decide(ctx, m.x, errUnsolved); !feasible {
			return nil, false, err
		}
		rows := brokenSegments(m.in, m.x)
		if len(rows) == 0 {
			return linear.Support(m.in, m.x, 0.5), true, nil
		}
		m.model.AddRows(rows)
	}
}

// An exactMaster branches over HiGHS's linear programs by itself. It is exact for prizes of any
// size, and quick at a series of similar questions.
type exactMaster struct {
	*brancher
	cuts    [][]int // by size
	needed  map[*int]bool
	ceiling int64             // no point earns more
	implied []highs.Row       // that hasten has found
	ties    *linear.Separator // nil without any

	best  []int
	prize int64
}

func newExactMaster(in *core.Instance) *exactMaster {
	m := &exactMaster{needed: map[*int]bool{}}
	_, m.ceiling = in.PrizeRange()
	if m.brancher = newBrancher(in, m); in.Ties != nil {
		m.ties = linear.NewSeparator(in)
	}
	return m
}

// hasten makes the search quicker by means that the paper's loop goes without.
func (m *exactMaster) hasten() {
	m.tasksFirst = true
	if len(m.in.Slots) <= maxListedSlots && m.in.Plain() {
		m.implied = roundedSegments(m.in)
	}
}

func (m *exactMaster) add(cuts [][]int) {
	m.cuts = append(m.cuts, cuts...)
	slices.SortStableFunc(m.cuts, func(a, b []int) int { return len(a) - len(b) })
}

// solve goes on with the tree of the last call, lowering the ceiling until a point reaches it.
func (m *exactMaster) solve(ctx context.Context) ([]int, bool, error) {
	for m.park = true; m.ceiling >= 0; m.ceiling = int64(max(m.bound(), -1)) {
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

func (m *exactMaster) incumbent() int64 { return m.prize }

func (m *exactMaster) try(_ context.Context, slots []int) ([]highs.Row, error) {
	m.best, m.prize = slots, prizeOf(m.in, slots)
	return nil, nil
}

// separate prefers small cuts: it stops at the first size at which one is broken.
func (m *exactMaster) separate(ctx context.Context, x []float64) []highs.Row {
	var rows []highs.Row
	for _, cut := range m.cuts {
		if len(rows) == linear.RowsPerRound || len(rows) > 0 && len(cut) > len(rows[0].Columns) {
			break
		}
		missing := 0.0
		for _, slot := range cut {
			missing += 1 - x[slot]
		}
		if missing < 0.99 {
			rows, m.needed[&cut[0]] = append(rows, linear.CutRow(cut)), true
		}
	}
	if m.ties != nil {
		return append(rows, m.ties.Broken(ctx, x)...)
	}
	var implied []highs.Row
	for _, row := range m.implied {
		if linear.Violation(row, x) > linear.Worthwhile {
			implied = append(implied, row)
		}
	}
	return slices.Concat(rows, linear.MostBroken(implied, x, linear.RowsPerRound/3), brokenSegments(m.in, x))
}
