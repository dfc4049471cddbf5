package layers

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/core"
	"prizecut/internal/engine/branchprice"
	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/portfolio/shared"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

// draw gives every other instance nights: each window comes again, a little shifted, with little time between.
func draw(seed uint64) *problem.Instance {
	if seed%2 == 0 {
		return testkit.Small(seed, 8)
	}
	random := rand.New(rand.NewPCG(seed, 3))
	in, nights := &problem.Instance{}, 2+random.Int64N(2)
	const night, longestSetup = 12, 3
	for i := range 3 + random.IntN(4) {
		task := problem.Task{ID: strconv.Itoa(i), Duration: random.Int64N(9), Prize: random.Int64N(9), Required: random.IntN(6) == 0}
		release, slack := random.Int64N(night), random.Int64N(4)
		for k := range nights {
			from := min(release+random.Int64N(2), night-task.Duration)
			if until := min(from+task.Duration+slack, night); k == 0 || random.IntN(5) > 0 {
				task.Windows = append(task.Windows, problem.Window{Release: k*(night+longestSetup) + from, Deadline: k*(night+longestSetup) + until})
			}
		}
		if task.Duration == 0 { // at the very beginning of the second night
			task.Windows = []problem.Window{{Release: release, Deadline: night + longestSetup}}
		}
		in.Tasks = append(in.Tasks, task)
	}
	for _, task := range in.Tasks {
		row := make([]int64, len(in.Tasks))
		for j := range row {
			row[j] = min(task.Duration, 1) * random.Int64N(longestSetup+1)
		}
		in.Setups = append(in.Setups, row)
	}
	return in
}

// Each completion bound gets a shared state of its own, so that the labels must find the optimum by themselves. They
// go from one completion bound to another at random.
// Two runs in three demand it, which leaves the bounds no room for error. Where there is no matrix, only the paths get one.
func TestLabelsProveTheOptimumOnEveryCompletion(t *testing.T) {
	searched, random := 0, rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(4000) {
		source := draw(seed)
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		newShared := func() *shared.State { return testkit.State(in, best, feasible && seed%3 > 0) }
		shown := newShared()
		s := branchprice.New(in.AsMatrix(), shown, 1<<30, func(context.Context) bool { return false })
		var completions []*pricing.Completion
		anyCompletion := func() *pricing.Completion { return completions[random.IntN(len(completions))] }
		s.Show = func(o *pricing.Completion) {
			b, width := newShared(), 1
			completions = append(completions, o)
			testkit.Close(t, source, in, b, func() {
				finish(t, New(b, Query{Completion: anyCompletion, Width: width, MaxBytes: 1 << 30}))
				width, searched = min(3*width, 1<<20), searched+1
			})
		}
		// Until the paths find the optimum, their ranges hold every optimal one.
		for step := 0; step < 30 && !shown.Closed() && (!feasible || shown.Incumbent() < 0 || in.SourcePrize(shown.Incumbent()) < best); step++ {
			testkit.Must(t, s.Step(t.Context()))
		}
		s.Close()
	}
	if t.Log(searched); searched < 1000 {
		t.Errorf("only %d searches had an outlook", searched)
	}
}

func TestLabelsProveTheOptimumAtAnyPrices(t *testing.T) {
	searched, abreast := 0, 0
	for seed := range uint64(12000) {
		source := draw(seed)
		if source.Setups == nil {
			continue
		}
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		b := testkit.State(in, best, feasible && seed%3 > 0)
		o := randomCompletion(t, in, seed)
		if o == nil {
			continue
		}
		testkit.Close(t, source, in, b, func() {
			s := New(b, Query{Completion: only(o), Width: []int{shardWidth, SharedWidth}[seed/2%2], MaxBytes: 1 << 30})
			if finish(t, s); s.layout != nil && len(s.tracks) > 1 {
				abreast++
			}
		})
		searched++
	}
	if t.Log(searched, abreast); searched < 500 || abreast < 500 {
		t.Errorf("only %d searches had an outlook, and %d several tracks", searched, abreast)
	}
}

