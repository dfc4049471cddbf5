package portfolio

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"
	"sync"
	"testing"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

// hasty makes every engine join at once.
var hasty = Settings{Method: "auto", Search: "tree", Strengthen: "hooker", Subproblem: "bnb", MemoryLimit: 1 << 30, Threads: 1,
	Notify: func(string) {}, trial: trial{hasten: 1_000_000}}

// A known instance has its optimum.
type known struct {
	source   *problem.Instance
	optimum  int64
	feasible bool
}

// suite has instances for each engine: tiny ones for the oracle, awkward ones, and some of the kinds that few engines take.
var suite = sync.OnceValue(func() (all []known) {
	add := func(in *problem.Instance, judge func(*problem.Instance) (int64, bool)) {
		optimum, feasible := judge(in)
		all = append(all, known{in, optimum, feasible})
	}
	for seed := range uint64(400) {
		add(testkit.Tiny(seed), testkit.Oracle)
		add([]func(uint64, int) *problem.Instance{testkit.Small, testkit.Fleet}[seed%2](seed, 8), testkit.Best)
		if seed < 120 {
			add(special(seed), testkit.Best)
		}
	}
	return all
})

// special draws like shifts, windows in order or a short tour. Two of three have one odd entry.
func special(seed uint64) *problem.Instance {
	r := rand.New(rand.NewPCG(seed, 1))
	in := &problem.Instance{Name: fmt.Sprint("special-", seed)}
	for i := range int64(7) {
		task := problem.Task{Duration: 2 + r.Int64N(6), Prize: 5 + r.Int64N(9)}
		release := r.Int64N(20)
		task.Windows = [][]problem.Window{{{Release: 0, Deadline: 10}, {Release: 12, Deadline: 22}}, {{Release: 2 * i, Deadline: 2*i + 9}},
			{{Release: release, Deadline: release + 14}}, {{Release: release, Deadline: release + 8}}}[seed%4]
		in.Tasks, in.Setups = append(in.Tasks, task), append(in.Setups, make([]int64, 7))
		for j := 0; j < 7 && seed%4 == 2; j++ {
			in.Setups[i][j] = r.Int64N(5)
		}
	}
	switch odd := &in.Tasks[0]; seed / 4 % 6 {
	case 0:
		in.Setups[0][1] = 3
	case 1:
		odd.Windows = append(odd.Windows, problem.Window{Release: 1e6, Deadline: 1e6 + 9})
		odd.Modes = make([]problem.Mode, len(odd.Windows))
		odd.Modes[len(odd.Modes)-1].Prize = new(int64(2))
	case 2:
		odd.Windows = []problem.Window{{Deadline: 1e5}}
	case 3:
		odd.Windows, odd.Resource = []problem.Window{{Deadline: 25}}, &problem.Resource{Name: "r", After: 2}
	}
	return in
}

func (k known) solve(t *testing.T, settings Settings) (Outcome, *core.Instance) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	in := core.Compile(k.source)
	outcome, err := Solve(ctx, in, settings, time.Now())
	if err != nil {
		t.Fatalf("%s without %v: %v", k.source.Name, settings.Without, err)
	}
	return outcome, in
}

// only returns the settings under which one engine runs, beside what it cannot do without.
func only(name string) Settings {
	s := hasty
	needs := map[string]string{"labels-by-layer": "branch-and-price", "lns": insertion.name, "local-search": insertion.name, "timetable": insertion.name,
		"labels-on-grid": "priced-paths"}
	for _, other := range append(Names()[:len(engines())], insertion.name, overload.name) {
		if other != name && other != needs[name] {
			s.Without = append(s.Without, other)
		}
	}
	return s
}

func TestEachEngineAloneAgreesWithTheOracle(t *testing.T) {
	for _, e := range engines() {
		t.Run(e.name, func(t *testing.T) {
			t.Parallel()
			settings, gave, relaxed := only(e.name), 0, 0
			if settings.MaxWork = 200 * millisecond; e.method == "" || e.only {
				settings.MaxWork = 2 * millisecond
			}
			settings.Without = append(settings.Without, split.name) // or some part might be left to no engine
			for _, k := range everyKnown() {
				outcome, in := k.solve(t, settings)
				k.judge(t, in, outcome)
				for _, stats := range outcome.Engines {
					if stats.Name == e.name && stats.Schedules+stats.Bounds > 0 {
						gave++
					}
					if stats.Name == e.name && stats.Relaxed {
						relaxed++
					} else if stats.Name == e.name && e.complete && outcome.ProvedBy == "" {
						t.Errorf("%s is not proved", k.source.Name)
					}
				}
			}
			if t.Log(gave, relaxed); gave < 5 || relaxed == 0 && (e.name == "ordered" || e.name == "packing" || e.name == "labels-by-time") {
				t.Errorf("it gave something on only %d instances, and ran on %d relaxations", gave, relaxed)
			}
		})
	}
}

func (k known) judge(t *testing.T, in *core.Instance, outcome Outcome) {
	t.Helper()
	proved := outcome.ProvedBy != ""
	switch {
	case !k.feasible && outcome.HasSchedule, k.feasible && proved && !outcome.HasSchedule:
		t.Fatalf("%s: feasible is %v, but got %+v", k.source.Name, k.feasible, outcome)
	case k.feasible && (outcome.Bound < k.optimum || proved && outcome.Objective != k.optimum):
		t.Fatalf("%s: got %d to %d by %s, want %d", k.source.Name, outcome.Objective, outcome.Bound, outcome.Engine, k.optimum)
	case outcome.HasSchedule:
		testkit.Must(t, problem.Verify(k.source, in.SourceSchedule(k.source, outcome.Schedule)))
	}
}

