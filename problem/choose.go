package problem

import (
	"cmp"
	"math"
	"slices"
)

// A chooser picks one placement for each claim that leaves its window open: the richest that do not
// clash. It only proposes, and Verify has the last word.
type chooser struct {
	in      *Instance
	choices []Schedule // for each claim, the richest first
	rivals  [][]int    // for each claim that has a choice, the others that can clash with it
	picks   []int      // -1 while open
	steps   int
}

// maxChoiceSteps ends the search of one group of claims that hang together.
const maxChoiceSteps = 100_000

// ByTimes orders runs by their starts, and then by their ends.
func (in *Instance) ByTimes(a, b Placement) int {
	return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(in.End(a), in.End(b)))
}

func choose(in *Instance, choices []Schedule) Schedule {
	c := &chooser{in: in, choices: choices, rivals: make([][]int, len(choices)), picks: make([]int, len(choices))}
	for i, own := range choices {
		for j := 0; j < len(choices) && len(own) > 1; j++ {
			if j != i && slices.ContainsFunc(own, func(p Placement) bool {
				return slices.ContainsFunc(choices[j], func(q Placement) bool { return c.clash(p, q) })
			}) {
				c.rivals[i], c.picks[i] = append(c.rivals[i], j), -1
			}
		}
	}
	schedule := make(Schedule, len(choices))
	for i := range choices {
		if c.picks[i] < 0 {
			c.settle(c.groupOf(i))
		}
		schedule[i] = choices[i][c.picks[i]]
	}
	return schedule
}

func (c *chooser) clash(p, q Placement) bool {
	if c.in.ByTimes(p, q) > 0 {
		p, q = q, p
	}
	if a, b := c.in.Tasks[p.Task].Resource, c.in.Tasks[q.Task].Resource; p.Machine != q.Machine {
		return a != nil && b != nil && a.Name == b.Name && q.Start-c.in.End(p) < a.After+b.Before
	}
	return q.Start-c.in.End(p) < c.in.Setup(p.Task, q.Task)
}

// groupOf returns the open claims that hang together with one, each soon after a rival.
func (c *chooser) groupOf(first int) []int {
	group, listed := []int{first}, map[int]bool{first: true}
	for k := 0; k < len(group); k++ {
		for _, rival := range c.rivals[group[k]] {
			if c.picks[rival] < 0 && !listed[rival] {
				group, listed[rival] = append(group, rival), true
			}
		}
	}
	return group
}

// settle picks for a group by branch and bound. If all ways clash, each claim gets its richest.
func (c *chooser) settle(group []int) {
	best, leastLoss := make([]int, len(group)), int64(math.MaxInt64)
	var branch func(k int, loss int64)
	branch = func(k int, loss int64) {
		c.steps++
		if loss >= leastLoss || c.steps > maxChoiceSteps {
			return
		} else if k == len(group) {
			leastLoss = loss
			for k, i := range group {
				best[k] = c.picks[i]
			}
			return
		}
		i := group[k]
		for pick, p := range c.choices[i] {
			if !slices.ContainsFunc(c.rivals[i], func(j int) bool {
				return c.picks[j] >= 0 && c.clash(p, c.choices[j][c.picks[j]])
			}) {
				c.picks[i] = pick
				branch(k+1, loss+c.in.Prize(c.choices[i][:1])-c.in.Prize(Schedule{p}))
				c.picks[i] = -1
			}
		}
	}
	c.steps = 0
	branch(0, 0)
	for k, i := range group {
		c.picks[i] = best[k]
	}
}
