// Package problem defines an instance, a schedule and the rules that tie them together.
//
// A machine runs one task at a time. If task i runs before task j on one machine, by default next to it or not,
// then j starts no earlier than the end of i plus the setup from i to j. A resource is shared by all
// machines. Each further rule has a file of its own, with its validation and its check.
package problem

import (
	"math"
	"slices"
)

// NoDeadline is the deadline of a window that never closes.
const NoDeadline int64 = math.MaxInt64

// An Instance is a set of tasks to choose from. Times and prizes are integers; Units says
// how they read to the user.
type Instance struct {
	Name  string
	Tasks []Task
	// Setups is nil, or has a row and a column for each task. The diagonal is ignored. A setup above
	// 10^15 says that the one task never follows the other on a machine.
	Setups [][]int64
	Units  Units
	// Machines holds their ids. Without any there is one machine, which has none.
	Machines []string

	// Closed holds for a machine's id the stretches in which it runs nothing. The one machine without an id is "".
	Closed     map[string][]Window
	Capacities map[string]int64 // of the resources; 1 for one that is not listed
	Limits     []Limit
	Links      []Link

	Families     Changeovers             // the setups by family, in place of a matrix
	MachineTerms map[string]MachineTerms // by id, as Closed is
	SetupRule    SetupRule
	// SetupCost is what each RateUnit of setup between neighbours costs. RateUnit is also the time that a task's Rate
	// and Penalty are for. Zero is 1.
	SetupCost, RateUnit int64

	// What a change between neighbours costs beside that: by task as Setups, or by family.
	SetupCosts   [][]int64
	FamilyCosts  Changeovers
	MakespanCost int64 // of each RateUnit from MakespanOrigin until the last run ends
	Slew         *Slew
	Levels       map[string][]Level // of the resources whose capacity changes, in place of Capacities

	Replan *Replan // nil, unless Replanned has made the instance
}

// A Task runs at most once unless it has visits or is split. Each run lies wholly inside one of its windows.
type Task struct {
	ID       string
	Duration int64
	Prize    int64
	Windows  []Window // a task without windows never runs
	Required bool
	Resource *Resource

	// Modes is nil, or has an entry for each window.
	Modes []Mode
	// WholeWindow makes the task fill each window whose mode has no duration, in place of Duration.
	WholeWindow bool
	// The machine is busy for Warmup ahead of the task and for Cooldown after it, also outside the window.
	Warmup, Cooldown int64
	Label            string // shown beside the id, such as a satellite's name
	Numbered         bool   // its file gave it no id, so ID only says where it stood there

	Resources   []Resource       // that it holds beside Resource
	Needs       []string         // the ids of the tasks without which it does not run
	Together    string           // of the tasks with the same name here, all run or none
	Group       string           // by which limits choose tasks
	Uses        map[string]int64 // the amount of each quantity that a run counts for in limits
	Flows       map[string]int64 // what each unit of a run's length adds to those amounts
	Visits      *Visits
	SameMachine string // of the tasks with the same name here, those that run share a machine

	Flex
}

// Flex is what makes a task's length, its prize or its setups depend on how it runs. The zero value has nothing.
type Flex struct {
	MinDuration *int64 // a run may be cut short to this
	Rate        int64  // the prize for each RateUnit that it runs, beside Prize
	Split       int64  // unless zero, it may run in pieces of at least this length

	Due, Penalty int64 // each RateUnit by which a run ends after Due costs Penalty
	Curve        Curve // replaces Prize, unless nil
	Family       string
}

// A Mode is what one window has of its own. The zero value has nothing.
type Mode struct {
	Machine         string // one of Instance.Machines; if empty, the window is open on all
	Duration, Prize *int64 // replace the task's, unless nil
	Terms           *Terms
}

