package price

import (
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/internal/util/queue"
	"prizecut/internal/util/whole"
	"prizecut/solver/internal/clauses"
)

// A tree branches on what the mean of the paths leaves open: whether a job runs, in which slot, and when. It takes the
// branch with the highest bound, and follows it down. Where the paths leave nothing open, clause learning ends it.
type tree struct {
	*root
	open          queue.Queue[*branch]
	passed        int64 // the value of a plan that the shared state has not taken
	bytes         int64
	tried         int64 // the work when clause learning last tried the whole model
	began, wasted int64 // the work before the tree, and that of clause learning which has not paid
}

// A branch is a model after a fixing, with one more decision.
type branch struct {
	*fixing
	decision
}

// A fixing holds the slots that a parent has left open, and its prices.
type fixing struct {
	slots    []opening
	required []bool
	prices   []float64
	bound    float64
}

type opening struct {
	slot                      int32
	release, latest, deadline int64
}

// A decision keeps one side of a choice.
type decision struct {
	kind  choice
	index int // of a job or a slot
	at    int64
	above bool
}

type choice int

const (
	runs   choice = iota // the job; above is yes
	takes                // the job, that slot
	starts               // the job, after some time
	undivided
)

func (t *tree) target() int64 { return max(t.w.Target(), t.m.Above(t.passed)) }

func (t *tree) branch() {
	r := t.root
	t.began, t.wasted = r.w.Work, 0
	next := t.divide(r.descent)
	for !r.w.Closed() && t.bytes < r.w.MaxBytes {
		bound := float64(t.passed)
		if next == nil && t.open.Len() > 0 {
			_, next = t.open.Pop()
			t.bytes -= next.size()
		}
		if next != nil {
			bound = max(bound, next.bound)
		}
		if t.open.Len() > 0 {
			bound = max(bound, float64(-t.open.Least()))
		}
		r.w.Tighten(r.m.Floor(bound))
		if next == nil {
			return
		}
		r.w.Promise = 0.3 + 3*(r.least-bound)/(r.least-float64(t.target()-r.m.Unit))
		next = t.visit(next)
		t.tryWhole()
		if r.least-float64(r.w.Target()) < 0.75*r.fixedAt { // a better plan fixes more at the root
			r.publish(true)
		}
	}
}

// tryWhole lets clause learning try the whole model each time that the work has doubled, unless it does so as an
// engine. Branching on times alone could take a step for each unit.
func (t *tree) tryWhole() {
	work := t.w.Work
	if !t.w.Without["clause-learning"] || t.w.Without["branching"] || work < 2*t.tried+10*shared.Millisecond {
		return
	}
	t.tried = work
	if t.finish(t.w.Narrowed(), t.w.Prices(), work/4) {
		t.w.Tighten(t.passed)
	}
}

func (b *branch) size() int64 { return int64(40*len(b.slots) + 9*len(b.prices)) }

// visit bounds a branch, and returns the child to go on with, if any.
func (t *tree) visit(b *branch) *branch {
	m := b.model(t.w.Narrowed())
	t.w.Spend(100 * len(m.Slots))
	if b.bound < float64(t.target()) || m.Impossible() {
		return nil
	}
	relaxed := newRelaxation(m, t.rows, t.memory, t.spacing, t.w.Meter)
	d := newDescent(relaxed, newStride(relaxed, slices.Clone(b.prices)), b.prices)
	d.pace = tuning.branchPace * d.gap(t.target()) / math.Sqrt(float64(len(m.Jobs)))
	for rounds := 0; d.least >= float64(t.target()); rounds++ {
		if rounds >= tuning.branchRounds && math.Abs(d.gain)+d.noise < tuning.refined*d.gap(t.target()) ||
			rounds >= 4*tuning.branchRounds {
			if d.owed > 0 {
				d.try(d.mean, true)
			}
			d.least = min(d.least, b.bound)
			return t.divide(d)
		}
		d.round(t.target())
	}
	return nil
}

// divide fixes what a descent can, keeps one of its two children for later, and returns the other.
func (t *tree) divide(d *descent) *branch {
	bound := d.least
	d.recentre()
	m, _ := d.fix(t.target())
	if m.Impossible() || d.bound < float64(t.target()) {
		return nil
	}
	t.filler.Fill(d.likelyRuns())
	choice := d.choose(m)
	prices := &shared.Prices{Bound: d.bound, Jobs: d.centre[:len(m.Jobs)]}
	if choice.kind == undivided && !t.finish(m, prices, never) { // it does not fit in memory, so its bound stays
		t.passed, t.bytes = max(t.passed, m.Floor(d.bound)), never
	}
	// Paths may leave a rule out that no branch mends. So clause learning gets a part of the work,
	// and more while it succeeds.
	if choice.kind == undivided ||
		4*t.wasted <= t.w.Work-t.began && t.finish(m, prices, max((t.w.Work-t.began)/8, shared.Millisecond/4)) {
		return nil
	}
	f := &fixing{prices: d.centre, bound: min(bound, d.bound)}
	for i, s := range m.AllOpen {
		f.slots = append(f.slots, opening{int32(i), s.Release, s.Latest, s.Deadline})
	}
	for _, job := range m.Jobs {
		f.required = append(f.required, job.Required)
	}
	other := &branch{f, choice}
	other.above = !other.above
	t.open.Push(-t.m.Floor(f.bound), other)
	t.bytes += other.size()
	return &branch{f, choice}
}

