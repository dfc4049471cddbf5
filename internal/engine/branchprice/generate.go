package branchprice

import (
	"context"
	"math"

	"prizecut/internal/bound/pricing"
)

// Column generation at one node.

func (m *master) step(ctx context.Context) (done bool, err error) {
	if solved, err := m.solve(ctx); !solved {
		return true, err
	}
	if m.separate() {
		return false, nil
	}
	if !m.settled() {
		if added, err := m.generate(ctx); added || err != nil {
			return false, err
		}
	}
	learned := false
	for _, f := range m.flows() {
		learned = m.pricer.Augment(f.Path) || learned
	}
	if learned {
		m.drop(func(c *column) bool { return m.pricer.Forbids(c.Path) })
	}
	return !learned, nil
}

// settled reports whether more columns could not close the node, nor lower its bound by much.
func (m *master) settled() bool {
	n, incumbent := m.node, float64(m.shared.Incumbent())
	share := tuning.tailOff
	if n == m.root {
		share /= 5
	}
	return n.hasPriced() && m.promising(m.value) && (n.bound < math.Floor(m.value)+1 || n.bound-m.value < share*min(n.bound-incumbent, 0.02*n.bound))
}

// generate prices between the node's best prices and the program's, which keeps them from swinging
// (Wentges), and adds the paths that the program could use. Without any, it moves toward the program's.
func (m *master) generate(ctx context.Context) (added bool, err error) {
	tasks := len(m.in.Tasks)
	own := make([]float64, tasks+m.pricer.Points.Len())
	for i, task := range m.in.Tasks { // a higher price changes no path, and only raises the bound
		own[i] = min(m.duals[i], float64(task.Prize))
	}
	for point, row := range m.rowOf {
		own[tasks+point] = m.duals[row]
	}
	var found []pricing.Path
	keep := func(p pricing.Path) {
		gain := m.prizeOf(p)
		if m.entries(p, func(row int32) { gain -= m.duals[row] }); gain > 10*tolerance*m.scale {
			found = append(found, p)
		}
	}
	prices := make([]float64, len(own))
	for misses, weight := 1, 1.0; weight > 0 && m.promising(m.node.bound); misses++ {
		weight = max(1-float64(misses*misses)*(1-tuning.smoothing), 0)
		for i, price := range own {
			if i < len(m.node.prices) {
				price += weight * (m.node.prices[i] - price)
			} else {
				price *= 1 - weight
			}
			if prices[i] = price; price < 0 && (i >= tasks || !m.required[i]) {
				prices[i] = 0
			}
		}
		if _, err := m.price(ctx, pricing.Query{Prices: prices, Most: tuning.pathsPerStep, Found: keep}); err != nil || m.add(found, len(found)) {
			return err == nil, err
		}
	}
	return false, nil
}
