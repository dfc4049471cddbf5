package sweep

import (
	"slices"

	"prizecut/internal/bitset"
	"prizecut/internal/core"
)

// A lean ranks the very many labels that have much the same bound. Prices are right for the relaxation's
// mix of paths. A label that has run a task which the mix runs later, or put off one which the mix has run,
// will fall short of its bound, by about the square of that share. Only a pass that cuts labels off feels this.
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
const stiffness = 0.07

// newLean returns nil, which leans nowhere, if the pass has no mix.
func (p *pass) newLean() *lean {
	if len(p.mix) == 0 {
		return nil
	}
	l := &lean{weights: make([]float64, len(p.entries)), turns: p.turns(), next: make([]*turn, len(p.entries)), now: -1}
	for _, turns := range slices.Backward(l.turns) {
		for i := range turns {
			t := &turns[i]
			t.next, l.next[t.entry] = l.next[t.entry], t
		}
	}
	p.work += 20*int64(len(p.mix)) + 10*int64(len(l.turns))
	return l
}

// bucketAfter returns the first bucket whose middle is later than a time.
func (p *pass) bucketAfter(t int64) int {
	half := int64(1) << p.shift / 2
	return min(int((max(t, 0)-half)>>p.shift)+1, len(p.buckets))
}

// turns follows the mix through the buckets. An entry weighs for what the mix runs of it later, and against
// what it has run, but no more than its price, since it can be left out. Past its last start it weighs nothing.
func (p *pass) turns() [][]turn {
	type course struct{ earlier, later, weight float64 }
	courses, uses := make([]course, len(p.entries)), make([][]core.Use, len(p.buckets)+1)
	for _, use := range p.mix {
		if k := p.entryOf[use.Task]; k >= 0 {
			b := p.bucketAfter(min(use.Start, p.entries[k].last))
			uses[b], courses[k].later = append(uses[b], use), courses[k].later+use.Share
		}
	}
	var unit float64
	for _, e := range p.entries {
		unit += stiffness * float64(e.prize) / float64(len(p.entries))
		for _, b := range []int{0, p.bucketAfter(e.last)} { // its first weight and its last are due without any use
			uses[b] = append(uses[b], core.Use{Task: int(e.task)})
		}
	}
	turns := make([][]turn, len(uses))
	for b := range uses {
		for _, use := range uses[b] {
			c := &courses[p.entryOf[use.Task]]
			c.earlier, c.later = c.earlier+use.Share, c.later-use.Share
		}
		for _, use := range uses[b] {
			k, weight := p.entryOf[use.Task], 0.0
			e, c := &p.entries[k], &courses[k]
			if earlier, later := min(c.earlier, 1), min(c.later, 1); b < p.bucketAfter(e.last) {
				weight = unit*later*later - min(unit*earlier, max(e.price, 0))*earlier
			}
			if weight != c.weight {
				turns[b], c.weight = append(turns[b], turn{entry: k, bucket: b, change: weight - c.weight}), weight
			}
		}
	}
	return turns
}

// advance takes a later bucket in hand.
func (l *lean) advance(bucket int) {
	for ; l != nil && l.now < bucket; l.now++ {
		for _, t := range l.turns[l.now+1] {
			l.weights[t.entry], l.next[t.entry] = l.weights[t.entry]+t.change, t.next
		}
	}
}

// weight returns what an open entry adds to a rank in the bucket in hand.
func (l *lean) weight(k int32) float64 {
	if l == nil {
		return 0
	}
	return l.weights[k]
}

// enter takes a label in hand, by the weight of its open entries.
func (l *lean) enter(weight float64) {
	if l != nil {
		l.ahead = append(l.ahead[:0], weight)
	}
}

// of returns the lean of the label in hand, once it has run an entry that ends in some bucket.
func (l *lean) of(open bitset.Set, k int32, bucket int) float64 {
	if l == nil {
		return 0
	}
	return l.after(open, k, bucket)
}

func (l *lean) after(open bitset.Set, k int32, bucket int) float64 {
	for len(l.ahead) <= bucket-l.now {
		sum := l.ahead[len(l.ahead)-1]
		for _, t := range l.turns[l.now+len(l.ahead)] {
			if open.Has(t.entry) {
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
