package clauses

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/portfolio/shared"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
	"prizecut/solver/sweep"
)

func load(t *testing.T) {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
}

// crowded draws so many tasks that about two in three fit, with resources and now and then a second window.
func crowded(seed uint64, tasks int) *problem.Instance {
	r := rand.New(rand.NewPCG(seed, 5))
	in := &problem.Instance{Name: "crowded-" + strconv.FormatUint(seed, 10)}
	longest, resources, required := 3+r.Int64N(12), 1+r.IntN(tasks/2), r.IntN(2)*r.IntN(4)
	for i := range tasks {
		task := problem.Task{ID: strconv.Itoa(i), Duration: 1 + r.Int64N(longest), Prize: 1 + r.Int64N(20), Required: r.IntN(10) < required}
		for range 1 + r.IntN(6)/5 {
			release := r.Int64N(longest * int64(tasks) / 4)
			task.Windows = append(task.Windows, problem.Window{Release: release, Deadline: release + task.Duration + r.Int64N(4*longest)})
		}
		if r.IntN(5) > 0 {
			task.Resource = &problem.Resource{Name: strconv.Itoa(r.IntN(resources)), Before: r.Int64N(longest), After: r.Int64N(2 * longest)}
		}
		if r.IntN(10) == 0 {
			task.Warmup, task.Cooldown = r.Int64N(3), r.Int64N(3)
		}
		in.Tasks = append(in.Tasks, task)
	}
	return in
}

// stepper takes up the master at once, later or never, and now and then the sweep's fixings. Some runs keep forgetting.
func stepper(t *testing.T, in *core.Instance, b *shared.State, seed uint64) (s *Search, step func()) {
	s, steps := New(in, b), 0
	return s, func() {
		if steps++; steps == []int{1, 12, 0}[seed%3] {
			s.UseMaster()
		}
		if steps == 8 && seed%5 == 0 {
			_, _, err := sweep.New(in, b, false, 1<<30).Converge(t.Context(), 0)
			testkit.Must(t, err)
			s.restartAt = 0
		}
		if s.conflicts > s.purgedAt+3+s.restarts && seed%7 == 0 {
			s.restartAt, s.purgedAt = 0, -2*tuning.purgeAfter
		}
		testkit.Must(t, s.Step(t.Context()))
	}
}

// Half of the runs demand the optimum, which leaves the reasons no room for error.
func TestSearchMatchesBruteForce(t *testing.T) {
	load(t)
	conflicts := 0
	for seed := range uint64(6000) {
		source := crowded(seed, 7)
		if seed%8 < 6 {
			source = testkit.Small(seed, 8)
			for i := range source.Tasks {
				source.Tasks[i].Duration = max(source.Tasks[i].Duration, source.Tasks[0].Duration)
			}
		}
		in := core.Compile(source)
		if len(in.Slots) == 0 || len(Misfits(in)) > 0 {
			continue
		}
		best, feasible := testkit.Best(source)
		b := testkit.State(in, best, feasible && seed%2 == 0)
		s, step := stepper(t, in, b, seed)
		testkit.Close(t, source, in, b, step)
		s.Close()
		conflicts += s.conflicts
	}
	if conflicts < 3000 {
		t.Errorf("only %d conflicts", conflicts)
	}
}

// truth returns whether a fact is true of a schedule.
func truth(s *Search, schedule core.Schedule) func(fact) bool {
	starts, placed := map[int]int64{}, map[variable]bool{}
	for _, p := range schedule {
		slot := s.in.Tasks[p.Task].First
		for s.in.Latest(slot) < p.Start {
			slot++
		}
		starts[slot], placed[s.rows.columns[s.slots+p.Task].variable] = p.Start, true
	}
	runs := func(slot int) bool { _, ok := starts[slot]; return ok }
	return func(f fact) bool {
		var chosen bool
		switch k := f.quantity(); {
		case k < s.slots:
			return !runs(k) || []int64{starts[k], -starts[k] - s.lengths[k]}[f.variable&1] >= f.least
		case k < 2*s.slots:
			chosen = runs(k - s.slots)
		case k < s.orders.base:
			chosen = !placed[f.variable&^1]
		default:
			o := s.orders.list[k-s.orders.base]
			chosen = !runs(o.first) || !runs(o.second) || starts[o.first] < starts[o.second]
		}
		return chosen == (f.least == 1)
	}
}

// It takes more tasks than brute force can for nogoods to build on each other. None may rule out the optimum, until
// that is found, and no reason may be true of it without what it implies.
func TestSearchMatchesTheSweep(t *testing.T) {
	load(t)
	conflicts := 0
	for seed := range uint64(1500) {
		source := crowded(seed, 12+int(seed%7))
		if seed%25 == 0 {
			source, _ = generate.Instance([]string{"rooms", "firm", "orders", "avionics"}[seed/50%4], 28, seed)
		}
		in := core.Compile(source)
		want := shared.New(in, nil)
		for labels := sweep.New(in, want, false, 1<<30); !want.Closed(); {
			testkit.Must(t, labels.Step(t.Context()))
		}
		best, feasible := want.Best()
		b := testkit.State(in, in.SourcePrize(best.Prize()), feasible && seed%2 == 0)
		s, step := stepper(t, in, b, seed)
		for !b.Closed() {
			if step(); s.master == nil && s.conflicts > 1000 {
				s.UseMaster()
			}
			if feasible && b.Incumbent() < best.Prize() && s.conflicts < 200 {
				spares(t, source.Name, s, truth(s, best))
			}
		}
		s.Close()
		conflicts += s.conflicts
		if got, found := b.Best(); found != feasible || got.Prize() != best.Prize() {
			t.Fatalf("%s: got %v, want %v", source.Name, got, best)
		} else if found {
			testkit.Must(t, problem.Verify(source, in.SourceSchedule(source, got)))
		}
	}
	if conflicts < 10_000 {
		t.Errorf("only %d conflicts", conflicts)
	}
}

func spares(t *testing.T, name string, s *Search, isTrue func(fact) bool) {
	all := func(facts []fact) bool { return !slices.ContainsFunc(facts, func(f fact) bool { return !isTrue(f) }) }
	if last := len(s.store.nogoods) - 1; last >= 0 && all(s.store.nogoods[last].facts) {
		t.Fatalf("%s: the nogood %v rules out the optimum", name, s.store.nogoods[last].facts)
	}
	for i, e := range s.entries {
		if !slices.Contains(s.levels, int32(i)) && all(s.reasons[e.from:e.to]) && !isTrue(e.fact) {
			t.Fatalf("%s: %v does not follow from %v", name, e.fact, s.reasons[e.from:e.to])
		}
	}
}

func TestTasksFitOnlyWhereCyclesEndSoon(t *testing.T) {
	for deadline, want := range map[int64]bool{1000: true, 1e9: false} {
		source := &problem.Instance{}
		for i := range int64(3) {
			source.Tasks = append(source.Tasks, problem.Task{ID: strconv.Itoa(int(i)), Duration: 1, Prize: 1, Windows: []problem.Window{{Release: i, Deadline: deadline}}})
		}
		if source.Tasks[0].Duration = deadline / 2; (len(Misfits(core.Compile(source))) == 0) != want {
			t.Errorf("with a deadline of %d, want %t", deadline, want)
		}
	}
}
