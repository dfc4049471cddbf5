package core

import (
	"cmp"
	"slices"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// HasTies reports whether an instance has rules that do not come down to slots, one resource a task and setups.
func HasTies(source *problem.Instance) bool {
	if len(source.Limits) > 0 || len(source.Links) > 0 || len(source.Closed) > 0 && source.Setups != nil {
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
}

func compileTies(source *problem.Instance) *Instance {
	in := &Instance{Ties: &Ties{}, parts: source.PenaltyUnit()}
	c := &tier{Instance: in, source: source, ways: newWays(in, source), quotas: source.Quotas(nil), index: source.Index(),
		resources: map[string]int{}, chains: make([][][]int, len(source.Tasks))}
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
	if source.Setups != nil {
		in.fillMatrix(func(i, j int) int64 {
			if a, b := &in.Tasks[i], &in.Tasks[j]; a.Source != b.Source {
				return max(min(source.Setups[a.Source][b.Source]-a.Cooldown-b.Warmup, c.ways.last-c.ways.first+1), 0)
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
	for i := range tasks {
		t := &tasks[i]
		sets[t.Together], helpful[i] = append(sets[t.Together], i), t.Required
		for index := range c.quotas.LimitsOn(t) {
			helpful[i] = helpful[i] || c.source.Limits[index].Min != nil
		}
		worthy[i] = helpful[i]
		for k := range t.Windows {
			worthy[i] = worthy[i] || t.PrizeIn(k) > 0
		}
		if helpful[i] = helpful[i] || t.Visits != nil; worthy[i] {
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
	c.ways.each(t, func(w way) {
		if w.Release = max(w.Release, start-t.Warmup); w.Prize > 0 || helpful {
			all = w.splitInto(all, periods, t.Warmup)
		}
	})
	slices.SortStableFunc(all, func(a, b way) int { return cmp.Or(a.Lane-b.Lane, cmp.Compare(a.Release, b.Release)) })
	lengths := chainLengths(t, followed)
	for _, length := range lengths {
		sure, _ := t.Runs() // of the chain's runs, if it has any
		if followed {
			sure = length
		}
		var chain []int
		for k, ways := range visitWays(t, all, length, sure) {
			chain = append(chain, len(c.Tasks))
			c.addRun(index, t.Required && len(lengths) == 1 && k < sure, ways)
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
			if w.Release, w.Deadline = max(w.Release, release), min(w.Deadline, deadline); w.Release <= w.Latest() {
				kept = append(kept, w)
			}
		}
		return kept
	}
	for k := 1; k < count; k++ {
		var end int64 = NoMax
		for _, w := range runs[k-1] {
			end = min(end, w.Release+w.Duration)
		}
		runs[k] = narrow(end+t.Visits.MinGap-t.Cooldown-t.Warmup, NoMax, all)
	}
	for k := sure - 2; k >= 0; k-- {
		var start int64 = -NoMax
		for _, w := range runs[k+1] {
			start = max(start, w.Latest())
		}
		runs[k] = narrow(-NoMax, start-t.Visits.MinGap+t.Cooldown+t.Warmup, runs[k])
	}
	return runs
}

// addRun appends a task here, with a slot for each way.
func (c *tier) addRun(index int, required bool, ways []way) {
	t, ties := &c.source.Tasks[index], c.Ties
	task := Task{Source: index, Required: required, Resource: NoResource, Warmup: t.Warmup, Cooldown: t.Cooldown, First: len(c.Slots)}
	for k, w := range ways {
		if w.Task, w.Prize = len(c.Tasks), w.Prize*c.parts; k == 0 {
			task.Duration, task.Prize = w.Duration, w.Prize
		}
		task.Duration, task.Prize = min(task.Duration, w.Duration), max(task.Prize, w.Prize)
		holds := []Hold{{w.Lane, 0, w.Duration, 1}}
		for _, r := range t.ResourcesIn(w.window) {
			h := Hold{c.resource(r.Name), t.Warmup - r.Before, w.Duration - t.Cooldown + r.After, r.Held()}
			if h.From < h.To || ties.Capacities[h.Resource] == 1 {
				holds = append(holds, h)
			}
		}
		c.Slots, ties.Holds, ties.Paused, ties.Windows = append(c.Slots, w.Slot), append(ties.Holds, holds), append(ties.Paused, w.paused), append(ties.Windows, w.window)
		c.rows.count(problem.Placement{Task: index, Window: w.window, Start: w.Release + t.Warmup, Machine: c.Machines[c.Lanes[w.Lane].First].Source})
	}
	task.End = len(c.Slots)
	c.Tasks = append(c.Tasks, task)
}

func (c *tier) resource(name string) int {
	if _, known := c.resources[name]; !known {
		c.resources[name], c.Ties.Capacities = len(c.Ties.Capacities), append(c.Ties.Capacities, c.source.Capacity(name))
	}
	return c.resources[name]
}

func (c *tier) addLinks() {
	for i, chains := range c.chains {
		for _, chain := range chains {
			for k := 1; k < len(chain); k++ {
				c.link(chain[k-1], chain[k], c.source.Tasks[i].Visits.MinGap, c.source.Tasks[i].Visits.MaxGap)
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

// splitInto appends the parts of a way whose starts lie in one period of each limit.
func (w way) splitInto(ways []way, limits []*problem.Limit, warmup int64) []way {
	for w.Release <= w.Latest() {
		part := w
		for _, l := range limits {
			next := l.From + (whole.FloorDiv(w.Release+warmup-l.From, l.Every)+1)*l.Every - warmup
			part.Deadline = min(part.Deadline, next-1+w.Duration)
		}
		ways, w.Release = append(ways, part), part.Latest()+1
	}
	return ways
}
