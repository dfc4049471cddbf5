package sweep

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"prizecut/internal/core"
)

// route is the relaxation for a matrix: a best sequence that keeps the setups of neighbours, with
// a price λ on each task. It builds tails, from the end of time backward, and keeps those that no
// later and richer tail of the same task beats. So its cost does not depend on the time unit.
//
// A task may repeat, but not while all tasks in between watch it (ng-routes). Who watches whom is
// learned from the cycles of the best routes.
type route struct {
	in      *core.Instance
	loads   []int64
	watched [][]int32 // for each task, the tasks that a tail's memory stands for, bit by bit
	bit     []uint8   // [i*n+j]: the bit of j in i's memory, or 0

	lambda   []float64
	gains    []float64
	constant float64
	tails    [][]tail // for each task, by falling start
	richest  []float64
	queue    tailQueue
	cycles   [][]int32 // seen since the last call of learn
	steps    int64
	maxTails int
}

// A tail is a task at its latest start, and all that follows it.
type tail struct {
	start       int64
	value, best float64 // its own, and the highest of this task's tails so far
	task, next  int32   // next is the following task, or -1
	index       int32   // of the following tail among those of next
	memory      uint8   // the watched tasks that must not come directly before
}

const maxWatched = 7

var errTooManyTails = errors.New("too many tails")

func newRoute(in *core.Instance, from *pricer, maxTails int) *pricer {
	n := len(in.Tasks)
	r := &route{in: in, loads: in.Loads(), watched: make([][]int32, n), bit: make([]uint8, n*n), gains: make([]float64, n),
		tails: make([][]tail, n), richest: make([]float64, n<<maxWatched), maxTails: maxTails}
	p := newPricer(r, in, n)
	p.priceTasks(in, from.taskPrices(), r.leftOut)
	return p
}

func (r *route) leftOut(task int) bool { return r.loads[task] == 0 }

func (r *route) evaluate(ctx context.Context, prices, slopes []float64) (float64, error) {
	r.lambda, r.constant = prices, 0
	for i, price := range prices {
		task := &r.in.Tasks[i]
		if r.gains[i], slopes[i] = float64(task.Prize)-price, 0; task.First < task.End {
			r.constant, slopes[i] = r.constant+price, -1
		}
	}
	best, err := r.build(ctx)
	var path []int32
	for t := best; t.task >= 0 && err == nil; t = r.tails[t.next][t.index] {
		slopes[t.task]++
		if k := slices.Index(path, t.task); k >= 0 {
			r.cycles = append(r.cycles, slices.Clone(path[k:]))
			path = path[k+1:]
		}
		if path = append(path, t.task); len(path) > 2*maxWatched {
			path = path[1:]
		}
		if t.next < 0 {
			break
		}
	}
	return best.value + r.constant, err
}

// build makes the tails and returns the best. Only tasks with a gain take part: a schedule without
// its other tasks is a schedule too, and no poorer. Tails of those others are made by complete.
func (r *route) build(ctx context.Context) (tail, error) {
	var active []int32
	r.queue.reset(r.in.Span)
	for i, task := range r.in.Tasks {
		r.tails[i] = r.tails[i][:0]
		clear(r.richest[i<<maxWatched:][:1<<len(r.watched[i])])
		if r.gains[i] > 0 && task.First < task.End {
			active = append(active, int32(i))
			r.queue.push(tail{start: r.in.Latest(task.End - 1), value: r.gains[i], task: int32(i), next: -1})
		}
	}
	best, count := tail{task: -1}, 0
	for t, ok := r.queue.pop(); ok; t, ok = r.queue.pop() {
		r.steps += 8
		if !r.keep(t) {
			continue
		}
		if t.value > best.value {
			best = t
		}
		if count++; count > r.maxTails || r.queue.size > r.maxTails {
			return best, errTooManyTails
		} else if count%64 == 0 && ctx.Err() != nil {
			break
		}
		r.extend(t, active)
	}
	return best, ctx.Err()
}

