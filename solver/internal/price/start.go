package price

import (
	"cmp"
	"slices"

	"prizecut/internal/model"
)

// firstPrices guesses each job's price from a plan: what its run earns, less what its time is worth to others.
func firstPrices(m *model.Model, rows *rows, plan model.Plan) []float64 {
	prices, density := make([]float64, len(rows.limits)), marginalDensity(m, plan)
	for j := range m.Jobs {
		best := -float64(model.Never)
		for _, s := range m.OpenSlots(j) {
			_, most := s.Range()
			best = max(best, float64(most)-density*float64(s.Duration+s.Extra))
		}
		prices[j] = max(best, 0)
	}
	// A required run also delays each late one after it on its machine, and takes an arc.
	fines, next := make([]float64, len(m.Machines)), slices.Repeat([]model.Run{{Slot: none}}, len(m.Machines))
	for _, r := range slices.Backward(plan) {
		s := &m.Slots[r.Slot]
		if r.Machine == none {
			continue
		}
		l, family, time := &m.Lanes[s.Lane], none, r.Length
		if after := next[r.Machine]; after.Slot != none {
			other := &m.Slots[after.Slot]
			family, time = other.Family, time+l.Gap(s, &s.Seat, other, &other.Seat)
			if after.Start > r.Start+time {
				fines[r.Machine] = 0
			}
		}
		if r.End() > s.Due {
			fines[r.Machine] += float64(s.Fine) / 2
		}
		if price := float64(s.Value(r.Start, r.Length)-l.Arc(s.Family, family)) - (fines[r.Machine]+density)*float64(time); m.Jobs[s.Job].Required || fines[r.Machine] > 0 {
			prices[s.Job] = price
		}
		if r.End() > s.Due {
			fines[r.Machine] += float64(s.Fine) / 2
		}
		next[r.Machine] = r
	}
	return prices
}

// marginalDensity returns about the least that a unit of time earns in a plan that leaves jobs out.
func marginalDensity(m *model.Model, plan model.Plan) float64 {
	var densities []float64
	for _, r := range plan {
		if s := &m.Slots[r.Slot]; !m.Jobs[s.Job].Required && r.Length > 0 {
			densities = append(densities, float64(s.Value(r.Start, r.Length))/float64(r.Length))
		}
	}
	if len(densities) == 0 {
		return 0
	}
	slices.SortFunc(densities, cmp.Compare)
	return max(densities[len(densities)/5], 0) * min(3*float64(len(m.Jobs)-len(plan))/float64(len(m.Jobs)), 1)
}
