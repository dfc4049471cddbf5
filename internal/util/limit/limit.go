// Package limit holds the sizes past which an input is refused, and the refusals.
package limit

import "errors"

// The limits. Span and Prize keep every sum of times or prizes exact in an int64 and a float64.
const (
	Tasks       = 10_000
	Windows     = 100_000
	MatrixTasks = 3_000
	Machines    = 1_000
	Pairs       = 2_000_000 // of a window and a machine
	Links       = 100_000
	Quotas      = 100_000
	Closed      = 100_000
	Runs        = 100_000
	Visits      = 100   // or pieces, of one task
	Resources   = 100   // of one task
	Points      = 1_000 // of one curve
	Families    = 10_000
	Values      = 3_000_000 // of a file in JSON, beside its setups
	Capacity    = 1_000_000_000
	Amount      = 1_000_000_000_000
	FileBytes   = 256 << 20
	Span        = 1_000_000_000_000_000
	Prize       = 1_000_000_000_000_000
	Time        = 4_000_000_000_000_000_000
)

// The refusals.
var (
	ErrTasks     = errors.New("past the limit of 10,000 tasks")
	ErrWindows   = errors.New("past the limit of 100,000 windows")
	ErrMatrix    = errors.New("past the limit of 3,000 tasks for a matrix of setups")
	ErrMachines  = errors.New("past the limit of 1,000 machines")
	ErrPairs     = errors.New("past the limit of 2,000,000 pairs of a window and a machine")
	ErrLinks     = errors.New("past the limit of 100,000 links")
	ErrQuotas    = errors.New("past the limit of 100,000 limits, counted for each machine, group and period")
	ErrClosed    = errors.New("past the limit of 100,000 closed stretches")
	ErrRuns      = errors.New("past the limit of 100,000 runs, counting each visit and piece")
	ErrResources = errors.New("past the limit of 100 resources a task")
	ErrFamilies  = errors.New("past the limit of 10,000 families")
	ErrValues    = errors.New("past the limit of 3 million values, beside the setups")
	ErrFile      = errors.New("past the limit of 256 MB a file")
	ErrSpan      = errors.New("past the limit of a span of 10^15 time units, after scaling decimals: use a coarser unit")
	ErrPrize     = errors.New("past the limit of a total of 10^15 prize units, after scaling decimals: use a coarser unit")
)
