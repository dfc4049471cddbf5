package problem

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"prizecut/internal/util/text"
)

// Names that nearly match may be one name, typed in two ways.

// A nameSet holds the names of one kind, each with the index of the first task that has it, or -1.
type nameSet map[string]int

func (s nameSet) add(name string, task int) {
	if _, known := s[name]; !known && name != "" {
		s[name] = task
	}
}

// usedNames are those that the tasks and the machines' ends have.
type usedNames struct{ ids, machines, sets, teams, groups, resources, quantities, families nameSet }

func (in *Instance) usedNames() usedNames {
	n := usedNames{nameSet{}, nameSet{}, nameSet{}, nameSet{}, nameSet{}, nameSet{}, nameSet{}, nameSet{}}
	for i := range in.Tasks {
		t := &in.Tasks[i]
		if len(t.ID) > 2 { // a and A may well be two tasks
			n.ids.add(t.ID, i)
		}
		n.sets.add(t.Together, i)
		n.teams.add(t.SameMachine, i)
		n.groups.add(t.Group, i)
		for k := -1; k < len(t.Modes); k++ {
			n.families.add(t.FamilyIn(k), i)
			for _, id := range t.MachinesIn(k) {
				n.machines.add(id, i)
			}
			for _, held := range t.ResourcesIn(k) {
				n.resources.add(held.Name, i)
			}
		}
		for uses := range t.allUses {
			for name := range uses {
				n.quantities.add(name, i)
			}
		}
	}
	return n
}

// DoubtNames reports a name that could be a slip for another. That includes ids and machines on request, for a file
// that does not declare each of those once.
func (in *Instance) DoubtNames(ids, machines bool) error {
	n := in.usedNames()
	limited, limitedGroups, grouped := map[string]bool{}, map[string]bool{}, false
	for _, l := range in.Limits {
		limited[l.Of], limitedGroups[l.Group], grouped = true, true, grouped || l.PerGroup || l.Group != ""
	}
	listed, idle := map[string]bool{}, map[string]bool{}
	for _, name := range slices.Concat(slices.Collect(maps.Keys(in.Capacities)), slices.Collect(maps.Keys(in.Levels))) {
		listed[name] = true
		if _, held := n.resources[name]; !held {
			idle[name] = true
		}
	}
	doubts := []error{
		in.doubtTwins(n.sets, "set of tasks", nil, "rename one"),
		in.doubtTwins(n.teams, "set of tasks", nil, "rename one"),
		in.doubtTwins(n.resources, "resource", listed, "list both under capacities"),
		in.doubtUnruled(n.resources, "resource", listed, idle, "capacity"),
		in.doubtUnruled(n.quantities, "quantity", limited, limited, "limit"),
		in.doubtFamilies(n.families),
	}
	if grouped {
		doubts = append(doubts, in.doubtTwins(n.groups, "group", limitedGroups, "rename one"))
	}
	if ids {
		doubts = append(doubts, in.doubtTwins(n.ids, "task", nil, "give -column id=HEADING"))
	}
	if machines {
		doubts = append(doubts, in.doubtTwins(n.machines, "machine", nil, "list both under machines"))
	}
	return errors.Join(doubts...)
}

func (in *Instance) doubt(task int, format string, args ...any) error {
	if task < 0 {
		return fmt.Errorf(format, args...)
	}
	return &TaskError{task, in.Tasks[task].ID, fmt.Sprintf(format, args...)}
}

// spacing matches what stands between two parts of a name, unless both are numbers.
var spacing = regexp.MustCompile(`(\pL)[\s_-]+([\pL\pN])|(\pN)[\s_-]+(\pL)`)

// doubtTwins reports two names that differ only in case or spacing, unless both are declared.
func (in *Instance) doubtTwins(names nameSet, kind string, declared map[string]bool, remedy string) error {
	seen := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		key := spacing.ReplaceAllString(text.Loosely(name), "$1$2$3$4")
		if twin, found := seen[key]; found && (!declared[name] || !declared[twin]) {
			return in.doubt(max(names[name], names[twin]), "%q and %q could be one %s, or two: write them alike, or %s",
				text.Short(twin), text.Short(name), kind, remedy)
		}
		seen[key] = name
	}
	return nil
}

// doubtUnruled reports a name that no rule is about, beside a like one among some that have a rule.
func (in *Instance) doubtUnruled(names nameSet, kind string, ruled, candidates map[string]bool, rule string) error {
	const comparisons = 1_000_000
	unruled := slices.DeleteFunc(slices.Sorted(maps.Keys(names)), func(name string) bool { return ruled[name] })
	known := slices.Sorted(maps.Keys(candidates))
	for _, name := range unruled[:min(len(unruled), comparisons/(len(known)+1))] {
		// Names such as line 1 and line 2 are meant to differ.
		if like := text.Suggest(name, known); like != "" && digitsOf(like) == digitsOf(name) {
			return in.doubt(names[name], "the %s %q has no %s, and %q has: write them alike, or give each its own",
				kind, text.Short(name), rule, text.Short(like))
		}
	}
	return nil
}

func digitsOf(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r < '0' || r > '9' }), " ")
}

func (in *Instance) doubtFamilies(families nameSet) error {
	named, ofTasks := in.Families.Names(), len(families)
	maps.Copy(named, in.FamilyCosts.Names())
	for _, terms := range in.MachineTerms {
		maps.Copy(named, terms.Setups.Names())
		maps.Copy(named, terms.SetupCosts.Names())
		families.add(terms.From, -1)
		families.add(terms.To, -1)
	}
	switch {
	case len(named) > 0 && ofTasks == 0 && len(in.Tasks) > 0:
		return errors.New("setups are given by family, but no task has one: give each a family, or -column family=HEADING")
	case len(named) == 0 && in.Setups != nil && len(families) > ofTasks:
		return errors.New("a machine has from or to, and a matrix by task has no setups from or to there: give them by family")
	}
	return in.doubtUnruled(families, "family", named, named, "setups")
}
