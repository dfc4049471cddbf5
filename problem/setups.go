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

	Cost       int64       // of having any run
	SetupCosts Changeovers // replace the instance's by family, unless nil
	Slew       *Slew       // likewise
	Breaks     []Break
}

// Begins returns when the machine is released, and whether that binds.
func (m MachineTerms) Begins() (release int64, binds bool) {
	return *cmp.Or(m.Release, new(int64(0))), m.Release != nil || m.From != ""
}

// TermsOn returns those of the machine at an index, with the instance's in place of those that it lacks.
func (in *Instance) TermsOn(machine int) MachineTerms {
	terms := in.MachineTerms[in.machineID(machine)]
	if terms.Setups == nil {
		terms.Setups = in.Families
	}
	if terms.SetupCosts == nil {
		terms.SetupCosts = in.FamilyCosts
	}
	terms.Slew = cmp.Or(terms.Slew, in.Slew)
	return terms
}

// FamilyIn returns that of a run in the window at an index.
func (t *Task) FamilyIn(window int) string { return cmp.Or(t.TermsIn(window).Family, t.Family) }

func (in *Instance) family(p Placement) string { return in.Tasks[p.Task].FamilyIn(p.Window) }

// ByFamily reports whether any setups or their costs go by family.
func (in *Instance) ByFamily() bool {
	for _, terms := range in.MachineTerms {
		if terms.Setups != nil || terms.SetupCosts != nil {
			return true
		}
	}
	return in.Families != nil || in.FamilyCosts != nil
}

// Placed divides the runs of a machine into those that take it somewhere, and those that leave it where it was. Where
// its setups go by family, the latter are those without one.
func (in *Instance) Placed(machine int, line Schedule) (placed, idle Schedule) {
	if terms := in.TermsOn(machine); terms.Setups == nil && terms.SetupCosts == nil {
		return line, nil
	}
	for _, p := range line {
		if in.family(p) == "" {
			idle = append(idle, p)
		} else {
			placed = append(placed, p)
		}
	}
	return placed, idle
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
func (in *Instance) SetupTime(schedule Schedule) int64 {
	return in.sumChanges(schedule, in.Setups, func(m MachineTerms) Changeovers { return m.Setups })
}

// sumChanges sums a matrix, or each machine's table by family, over the same changes.
func (in *Instance) sumChanges(schedule Schedule, matrix [][]int64,
	tableOf func(MachineTerms) Changeovers) (total int64) {
	add := func(amount int64) { total = min(total+min(amount, limit.Span), limit.Time) }
	for machine, line := range in.Lines(schedule) {
		terms := in.TermsOn(machine)
		placed, _ := in.Placed(machine, line)
		table, at := tableOf(terms), terms.From
		for k, p := range placed {
			if table != nil {
				add(table[at][in.family(p)])
			} else if matrix != nil && k > 0 && placed[k-1].Task != p.Task {
				add(matrix[placed[k-1].Task][p.Task])
			}
			at = in.family(p)
		}
		if len(line) > 0 {
			add(table[at][terms.To])
		}
	}
	return total
}

// longestChangeover returns the longest setup by family, or slew, that a run can wait out.
func (in *Instance) longestChangeover() int64 {
	longest := max(in.Families.longest(), in.Slew.Longest())
	for _, terms := range in.MachineTerms {
		longest = max(longest, terms.Setups.longest(), terms.Slew.Longest())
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
	if len(c) > limit.Families {
		return limit.ErrFamilies
	}
	for _, from := range slices.Sorted(maps.Keys(c)) {
		for to, setup := range c[from] {
			if from == "" || to == "" || len(c[from]) > limit.Families {
				return errors.New("setups: the name of a family is empty, or they are past the limit of 10,000 families")
			} else if setup < 0 {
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
	case in.MakespanCost < 0:
		return errors.New("makespan_cost is negative")
	case in.SetupCosts != nil && in.ByFamily() || in.Setups != nil && in.FamilyCosts != nil:
		return errors.New("setups and setup_costs must both be matrices, or both go by family")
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
			return fmt.Errorf("the deadline %s of machine %q is before its release %s", in.Units.Time(*terms.Deadline),
				text.Short(id), in.Units.Time(release))
		}
		if err := cmp.Or(terms.Setups.validate(), terms.SetupCosts.validate(), terms.Slew.validate(),
			terms.validateCosts()); err != nil {
			return fmt.Errorf("machine %q: %w", text.Short(id), err)
		}
	}
	return cmp.Or(in.Families.validate(), in.FamilyCosts.validate(), in.Slew.validate())
}

func (m MachineTerms) validateCosts() error {
	for _, b := range m.Breaks {
		if b.Duration <= 0 || max(b.Release, -b.Release, b.Deadline) > limit.Time || b.Deadline-b.Release < b.Duration {
			return errors.New("a break needs a duration above 0, and a release and a deadline between which that fits")
		}
	}
	if m.Cost < 0 {
		return errors.New("cost is negative")
	}
	return nil
}
