package core

import (
	"slices"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// HasTies reports whether an instance has rules that do not come down to slots, one resource a task and setups.
func HasTies(source *problem.Instance) bool {
	if len(source.Limits) > 0 || len(source.Links) > 0 || len(source.Closed) > 0 && hasSetups(source) || needsFlex(source) || source.Parts() > 1 {
		return true
	}
	for i := range source.Tasks {
		t := &source.Tasks[i]
		if _, most := t.Runs(); most > 1 || len(t.Needs) > 0 || t.Together != "" || len(t.Resources) > 1 || len(t.Resources) > 0 && t.Resource != nil {
			return true
		} else if r := onlyResource(t); r != nil && source.Capacity(r.Name) != 1 {
			return true
		} else if slices.ContainsFunc(t.Modes, func(m problem.Mode) bool { return m.Terms != nil && m.Terms.Resources != nil }) {
			return true
		}
	}
	return false
}

func onlyResource(t *problem.Task) *problem.Resource {
	if len(t.Resources) > 0 {
		return &t.Resources[0]
	}
	return t.Resource
}

// A tier compiles an instance with ties.
type tier struct {
	*Instance
	source    *problem.Instance
	ways      *ways
	quotas    *problem.Quotas
	index     map[string]int
	resources map[string]int
	chains    [][][]int // for each of the user's tasks: lists of tasks here, of which one has its runs in order
	rows      *rowMaker
	families  map[family]int
}

func compileTies(source *problem.Instance) *Instance {
	in := &Instance{Ties: &Ties{}, parts: source.Parts()}
	if needsFlex(source) || in.parts > 1 && slices.ContainsFunc(source.Tasks, func(t problem.Task) bool { return t.Rate != 0 }) {
		in.Ties.Flex = &Flex{Rule: source.SetupRule, SetupCost: whole.Share(source.SetupCost, source.RateUnit, in.parts), source: source}
	}
	c := &tier{Instance: in, source: source, ways: newWays(in, source), quotas: source.Quotas(nil), index: source.Index(),
		resources: map[string]int{}, families: map[family]int{}, chains: make([][][]int, len(source.Tasks))}
	c.rows, in.origin = newRowMaker(c), c.ways.last
	for _, lane := range in.Lanes {
		in.Ties.Capacities = append(in.Ties.Capacities, int64(lane.Count))
	}
	worthy, helpful := c.roles()
	followed, starts := followedClosely(source), c.firstStarts()
	for i := range source.Tasks {
		if worthy[i] {
			c.addTask(i, starts[i], helpful[i], followed[source.Tasks[i].ID])
		}
	}
	in.Ties.Links = make([][]Link, len(in.Tasks))
	c.addLinks()
	c.rows.finish()
	if in.Ties.Flex != nil {
		c.makeTables()
		in.rebase()
		in.measure()
		return in
	}
	if hasSetups(source) {
		in.fillMatrix(func(i, j int) int64 {
			if a, b := &in.Tasks[i], &in.Tasks[j]; a.Source != b.Source {
				return max(min(changeover(source, a, b)-a.Cooldown-b.Warmup, c.ways.last-c.ways.first+1), 0)
			}
			return 0
		})
	}
	in.dropIdleMatrix()
	in.rescale()
	in.measure()
	return in
}

// roles reports of each task whether a best schedule may hold it, and whether it may do so without earning anything.
func (c *tier) roles() (worthy, helpful []bool) {
	tasks := c.source.Tasks
	worthy, helpful = make([]bool, len(tasks)), make([]bool, len(tasks))
	sets := map[string][]int{}
	var open []int
	// Where only neighbours count, the way through a task may be shorter or cheaper than the setup past it.
	bridges := hasSetups(c.source) && (c.source.SetupRule != problem.Pairs || c.source.SetupCost > 0)
	for i := range tasks {
		t := &tasks[i]
		sets[t.Together], helpful[i] = append(sets[t.Together], i), t.Required || bridges
		for index := range c.quotas.LimitsOn(t) {
			helpful[i] = helpful[i] || c.source.Limits[index].Min != nil || lowers(t, c.source.Limits[index].Of)
		}
		worthy[i] = helpful[i]
		for k := range t.Windows {
			worthy[i] = worthy[i] || c.source.MostIn(i, k) > 0
		}
		if helpful[i] = helpful[i] || t.MostRuns() > 1; worthy[i] {
			open = append(open, i)
		}
	}
	delete(sets, "")
	for k := 0; k < len(open); k++ {
		t := &tasks[open[k]]
		others := slices.Clip(sets[t.Together])
		delete(sets, t.Together)
		for _, id := range t.Needs {
			others = append(others, c.index[id])
		}
		for _, i := range others {
			if helpful[i] = true; !worthy[i] {
				worthy[i], open = true, append(open, i)
			}
		}
	}
	return worthy, helpful
}

// lowers reports whether a task has a negative amount of some quantity.
func lowers(t *problem.Task, quantity string) bool {
	for k := range t.Windows {
		if t.AmountIn(k, quantity) < 0 {
			return true
		}
	}
	return false
}

func (c *tier) addLinks() {
	for i, chains := range c.chains {
		for _, chain := range chains {
			for k := 1; k < len(chain); k++ {
				if visits := c.source.Tasks[i].Visits; visits != nil {
					c.link(chain[k-1], chain[k], visits.MinGap, visits.MaxGap)
				} else if c.link(chain[k-1], chain[k], 0, nil); k < len(chain)-1 { // the last piece may follow any
					c.link(chain[k-1], chain[len(chain)-1], 0, nil)
				}
			}
		}
	}
	for _, l := range c.source.Links {
		for _, from := range c.chains[c.index[l.From]] {
			for _, to := range c.chains[c.index[l.To]] {
				for _, run := range from[:len(from)-1] {
					c.link(run, to[0], l.Min, nil)
				}
				c.link(from[len(from)-1], to[0], l.Min, l.Max)
			}
		}
	}
}

func (c *tier) link(from, to int, least int64, most *int64) {
	inner := c.Tasks[from].Cooldown + c.Tasks[to].Warmup
	link := Link{from, to, least - inner, NoMax}
	if most != nil {
		link.Max = *most - inner
	}
	c.Ties.Links[from], c.Ties.Links[to] = append(c.Ties.Links[from], link), append(c.Ties.Links[to], link)
}

// eachLength visits every length of time in the ties, and eachPrize every prize.
func (t *Ties) eachLength(visit func(*int64)) {
	if t == nil {
		return
	}
	for slot, holds := range t.Holds {
		visit(&t.Paused[slot])
		for k := range holds {
			visit(&holds[k].From)
			visit(&holds[k].To)
		}
	}
	for _, links := range t.Links {
		for k := range links {
			if visit(&links[k].Min); links[k].Max != NoMax {
				visit(&links[k].Max)
			}
		}
	}
}

func (t *Ties) eachPrize(visit func(*int64)) {
	if t == nil {
		return
	}
	visit(&t.Base)
	for k := range t.Rows {
		visit(&t.Rows[k].Rate)
	}
}
