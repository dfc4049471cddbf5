package core

import (
	"slices"
	"strings"
)

// Rules is a set of the kinds of rule that an instance can have beyond the least problem: tasks with one window each,
// some of them required, on one machine.
type Rules uint32

// The kinds of rule. Whoever adds one gets no engine and no presolve pass for it, until each declares that it handles it.
const (
	Windows   Rules = 1 << iota // a task has several slots
	Modes                       // a task's slots differ in duration or prize
	Machines                    // the slots are on several machines
	Resources                   // a task holds a resource
	Setups                      // there is a matrix
	Tied                        // there are Ties: rows, links, capacities, several resources a task, or setups that pause

	// These come only with ties.
	Arrays     // a slot holds several machines
	Families   // setups go by slot and machine
	Lengths    // a run may be cut short or split
	Stocks     // a level rises and falls
	Curves     // a run's value depends on its time
	Neighbours // setups bind only those, or have a cost

	// Varying are the kinds under which the choice of slots does not settle a schedule's value, or a subset of a schedule may fail.
	Varying = Lengths | Stocks | Curves | Neighbours
)

var ruleNames = []string{"several windows", "modes", "several machines", "resources", "setups", "ties",
	"with", "families", "min_duration or split", "stock", "due or a curve of prizes", "setup_rule or setup_cost"}

func (r Rules) String() string {
	var names []string
	for bit, name := range ruleNames {
		if r&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}

// Rules returns the kinds that the instance has. One with fewer slots, from WithSlots, keeps those of its original.
func (in *Instance) Rules() Rules { return in.rules }

// Rare returns those of its kinds that touch so few tasks that Relax loses little without them.
func (in *Instance) Rare() Rules { return in.rare }

// Few reports whether so many tasks are odd entries, and no feature of the instance.
func (in *Instance) Few(tasks int) bool { return tasks <= max(len(in.Tasks)/10, 1) }

// SetupsAreRare reports whether the matrix, if there is one, adds next to nothing to the setups of the resources.
func (in *Instance) SetupsAreRare() bool { return in.rules&^in.rare&Setups == 0 }

// classify sets rules and rare.
func (in *Instance) classify() {
	var windows, modes, holders int
	in.rules, in.rare = 0, 0
	for i, task := range in.Tasks {
		slots := in.SlotsOf(i)
		if len(slots) > 1 {
			windows++
		}
		if slices.ContainsFunc(slots, func(s Slot) bool { return s.Duration != task.Duration || s.Prize != task.Prize }) {
			modes++
		}
		if task.Resource != NoResource {
			holders++
		}
		if slices.ContainsFunc(slots, func(s Slot) bool { return s.Lane != in.Slots[0].Lane || in.Lanes[s.Lane].Count > 1 }) {
			in.rules |= Machines
		}
	}
	note := func(kind Rules, tasks int) {
		if tasks > 0 {
			in.rules |= kind
		}
		if tasks > 0 && in.Few(tasks) {
			in.rare |= kind
		}
	}
	note(Windows, windows)
	note(Modes, modes)
	note(Resources, holders)
	if in.matrix != nil {
		note(Setups, max(in.ownSetups(), 1))
	}
}

// ownSetups counts the entries of the matrix that the resources do not explain, until they are no longer few.
func (in *Instance) ownSetups() (count int) {
	for i := 0; i < len(in.Tasks) && in.Few(count); i++ {
		for j, setup := range in.SetupsFrom(i) {
			if i != j && setup > in.holdSetup(i, j) {
				count++
			}
		}
	}
	return count
}

// Relax returns the instance without some kinds of rule, none of which is Machines, and without some tasks. Its tasks
// keep their indices. No schedule earns more than its best one does with the granted prizes of the tasks left out.
func (in *Instance) Relax(kinds Rules, without []int) (relaxed *Instance, granted int64) {
	twin := *in
	twin.Tasks, twin.Slots = nil, nil
	if kinds&Setups != 0 {
		twin.matrix = nil
	}
	if kinds&Resources != 0 {
		twin.Resources = 0
	}
	for i, task := range in.Tasks {
		slots := slices.Clone(in.SlotsOf(i))
		if slices.Contains(without, i) {
			slots, granted = nil, granted+task.Prize
			task.Required, task.Prize = false, 0
		}
		if kinds&Resources != 0 {
			task.Resource, task.Before, task.After = NoResource, 0, 0
		}
		for k := range slots {
			if kinds&(Modes|Windows) != 0 {
				slots[k].Duration, slots[k].Prize = task.Duration, task.Prize
			}
			if kinds&Windows != 0 && slots[k].Lane == slots[0].Lane { // the first then holds the others
				slots[0].Deadline = max(slots[0].Deadline, slots[k].Deadline)
			}
		}
		twin.add(task, slots)
	}
	twin.measure()
	return &twin, granted
}
