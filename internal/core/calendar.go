package core

import (
	"sort"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// forever is beyond all of the user's times, and a length added to it does not overflow.
const forever = limit.Time + 16*limit.Span

// A calendar says when one of the user's machines is open.
type calendar struct {
	problem.MachineTerms
	id     string
	closed []problem.Window
	totals []int64 // for each of those and for the end, the closed time before it
	since  int     // the first that can lie between two runs, and pause a setup
}

func newCalendar(source *problem.Instance, machine int, first int64) calendar {
	c := calendar{MachineTerms: source.TermsOn(machine), closed: source.ClosedOn(machine), totals: []int64{0}}
	if len(source.Machines) > 0 {
		c.id = source.Machines[machine]
	}
	setups := hasSetups(source)
	for k, w := range c.closed {
		if c.totals = append(c.totals, c.totals[k]+w.Deadline-w.Release); w.Release < first || !setups {
			c.since = k + 1
		}
	}
	return c
}

// firstClosed returns the first closed stretch that ends after a time.
func (c *calendar) firstClosed(time int64) int {
	return sort.Search(len(c.closed), func(k int) bool { return c.closed[k].Deadline > time })
}

// pausedBefore returns how long setups have paused before a time at which the machine is open.
func (c *calendar) pausedBefore(time int64) int64 {
	return c.totals[max(c.firstClosed(time), c.since)] - c.totals[c.since]
}

// closedBefore returns all the closed time before one.
func (c *calendar) closedBefore(time int64) int64 {
	k := c.firstClosed(time)
	if k < len(c.closed) && c.closed[k].Release < time {
		return c.totals[k] + time - c.closed[k].Release
	}
	return c.totals[k]
}

func (c *calendar) closedBetween(from, to int64) int64 {
	return c.closedBefore(to) - c.closedBefore(from)
}

// after returns the first time by which the machine has been open so long since another.
func (c *calendar) after(time, open int64) int64 {
	for k := c.firstClosed(time); k < len(c.closed) && open > 0 && c.closed[k].Release < time+open; k++ {
		open, time = open-max(c.closed[k].Release-time, 0), c.closed[k].Deadline
	}
	return time + open
}

// before is after in the other direction.
func (c *calendar) before(time, open int64) int64 {
	for k := min(c.firstClosed(time), len(c.closed)-1); k >= 0 && open > 0 && c.closed[k].Deadline > time-open; k-- {
		if c.closed[k].Release < time {
			open, time = open-max(time-c.closed[k].Deadline, 0), c.closed[k].Release
		}
	}
	return time - open
}

// ends returns the first start and the last end, with warm-up and cool-down, that the machine's release and deadline leave a
// run in some window: with the setups from and to those, or without.
func (c *calendar) ends(t *problem.Task, window int, setups bool) (first, last int64) {
	var from, to int64
	if setups {
		from, to = c.Setups[c.From][t.FamilyIn(window)], c.Setups[t.FamilyIn(window)][c.To]
	}
	first, last = -forever, forever
	if release, binds := c.Begins(); from > limit.Span {
		first = forever
	} else if binds {
		first = c.after(release, max(from, t.Warmup)) - t.Warmup
	}
	if to > limit.Span {
		last = -forever
	} else if c.Deadline != nil {
		last = c.before(min(*c.Deadline, limit.Time+2*limit.Span), max(to, t.Cooldown)) + t.Cooldown
	}
	return first, last
}
