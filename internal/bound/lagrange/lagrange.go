// Package lagrange bounds the prize of one machine by Lagrangian relaxations.
//
// The rule that each task runs at most once gets a price λ, and a task's reduced profit is its prize less λ. For any λ that is
// not negative on optional tasks, and any schedule S:
//
//	prize(S) <= Σλ + the reduced profits of S <= Σλ + the reduced profits of the best relaxed schedule
//
// Each relaxation says which stronger one comes after it, and when that is worth its cost.
package lagrange

import (
	"context"
	"errors"

	"prizecut/internal/core"
)

// A Relaxation replaces some rules of the problem by prices. Any prices within their limits
// give a bound; good ones give a tight bound.
type Relaxation interface {
	// evaluate returns the bound at the given prices, and sets each slope to how far the
	// relaxed optimum overuses what that price stands for. The other methods speak of the
	// prices of the last call.
	evaluate(ctx context.Context, prices, slopes []float64) (float64, error)
	// next returns a stronger relaxation that the budget covers, with the given prices, or nil.
	next(from *Dual, budget Budget) *Dual
	// TaskPrices returns λ, the price of using up each task.
	TaskPrices() []float64
	// Rest bounds what can follow a position, less the prices of the tasks still open.
	Rest(at *Position) float64
	// Fix drops the starts of all paths worth less than least. It returns the instance that
	// is left, and leaves the relaxation to be evaluated again.
	Fix(ctx context.Context, least float64) (*core.Instance, error)
	// Work counts the steps of all calls so far.
	Work() int64
}

// A Position is where a partial schedule leaves things.
type Position struct {
	Next int64   // no open task starts sooner
	Free []int64 // for each resource: no open task holds it sooner
}

// A Budget is what a stronger relaxation may cost. Small instances are often closed before any
// is due.
type Budget struct {
	Size       int64 // the most arcs and prices
	Work       int64 // of the sweep so far
	LastSearch int64 // the work of its last search
	Thinning   bool  // that search no longer filled its width
	Overdue    bool  // several searches have passed, so only the size counts
	Spent      bool  // a relaxation that is stronger did not fit
	// Least returns the value that a relaxed schedule must reach to matter.
	Least func() float64
}

// covers reports whether the work so far is in proportion to so many evaluations.
func (b Budget) covers(size, evaluations int64) bool {
	return size <= b.Size && (size*evaluations <= b.Work+b.LastSearch || b.Overdue)
}

// ErrTooLarge says that a relaxation does not fit in its memory. Pricer.Fallback gives one that does.
var ErrTooLarge = errors.New("the relaxation reached its memory limit")