func TestAllEnginesTogetherProveTheOptimum(t *testing.T) {
	for i, k := range everyKnown() {
		settings := hasty
		settings.Threads = 1 + 2*(i%2)
		outcome, in := k.solve(t, settings)
		if k.judge(t, in, outcome); !slices.Contains(append(Names(), shared.Presolve), outcome.Engine) {
			t.Fatalf("%s: proved by %q", k.source.Name, outcome.Engine)
		}
	}
}

// boundsBelow refuses the optimum, and reports whether some engine then bounds below it.
func (k known) boundsBelow(t *testing.T, settings Settings) bool {
	in := core.Compile(k.source)
	settings.refused = int64(sort.Search(1<<20, func(value int) bool { return in.SourcePrize(int64(value)) >= k.optimum }))
	settings.Without, settings.MaxWork = append(slices.Clone(settings.Without), split.name), millisecond
	outcome, _ := k.solve(t, settings)
	return outcome.Bound < k.optimum || outcome.ProvedBy != "" && !outcome.HasSchedule
}

func TestNoEngineBoundsBelowAnOptimumThatIsRefused(t *testing.T) {
	ways := map[string]Settings{"all": hasty}
	for _, e := range engines() {
		if e.method != "" {
			ways[e.name] = only(e.name)
		}
	}
	for name, settings := range ways {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, k := range everyKnown() {
				if k.feasible && k.boundsBelow(t, settings) {
					t.Fatalf("%s: a bound is below the optimum %d", k.source.Name, k.optimum)
				}
			}
		})
	}
}

// A planted subsolver does one thing, once.
type planted func()

func (p planted) Work() int64 { return 0 }
func (p planted) Step(context.Context) error {
	p()
	return errDone
}

func plant(fault func(assignment)) Settings {
	s := hasty
	s.registry = []engine{{name: "planted", method: "sweep", handles: anyFleet, complete: true, roles: func(*part) []role {
		return []role{{leads: true, share: 1, start: func(a assignment) subsolver { return planted(func() { fault(a) }) }}}
	}}}
	return s
}

// Insertion finds the optimum of this one, which is 5.
var pair = known{&problem.Instance{Tasks: []problem.Task{
	{Duration: 4, Prize: 5, Windows: []problem.Window{{Deadline: 9}}}, {Duration: 6, Prize: 3, Windows: []problem.Window{{Deadline: 9}}}}}, 5, true}

func TestRefusalCatchesABoundThatAHeuristicHides(t *testing.T) {
	settings := plant(func(a assignment) { a.shared.Tighten(4) })
	outcome, in := pair.solve(t, settings)
	if pair.judge(t, in, outcome); !pair.boundsBelow(t, settings) {
		t.Error("the planted fault was not caught")
	}
}

func TestABrokenScheduleIsAnError(t *testing.T) {
	for want, schedule := range map[string]core.Schedule{
		"starts too soon":      {{Task: 0, Duration: 2, Prize: 5}, {Task: 1, Start: 1, Duration: 3, Prize: 3}},
		"runs twice":           {{Task: 0, Duration: 2, Prize: 5}, {Task: 0, Start: 2, Duration: 2, Prize: 5}},
		"in none of its slots": {{Task: 0, Duration: 2, Prize: 6}},
	} {
		_, err := Solve(t.Context(), core.Compile(pair.source), plant(func(a assignment) { a.shared.Offer(schedule) }), time.Now())
		testkit.Holds(t, fmt.Sprint(err), "planted offered", want, "a fault of ours")
	}
}

func TestAnEngineStaysOutOfRulesThatItDoesNotDeclare(t *testing.T) {
	ran := false
	settings := plant(func(assignment) { ran = true })
	settings.registry[0].handles = oneMachine
	fleet := *pair.source
	fleet.Machines, fleet.Tasks = []string{"a", "b"}, slices.Repeat(fleet.Tasks, 3)
	if _, err := Solve(t.Context(), core.Compile(&fleet), settings, time.Now()); ran || !errors.Is(err, errNoProver) {
		t.Errorf("it ran: %v; the error: %v", ran, err)
	}
}

func TestEachEngineCanStopAtAnyLook(t *testing.T) {
	for _, family := range []string{"accept", "sky", "rooms"} {
		source, err := generate.Instance(family, 20, 1)
		testkit.Must(t, err)
		whole, in := known{source: source}.solve(t, hasty)
		for looks := range 60 {
			settings, stopped := hasty, false
			settings.registry = engines()
			for i := range settings.registry {
				e := &settings.registry[i]
				e.roles = stopping(e.roles, looks, &stopped)
			}
			outcome, _ := known{source: source}.solve(t, settings)
			if (known{source, whole.Objective, true}).judge(t, in, outcome); looks == 0 && !stopped {
				t.Errorf("%s: no engine was stopped", family)
			}
		}
	}
}

// A stopped subsolver has its context end after some looks at it, and retires.
type stopped struct {
	subsolver
	looks *testkit.Stopping
	seen  *bool
}

func (s stopped) waits() bool { return waits(s.subsolver) }

func (s stopped) Step(ctx context.Context) error {
	s.looks.Context = ctx
	err := s.subsolver.Step(s.looks)
	if s.looks.Looks < 0 && (err == nil || errors.Is(err, context.Canceled)) {
		*s.seen = true
		return errDone
	}
	return err
}

func stopping(roles func(*part) []role, looks int, seen *bool) func(*part) []role {
	return func(p *part) []role {
		all := roles(p)
		for i, r := range all {
			all[i].start = func(a assignment) subsolver { return stopped{r.start(a), &testkit.Stopping{Looks: looks}, seen} }
		}
		return all
	}
}
