package lagrange

import (
	"context"

	"prizecut/internal/core"
)

// flat is the cheapest relaxation: a knapsack for the machine and one for each resource. Each has
// one price, for all its time; a task costs its share of that, and λ is the rest of its prize.
type flat struct {
	in     *core.Instance
	lanes  []lane    // the machine, then the resources
	loads  []int64   // on the machine: each task's duration and its shortest setup
	prices []float64 // for each lane and unit of time
	lambda []float64
	steps  int64
}

// A lane is the stretch of time in which something is in demand.
type lane struct {
	from, to int64
	before   int64 // the longest that it is held ahead of a start
}

func (l lane) length() float64 { return float64(max(l.to-l.from, 1)) }

// NewFlat returns the first relaxation.
func NewFlat(in *core.Instance) *Dual {
	f := &flat{in: in, lanes: make([]lane, 1+in.Resources), loads: in.Loads(),
		prices: make([]float64, 1+in.Resources), lambda: make([]float64, len(in.Tasks))}
	for i := range f.lanes {
		f.lanes[i].from = in.Span
	}
	for _, slot := range in.Slots {
		task, machine := &in.Tasks[slot.Task], &f.lanes[0]
		machine.from = min(machine.from, slot.Release)
		machine.to = max(machine.to, slot.Deadline-task.Duration+f.loads[slot.Task])
		if task.Resource != core.NoResource {
			l := &f.lanes[1+task.Resource]
			*l = lane{min(l.from, slot.Release-task.Before), max(l.to, slot.Deadline+task.After), max(l.before, task.Before)}
		}
	}
	return newDual(f, in, len(f.lanes))
}

func (f *flat) evaluate(ctx context.Context, prices, slopes []float64) (float64, error) {
	var bound float64
	for i, price := range prices {
		bound, f.prices[i], slopes[i] = bound+price, price/f.lanes[i].length(), -1
	}
	for i := range f.in.Tasks {
		task := &f.in.Tasks[i]
		r, hold := 1+task.Resource, 0.0
		if task.Resource != core.NoResource {
			hold = float64(task.Before + task.Duration + task.After)
		}
		f.lambda[i] = float64(task.Prize) - f.prices[0]*float64(f.loads[i]) - f.prices[r]*hold
		if !task.Required && (f.lambda[i] <= 0 || task.First == task.End) {
			f.lambda[i] = 0
			continue
		}
		bound += f.lambda[i]
		slopes[0] += float64(f.loads[i]) / f.lanes[0].length()
		slopes[r] += hold / f.lanes[r].length()
	}
	f.steps += int64(4 * len(f.lambda))
	return bound, ctx.Err()
}

func (f *flat) TaskPrices() []float64 { return f.lambda }
func (f *flat) Work() int64           { return f.steps }

func (f *flat) Rest(at *Position) float64 {
	bound := f.prices[0] * float64(max(f.lanes[0].to-at.Next, 0))
	for r, free := range at.Free {
		l := f.lanes[1+r]
		bound += f.prices[1+r] * float64(max(l.to-max(free, at.Next-l.before, l.from), 0))
	}
	return bound
}

func (f *flat) Fix(context.Context, float64) (*core.Instance, error) { return f.in, nil }

// next lets an early search that is thinning go on as it is, since it is about to be a proof.
func (f *flat) next(from *Dual, budget Budget) *Dual {
	if budget.Thinning && !budget.Overdue {
		return nil
	}
	if !f.in.SetupsAreRare() { // a grid does not see the matrix
		return nil
	}
	return firstGrid(f.in, from, budget)
}
