package model

import (
	"fmt"
	"reflect"
	"slices"
	"sort"
	"strconv"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// A machine is one of the instance's, as the compiler knows it. Its times are the model's.
type machine struct {
	problem.MachineTerms
	index, lane int
	byFamily    bool
	unusable    bool // it has no room for its breaks

	closed       []problem.Window
	closedBefore []int64 // for each of those, the length of all earlier ones
	opens, ends  int64

	placed problem.Schedule   // the runs of its past that have a family
	aimed  *problem.Placement // the last that has pointing
}

// openTime returns how long the machine has been open by some time, from an arbitrary beginning.
func (m *machine) openTime(t int64) int64 {
	k := sort.Search(len(m.closed), func(k int) bool { return m.closed[k].Deadline > t })
	if k < len(m.closed) {
		t = min(t, m.closed[k].Release)
	}
	return t - m.closedBefore[k]
}

// local turns a time of the instance into the model's, or into one that is as far out of reach.
func (c *compiler) local(t int64) int64 {
	const reach = 4 * limit.Span
	return min(max(t, c.origin-reach), c.origin+reach) - c.origin
}

// addLanes merges the machines that are alike.
func (c *compiler) addLanes() {
	c.nameFamilies()
	signatures, lines := c.signatures(), c.in.Lines(c.past)
	var members [][]int
	bySignature := map[string][]int{} // the lanes
	for index := range lines {
		own := c.describe(index, lines[index])
		at := slices.IndexFunc(bySignature[signatures[index]], func(lane int) bool {
			first := &c.machines[members[lane][0]]
			return reflect.DeepEqual(first.MachineTerms, own.MachineTerms) && slices.Equal(first.closed, own.closed)
		})
		if at < 0 {
			own.lane, members = len(members), append(members, nil)
			bySignature[signatures[index]] = append(bySignature[signatures[index]], own.lane)
		} else {
			own.lane = bySignature[signatures[index]][at]
		}
		members[own.lane], c.machines = append(members[own.lane], index), append(c.machines, own)
	}
	tables := map[[2]uintptr]*Lane{}
	for lane, indices := range members {
		c.Lanes = append(c.Lanes, c.newLane(&c.machines[indices[0]], lines[indices[0]], tables))
		c.Lanes[lane].First, c.Lanes[lane].Count = len(c.Machines), len(indices)
		for _, index := range indices {
			c.Machines = append(c.Machines, Machine{index, lane})
		}
	}
}

// signatures returns for each machine a text that is another's if the windows, limits and earlier
// runs treat both alike.
func (c *compiler) signatures() []string {
	texts, index := make([][]byte, max(len(c.in.Machines), 1)), c.machineIndex
	single := func(machine int) { texts[machine] = fmt.Append(texts[machine], "only ", machine, " ") }
	for i := 0; i < len(c.in.Tasks) && len(texts) > 1; i++ {
		task := &c.in.Tasks[i]
		for k := range task.Modes {
			name := strconv.Itoa(i) + ":" + strconv.Itoa(firstAlike(task, k)) + " "
			for _, id := range task.MachinesIn(k) {
				texts[index[id]] = append(texts[index[id]], name...)
			}
			for _, id := range task.TermsIn(k).With {
				single(index[id])
			}
		}
		for _, p := range c.in.EarlierRuns(i) {
			if p.Machine != None {
				single(p.Machine)
			}
		}
	}
	for _, l := range c.in.Limits {
		if l.Machine != "" {
			single(index[l.Machine])
		}
		for machine := 0; machine < len(texts) && l.PerMachine && c.ForCuts; machine++ {
			single(machine)
		}
	}
	signatures := make([]string, len(texts))
	for k, text := range texts {
		signatures[k] = string(text)
	}
	return signatures
}

// firstAlike returns the first of a run of windows of a task that differ from one only in their machines.
func firstAlike(task *problem.Task, window int) int {
	bare := func(k int) problem.Terms {
		terms := *task.TermsIn(k)
		terms.Machines = nil
		return terms
	}
	for window > 0 && task.Windows[window-1] == task.Windows[window] &&
		task.DurationIn(window-1) == task.DurationIn(window) &&
		reflect.DeepEqual(task.Mode(window-1).Prize, task.Mode(window).Prize) &&
		reflect.DeepEqual(bare(window-1), bare(window)) {
		window--
	}
	return window
}

// describe returns the machine at an index, with its past runs.
func (c *compiler) describe(index int, past problem.Schedule) machine {
	m := machine{MachineTerms: c.in.TermsOn(index), index: index, opens: -Never, ends: Never}
	m.byFamily, m.unusable = m.Setups != nil || m.SetupCosts != nil, len(m.Breaks) > 0 && !c.in.HasRoomForBreaks(index)
	if release, binds := m.Begins(); binds {
		m.opens = c.local(release)
	}
	if m.Deadline != nil {
		m.ends = c.local(*m.Deadline)
	}
	var idle problem.Schedule
	m.placed, idle = c.in.Placed(index, past)
	closed := c.in.ClosedOn(index)
	for _, p := range idle {
		closed = append(closed, problem.Window{Release: p.Start, Deadline: c.in.End(p)})
	}
	m.closedBefore = []int64{0}
	for _, w := range problem.Merged(closed) {
		if w = (problem.Window{Release: c.local(w.Release), Deadline: c.local(w.Deadline)}); w.Release < w.Deadline {
			m.closed, m.closedBefore =
				append(m.closed, w), append(m.closedBefore, m.closedBefore[len(m.closed)]+w.Deadline-w.Release)
		}
	}
	// A stretch before all time would only make every pause large.
	if len(m.closed) > 0 && m.closed[0].Release < -limit.Span {
		for k := range m.closedBefore {
			m.closedBefore[k] -= m.closed[0].Deadline - m.closed[0].Release
		}
	}
	for _, p := range past {
		m.opens = max(m.opens, c.local(c.in.End(p)+c.in.Tasks[p.Task].Cooldown))
		if c.in.Tasks[p.Task].TermsIn(p.Window).Pointing != nil {
			m.aimed = &p
		}
	}
	return m
}

// nameFamilies numbers those that a task or a machine's beginning has.
func (c *compiler) nameFamilies() {
	c.families = map[string]int{}
	name := func(family string) {
		if _, known := c.families[family]; !known && family != "" {
			c.families[family] = len(c.families)
		}
	}
	for i := range c.in.Tasks {
		for k := -1; k < len(c.in.Tasks[i].Modes); k++ {
			name(c.in.Tasks[i].FamilyIn(k))
		}
	}
	for index := range max(len(c.in.Machines), 1) {
		name(c.in.TermsOn(index).From)
	}
}

// familyOf returns that of a run on a machine. Under a matrix each task is a family.
func (c *compiler) familyOf(m *machine, task, window int) int {
	switch {
	case task == None:
	case m.byFamily:
		if family, known := c.families[c.in.Tasks[task].FamilyIn(window)]; known {
			return family
		}
	case c.in.Setups != nil || c.in.SetupCosts != nil:
		return task
	}
	return None
}

func (c *compiler) newLane(m *machine, past problem.Schedule, tables map[[2]uintptr]*Lane) Lane {
	key := [2]uintptr{reflect.ValueOf(m.Setups).Pointer(), reflect.ValueOf(m.SetupCosts).Pointer()}
	if tables[key] == nil {
		tables[key] = c.newTables(m)
	}
	l := *tables[key]
	l.From, l.IdleTime, l.Left, l.Freed, l.Returns = None, Never, Never, -Never, -Never
	if family, known := c.families[m.From]; known && m.byFamily {
		l.From = family
	}
	at, since := m.From, m.opens // where the machine is, and since when
	if len(m.placed) > 0 {
		last := m.placed[len(m.placed)-1]
		l.From, at, since = c.familyOf(m, last.Task, last.Window), c.in.Tasks[last.Task].FamilyIn(last.Window),
			c.local(c.in.End(last))
	} else if release, binds := m.Begins(); binds {
		since = c.local(release)
	}
	if trip := m.Setups[at][m.To]; trip > limit.Span {
		l.IdleTime = -1
	} else if trip > 0 && m.Deadline != nil {
		l.IdleTime = m.openTime(m.ends) - m.openTime(since) - trip
	}
	c.addTrips(&l, m, at)
	if len(past) > 0 {
		leaves, returns := c.in.Span(m.index, past)
		l.Cost, l.Left, l.Returns = 0, c.local(leaves), c.local(returns)
		for _, p := range past {
			l.Freed = max(l.Freed, c.local(c.in.End(p)+c.in.Tasks[p.Task].Cooldown))
		}
	}
	if m.Slew != nil {
		l.Slew = &Slew{m.Slew, m.Slew.Longest(), c.origin}
	}
	return l
}
