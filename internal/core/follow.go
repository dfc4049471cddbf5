package core

import "slices"

// firstStarts returns for each of the user's tasks a time before which its own run cannot start, since it follows tasks
// that it needs.
func (c *tier) firstStarts() []int64 {
	const passes = 4 // over links that are listed in no useful order
	tasks, starts := c.source.Tasks, slices.Repeat([]int64{-forever}, len(c.source.Tasks))
	ends := map[int]int64{} // the first of each task, under its start so far
	for range passes {
		for _, l := range c.source.Links {
			from, to := c.index[l.From], c.index[l.To]
			if !slices.Contains(tasks[to].Needs, l.From) {
				continue
			}
			if _, known := ends[from]; !known {
				ends[from] = c.firstEnd(from, starts[from])
			}
			if start := min(ends[from]+l.Min, forever); start > starts[to] {
				starts[to] = start
				delete(ends, to)
			}
		}
	}
	return starts
}

// firstEnd returns that of a task's own run from some start on, or forever if it has none.
func (c *tier) firstEnd(index int, start int64) int64 {
	t, end := &c.source.Tasks[index], int64(forever)
	c.ways.each(index, func(w way) {
		if w.Release = max(w.Release, start-t.Warmup); w.fits() {
			end = min(end, w.Release+w.Duration-t.Cooldown)
		}
	})
	return end
}
