package relax

import (
	"context"
	"slices"

	"prizecut/internal/core"
)

// What the tails of a route say of a partial schedule, and of a start.

// startingFrom counts the tails of a task that start no sooner than a time.
func (r *route) startingFrom(task int, start int64) int {
	tails := r.tails[task]
	low, high := 0, len(tails)
	for low < high {
		if middle := (low + high) / 2; tails[middle].start >= start {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// from returns the value of the best tail of a task that starts no sooner than a time, and that
// remembers no closed task.
func (r *route) from(task int, start int64, closed func(int) bool) float64 {
	var forbidden uint8
	for b, other := range r.watched[task] {
		if closed(int(other)) {
			forbidden |= 1 << b
		}
	}
	var best float64
	tails := r.tails[task]
	for k := r.startingFrom(task, start) - 1; k >= 0 && tails[k].best > best; k-- {
		if tails[k].memory&forbidden == 0 && tails[k].value > best {
			best = tails[k].value
		}
	}
	return best
}

func (r *route) Rest(last int, at *Position) float64 {
	if r.gains[last] > 0 {
		return max(r.from(last, at.End-r.in.Tasks[last].Duration, at.Closed)-r.gains[last], 0)
	}
	return r.after(last, at.End, at.Closed)
}

// after returns the value of the best tail that can follow a task.
func (r *route) after(last int, end int64, closed func(int) bool) float64 {
	var best float64
	for next, tails := range r.tails {
		if len(tails) > 0 && tails[len(tails)-1].best > best && next != last && !closed(next) {
			best = max(best, r.from(next, end+r.in.Setup(last, next), closed))
		}
	}
	return best
}

func (r *route) Narrow(ctx context.Context, least float64) (*core.Instance, error) {
	// The tails of the mirror are the heads of routes. Each start of a slot has a best head and
	// a best tail, both of which change at few times.
	mirror := *r
	mirror.in, mirror.tails = r.in.Mirror(), make([][]tail, len(r.tails))
	mirror.link()
	if err := mirror.build(ctx, true); err != nil {
		return nil, err
	}
	r.steps = mirror.steps
	nobody := func(int) bool { return false }
	used := slices.Repeat([]span{noSpan}, len(r.in.Slots))
	for i, slot := range r.in.Slots {
		task, duration := slot.Task, r.in.TaskOf(i).Duration
		const pieces = 16
		width := (r.in.Latest(i)-slot.Release)/pieces + 1
		for first := slot.Release; first <= r.in.Latest(i); first += width {
			last := min(first+width-1, r.in.Latest(i))
			head := mirror.Rest(task, &Position{End: r.in.Span - last, Closed: nobody})
			tail := r.Rest(task, &Position{End: first + duration, Closed: nobody})
			if head+r.gains[task]+tail+r.constant >= least {
				used[i].cover(first, last)
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	r.in = trim(r.in, used, r.leftOut)
	return r.in, nil
}
