package core

import (
	"cmp"
	"slices"
)

// A rounding maps amounts to others that keep another capacity whenever they keep theirs: a dual feasible function
// (Fekete and Schepers). It shows what a sum does not, such as that two amounts above half never run together.
type rounding struct {
	capacity int64
	round    func(amount int64) int64
	load     float64 // of all holds under it
}

func roundings(capacity int64) (all []rounding) {
	for k := int64(1); k <= 4 && k < capacity; k++ {
		all = append(all, rounding{capacity: k * (k + 1), round: func(amount int64) int64 {
			if amount*(k+1)%capacity == 0 {
				return amount * (k + 1) / capacity * k
			}
			return amount * (k + 1) / capacity * (k + 1)
		}})
	}
	return all
}

// Implied returns the capacities and each slot's holds, with those of some further resources that they imply.
func (t *Ties) Implied() (capacities []int64, holds [][]Hold) {
	const kept, leastLoad = 2, 0.7
	capacities, holds = slices.Clone(t.Capacities), slices.Clone(t.Holds)
	users, uneven := make([][][2]int, len(capacities)), make([]bool, len(capacities))
	for slot := range holds {
		for k, h := range holds[slot] {
			users[h.Resource], uneven[h.Resource] = append(users[h.Resource], [2]int{slot, k}), uneven[h.Resource] || h.Amount > 1
		}
	}
	for resource, capacity := range t.Capacities {
		if !uneven[resource] {
			continue
		}
		all := append(roundings(capacity), rounding{capacity: capacity, round: func(amount int64) int64 { return amount }})
		for k := range all {
			for _, u := range users[resource] {
				h := t.Holds[u[0]][u[1]]
				all[k].load += float64(h.To-h.From) * float64(all[k].round(h.Amount)) / float64(all[k].capacity)
			}
		}
		own := all[len(all)-1].load
		all = slices.DeleteFunc(all[:len(all)-1], func(r rounding) bool { return r.load < leastLoad*own })
		slices.SortStableFunc(all, func(a, b rounding) int { return cmp.Compare(b.load, a.load) })
		for _, r := range all[:min(kept, len(all))] {
			for _, u := range users[resource] {
				if h := t.Holds[u[0]][u[1]]; r.round(h.Amount) > 0 {
					holds[u[0]] = append(slices.Clip(holds[u[0]]), Hold{len(capacities), h.From, h.To, r.round(h.Amount)})
				}
			}
			capacities = append(capacities, r.capacity)
		}
	}
	return capacities, holds
}
