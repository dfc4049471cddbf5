package format

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"prizecut/internal/util/text"
	"prizecut/problem"
)

// Names that nearly match may be one name, typed in two ways.

// loosely is a name whatever its case, and however its accents are encoded.
func loosely(name string) string { return norm.NFC.String(strings.ToLower(name)) }

// spacing matches what stands between two parts of a name, unless both are numbers.
var spacing = regexp.MustCompile(`(\pL)[\s_-]+([\pL\pN])|(\pN)[\s_-]+(\pL)`)

// A nameSet holds the names of one kind, each with the first line that has it.
type nameSet map[string]origin

func (s nameSet) add(name string, at origin) {
	if _, known := s[name]; !known && name != "" {
		s[name] = at
	}
}

func (s nameSet) sorted() []string { return slices.Sorted(maps.Keys(s)) }

// doubtTwins stops at two names that differ only in case or spacing, unless both are declared.
func (s nameSet) doubtTwins(kind string, declared map[string]bool, remedy string) {
	seen := map[string]string{}
	for _, name := range s.sorted() {
		key := spacing.ReplaceAllString(loosely(name), "$1$2$3$4")
		if twin, found := seen[key]; found && (!declared[name] || !declared[twin]) {
			s[name].stop("%q and %q could be one %s, or two: write them alike, or %s", text.Short(twin), text.Short(name), kind, remedy)
		}
		seen[key] = name
	}
}

// doubtIdle stops at a name that no rule is about, beside a like one that a rule is about.
func (s nameSet) doubtIdle(kind string, ruled map[string]bool, rule string) {
	known, checks := slices.Sorted(maps.Keys(ruled)), 0
	for _, name := range s.sorted() {
		if ruled[name] || checks*len(known) > 1e6 { // each check compares with all
			continue
		}
		checks++
		// Names such as line 1 and line 2 are meant to differ.
		like := text.Suggest(name, known)
		if like != "" && (strings.Map(digitsOnly, like) == strings.Map(digitsOnly, name)) {
			s[name].stop("the %s %q has no %s, and %q has: write them alike, or give each its own", kind, text.Short(name), rule, text.Short(like))
		}
	}
}

func digitsOnly(r rune) rune {
	if r < '0' || r > '9' {
		return -1
	}
	return r
}

func (r *reader) doubtNames(in *problem.Instance) {
	ids, machines, sets, groups := nameSet{}, nameSet{}, nameSet{}, nameSet{}
	resources, quantities, families := nameSet{}, nameSet{}, nameSet{}
	for i := range in.Tasks {
		t, at := &in.Tasks[i], r.Tasks[i].origin
		if r.layout != nil && !r.layout.chosen("id") && len(t.ID) > 2 && !t.Numbered {
			ids.add(t.ID, at)
		}
		sets.add(t.Together, at)
		groups.add(t.Group, at)
		for k := -1; k < len(t.Modes); k++ {
			families.add(t.FamilyIn(k), at)
			for _, held := range t.ResourcesIn(k) {
				resources.add(held.Name, at)
			}
			for _, uses := range []map[string]int64{t.Uses, t.TermsIn(k).Uses} {
				for name := range uses {
					quantities.add(name, at)
				}
			}
		}
	}
	for _, m := range r.Machines {
		if !r.listed && m.file != nil {
			machines.add(string(m.ID), m.origin)
		}
		families.add(in.MachineTerms[string(m.ID)].From, m.origin)
		families.add(in.MachineTerms[string(m.ID)].To, m.origin)
	}
	limited, limitedGroups, byGroup := map[string]bool{}, map[string]bool{}, false
	for _, l := range in.Limits {
		limited[l.Of], limitedGroups[l.Group], byGroup = true, true, byGroup || l.PerGroup || l.Group != ""
	}
	capacities := mapValues(in.Capacities, func(int64) bool { return true })
	ids.doubtTwins("task", nil, "give -column id=HEADING")
	machines.doubtTwins("machine", nil, "list both under machines")
	sets.doubtTwins("set of tasks", nil, "rename one")
	resources.doubtTwins("resource", capacities, "list both under capacities")
	if byGroup {
		groups.doubtTwins("group", limitedGroups, "rename one")
	}
	quantities.doubtIdle("quantity", limited, "limit")
	maps.DeleteFunc(capacities, func(name string, _ bool) bool { return resources[name].file != nil })
	resources.doubtIdle("resource", capacities, "capacity")
	if len(capacities) > 0 && !r.failed() {
		r.warn(0, "no task holds %q, so its capacity has no effect", text.Short(slices.Min(slices.Collect(maps.Keys(capacities)))))
	}
	r.doubtFamilies(in, families)
}

func (r *reader) doubtFamilies(in *problem.Instance, families nameSet) {
	named := in.Families.Names()
	for _, terms := range in.MachineTerms {
		maps.Copy(named, terms.Setups.Names())
	}
	hasFamily := func(t problem.Task) bool {
		return t.Family != "" || slices.ContainsFunc(t.Modes, func(m problem.Mode) bool { return m.Terms != nil && m.Terms.Family != "" })
	}
	some := slices.ContainsFunc(in.Tasks, hasFamily)
	switch {
	case len(named) > 0 && !some && len(in.Tasks) > 0:
		r.stop(0, "setups are given by family, but no task has one: give each a family, or -column family=HEADING")
	case len(named) > 0:
		families.doubtIdle("family", named, "setups")
	case in.Setups != nil && !some && len(families) > 0:
		r.stop(0, "a machine begins or ends in %q, and a matrix by task has no setups from there: give them by family", families.sorted()[0])
	case in.Setups == nil && (in.SetupCost > 0 || in.SetupRule != problem.Pairs):
		r.warn(0, "setup_rule and setup_cost have no effect, as there are no setups")
	}
}
