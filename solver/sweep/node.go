package sweep

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"prizecut/internal/core"
)

// A node is the instance, or a part of its schedules, with prices of its own.
type node struct {
	sweep  *Sweep
	in     *core.Instance // less the starts that cannot beat the best schedule
	pricer *pricer
	bound  int64 // on its schedules that beat the best

	noRoute    bool // the tails of that relaxation did not fit
	steps      int
	width      int
	lastSearch int64 // its work
}

const (
	firstWidth = 3
	widening   = 4
	// leastSteps is the fewest steps of pricing between two searches.
	leastSteps = 20
)

func (n *node) floor() int64 { return n.sweep.board.Floor() }
func (n *node) closed() bool { return n.bound <= n.floor() }

// maxSize is the most arcs and prices that a grid may have.
func (n *node) maxSize() int64 { return min(n.sweep.maxBytes/200, 1<<23) }

// reprice improves the bound, and narrows the instance.
func (n *node) reprice(ctx context.Context) error {
	n.choose()
	err := n.price(ctx)
	if errors.Is(err, errTooManyTails) {
		n.pricer, n.noRoute = newFlat(n.in), true
		err = n.price(ctx)
	}
	n.steps++
	return err
}

// choose moves on to a stronger relaxation, once the work so far is in proportion to its cost.
// Small instances are often closed before that.
func (n *node) choose() {
	if n.pricer == nil {
		n.pricer = newFlat(n.in)
		return
	}
	// A relaxation is due when the work covers so many evaluations, or after a few searches.
	due := func(size, evaluations int64) bool {
		return size <= n.maxSize() && (size*evaluations <= n.sweep.work+n.lastSearch || n.steps >= 4)
	}
	switch current := n.pricer.relaxation.(type) {
	case *flat:
		if n.in.HasMatrix() {
			if _, work := routeCell(n.in); !n.noRoute && due(work/8, 2000) {
				n.pricer = newRoute(n.in, n.pricer, int(n.maxSize()/2))
			}
			return
		}
		loads := n.in.Loads()
		slices.Sort(loads)
		// A typical task starts out 16 to 32 cells long or, where that is too large a grid, 4 to 8.
		typical := bits.Len64(uint64(loads[len(loads)/2]))
		shift := max(typical-5, 0)
		for shift < typical-3 && gridSize(n.in, shift) > n.maxSize() {
			shift++
		}
		if due(gridSize(n.in, shift), 100) {
			n.pricer = newGrid(n.in, shift, n.pricer)
		}
	case *grid:
		shift := max(current.shift-1, 0)
		if size := gridSize(n.in, shift); shift < current.shift && size <= min(n.maxSize(), (n.sweep.work+n.lastSearch)/50) {
			n.pricer = newGrid(n.in, shift, n.pricer)
		}
	}
}

// price steps for about as long as the last search took, and then narrows the instance.
func (n *node) price(ctx context.Context) error {
	p := n.pricer
	defer n.charge()
	if p.trial == nil {
		if err := n.settle(ctx); err != nil || n.closed() || slices.Max(p.slopes) <= 0 && p.bound >= p.prizes {
			return err // which includes that nothing is overused, and so worth a price
		}
	}
	if p.stalled() {
		p.pace = 0.03
	}
	tasks := int64(len(n.in.Tasks))
	if err := n.descend(ctx, leastSteps, max(n.lastSearch, tasks*tasks)); err != nil || n.closed() {
		return err
	}
	in, err := p.narrow(ctx, float64(n.floor()+1)-p.margin())
	if err != nil || in == n.in {
		return err
	}
	if n.in = in; len(in.Slots) == 0 || in.Impossible() {
		n.bound = -1
	} else if n == n.sweep.root && !n.sweep.backward {
		n.sweep.board.Narrow(in)
	}
	return n.settle(ctx)
}

// descend takes at least so many steps and does at least so much work, unless it stalls or the
// bound is low enough, and then settles.
func (n *node) descend(ctx context.Context, steps int, work int64) error {
	p := n.pricer
	r, isRoute := p.relaxation.(*route)
	for step, until := 1, p.work()+work; !p.stalled() && p.bound >= float64(n.floor()+1) && (step <= steps || p.work() < until); step++ {
		if err := p.step(ctx, float64(n.floor())); err != nil {
			return err
		}
		if isRoute && step%10 == 0 {
			r.learn()
		}
	}
	return n.settle(ctx)
}

// charge adds the pricer's new work to the sweep's.
func (n *node) charge() {
	p := n.pricer
	n.sweep.work, p.charged = n.sweep.work+p.work()-p.charged, p.work()
}

func (n *node) settle(ctx context.Context) error {
	err := n.pricer.settle(ctx)
	if err == nil {
		n.tighten(n.pricer.bound)
	}
	return err
}

func (n *node) tighten(bound float64) {
	if bound += n.pricer.margin(); bound < float64(n.bound) { // never true of NaN
		n.bound = int64(math.Floor(max(bound, -1)))
	}
}

func (n *node) search(ctx context.Context) error {
	s := n.sweep
	s.publish()
	p := pass{in: n.in, bounds: n.pricer.relaxation, margin: n.pricer.margin(), width: n.width,
		floor: s.board.Floor, offer: s.offer, maxBytes: s.maxBytes * 2 / 3}
	err := p.run(ctx)
	if n.lastSearch, s.work = p.work, s.work+p.work; err != nil {
		return err
	}
	n.tighten(p.cutOff)
	Trace(n, &p)
	if n.width *= widening; p.exhausted && !n.closed() {
		return ErrMemory
	}
	return nil
}
