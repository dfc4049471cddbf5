package branchprice

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/core"
	"prizecut/internal/native/highs"
)

// A master is the linear program over the paths found so far. It has a row for each task, each
// block, and each point at which a resource was overused. Its first columns leave out a task each.
type master struct {
	*Search
	model   *highs.Model
	scale   float64 // HiGHS sees the prizes divided by this power of two
	penalty float64 // for leaving out a required task

	columns []column
	known   map[uint64]bool // their keys
	rowOf   map[int]int32   // by point
	rows    int

	x, duals []float64
	value    float64
	solves   int
}

type column struct {
	pricing.Path
	key      uint64
	prize    float64
	fits     bool // the node in hand
	lastUsed int  // the solve
}

const tolerance = 1e-6

func newMaster(s *Search, seeds []flow) *master {
	m := &master{Search: s, model: highs.New(), known: map[uint64]bool{}, rowOf: map[int]int32{}, rows: len(s.in.Tasks) + len(s.machines)}
	rows, outs, richest := make([]highs.Row, m.rows), make([]highs.Column, len(s.in.Tasks)), int64(1)
	for i, task := range s.in.Tasks {
		rows[i], outs[i], richest = highs.Row{Lower: 1, Upper: 1}, highs.Column{Rows: []int32{int32(i)}, Weights: []float64{1}}, max(richest, task.Prize)
	}
	for k, count := range s.machines {
		rows[len(outs)+k] = highs.Row{Lower: math.Inf(-1), Upper: float64(count)}
	}
	_, exponent := math.Frexp(float64(richest))
	m.scale, m.penalty = math.Ldexp(1, exponent-8), 20*float64(richest)
	m.model.SetOption("simplex_scale_strategy", "0")
	m.model.SetOption("simplex_strategy", "0") // primal after new columns, dual after new bounds
	m.model.SetOption("simplex_dual_edge_weight_strategy", "1")
	m.model.AddRows(rows)
	m.model.AddFilledColumns(outs)
	var found []pricing.Path
	for _, f := range seeds {
		found = append(found, f.Path)
	}
	m.add(found, m.room())
	return m
}

// room is how many columns the program keeps.
func (m *master) room() int { return 200 + tuning.columnsPerRow*m.rows }

func (m *master) keyOf(p pricing.Path) uint64 {
	var key uint64
	for _, stop := range p.Stops {
		if m.in.TaskOf(stop.Slot).Resource == core.NoResource {
			stop.Start = 0
		}
		key = bits.RotateLeft64((key+uint64(stop.Slot)+1)*0x9e3779b97f4a7c15+uint64(stop.Start), 29) * 0xbf58476d1ce4e5b9
	}
	return key
}

// entries calls visit with each row of a path, once for each unit of its weight.
func (m *master) entries(p pricing.Path, visit func(row int32)) {
	visit(int32(len(m.in.Tasks) + p.Block))
	for _, stop := range p.Stops {
		visit(int32(m.in.Slots[stop.Slot].Task))
		for _, point := range m.pricer.Points.Held(stop) {
			if row, ok := m.rowOf[point]; ok {
				visit(row)
			}
		}
	}
}

func (s *Search) prizeOf(p pricing.Path) (prize float64) {
	for _, stop := range p.Stops {
		prize += float64(s.in.Slots[stop.Slot].Prize)
	}
	return prize
}

// add makes columns of the first paths that are new, up to a count, and reports whether there were any.
func (m *master) add(found []pricing.Path, most int) bool {
	var added []highs.Column
	for _, p := range found {
		c := column{Path: p, key: m.keyOf(p), prize: m.prizeOf(p), fits: true, lastUsed: m.solves}
		if m.known[c.key] || len(added) == most {
			continue
		}
		var rows []int32
		m.entries(p, func(row int32) { rows = append(rows, row) })
		slices.Sort(rows)
		entry := highs.Column{Cost: c.prize / m.scale}
		for k, row := range rows {
			if k == 0 || row != rows[k-1] {
				entry.Rows, entry.Weights = append(entry.Rows, row), append(entry.Weights, 0)
			}
			entry.Weights[len(entry.Weights)-1]++
		}
		m.known[c.key], m.columns, added = true, append(m.columns, c), append(added, entry)
		m.work += 500 + 60*int64(len(rows))
	}
	if len(added) > 0 {
		m.model.AddFilledColumns(added)
	}
	return len(added) > 0
}

// drop deletes the columns for which unwanted holds.
func (m *master) drop(unwanted func(c *column) bool) {
	mask, kept := make([]int32, len(m.in.Tasks)+len(m.columns)), m.columns[:0]
	for k, c := range m.columns {
		if unwanted(&c) {
			mask[len(m.in.Tasks)+k] = 1
			delete(m.known, c.key)
		} else {
			kept = append(kept, c)
		}
	}
	m.columns, m.x = kept, nil
	m.model.DeleteColumns(mask)
}

func (m *master) enter() {
	tasks := len(m.in.Tasks)
	costs, upper := make([]float64, tasks), slices.Repeat([]float64{math.Inf(1)}, tasks+len(m.columns))
	for i, required := range m.required {
		if required {
			costs[i] = -m.penalty / m.scale
		}
	}
	room := make([]pricing.Range, 0, 64)
	for k := range m.columns {
		if c := &m.columns[k]; m.pricer.Leeway(room, c.Path, m.ranges) != nil {
			c.fits = true
		} else {
			c.fits, upper[tasks+k] = false, 0
		}
	}
	m.model.SetCosts(costs)
	m.model.SetBounds(make([]float64, len(upper)), upper)
}

// solve reports whether HiGHS found an optimum.
func (m *master) solve(ctx context.Context) (bool, error) {
	if room := m.room(); len(m.columns) > room*3/2 {
		ages := make([]int, len(m.columns))
		for k, c := range m.columns {
			ages[k] = c.lastUsed
		}
		slices.Sort(ages)
		m.drop(func(c *column) bool { return c.lastUsed < ages[len(ages)-room] })
	}
	status, err := m.model.Run(ctx)
	m.solves, m.x = m.solves+1, nil
	entries := 0
	for _, c := range m.columns {
		entries += 2 + len(c.Stops)
	}
	m.work += 100_000 + 30*int64(entries) + int64(m.model.Pivots())*int64(2000+20*m.rows+entries)
	if status != highs.Optimal {
		return false, err
	}
	m.x, m.duals, m.value = make([]float64, len(m.in.Tasks)+len(m.columns)), make([]float64, m.rows), 0
	m.model.Solution(m.x, m.duals)
	for row := range m.duals {
		m.duals[row] *= m.scale
	}
	for i, required := range m.required {
		if required {
			m.value -= m.penalty * m.x[i]
		}
	}
	m.x = m.x[len(m.in.Tasks):]
	for k, share := range m.x {
		if c := &m.columns[k]; share > tolerance {
			c.lastUsed, m.value = m.solves, m.value+share*c.prize
		}
	}
	return true, nil
}

func (m *master) flows() (flows []flow) {
	for k, share := range m.x {
		if share > tolerance {
			flows = append(flows, flow{m.columns[k].Path, share})
		}
	}
	return flows
}
