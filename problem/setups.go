package problem

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// Changeovers are setups from family to family. One that is not listed is 0.
type Changeovers map[string]map[string]int64

// A SetupRule says which runs on a machine a setup binds.
type SetupRule int

// The rules.
const (
	Pairs            SetupRule = iota // any two, next to each other or not
	Next                              // only neighbours
	NextAfterRelease                  // neighbours, and it begins no earlier than the release of the later run's window
)

func (r SetupRule) String() string {
	return map[SetupRule]string{Pairs: "pairs", Next: "next", NextAfterRelease: "next-after-release"}[r]
}

// MachineTerms are what one machine has of its own.
type MachineTerms struct {
	Setups Changeovers // replace the instance's, unless nil
	// It is in the family From at its release, and in To at its deadline. With From, a release of nil is 0.
	From, To          string
	Release, Deadline *int64
}

// Begins returns when the machine is released, and whether that binds.
func (m MachineTerms) Begins() (release int64, binds bool) {
	return *cmp.Or(m.Release, new(int64(0))), m.Release != nil || m.From != ""
}

// TermsOn returns those of the machine at an index, with the instance's setups by family if it has none of its own.
func (in *Instance) TermsOn(machine int) MachineTerms {
	terms := in.MachineTerms[in.machineID(machine)]
	if terms.Setups == nil {
		terms.Setups = in.Families
	}
	return terms
}

// FamilyIn returns that of a run in the window at an index.
func (t *Task) FamilyIn(window int) string { return cmp.Or(t.TermsIn(window).Family, t.Family) }

// ReleaseIn returns that of the window at an index, as the user gave it.
func (t *Task) ReleaseIn(window int) int64 {
	if mark := t.TermsIn(window).Replanned; mark != nil {
		return mark.Release
	}
	return t.Windows[window].Release
}

// Changeover returns the setup from one run to another on the machine at an index, apart from warm-ups and cool-downs.
func (in *Instance) Changeover(machine int, from, to Placement) int64 {
	if setups := in.TermsOn(machine).Setups; setups != nil {
		return setups[in.Tasks[from.Task].FamilyIn(from.Window)][in.Tasks[to.Task].FamilyIn(to.Window)]
	} else if in.Setups != nil && from.Task != to.Task {
		return in.Setups[from.Task][to.Task]
	}
	return 0
}

// Lines returns the runs that hold each machine, in their order.
func (in *Instance) Lines(schedule Schedule) []Schedule {
	lines := make([]Schedule, max(len(in.Machines), 1))
	for _, p := range schedule {
		for _, machine := range in.MachinesOf(p) {
			lines[machine] = append(lines[machine], p)
		}
	}
	return lines
}

// SetupTime returns the sum of the setups between neighbours, and from and to the ends of the machines that are used.
func (in *Instance) SetupTime(schedule Schedule) (total int64) {
	add := func(setup int64) { total = min(total+min(setup, limit.Span), limit.Time) }
	for machine, line := range in.Lines(schedule) {
		if len(line) == 0 {
			continue
		}
		terms, first, last := in.TermsOn(machine), line[0], line[len(line)-1]
		add(terms.Setups[terms.From][in.Tasks[first.Task].FamilyIn(first.Window)])
		add(terms.Setups[in.Tasks[last.Task].FamilyIn(last.Window)][terms.To])
		for k := 1; k < len(line); k++ {
			add(in.Changeover(machine, line[k-1], line[k]))
		}
	}
	return total
}

// longestChangeover returns the longest setup by family that a run can wait out.
func (in *Instance) longestChangeover() int64 {
	longest := in.Families.longest()
	for _, terms := range in.MachineTerms {
		longest = max(longest, terms.Setups.longest())
	}
	return longest
}

func (c Changeovers) longest() (longest int64) {
	for _, row := range c {
		for _, setup := range row {
			if setup <= limit.Span {
				longest = max(longest, setup)
			}
		}
	}
	return longest
}

// Names returns the set of the families that the setups name.
func (c Changeovers) Names() map[string]bool {
	names := map[string]bool{}
	for from, row := range c {
		names[from] = true
		for to := range row {
			names[to] = true
		}
	}
	return names
}

func (c Changeovers) validate() error {
	if names := c.Names(); len(names) > limit.Families {
		return limit.ErrFamilies
	} else if names[""] {
		return errors.New("setups: the name of a family is empty")
	}
	for _, from := range slices.Sorted(maps.Keys(c)) {
		for to, setup := range c[from] {
			if setup < 0 {
				return fmt.Errorf("setups: the setup from %q to %q is negative", text.Short(from), text.Short(to))
			}
		}
	}
	return nil
}

func (in *Instance) validateFamilies(machines map[string]bool) error {
	switch {
	case in.Setups != nil && in.Families != nil:
		return errors.New("setups are given both as a matrix and by family")
	case in.SetupRule.String() == "":
		return errors.New("the setup rule is unknown")
	case in.SetupCost < 0:
		return errors.New("setup_cost is negative")
	case in.RateUnit < 0:
		return errors.New("the unit of rates is negative")
	}
	for _, id := range slices.Sorted(maps.Keys(in.MachineTerms)) {
		terms := in.MachineTerms[id]
		switch release, binds := terms.Begins(); {
		case !machines[id] && (id != "" || len(machines) > 0):
			return fmt.Errorf("the machine %q has terms of its own, but is not listed", text.Short(id))
		case release > limit.Time || release < -limit.Time || terms.Deadline != nil && *terms.Deadline < -limit.Time:
			return fmt.Errorf("a time of machine %q is past the limit of 4*10^18 time units from zero", text.Short(id))
		case binds && terms.Deadline != nil && *terms.Deadline < release:
			return fmt.Errorf("the deadline %s of machine %q is before its release %s", in.Units.Time(*terms.Deadline), text.Short(id), in.Units.Time(release))
		}
		if err := terms.Setups.validate(); err != nil {
			return fmt.Errorf("machine %q: %w", text.Short(id), err)
		}
	}
	return in.Families.validate()
}
