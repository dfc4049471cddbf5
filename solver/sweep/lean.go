package sweep

import "prizecut/internal/core"

// A price is a task's worth only where it is used as the relaxation's mix of paths uses it. A label
// that has run a task which the mix wants later, or put off one which the mix has run, will fall short
// of its bound, by about the square of the shares. So among very many labels with much the same bound,
// a pass leans toward those that agree with the mix. That only ranks labels, and never drops one from a proof.
type lean struct {
	weights []float64 // for each entry, what its being open adds to a rank in the bucket in hand
	turns   [][]turn  // for each bucket
	now     int       // the bucket in hand
	ahead   []float64 // of the label in hand: its open weights in that bucket, and in each later one so far
	next    []*turn   // for each entry, its first turn to come
}

// A turn changes the weight of an entry from some bucket on.
type turn struct {
	entry  int32
	bucket int
	change float64
	next   *turn // of the same entry
}

// stiffness is what a label loses by a task wholly out of place, as a part of the mean prize.
const stiffness = 0.1

// newLean returns nil, which leans nowhere, if the pass has no mix.
func (p *pass) newLean() *lean {
	if len(p.mix) == 0 {
		return nil
	}
	n := len(p.entries)
	l := &lean{weights: make([]float64, n), turns: make([][]turn, len(p.buckets)+1), next: make([]*turn, n), now: -1}
	after := func(t int64) int { return min(int((t-1<<p.shift/2)>>p.shift)+1, len(p.buckets)) }
	uses, total := make([][]core.Use, len(l.turns)), make([]float64, n)
	for _, use := range p.mix {
		if k := p.entryOf[use.Task]; k >= 0 {
			b := after(min(use.Start, p.entries[k].last))
			uses[b], total[k] = append(uses[b], use), total[k]+use.Share
		}
	}
	var unit float64
	for _, e := range p.entries {
		unit += stiffness * float64(e.prize) / float64(n)
	}
	past, weights := make([]float64, n), make([]float64, n)
	set := func(k int32, b int) {
		e, weight := &p.entries[k], 0.0
		if earlier, later := min(past[k], 1), min(total[k]-past[k], 1); b < after(e.last) {
			weight = unit*later*later - min(unit*earlier, max(e.price, 0))*earlier // it can always be left out
		}
		if weight != weights[k] {
			l.turns[b], weights[k] = append(l.turns[b], turn{entry: k, bucket: b, change: weight - weights[k]}), weight
		}
	}
	for k, e := range p.entries {
		set(int32(k), 0)
		uses[after(e.last)] = append(uses[after(e.last)], core.Use{Task: int(e.task)})
	}
	for b := range uses {
		for _, use := range uses[b] {
			past[p.entryOf[use.Task]] += use.Share
		}
		for _, use := range uses[b] {
			set(p.entryOf[use.Task], b)
		}
	}
	for b := len(l.turns) - 1; b >= 0; b-- {
		for i := range l.turns[b] {
			t := &l.turns[b][i]
			t.next, l.next[t.entry] = l.next[t.entry], t
		}
	}
	p.work += 20*int64(len(p.mix)) + 10*int64(len(uses))
	return l
}

// advance takes a later bucket in hand.
func (l *lean) advance(bucket int) {
	for ; l != nil && l.now < bucket; l.now++ {
		for _, t := range l.turns[l.now+1] {
			l.weights[t.entry] += t.change
			if first := l.next[t.entry]; first != nil {
				l.next[t.entry] = first.next
			}
		}
	}
}

// enter takes a label in hand, by its open entries.
func (l *lean) enter(members []int32) {
	if l == nil {
		return
	}
	var sum float64
	for _, k := range members {
		sum += l.weights[k]
	}
	l.ahead = append(l.ahead[:0], sum)
}

// of returns the lean of the label in hand, once it has run an entry that ends in some bucket.
func (l *lean) of(open set, k int32, bucket int) float64 {
	if l == nil {
		return 0
	}
	return l.after(open, k, bucket)
}

func (l *lean) after(open set, k int32, bucket int) float64 {
	for len(l.ahead) <= bucket-l.now {
		sum := l.ahead[len(l.ahead)-1]
		for _, t := range l.turns[l.now+len(l.ahead)] {
			if open.has(int(t.entry)) {
				sum += t.change
			}
		}
		l.ahead = append(l.ahead, sum)
	}
	sum := l.ahead[bucket-l.now] - l.weights[k]
	for t := l.next[k]; t != nil && t.bucket <= bucket; t = t.next {
		sum -= t.change
	}
	return sum
}
