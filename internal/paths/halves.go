package paths

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
)

// A schedule that is to reach some prize can lose only so much of the best path's gain, and loses at most half of that
// on one side of a cut in time. A bound shows each loss as early as it can, though, so a search from either end would
// count the same loss. The schedule's crossing settles that: its first task with a gain that ends after the cut, at its
// start. Each side scores its own gains, and half of how much more can follow the crossing than can precede it, or the
// other way round. So the two scores add up to the gains of the schedule, whichever crossing it has.

// A Half bounds the score of the side on which a search begins: the forward one, or the mirror's.
type Half struct {
	Best float64
	Cut  int64 // each task with a gain that comes before the crossing has ended by then

	outlook   *Outlook // of paths that end in a crossing
	crossings []kept   // for each task
}

// An end of a path is a crossing, with its part of the score.
type end struct {
	start int64
	score float64
}

// cutShare is the part of the best path's gain that lies before the cut.
const cutShare = 0.45

// Halves returns that of an outlook and that of its mirror, and how far the scores of a schedule that is worth aim can
// fall short of the two best together. The halves are nil if time falls into several stretches, if such a schedule need
// not cross the cut, or if the tails do not fit.
func (o *Outlook) Halves(ctx context.Context, mirror *Outlook, aim int64, maxBytes int64) (halves []*Half, slack float64, work int64, err error) {
	if len(o.views) != 1 || len(mirror.views) != 1 || !slices.Equal(o.prices, mirror.prices) {
		return nil, 0, 0, nil
	}
	c := newCutting(o, mirror, aim)
	if c.before >= c.least {
		return nil, 0, 0, nil
	}
	slack = 4*o.Margin - c.least - 2*c.lift
	for side, ends := range c.ends() {
		whole, h := []*Outlook{o, mirror}[side], &Half{Cut: []int64{c.cut, o.in.Span - c.cut}[side]}
		f := whole.finder(false, maxBytes)
		f.adoptPairs(whole)
		q := Query{Ranges: slices.Clone(whole.ranges), Prices: f.pricesOf(whole), ends: ends, ShowBelow: math.Inf(1), Show: func(shown *Outlook) { h.outlook = shown }}
		for i, slot := range whole.in.Slots {
			q.Ranges[i].Last = min(q.Ranges[i].Last, h.Cut-slot.Duration)
		}
		_, err = f.Bound(ctx, q)
		if work += f.work; err != nil || h.outlook == nil {
			return nil, 0, work, err
		}
		h.Best, h.crossings = h.outlook.After(0), byTask(whole.in, ends)
		halves, slack = append(halves, h), slack+h.Best
	}
	return halves, slack, work, nil
}

// byTask keeps the ends of each task's slots as its front.
func byTask(in *core.Instance, ends [][]end) []kept {
	fronts := make([]kept, len(in.Tasks))
	for i, task := range in.Tasks {
		var tails []tail
		for _, e := range slices.Concat(ends[task.First:task.End]...) {
			tails = append(tails, tail{start: e.start, value: e.score})
		}
		fronts[i] = keep(ordered(tails), nil)
	}
	return fronts
}

// Crosses reports whether a task can add some score as the crossing, from a start on.
func (h *Half) Crosses(task int, start int64, need float64) bool {
	return h.crossings[task].from(start, need, 0) >= need
}

// Gain returns what a task adds to the score. It is rounded up so that sums are exact, in any order.
func (h *Half) Gain(task int) float64 {
	_, exponent := math.Frexp(h.outlook.Margin)
	gain := max(float64(h.outlook.in.Tasks[task].Prize)-h.outlook.prices[task], 0)
	return math.Ldexp(math.Ceil(math.Ldexp(gain, -exponent)), exponent)
}

// Rest bounds what can still add to the score after a task with a gain. Below need, the bound may be loose.
func (h *Half) Rest(last int, end int64, need float64, closed func(task int) bool) float64 {
	return h.outlook.Rest(last, end, need, closed)
}

// A cutting is what the crossings are scored by.
type cutting struct {
	*Outlook
	tails, heads *view
	cut          int64
	least        float64 // the gain that a schedule needs
	before       float64 // the most that it can gain before the cut
	lift         float64 // of each score, so that no path does better without a crossing
}

func newCutting(o, mirror *Outlook, aim int64) *cutting {
	c := &cutting{Outlook: o, tails: &o.views[0], heads: &mirror.views[0], lift: o.views[0].best}
	c.least = float64(aim) - o.refund - 2*o.Margin
	for i := range o.in.Tasks {
		if Runs(o.in, i, o.ranges) {
			c.least -= o.prices[i]
		}
	}
	for _, front := range c.tails.fronts {
		if k := slices.IndexFunc(front.tails, func(t tail) bool { return t.value >= (1-cutShare)*c.tails.best }); k >= 0 {
			c.cut = max(c.cut, front.tails[k].start)
		}
	}
	for g := range c.heads.fronts {
		c.before = max(c.before, c.heads.fronts[g].from(o.in.Span-c.cut, 0, 0))
	}
	return c
}

// ends returns for each side and slot the crossings that are rich enough, by falling start.
func (c *cutting) ends() [2][][]end {
	forward, backward := make([][]end, len(c.in.Slots)), make([][]end, len(c.in.Slots))
	for i, slot := range c.in.Slots {
		gain, r := float64(slot.Prize)-c.prices[slot.Task], c.ranges[i]
		if r.First = max(r.First, c.cut-slot.Duration+1); gain <= 0 || !r.Open() {
			continue
		}
		tails, heads := &c.tails.fronts[c.tails.groupOf[slot.Task]], &c.heads.fronts[c.heads.groupOf[slot.Task]]
		turn, twin := c.in.Span-slot.Duration, c.in.MirrorSlot(i)
		for _, level := range levels(r, tails, heads, turn) {
			after, before := tails.from(level.First, 0, 0), min(heads.from(turn-level.Last, 0, 0)-gain, c.before)
			if before+after >= c.least {
				forward[i] = append(forward[i], end{level.Last, c.lift + (after-before)/2})
				backward[twin] = append(backward[twin], end{turn - level.First, c.lift + gain + (before-after)/2})
			}
		}
		slices.Reverse(forward[i])
	}
	return [2][][]end{forward, backward}
}

// levels divides a range wherever a task's best tail or best head changes. A head starts at turn less the task's start.
func levels(r Range, tails, heads *kept, turn int64) (parts []Range) {
	firsts := []int64{r.Last + 1}
	for _, t := range tails.tails {
		if t.value == t.best {
			firsts = append(firsts, t.start+1)
		}
	}
	for _, t := range heads.tails {
		if t.value == t.best {
			firsts = append(firsts, turn-t.start)
		}
	}
	slices.Sort(firsts)
	for _, first := range firsts {
		if r.First < first && first <= r.Last+1 {
			parts, r.First = append(parts, Range{r.First, first - 1}), first
		}
	}
	return parts
}
