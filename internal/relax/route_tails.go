package relax

import (
	"context"
	"math/bits"
	"slices"
)

// How a route builds its tails.

// A tail is a task at its latest start, and all that follows it.
type tail struct {
	start       int64
	value, best float64 // its own, and the highest of this task's tails so far
	next, index int32   // the following task, or -1, and its tail
	memory      uint8   // the watched tasks that must not come directly before
}

// build makes the tails, cell by cell. Only tasks with a gain take part: a schedule without its
// other tasks is a schedule too, and no poorer.
func (r *route) build(ctx context.Context, exact bool) error {
	for i := range r.in.Tasks {
		r.tails[i] = r.tails[i][:0]
		clear(r.richestOf(i))
		for k := range r.links[i] {
			r.links[i][k].used = 0
		}
	}
	count := 0
	for from := r.in.Span / r.cell * r.cell; from >= 0; from -= r.cell {
		for i, gain := range r.gains {
			if r.steps += 4; gain <= 0 {
				continue
			}
			if first, ok := r.in.EarliestStart(i, from); ok && first < from+r.cell {
				links := r.links[i]
				if !exact {
					links = links[:r.likely[i]]
				}
				r.gather(i, first, links)
				count += r.keep(i, exact)
			}
		}
		if count > r.maxTails {
			return ErrTooLarge
		} else if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (r *route) richestOf(task int) []float64 {
	return r.richest[task<<maxWatched:][:1<<len(r.watched[task])]
}

// gather lists in fresh the tails of a task that start from first on and are not made yet.
func (r *route) gather(i int, first int64, links []link) {
	n, gain, richest := len(r.gains), r.gains[i], r.richestOf(i)
	bit, fresh := r.bit[i*n:][:n], r.fresh[:0]
	if len(r.tails[i]) == 0 {
		fresh = append(fresh, tail{start: r.in.Latest(r.in.Tasks[i].End - 1), value: gain, next: -1})
	}
	for k := range links {
		l := &links[k]
		tails, cycle, used := r.tails[l.task], r.bit[int(l.task)*n+i], int(l.used)
	nextTail:
		for ; used < len(tails) && tails[used].start-l.gap >= first; used++ {
			t := &tails[used]
			value, memory := t.value+gain, bit[l.task]
			if value <= richest[memory] || t.memory&cycle != 0 {
				continue
			}
			for rest := t.memory; rest != 0; rest &= rest - 1 {
				memory |= bit[r.watched[l.task][bits.TrailingZeros8(rest)]]
			}
			if r.steps += 6; value <= richest[memory] {
				continue
			}
			start, _ := r.in.LatestStart(i, t.start-l.gap)
			for f := len(fresh) - 1; f >= 0; f-- {
				if other := &fresh[f]; other.start >= start && other.value >= value && other.memory&^memory == 0 {
					continue nextTail
				}
			}
			fresh = append(fresh, tail{start: start, value: value, next: l.task, index: int32(used), memory: memory})
		}
		r.steps += 6 + 2*int64(used-int(l.used))
		l.used = int32(used)
	}
	r.fresh = fresh
	r.steps += 100 * int64(len(fresh))
}

// keep adds to a task's tails those of fresh for which no kept one starts as late, is as rich and
// remembers no more. An estimate also drops those that are hardly richer. It returns their number.
func (r *route) keep(task int, exact bool) int {
	slices.SortFunc(r.fresh, func(a, b tail) int {
		if a.start > b.start || a.start == b.start && a.value > b.value {
			return -1
		}
		return 1
	})
	richest, before := r.richestOf(task), len(r.tails[task])
	for _, t := range r.fresh {
		if t.value <= richest[t.memory] {
			continue
		}
		level := t.value
		if !exact {
			level *= 1.004
		}
		for superset := int(t.memory); superset < len(richest); superset = (superset + 1) | int(t.memory) {
			if level > richest[superset] {
				richest[superset] = level
			}
		}
		t.best = richest[len(richest)-1]
		r.tails[task] = append(r.tails[task], t)
	}
	return len(r.tails[task]) - before
}
