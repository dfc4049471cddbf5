package guided

import (
	"context"
	"math"
	"sync"

	"prizecut/internal/paths"
)

// A Split shares a proof between searches forward and searches on the mirror. The scores of a better schedule before
// and after a cut fall short by no more than some slack together. So each direction need seek only the schedules that
// use its share of that, until the cut. That is mostly where its labels would be the most.
//
// A search swaps a schedule for any that is as rich. Both directions would miss it if each swapped it into the other's
// share, so until the cut no swap may lower the score.
type Split struct {
	halves []*paths.Half
	slack  float64

	mu      sync.Mutex
	refuted [2]float64 // the share of each direction that holds no better schedule
}

// The parts of the slack that a direction tries first, and adds each time that it has refuted its share.
const firstShare, nextShare = 0.5, 0.15

// NewSplit returns nil if an outlook has no halves, and the work that it took. The best schedule must be worth floor.
func NewSplit(ctx context.Context, o, mirror *paths.Outlook, floor, maxBytes int64) (*Split, int64, error) {
	halves, slack, work, err := o.Halves(ctx, mirror, floor+1, maxBytes)
	if halves == nil {
		return nil, work, err
	}
	return &Split{halves: halves, slack: slack}, work, nil
}

// A claim is one search's part in a split. A nil claim restricts nothing.
type claim struct {
	*Split
	*paths.Half
	side  int
	share float64
	gains []float64 // of the entries
}

func (s *Search) newClaim() *claim {
	if s.Split == nil || s.floor() > s.board.Floor() { // what a higher aim refutes is of no use to the other side
		return nil
	}
	c := &claim{Split: s.Split}
	if s.mirrored {
		c.side = 1
	}
	c.Half = c.halves[c.side]
	for _, e := range s.entries {
		c.gains = append(c.gains, c.Gain(e.task))
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.share = max(firstShare*c.slack, c.refuted[c.side]+nextShare*c.slack)
	return c
}

// shrink gives up what the other direction has refuted.
func (c *claim) shrink() {
	if c != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.share = min(c.share, c.slack-c.refuted[1-c.side])
	}
}

// refute records that the share holds no better schedule, and reports whether that leaves none at all.
func (c *claim) refute() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.refuted[c.side] = max(c.refuted[c.side], c.share)
	return c.share >= c.slack-c.refuted[1-c.side]
}

// unbound is the score of a label that no claim restricts, as it has crossed the cut within the share.
var unbound = math.Inf(1)

// claims adds its last entry to the score of the child, and reports whether that may be within the search's share.
// The label stands for all later starts too, so its entry may be the crossing though it ends before the cut.
func (w *worker) claims() bool {
	c, h := w.child, &w.child.heads[0]
	if c.score == unbound || w.claim.gains[h.entry] == 0 {
		return true
	}
	e, gain, need := &w.entries[h.entry], w.claim.gains[h.entry], w.claim.Best-w.claim.share-c.score
	if w.work += 100; w.claim.Crosses(e.task, h.end-e.duration, need) {
		c.score = unbound
		return true
	}
	c.score += gain
	return h.end <= w.claim.Cut && w.claim.Rest(e.task, h.end, need-gain, w.closed) >= need-gain
}
