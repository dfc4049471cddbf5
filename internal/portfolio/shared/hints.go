package shared

import "prizecut/internal/core"

// hints is what engines tell each other beside schedules and bounds.
type hints struct {
	fixed *core.Instance
	cuts  [][]core.Slot
	guide Guide
	limit Limit
}

// maxCuts is how many cuts are kept. The first come from the best points of the master.
const maxCuts = 2000

// Fix records a form of the instance with shorter slots, which still holds every schedule
// that beats the best one. Under ties its slots keep their indices, and may be too short to run.
func (s *State) Fix(in *core.Instance) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.fixed = in
}

// AfterFixing returns the instance last given to Fix, or else the whole one.
func (s *State) AfterFixing() *core.Instance {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.fixed
}

// AddCut records slots that cannot all run.
func (s *State) AddCut(cut []core.Slot) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.cuts) < maxCuts {
		s.cuts = append(s.cuts, cut)
	}
}

// Cuts returns the cuts so far, which the caller must not change.
func (s *State) Cuts() [][]core.Slot {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.cuts
}

// A Guide is what a relaxation makes of the instance. No list is ever changed.
type Guide struct {
	Prices []float64   // λ, for each task
	Slots  []int       // those that it uses
	Rows   []float64   // under ties, the price of each
	Runs   []core.Hint // on a grid, those that it uses
}

// SetGuide replaces the guide.
func (s *State) SetGuide(guide Guide) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.guide = guide
}

// Guide returns the last guide, which is empty at first.
func (s *State) Guide() Guide {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.guide
}

// A Limit is what prices show of each schedule that beats the best: that its tasks' weights sum to at most Sum.
type Limit struct {
	Weights []float64 // not negative, and never changed
	Sum     float64
	Bound   float64 // that follows from it
}

// OfferLimit keeps a limit if its bound is the lowest.
func (s *State) OfferLimit(limit Limit) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if limit.Bound < s.limit.Bound { // never true of NaN
		s.limit = limit
	}
}

// Limit returns the best so far, which at first has no weights and an infinite bound.
func (s *State) Limit() Limit {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.limit
}
