package sweep

import (
	"cmp"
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
	cell    int64     // no task that takes part is quicker, so tails of one cell cannot hold each other
	watched [][]int32 // for each task, the tasks that a tail's memory stands for, bit by bit
	bit     []uint8   // [i*n+j]: the bit of j in i's memory, or 0
	links   [][]link  // for each task, those that can follow it, the likeliest first
	likely  []int     // how many of its links an estimate follows

	lambda   []float64
	gains    []float64
	constant float64
	tails    [][]tail  // for each task, by falling start
	richest  []float64 // for each task and memory, the best tail so far that remembers no more
	fresh    []tail
	cycles   [][]int32 // seen since the last call of learn
	steps    int64
	maxTails int
}

// A link is a task that can follow another.
type link struct {
	gap        int64 // from start to start
	task, used int32 // used counts its tails that were tried
}

// A tail is a task at its latest start, and all that follows it.
type tail struct {
	start       int64
	value, best float64 // its own, and the highest of this task's tails so far
	next, index int32   // the following task, or -1, and its tail
	memory      uint8   // the watched tasks that must not come directly before
}

const (
	maxWatched  = 7
	likelyLinks = 12
)

var errTooManyTails = errors.New("too many tails")

// routeLoads returns each task's load in whichever direction of time makes it less.
func routeLoads(in *core.Instance) []int64 {
	loads := in.Loads()
	for i, load := range in.Mirror().Loads() {
		loads[i] = min(loads[i], load)
	}
	return loads
}

// routeCell returns the width of a cell, and about how much work an exact evaluation is.
func routeCell(in *core.Instance) (cell, work int64) {
	n := int64(len(in.Tasks))
	cell = in.Span + 1
	for _, load := range routeLoads(in) {
		if load > in.Span/(64*n) {
			cell = min(cell, load)
		}
	}
	return cell, n * (int64(in.Freedom())/cell + n)
}

func newRoute(in *core.Instance, from *pricer, maxTails int) *pricer {
	n := len(in.Tasks)
	r := &route{in: in, loads: routeLoads(in), watched: make([][]int32, n), bit: make([]uint8, n*n), gains: make([]float64, n),
		tails: make([][]tail, n), richest: make([]float64, n<<maxWatched), maxTails: maxTails}
	r.cell, _ = routeCell(in)
	r.link()
	p := newPricer(r, in, n)
	p.priceTasks(in, from.taskPrices(), r.leftOut)
	return p
}

// link lists the tasks that can follow each, by the least time from its end to their start.
func (r *route) link() {
	in := r.in
	r.links, r.likely = make([][]link, len(in.Tasks)), make([]int, len(in.Tasks))
	waits := make([]int64, len(in.Tasks))
	for i, task := range in.Tasks {
		for j := range in.Tasks {
			gap := task.Duration + in.Setup(i, j)
			waits[j] = never
			for slot := task.First; slot < task.End && j != i; slot++ {
				if start, ok := in.EarliestStart(j, in.Slots[slot].Release+gap); ok {
					waits[j] = min(waits[j], max(gap, start-in.Latest(slot)))
				}
			}
			if waits[j] != never {
				r.links[i] = append(r.links[i], link{gap: gap, task: int32(j)})
			}
		}
		slices.SortStableFunc(r.links[i], func(a, b link) int { return cmp.Compare(waits[a.task], waits[b.task]) })
		r.likely[i] = min(len(r.links[i]), likelyLinks)
		r.steps += 40 * int64(len(in.Tasks))
	}
}

// promote makes estimates follow a link.
func (r *route) promote(from, to int32) {
	links := r.links[from]
	if k := slices.IndexFunc(links, func(l link) bool { return l.task == to }); k >= r.likely[from] {
		links[k], links[r.likely[from]] = links[r.likely[from]], links[k]
		r.likely[from]++
	}
}

func (r *route) leftOut(task int) bool { return r.loads[task] < r.cell }

func (r *route) evaluate(ctx context.Context, prices, slopes []float64, exact bool) (float64, error) {
	r.lambda, r.constant = prices, 0
	for i, price := range prices {
		task := &r.in.Tasks[i]
		if r.gains[i], slopes[i] = float64(task.Prize)-price, 0; task.First < task.End {
			r.constant, slopes[i] = r.constant+price, -1
		}
	}
	if err := r.build(ctx, exact); err != nil {
		return 0, err
	}
	best := tail{next: -1}
	for task, tails := range r.tails {
		for k := len(tails) - 1; k >= 0 && tails[k].best > best.value; k-- {
			if tails[k].value > best.value {
				best = tail{value: tails[k].value, next: int32(task), index: int32(k)}
			}
		}
	}
	var path []int32
	for t := best; t.next >= 0; t = r.tails[t.next][t.index] {
		slopes[t.next]++
		if exact && len(path) > 0 {
			r.promote(path[len(path)-1], t.next)
		}
		if k := slices.Index(path, t.next); k >= 0 {
			r.cycles = append(r.cycles, slices.Clone(path[k:]))
			path = path[k+1:]
		}
		if path = append(path, t.next); len(path) > 2*maxWatched {
			path = path[1:]
		}
	}
	return best.value + r.constant, nil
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
			return errTooManyTails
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

// learn forbids the cycles of the latest routes, where all their tasks can watch one more.
func (r *route) learn() (learned bool) {
	n := len(r.gains)
	cycles := r.cycles[max(len(r.cycles)-30, 0):]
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
