package tied

import (
	"context"
	"slices"
)

// When nearly all tasks fit, prices that may not be negative see only a share of the cheapest task fall out. But a
// schedule that beats the incumbent may be unable to spare any, and then the question is whether they all fit.

// Aim makes the bound one on the schedules of some value or more. Those all run each task whose prize they cannot
// spare, so its price may be negative. The value must never fall.
func (g *Gridded) Aim(value int64) {
	_, most := g.in.PrizeRange()
	g.signed = g.signed[:0]
	for i, task := range g.in.Tasks {
		if task.Required || most-max(task.Prize, 0) < value {
			g.signed = append(g.signed, len(g.units)+i)
		}
	}
}

// steepen doubles what each task gains at the best prices, and keeps those if they lower the bound. If all tasks must
// run and overfill the time, that doubles what the overflow costs. The descent is slow along so narrow a valley.
func (g *Gridded) steepen(ctx context.Context) error {
	before := slices.Clone(g.trial)
	for k, price := range g.best {
		g.trial[k] = 2 * price
	}
	for i, task := range g.in.Tasks {
		g.trial[len(g.units)+i] -= float64(task.Prize)
	}
	bound, margin, err := g.evaluate(ctx, false)
	if err != nil || bound+margin >= g.lowest {
		g.trial = before
		return err
	}
	g.pace = tuning.gridPace
	g.move(bound + margin)
	return nil
}