// keep records a tail unless a kept one, which starts no sooner, is as rich and forbids no more.
func (r *route) keep(t tail) bool {
	richest := r.richest[int(t.task)<<maxWatched:][:1<<len(r.watched[t.task])]
	if t.value <= richest[t.memory] {
		return false
	}
	for superset := int(t.memory); superset < len(richest); superset = (superset + 1) | int(t.memory) {
		if t.value > richest[superset] {
			richest[superset] = t.value
		}
	}
	t.best = richest[len(richest)-1]
	r.tails[t.task] = append(r.tails[t.task], t)
	return true
}

func (r *route) extend(t tail, active []int32) {
	n := len(r.gains)
	r.steps += 3 * int64(len(active))
	index := int32(len(r.tails[t.task]) - 1)
	for _, i := range active {
		value, richest := t.value+r.gains[i], r.richest[int(i)<<maxWatched:]
		bit := r.bit[int(i)*n:]
		memory := bit[t.task]
		if value <= richest[memory] || i == t.task || t.memory&r.bit[int(t.task)*n+int(i)] != 0 {
			continue
		}
		for rest := t.memory; rest != 0; rest &= rest - 1 {
			memory |= bit[r.watched[t.task][bits.TrailingZeros8(rest)]]
		}
		if value <= richest[memory] {
			continue
		}
		if start, ok := r.in.LatestStart(int(i), t.start-r.in.Setup(int(i), int(t.task))-r.in.Tasks[i].Duration); ok {
			r.queue.push(tail{start: start, value: value, task: i, next: t.task, index: index, memory: memory})
		}
	}
}

// learn forbids the cycles of the latest routes, where all their tasks can watch one more.
func (r *route) learn() (learned bool) {
	n := len(r.gains)
	cycles := r.cycles[max(len(r.cycles)-int(T("cyc", 30)), 0):]
	slices.SortStableFunc(cycles, func(a, b []int32) int { return len(a) - len(b) })
	for _, cycle := range cycles {
		j := int(cycle[0])
		blind := slices.DeleteFunc(cycle[1:], func(i int32) bool { return r.bit[int(i)*n+j] != 0 })
		if slices.ContainsFunc(blind, func(i int32) bool { return len(r.watched[i]) == maxWatched }) {
			continue
		}
		for _, i := range blind {
			r.bit[int(i)*n+j], r.watched[i], learned = 1<<len(r.watched[i]), append(r.watched[i], int32(j)), true
		}
	}
	r.cycles = r.cycles[:0]
	return learned
}

func (r *route) taskPrices() []float64 { return r.lambda }
func (r *route) work() int64           { return r.steps }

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

func (r *route) rest(last int, at *position) float64 {
	if r.gains[last] > 0 {
		return max(r.from(last, at.end-r.in.Tasks[last].Duration, at.closed)-r.gains[last], 0)
	}
	return r.after(last, at.end, at.closed)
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

func (r *route) narrow(ctx context.Context, least float64) (*core.Instance, error) {
	// The tails of the mirror are the heads of routes. Each start of a slot has a best head and
	// a best tail, both of which change at few times.
	mirror := *r
	mirror.in, mirror.tails = r.in.Mirror(), make([][]tail, len(r.tails))
	if _, err := mirror.build(ctx); err != nil {
		return nil, err
	}
	r.steps, r.queue = mirror.steps, mirror.queue
	nobody := func(int) bool { return false }
	used := slices.Repeat([]span{noSpan}, len(r.in.Slots))
	for i, slot := range r.in.Slots {
		task, duration := slot.Task, r.in.TaskOf(i).Duration
		const pieces = 16
		width := (r.in.Latest(i)-slot.Release)/pieces + 1
		for first := slot.Release; first <= r.in.Latest(i); first += width {
			last := min(first+width-1, r.in.Latest(i))
			head := mirror.rest(task, &position{end: r.in.Span - last, closed: nobody})
			tail := r.rest(task, &position{end: first + duration, closed: nobody})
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