// randomCompletion returns one at random prices, or nil.
// Every other one has learned the cycles of its best paths.
func randomCompletion(t *testing.T, in *core.Instance, seed uint64) (completion *pricing.Completion) {
	random := rand.New(rand.NewPCG(seed, 5))
	q := pricing.Query{Ranges: pricing.Ranges(in), Most: random.IntN(2), ShowBelow: math.Inf(1), Show: func(o *pricing.Completion) { completion = o }}
	pricer, spread := pricing.New(in, q.Ranges, 1<<30), []float64{0.5, 1.5, 1.5, 100}[random.IntN(4)]
	q.Prices = make([]float64, len(in.Tasks)+pricer.Points.Len())
	for i, task := range in.Tasks {
		if q.Prices[i] = float64(task.Prize) * (1 - spread*random.Float64()); !task.Required {
			q.Prices[i] = max(q.Prices[i], 0)
		}
	}
	learned := true
	for q.Found = func(p pricing.Path) { learned = pricer.Augment(p) || learned }; learned; {
		learned = false
		_, err := pricer.Bound(t.Context(), q)
		testkit.Must(t, err)
	}
	return completion
}

func only(o *pricing.Completion) func() *pricing.Completion {
	return func() *pricing.Completion { return o }
}

// Among these are more entries than a word holds, and trails that need tidying. Branching shares no search with them.
func TestThreadsAgreeWithBranchAndPrice(t *testing.T) {
	for _, c := range []struct {
		family               string
		drawn, tasks, tracks int
	}{{"accept", 18, 18, 1}, {"strips", 100, 45, 2}, {"changeover", 80, 80, 1}} {
		for seed := range uint64(2) {
			source, err := generate.Instance(c.family, c.drawn, seed)
			testkit.Must(t, err)
			source.Tasks, source.Setups = source.Tasks[:c.tasks], source.Setups[:c.tasks]
			for i, row := range source.Setups {
				source.Setups[i] = row[:c.tasks]
				for k, w := range source.Tasks[i].Windows { // so that branching is quick
					source.Tasks[i].Windows[k].Deadline = min(w.Deadline, w.Release+130)
				}
			}
			in := core.Compile(source)
			optimum := branched(t, in)
			b := shared.New(in, nil)
			b.Demand(optimum - 1)
			completion := priced(t, in, optimum)
			s := New(b, Query{Completion: only(completion), Width: 1 << 20, MaxBytes: 1 << 30})
			var threads sync.WaitGroup
			for range 3 {
				threads.Go(func() { finish(t, s) })
			}
			threads.Wait()
			best, _ := b.Best()
			err = problem.Verify(source, in.SourceSchedule(source, best))
			if err != nil || !b.Closed() || best.Prize() != optimum || len(s.tracks) != c.tracks {
				t.Errorf("%s %d: %d to %d on %d tracks (%v), want %d", c.family, seed, b.Incumbent(), b.Bound(), len(s.tracks), err, optimum)
			}
		}
	}
}

// branched returns the optimum, as branch and price proves it.
func branched(t *testing.T, in *core.Instance) int64 {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
	b := shared.New(in, nil)
	s := branchprice.New(in, b, 1<<30, func(context.Context) bool { return true })
	defer s.Close()
	for !b.Closed() {
		testkit.Must(t, s.Step(t.Context()))
	}
	return b.Incumbent()
}

// priced returns a completion bound that still holds every schedule near an optimum.
func priced(t *testing.T, in *core.Instance, optimum int64) (completion *pricing.Completion) {
	b := shared.New(in, nil)
	b.Demand(optimum - 1)
	s := branchprice.New(in, b, 1<<30, func(context.Context) bool { return false })
	defer s.Close()
	s.Show = func(o *pricing.Completion) {
		if b.Incumbent() < optimum {
			completion = o
		}
	}
	for step := 0; step < 150 && b.Incumbent() < optimum; step++ {
		testkit.Must(t, s.Step(t.Context()))
	}
	return completion
}

func TestASearchThatBreaksOffLeavesNoBound(t *testing.T) {
	source, err := generate.Instance("accept", 16, 1)
	testkit.Must(t, err)
	in := core.Compile(source)
	_, most := in.PrizeRange()
	completion := priced(t, in, most/2)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for want, ctx := range map[error]context.Context{ErrMemory: t.Context(), context.Canceled: stopped} {
		b := shared.New(in, nil)
		s := New(b, Query{Completion: only(completion), Width: 1 << 20, MaxBytes: 1})
		for _, ctx := range []context.Context{ctx, t.Context()} {
			if done, err := s.Step(ctx); !done || !errors.Is(err, want) || b.Bound() != most {
				t.Errorf("got %v and the bound %d, want %v and %d", err, b.Bound(), want, most)
			}
		}
	}
}

func finish(t *testing.T, s *Search) {
	for done := false; !done; {
		var err error
		if done, err = s.Step(t.Context()); err != nil {
			t.Error(err)
		}
	}
}
