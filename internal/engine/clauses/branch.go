package clauses

import "slices"

// A chooser decides on the choice that has been in the most conflicts of late.
type chooser struct {
	*orders
	activity []float64 // for each quantity
	bump     float64
	likely   []bool // for each choice that is no order, what to try first
}

func newChooser(o *orders) *chooser {
	return &chooser{orders: o, activity: make([]float64, o.base), bump: 1, likely: slices.Repeat([]bool{true}, o.base-o.slots)}
}

// involve makes a variable of a conflict more active. The two orders of two slots count as one.
func (c *chooser) involve(v variable) {
	k := v.quantity()
	for len(c.activity) <= k {
		c.activity = append(c.activity, 0)
	}
	if k >= c.base {
		k -= (k - c.base) & 1
	} else if k < c.slots {
		c.activity[k+c.slots] += tuning.timeBump * c.bump
	}
	c.activity[k] += c.bump
}

func (c *chooser) fade() {
	if c.bump /= tuning.decay; c.bump > 1e100 {
		for k := range c.activity {
			c.activity[k] /= c.bump
		}
		c.bump = 1
	}
}

// choose finds nothing once it is known which slots run, and the orders that have been in a conflict are settled.
func (c *chooser) choose() (choice fact, found bool) {
	most := -1.0
	for k, likely := range c.likely {
		if f, activity := c.runs(k), c.activity[c.slots+k]; activity > most && c.open(f) {
			if choice, found, most = f, true, activity; !likely {
				choice = c.not(f)
			}
		}
	}
	for k := 0; c.base+k < len(c.activity); k += 2 {
		o := &c.list[k]
		if activity := c.activity[c.base+k]; activity > max(most, 0) && !c.settled(k) && c.holds(c.runs(o.first)) && c.holds(c.runs(o.second)) {
			choice, found, most = c.roomier(k), true, activity
		}
	}
	c.work += 2 * int64(len(c.activity))
	return choice, found
}

// remember makes the present choices the likely ones.
func (c *chooser) remember() {
	for k := range c.likely {
		if f := c.runs(k); !c.open(f) {
			c.likely[k] = c.holds(f)
		}
	}
}

// imitate does so for those of a point of the master.
func (c *chooser) imitate(columns []fact, x []float64) {
	for column, f := range columns {
		c.likely[f.quantity()-c.slots] = (x[column] > 0.5) == (f.least == 1)
	}
}
