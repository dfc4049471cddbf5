package core

import (
	"maps"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// A table holds the changeovers between numbered families, none above a cap that no schedule can wait out.
type table struct {
	count   int
	dense   []int64          // or nil
	sparse  map[[2]int]int64 // in its place
	longest int64
	unit    int64 // a divisor of all
}

// maxDense is the most entries of all dense tables that their files do not list.
const maxDense = 1 << 22

func (t *table) at(from, to int) int64 {
	switch {
	case t == nil:
		return 0
	case t.dense != nil:
		return t.dense[from*t.count+to]
	}
	return t.sparse[[2]int{from, to}]
}

func (t *table) set(from, to int, setup int64) {
	if setup <= limit.Span {
		t.unit = whole.GCD(t.unit, setup)
	}
	if t.longest = max(t.longest, setup); t.dense != nil {
		t.dense[from*t.count+to] = setup
	} else {
		t.sparse[[2]int{from, to}] = setup
	}
}

// A family is one of the user's. Under a matrix, each task has its own.
type family struct {
	name string
	task int
}

func (c *tier) familyOf(task, window int) int {
	key := family{c.source.Tasks[task].FamilyIn(window), -1}
	if c.source.Setups != nil {
		key.task = task
	}
	if _, known := c.families[key]; !known {
		c.families[key] = len(c.families)
	}
	return c.families[key]
}

// makeTables gives each lane its machine's, or else the instance's.
func (c *tier) makeTables() {
	families, longest := slices.Collect(maps.Keys(c.families)), c.ways.never()
	byName := map[string][]int{}
	for _, f := range families {
		byName[f.name] = append(byName[f.name], c.families[f])
	}
	room := maxDense
	newTable := func(setups problem.Changeovers) *table {
		t := &table{count: len(families)}
		if size := t.count * t.count; size <= room || setups == nil {
			t.dense, room = make([]int64, size), room-size
		} else {
			t.sparse = map[[2]int]int64{}
		}
		for from, row := range setups {
			for to, setup := range row {
				for _, a := range byName[from] {
					for _, b := range byName[to] {
						t.set(a, b, min(setup, longest))
					}
				}
			}
		}
		return t
	}
	var common *table
	if c.source.Families != nil || c.source.Setups != nil {
		common = newTable(c.source.Families)
	}
	for i := 0; i < len(families) && c.source.Setups != nil; i++ {
		for _, to := range families {
			if from := families[i]; from.task != to.task {
				common.set(c.families[from], c.families[to], min(c.source.Setups[from.task][to.task], longest))
			}
		}
	}
	c.Ties.Flex.tables = slices.Repeat([]*table{common}, len(c.Lanes))
	for lane, l := range c.Lanes {
		if own := c.source.MachineTerms[c.ways.ids[l.First]].Setups; own != nil {
			c.Ties.Flex.tables[lane] = newTable(own)
		}
	}
}