// finish finds the best plan of a narrowed model by clause learning, and reports whether it could within some work.
func (t *tree) finish(m *model.Model, prices *shared.Prices, work int64) bool {
	own := shared.New(m)
	own.Demand(t.target())
	own.SetPrices(prices)
	own.Fault = t.w.Fault
	own.Changed = func(_ string, isPlan bool) {
		if plan, _, _ := own.Best(); isPlan {
			value, _ := t.w.Offer(plan)
			t.passed = max(t.passed, value)
		}
	}
	before := t.w.Work
	if !own.Closed() {
		t.w.On(own).Within(work, clauses.Run)
	}
	if own.Closed() {
		before += (t.w.Work - before) / 2
	}
	t.wasted += t.w.Work - before
	return own.Closed()
}

// model returns a form of another with the branch's slots.
func (b *branch) model(narrowed *model.Model) *model.Model {
	m := narrowed.Clone()
	for i, rest := 0, b.slots; i < len(m.Slots); i++ {
		s := &m.Slots[i]
		if len(rest) == 0 || int(rest[0].slot) != i {
			s.Close()
			continue
		}
		s.Deadline = min(s.Deadline, rest[0].deadline)
		s.Narrow(rest[0].release, rest[0].latest)
		rest = rest[1:]
	}
	for j, required := range b.required {
		m.Jobs[j].Required = m.Jobs[j].Required || required
	}
	b.apply(m)
	m.Propagate()
	return m
}

func (c decision) apply(m *model.Model) {
	job := c.index
	if c.kind == takes {
		job = m.Slots[c.index].Job
	}
	m.Jobs[job].Required = m.Jobs[job].Required || c.above && c.kind != starts
	for i, s := range m.OpenSlots(job) {
		switch {
		case c.kind == runs && !c.above, c.kind == takes && c.above != (i == c.index):
			s.Close()
		case c.kind == starts && c.above:
			s.Narrow(c.at+m.Lattice, never)
		case c.kind == starts:
			s.Narrow(-never, c.at)
		}
	}
}

// likelyRuns returns the slots that the mean of the paths takes most of, at their mean starts.
func (d *descent) likelyRuns() (plan model.Plan) {
	shares := d.slotShares()
	for i, own := range shares {
		if s := &d.m.Slots[i]; own.amount > 0.5 {
			machine, _ := d.m.MachinesFor(s)
			start := min(s.Release+int64(own.start/own.amount), s.Latest) / d.m.Lattice * d.m.Lattice
			length := min(s.Duration+int64(own.extra/own.amount), s.Deadline-start, s.Duration+s.Extra)
			plan = append(plan, model.Run{Slot: i, Machine: machine, Start: max(start, s.Release), Length: length})
		}
	}
	slices.SortStableFunc(plan, func(a, b model.Run) int { return int(a.Start - b.Start) })
	for k := range plan {
		if s := &d.m.Slots[plan[k].Slot]; s.Lane != none && d.m.Jobs[s.Job].Machine == none {
			plan[k].Machine = none
		}
	}
	d.m.AssignMachines(plan)
	return plan
}

func (d *descent) slotShares() []share {
	shares := make([]share, len(d.m.Slots))
	for k, own := range d.shares {
		s := &shares[d.nodes[k].index]
		*s = share{s.amount + own.amount, s.start + own.start, s.square + own.square, s.extra + own.extra}
	}
	return shares
}

// choose returns the decision that the mean of the paths is least sure of, for what is at stake, with its likelier
// side. The model is what fixing has left.
func (d *descent) choose(m *model.Model) decision {
	const sure = 0.1
	shares, best, highest := d.slotShares(), decision{kind: undivided}, 0.0
	consider := func(c decision, doubt, stake float64) {
		if score := doubt * stake; doubt > sure && score > highest {
			best, highest = c, score
		}
	}
	for j := range m.Jobs {
		var all share
		var stake float64
		slots, extent := 0, m.Extent(j)
		for i, s := range m.OpenSlots(j) {
			own, from := shares[i], float64(d.m.Slots[i].Release-extent.First)
			all = share{amount: all.amount + own.amount, start: all.start + own.start + own.amount*from,
				square: all.square + own.square + 2*from*own.start + own.amount*from*from}
			slots, stake = slots+1, max(stake, float64(s.Duration+s.Extra+m.Grain))
		}
		if all.amount < sure {
			continue
		}
		if !m.Jobs[j].Required {
			consider(decision{runs, j, 0, all.amount > 0.5}, min(all.amount, 1-all.amount), 4*stake)
		}
		for i := range m.OpenSlots(j) {
			if own := shares[i].amount / max(all.amount, 1); slots > 1 {
				consider(decision{takes, i, 0, own > 0.5}, min(own, 1-own), stake)
			}
		}
		mean := all.start / all.amount
		spread := math.Sqrt(max(all.square/all.amount-mean*mean, 0))
		if at := whole.FloorDiv(extent.First+int64(mean), m.Lattice) * m.Lattice; extent.First <= at &&
			at < extent.Last {
			consider(decision{starts, j, at, false}, min(all.amount, 1)*spread/(spread+stake)*tuning.timeBranching,
				stake)
		}
	}
	return best
}
