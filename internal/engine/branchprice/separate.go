package branchprice

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/native/highs"
)

// separate adds a row where the flows overuse a resource most, in each spell of overuse, and reports
// whether there was one.
func (m *master) separate() bool {
	type event struct {
		resource int
		time     int64
		share    float64
	}
	var events []event
	for _, f := range m.flows() {
		for _, stop := range f.Stops {
			if resource, from, to := m.pricer.Points.Hold(stop); resource != core.NoResource && from < to {
				events = append(events, event{resource, from, f.share}, event{resource, to, -f.share})
			}
		}
	}
	slices.SortFunc(events, func(a, b event) int {
		return cmp.Or(a.resource-b.resource, cmp.Compare(a.time, b.time), cmp.Compare(a.share, b.share))
	})
	first := m.rows
	var peak event
	var use float64
	for _, e := range events {
		if use += e.share; use > max(peak.share, tuning.overuse) {
			peak = event{e.resource, e.time, use}
		} else if use <= tuning.overuse && peak.share > 0 {
			if point := m.pricer.Points.Add(peak.resource, peak.time); m.rowOf[point] == 0 {
				m.rowOf[point], m.rows = int32(m.rows), m.rows+1
			}
			peak.share = 0
		}
	}
	if m.work += 100 * int64(len(events)); m.rows == first {
		return false
	}
	rows := slices.Repeat([]highs.Row{{Lower: math.Inf(-1), Upper: 1}}, m.rows-first)
	for k, c := range m.columns {
		index := int32(len(m.in.Tasks) + k)
		m.entries(c.Path, func(row int32) {
			if int(row) < first {
				return
			}
			r := &rows[int(row)-first]
			if len(r.Columns) == 0 || r.Columns[len(r.Columns)-1] != index {
				r.Columns, r.Weights = append(r.Columns, index), append(r.Weights, 0)
			}
			r.Weights[len(r.Weights)-1]++
		})
		m.work += 150 * int64(len(c.Stops))
	}
	m.model.AddRows(rows)
	return true
}
