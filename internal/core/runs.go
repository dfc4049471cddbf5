package core

import (
	"cmp"
	"slices"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// How one of the user's tasks becomes a task here for each of its runs.

// followedClosely returns the ids of the tasks from which a link has a maximum.
func followedClosely(source *problem.Instance) map[string]bool {
	ids := map[string]bool{}
	for _, l := range source.Links {
		ids[l.From] = ids[l.From] || l.Max != nil
	}
	return ids
}

// chainLengths returns those of a task's chains. A link's maximum counts from the last run, which must then be
// known. So such a task has a chain for each number of runs.
func chainLengths(t *problem.Task, followed bool) (lengths []int) {
	least, most := t.Runs()
	if !followed {
		least = most
	}
	for length := least; length <= most; length++ {
		lengths = append(lengths, length)
	}
	return lengths
}

func (c *tier) addTask(index int, start int64, helpful, followed bool) {
	t := &c.source.Tasks[index]
	var periods []*problem.Limit
	for k := range c.quotas.LimitsOn(t) {
		if l := &c.source.Limits[k]; l.Every > 0 {
			periods = append(periods, l)
		}
	}
	var all []way
	c.ways.each(index, func(w way) {
		if w.Release = max(w.Release, start-t.Warmup); w.Prize > 0 || helpful {
			all = w.splitInto(all, periods, t.Warmup)
		}
	})
	slices.SortStableFunc(all, func(a, b way) int { return cmp.Or(a.Lane-b.Lane, cmp.Compare(a.Release, b.Release)) })
	defer c.rows.pin(index, len(c.Slots))
	if t.Pieces() > 1 {
		c.chains[index] = [][]int{{len(c.Tasks)}}
		c.addRun(index, false, entire, lasting(t, all, t.LeastIn(-1), t.Duration))
		c.addPieces(index, lasting(t, all, t.Split, t.Duration-t.Split))
		return
	}
	lengths := chainLengths(t, followed)
	for _, length := range lengths {
		sure, _ := t.Runs() // of the chain's runs, if it has any
		if followed {
			sure = length
		}
		var chain []int
		for k, ways := range visitWays(t, all, length, sure) {
			chain = append(chain, len(c.Tasks))
			c.addRun(index, t.Required && len(lengths) == 1 && k < sure, entire, ways)
		}
		c.rows.chain(chain, sure)
		c.chains[index] = append(c.chains[index], chain)
	}
}

// visitWays returns the ways of each of so many runs, less the starts that leave no room for the runs before it, or for
// the sure ones after it.
func visitWays(t *problem.Task, all []way, count, sure int) [][]way {
	runs := slices.Repeat([][]way{all}, count)
	narrow := func(release, deadline int64, ways []way) (kept []way) {
		for _, w := range ways {
			if w.Release, w.Deadline = max(w.Release, release), min(w.Deadline, deadline); w.fits() {
				kept = append(kept, w)
			}
		}
		return kept
	}
	for k := 1; k < count; k++ {
		var end int64 = forever
		for _, w := range runs[k-1] {
			end = min(end, w.Release+w.Duration)
		}
		runs[k] = narrow(end+t.Visits.MinGap-t.Cooldown-t.Warmup, forever, all)
	}
	for k := sure - 2; k >= 0; k-- {
		var start int64 = -forever
		for _, w := range runs[k+1] {
			start = max(start, w.Latest())
		}
		runs[k] = narrow(-forever, start-t.Visits.MinGap+t.Cooldown+t.Warmup, runs[k])
	}
	return runs
}

// addRun appends a task here, with a slot for each way.
func (c *tier) addRun(index int, required bool, r role, ways []way) {
	t, ties, f := &c.source.Tasks[index], c.Ties, c.Ties.Flex
	task := Task{Source: index, Required: required, Resource: NoResource, Warmup: t.Warmup, Cooldown: t.Cooldown, First: len(c.Slots)}
	var lowest int64
	for k, w := range ways {
		w.Task, w.Prize = len(c.Tasks), w.Prize*c.parts
		least := w.Prize
		if f != nil {
			shape := c.shape(index, r, w)
			least, w.Prize = shape.prizeRange(w.Slot, t.Warmup, c.parts)
			f.Shapes, w.extra = append(f.Shapes, shape), shape.Extra
		}
		if lowest = min(lowest, least); k == 0 {
			task.Duration, task.Prize = w.Duration, w.Prize
		}
		task.Duration, task.Prize = min(task.Duration, w.Duration), max(task.Prize, w.Prize)
		c.Slots, ties.Holds, ties.Windows = append(c.Slots, w.Slot), append(ties.Holds, c.holds(t, w)), append(ties.Windows, w.window)
		ties.Paused = append(ties.Paused, c.ways.calendars[w.Lane].pausedBefore(w.Release))
		c.rows.count(problem.Placement{Task: index, Window: w.window, Start: w.Release + t.Warmup, Machine: c.Machines[c.Lanes[w.Lane].First].Source,
			Short: t.Warmup + t.DurationIn(w.window) + t.Cooldown - w.Duration}, !r.first, w.extra > 0)
	}
	if task.End, ties.Base = len(c.Slots), ties.Base-lowest; f != nil {
		f.Splits, f.Whole = append(f.Splits, Split{}), append(f.Whole, len(c.Tasks))
	}
	c.Tasks = append(c.Tasks, task)
}

// holds returns those of a way: first of its lanes, and then of its resources.
func (c *tier) holds(t *problem.Task, w way) (holds []Hold) {
	for _, lane := range c.ways.lanesIn(t, w.window, w.Lane) {
		holds = append(holds, Hold{lane, 0, w.Duration, 1})
	}
	for _, r := range t.ResourcesIn(w.window) {
		h := Hold{c.resource(r.Name), t.Warmup - r.Before, w.Duration - t.Cooldown + r.After, r.Held()}
		if h.From < h.To+w.extra || c.Ties.Capacities[h.Resource] == 1 {
			holds = append(holds, h)
		}
	}
	return holds
}

func (c *tier) resource(name string) int {
	if _, known := c.resources[name]; !known {
		c.resources[name], c.Ties.Capacities = len(c.Ties.Capacities), append(c.Ties.Capacities, c.source.Capacity(name))
	}
	return c.resources[name]
}

// splitInto appends the parts of a way whose starts lie in one period of each limit.
func (w way) splitInto(ways []way, limits []*problem.Limit, warmup int64) []way {
	for w.fits() {
		part := w
		part.lastStart = min(w.lastStart, w.Latest())
		for _, l := range limits {
			next := l.From + (whole.FloorDiv(w.Release+warmup-l.From, l.Every)+1)*l.Every - warmup
			part.lastStart = min(part.lastStart, next-1)
		}
		part.Deadline = min(part.Deadline, part.lastStart+w.Duration+w.extra)
		ways, w.Release = append(ways, part), part.lastStart+1
	}
	return ways
}