// Terms are the further things that a window may have of its own.
type Terms struct {
	Machines  []string         // it is open on each of these, in place of Mode.Machine
	Resources []Resource       // replace all of the task's, unless nil
	Uses      map[string]int64 // replace the task's, key by key

	With        []string         // the machines that a run holds beside its own
	LatestStart *int64           // which the deadline cannot say of a run that may be cut short
	Curve       Curve            // replaces any other prize, unless nil
	Family      string           // replaces the task's, unless empty
	Flows       map[string]int64 // replace the task's, key by key
	Pointing    Pointing
}

var noTerms Terms

// TermsIn returns those of the window at an index. The caller must not change them.
func (t *Task) TermsIn(window int) *Terms {
	if terms := t.Mode(window).Terms; terms != nil {
		return terms
	}
	return &noTerms
}

// MachinesIn returns the ids of the machines on which the window at an index is open, or none if it is open on all.
func (t *Task) MachinesIn(window int) []string {
	switch mode := t.Mode(window); {
	case mode.Terms != nil && len(mode.Terms.Machines) > 0:
		return mode.Terms.Machines
	case mode.Machine != "":
		return []string{mode.Machine}
	}
	return nil
}

// OpenOn reports whether the window at an index is open on the machine with an id.
func (t *Task) OpenOn(window int, machine string) bool {
	mode := t.Mode(window)
	if mode.Terms != nil && slices.Contains(mode.Terms.With, machine) {
		return false
	} else if mode.Terms != nil && len(mode.Terms.Machines) > 0 {
		return slices.Contains(mode.Terms.Machines, machine)
	}
	return mode.Machine == "" || mode.Machine == machine
}

// Mode returns the mode of the window at an index.
func (t *Task) Mode(window int) Mode {
	if window < 0 || window >= len(t.Modes) {
		return Mode{}
	}
	return t.Modes[window]
}

// DurationIn returns how long the task takes in the window at an index, if it is not cut short.
func (t *Task) DurationIn(window int) int64 {
	if own := t.Mode(window).Duration; own != nil {
		return *own
	}
	if t.WholeWindow && 0 <= window && window < len(t.Windows) {
		return t.Windows[window].Deadline - t.Windows[window].Release
	}
	return t.Duration
}

// PrizeIn returns what the task earns in the window at an index, apart from any curve and rate.
func (t *Task) PrizeIn(window int) int64 {
	if own := t.Mode(window).Prize; own != nil {
		return *own
	}
	return t.Prize
}

// A Window is a stretch of time in which a task may run.
type Window struct {
	Release, Deadline int64
}

// A Resource is held from Before ahead of a task's start until After past its end.
type Resource struct {
	Name          string
	Before, After int64
	Amount        int64 // of its capacity; zero is 1
}

// A Placement runs the task at index Task, in its window at index Window.
type Placement struct {
	Task, Window int
	Start        int64
	Machine      int   // an index of Instance.Machines, or 0 if that is empty
	Short        int64 // by how much the run is shorter than the task's duration in its window
}

// A Schedule lists placements in running order, which is by start. Of tasks that start together, the
// one listed first counts as the earlier.
type Schedule []Placement

// Setup returns the least time from the end of task i to the start of a later task j on the same machine. It knows
// nothing of families: Changeover does.
func (in *Instance) Setup(i, j int) int64 {
	setup := in.Tasks[i].Cooldown + in.Tasks[j].Warmup
	if a, b := in.Tasks[i].Resource, in.Tasks[j].Resource; a != nil && b != nil && a.Name == b.Name &&
		in.Capacity(a.Name) == 1 {
		setup = max(setup, a.After+b.Before)
	}
	if in.Setups != nil && i != j {
		setup = max(setup, in.Setups[i][j])
	}
	return setup
}

// machineID returns that of the machine at an index.
func (in *Instance) machineID(machine int) string {
	if len(in.Machines) == 0 {
		return ""
	}
	return in.Machines[machine]
}

// End returns when a placement ends.
func (in *Instance) End(p Placement) int64 {
	return p.Start + in.Tasks[p.Task].DurationIn(p.Window) - p.Short
}
