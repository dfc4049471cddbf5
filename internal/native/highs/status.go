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

// Decide is Run for a caller that takes HiGHS at its word, and has no use for less than a verdict.
// It fills in x if there is a solution. Numerical trouble is the error unsolved.
func (m *Model) Decide(ctx context.Context, x []float64, unsolved error) (feasible bool, err error) {
	status, err := m.Run(ctx)
	switch {
	case err != nil || status == Infeasible:
		return false, err
	case status == Unsolved:
		return false, unsolved
	}
	m.Solution(x, nil)
	return true, nil
}
