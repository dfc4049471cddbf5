package schedule

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// The search over the next task meets a clash that lies late in time once for each order of the
// earlier tasks. This one goes straight to the clash: it orders two jobs that overlap, narrows all
// windows by that, and prefers jobs that have often been left without room.

// A span is the starts that a job has left.
type span struct{ first, last int64 }

// A pairSearch works on jobs of one machine, which all take some time.
type pairSearch struct {
	*BranchAndBound
	gaps   []int64 // from start to start, for each pair
	blame  []float64
	orders [][2]int // chosen so far
	ranked []int    // for edges
	ends   []int64
}

func (s *BranchAndBound) newPairSearch() *pairSearch {
	n := len(s.jobs)
	p := &pairSearch{BranchAndBound: s, blame: slices.Repeat([]float64{1}, n), ends: make([]int64, n)}
	for i, a := range s.jobs {
		for _, b := range s.jobs {
			p.gaps = append(p.gaps, a.duration+s.setup(a.slot, b.slot))
		}
		p.ranked = append(p.ranked, i)
	}
	return p
}

// run appends the jobs to the sequence, unless they cannot all run or it is stopped.
func (p *pairSearch) run(ctx context.Context) bool {
	spans := make([]span, len(p.jobs))
	for i, j := range p.jobs {
		spans[i] = span{j.release, j.latest}
	}
	p.orders = p.orders[:0]
	return p.branch(ctx, spans)
}

func (p *pairSearch) branch(ctx context.Context, spans []span) bool {
	if !p.narrow(ctx, spans) {
		return false
	}
	a, b, done := p.dispatch(spans)
	if done {
		return true
	}
	if a < 0 {
		a, b = p.clash(spans)
	}
	if a < 0 {
		slices.SortFunc(p.ranked, func(a, b int) int { return cmp.Compare(spans[a].first, spans[b].first) })
		for _, i := range p.ranked {
			p.sequence = append(p.sequence, p.place(&p.jobs[i], spans[i].first))
		}
		return true
	}
	for _, order := range [2][2]int{{a, b}, {b, a}} {
		if p.orders = append(p.orders, order); p.branch(ctx, slices.Clone(spans)) {
			return true
		}
		p.orders = p.orders[:len(p.orders)-1]
	}
	return false
}

// dispatch always runs the most urgent job that is ready (Schrage). If one is late, it returns that and
// the job that kept it waiting (Carlier), or -1 if resources did.
func (p *pairSearch) dispatch(spans []span) (late, culprit int, done bool) {
	n, order := len(spans), p.ranked
	ready := p.ends
	for i, s := range spans {
		ready[i] = s.first
	}
	deadline := func(i int) int64 { return spans[i].last + p.jobs[i].duration }
	p.work += int64(n * n)
	for k := range order {
		next := slices.MinFunc(order[k:], func(a, b int) int {
			return cmp.Or(cmp.Compare(ready[a], ready[b]), cmp.Compare(deadline(a), deadline(b)))
		})
		order[k+slices.Index(order[k:], next)], order[k] = order[k], next
		if ready[next] > spans[next].last {
			for ; k > 0 && ready[order[k-1]]+p.jobs[order[k-1]].duration == ready[order[k]]; k-- {
				if deadline(order[k-1]) > deadline(next) &&
					spans[next].first+p.gaps[next*n+order[k-1]] > spans[order[k-1]].first {
					return next, order[k-1], false
				}
			}
			return -1, -1, false
		}
		for _, i := range order[k+1:] {
			ready[i] = max(ready[i], ready[next]+p.gaps[next*n+i])
		}
	}
	for _, i := range order {
		p.sequence = append(p.sequence, p.place(&p.jobs[i], ready[i]))
	}
	return -1, -1, true
}

// clash returns two jobs that overlap at their first starts, in the order that leaves more room, or -1.
func (p *pairSearch) clash(spans []span) (first, second int) {
	n, least := len(spans), math.Inf(1)
	first, second = -1, -1
	for i, a := range spans {
		for k, b := range spans[:i] {
			if a.first+p.gaps[i*n+k] <= b.first || b.first+p.gaps[k*n+i] <= a.first {
				continue
			}
			ahead, behind := b.last-a.first-p.gaps[i*n+k], a.last-b.first-p.gaps[k*n+i]
			if score := float64(ahead+behind+1) / (p.blame[i] + p.blame[k]); score < least {
				if least, first, second = score, i, k; behind > ahead {
					first, second = k, i
				}
			}
		}
	}
	return first, second
}

// narrow applies the orders that are chosen or forced, and reports whether each job still has a start.
func (p *pairSearch) narrow(ctx context.Context, spans []span) bool {
	n, changed, fits := len(spans), true, true
	put := func(i, k int) {
		a, b, gap := &spans[i], &spans[k], p.gaps[i*n+k]
		if a.first+gap > b.last {
			p.blame[i], p.blame[k], fits = p.blame[i]+1, p.blame[k]+1, false
		} else if a.first+gap > b.first || b.last-gap < a.last {
			b.first, a.last, changed = max(b.first, a.first+gap), min(a.last, b.last-gap), true
		}
	}
	for changed && fits {
		changed, p.work = false, p.work+int64(n*n)
		for _, order := range p.orders {
			put(order[0], order[1])
		}
		for i := 0; i < n && fits; i++ {
			for k := range n {
				if k != i && spans[i].first+p.gaps[i*n+k] > spans[k].last {
					put(k, i)
				}
			}
		}
		for turn := 0; turn < 2 && fits && (turn == 1 || !changed); turn++ { // forward, and with time mirrored
			moved, room := p.edges(spans)
			changed, fits = changed || moved, room
			for i, s := range spans {
				spans[i] = span{-s.last - p.jobs[i].duration, -s.first - p.jobs[i].duration}
			}
		}
		if p.stopped(ctx) {
			return false
		}
	}
	return fits
}

// edges delays each job that must run after all of a set that is due earlier (edge finding, as
// Nuijten has it). It reports whether it did, and whether each such set has room.
func (p *pairSearch) edges(spans []span) (moved, room bool) {
	slices.SortFunc(p.ranked, func(a, b int) int { return cmp.Compare(spans[a].first, spans[b].first) })
	p.work += 3 * int64(len(spans)*len(spans))
	delayed := slices.Clone(spans)
	deadline := func(i int) int64 { return spans[i].last + p.jobs[i].duration }
	for k := range spans {
		due, load, end := deadline(k), int64(0), int64(math.MinInt64/2)
		for at, i := range slices.Backward(p.ranked) {
			if deadline(i) <= due {
				load += p.jobs[i].duration
				if end = max(end, spans[i].first+load); end > due {
					p.blame[i], p.blame[k] = p.blame[i]+1, p.blame[k]+1
					return false, false
				}
			}
			p.ends[at] = end
		}
		earlier := int64(math.MinInt64 / 2) // the end of the sets that begin before the job in hand
		for at, i := range p.ranked {
			switch duration := p.jobs[i].duration; {
			case deadline(i) <= due:
				earlier, load = max(earlier, spans[i].first+load), load-duration
			case earlier+duration > due:
				delayed[i].first = max(delayed[i].first, end)
			case spans[i].first+load+duration > due:
				delayed[i].first = max(delayed[i].first, p.ends[at])
			}
		}
	}
	moved = !slices.Equal(spans, delayed)
	copy(spans, delayed)
	return moved, !slices.ContainsFunc(spans, func(s span) bool { return s.first > s.last })
}
