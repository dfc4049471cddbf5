package columns

import (
	"prizecut/internal/knapsack"
	"prizecut/internal/paths"
)

// A schedule that beats the best can forgo only so much prize. So an optional task may have a negative price
// too, if the bound gives back the most that leaving such tasks out can save: a knapsack. That rules out the
// mixes in which some paths are rich only because others are too poor to matter.

// spare returns how much prize a schedule within some ranges can forgo, and still beat the best.
func (s *Search) spare(ranges []paths.Range) int64 {
	spare := -s.board.Floor() - 1
	for i, task := range s.in.Tasks {
		if paths.Runs(s.in, i, ranges) {
			spare += task.Prize
		}
	}
	return spare
}

// refund completes a query at a node by what its negative prices give back, and returns the tasks left out for that.
func (s *Search) refund(n *node, q *paths.Query) []int {
	var items []knapsack.Item
	for i, task := range s.in.Tasks {
		// The root is also trimmed while another node is in hand.
		if required := task.Required || n != s.root && s.required[i]; q.Prices[i] < 0 && !required && paths.Runs(s.in, i, q.Ranges) {
			if items == nil {
				items = make([]knapsack.Item, len(s.in.Tasks))
			}
			items[i] = knapsack.Item{Weight: task.Prize, Value: -q.Prices[i]}
		}
	}
	if items == nil {
		return nil
	}
	spare := s.spare(q.Ranges)
	table := knapsack.New(items, spare)
	q.Refund, s.work = table.Best(0, spare), s.work+table.Work()
	return table.Chosen()
}

// forgoesLittle reports whether the knapsack is fine enough to tell the tasks' prizes apart.
func (s *Search) forgoesLittle() bool {
	const stepsPerPrize = 32
	_, most := s.in.PrizeRange()
	return s.spare(s.ranges)/knapsack.Cells <= most/int64(len(s.in.Tasks))/stepsPerPrize
}
