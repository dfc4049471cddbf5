package highs

import "context"

// A Status says how a run ended.
type Status int

// The ends of a run. Unsolved is numerical trouble.
const (
	Unsolved Status = iota
	Optimal
	Infeasible
)

// meaning says what each of HiGHS's model statuses is to us.
func meaning(modelStatus int) (Status, error) {
	const optimal, infeasible, unboundedOrInfeasible, timeLimit = 7, 8, 9, 13
	switch modelStatus {
	case optimal:
		return Optimal, nil
	case infeasible, unboundedOrInfeasible: // none of our programs is unbounded
		return Infeasible, nil
	case timeLimit:
		return Unsolved, context.DeadlineExceeded
	}
	return Unsolved, nil
}

// Find is Run for a caller that has another way to its answer. It reports whether it has filled x with a solution.
func (m *Model) Find(ctx context.Context, x []float64) bool {
	status, _ := m.Run(ctx)
	if status == Optimal {
		m.Solution(x, nil)
	}
	return status == Optimal
}
