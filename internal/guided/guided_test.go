package guided

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"

	"prizecut/internal/board"
	"prizecut/internal/columns"
	"prizecut/internal/core"
	"prizecut/internal/knapsack"
	"prizecut/internal/paths"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
	"prizecut/solver/sweep"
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

// Each outlook gets a board of its own, so that the labels must find the optimum by themselves. They
// go from one outlook to another at random, and half of the searches aim above the best prize.
// Two runs in three demand it, which leaves the bounds no room for error. Where there is no matrix, only the paths get one.
func TestLabelsProveTheOptimumOnEveryOutlook(t *testing.T) {
	searched, random := 0, rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(4000) {
		source := draw(seed)
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		newBoard := func() *board.Board { return testkit.Board(in, best, feasible && seed%3 > 0) }
		shown := newBoard()
		s := columns.New(in.AsMatrix(), shown, 1<<30, func(context.Context) bool { return false })
		var outlooks []*paths.Outlook
		anyOutlook := func() *paths.Outlook { return outlooks[random.IntN(len(outlooks))] }
		s.Show = func(o *paths.Outlook) {
			b, width := newBoard(), 1
			b.SetGuide(shown.Guide())
			if seed%4 > 1 {
				o = mirrored(t, o)
			}
			outlooks = append(outlooks, o)
			testkit.Close(t, source, in, b, func() {
				aim := b.Floor() + 1 + random.Int64N(2)*random.Int64N(b.Bound()-b.Floor())
				finish(t, New(b, Query{Outlook: anyOutlook, Aim: aim, Width: width, MaxBytes: 1 << 30}))
				width, searched = min(3*width, 1<<20), searched+1
			})
		}
		// Until the paths find the optimum, their ranges hold every optimal one.
		for step := 0; step < 30 && !shown.Closed() && (!feasible || shown.Floor() < 0 || in.SourcePrize(shown.Floor()) < best); step++ {
			testkit.Must(t, s.Step(t.Context()))
		}
		s.Close()
	}
	if t.Log(searched); searched < 1000 {
		t.Errorf("only %d searches had an outlook", searched)
	}
}

func TestLabelsProveTheOptimumAtPricesOfAnySign(t *testing.T) {
	searched, abreast := 0, 0
	for seed := range uint64(12000) {
		source := draw(seed)
		if source.Setups == nil {
			continue
		}
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		b := testkit.Board(in, best, feasible && seed%3 > 0)
		o := randomOutlook(t, in, b.Floor(), seed)
		if o == nil {
			continue
		} else if seed%5 < 2 {
			o = mirrored(t, o)
		}
		testkit.Close(t, source, in, b, func() {
			s := New(b, Query{Outlook: only(o), Width: []int{shardWidth, SharedWidth}[seed/2%2], MaxBytes: 1 << 30})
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

// randomOutlook returns one of the schedules that beat a floor, or nil. Its prices have any sign, and some are steep.
// Every other one has learned the cycles of its best paths.
func randomOutlook(t *testing.T, in *core.Instance, floor int64, seed uint64) (outlook *paths.Outlook) {
	random := rand.New(rand.NewPCG(seed, 5))
	q := paths.Query{Ranges: paths.Ranges(in), Most: random.IntN(2), ShowBelow: math.Inf(1), Show: func(o *paths.Outlook) { outlook = o }}
	finder, spread := paths.New(in, q.Ranges, 1<<30), []float64{0.5, 1.5, 1.5, 100}[random.IntN(4)]
	q.Prices = make([]float64, len(in.Tasks)+finder.Points.Len())
	items, spare := make([]knapsack.Item, len(in.Tasks)), -floor-1
	for i, task := range in.Tasks {
		if q.Prices[i], spare = float64(task.Prize)*(1-spread*random.Float64()), spare+task.Prize; !task.Required {
			items[i] = knapsack.Item{Weight: task.Prize, Value: -q.Prices[i]}
		}
	}
	q.Refund = knapsack.New(items, spare).Best(0, spare)
	learned := true
	for q.Found = func(p paths.Path) { learned = finder.Learn(p) || learned }; learned; {
		learned = false
		_, err := finder.Bound(t.Context(), q)
		testkit.Must(t, err)
	}
	return outlook
}

func only(o *paths.Outlook) func() *paths.Outlook { return func() *paths.Outlook { return o } }

func mirrored(t *testing.T, o *paths.Outlook) *paths.Outlook {
	mirror, _, err := o.Mirror(t.Context(), nil, 1<<30)
	testkit.Must(t, err)
	return mirror
}

// Without the memories and the pairs, it would be some units higher.
func TestMirrorIsAboutAsLowAsItsOutlook(t *testing.T) {
	for _, family := range []string{"accept", "sky"} {
		for seed := range uint64(3) {
			source, err := generate.Instance(family, 20, seed)
			testkit.Must(t, err)
			in := core.Compile(source)
			o := priced(t, in, swept(t, in))
			if mirror := mirrored(t, o); !mirror.Mirrored || math.Abs(mirror.Level-o.Level) > 0.5 {
				t.Errorf("%s: the mirror is at %.2f, and the outlook at %.2f", source.Name, mirror.Level, o.Level)
			}
		}
	}
}

// Among these are more entries than a word holds, and trails that need tidying. The sweep shares no search with them.
func TestThreadsAgreeWithTheSweep(t *testing.T) {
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
				for k, w := range source.Tasks[i].Windows { // so that the sweep is quick
					source.Tasks[i].Windows[k].Deadline = min(w.Deadline, w.Release+130)
				}
			}
			in := core.Compile(source)
			optimum := swept(t, in)
			b := board.New(in, "", nil)
			b.Demand(optimum - 1)
			outlook := priced(t, in, optimum)
			if seed == 1 {
				outlook = mirrored(t, outlook)
			}
			s := New(b, Query{Outlook: only(outlook), Width: 1 << 20, MaxBytes: 1 << 30})
			var threads sync.WaitGroup
			for range 3 {
				threads.Go(func() { finish(t, s) })
			}
			threads.Wait()
			best, _ := b.Best()
			err = problem.Verify(source, in.SourceSchedule(source, best))
			if err != nil || !b.Closed() || best.Prize() != optimum || len(s.tracks) != c.tracks {
				t.Errorf("%s %d: %d to %d on %d tracks (%v), want %d", c.family, seed, b.Floor(), b.Bound(), len(s.tracks), err, optimum)
			}
		}
	}
}

// swept returns the optimum, as the sweep proves it.
func swept(t *testing.T, in *core.Instance) int64 {
	b := board.New(in, "", nil)
	for s := sweep.New(in, b, false, 1<<30); !b.Closed(); {
		testkit.Must(t, s.Step(t.Context()))
	}
	return b.Floor()
}

// priced returns an outlook that still holds every schedule near an optimum.
func priced(t *testing.T, in *core.Instance, optimum int64) (outlook *paths.Outlook) {
	b := board.New(in, "", nil)
	b.Demand(optimum - 1)
	s := columns.New(in, b, 1<<30, func(context.Context) bool { return false })
	defer s.Close()
	s.Show = func(o *paths.Outlook) {
		if b.Floor() < optimum {
			outlook = o
		}
	}
	for step := 0; step < 150 && b.Floor() < optimum; step++ {
		testkit.Must(t, s.Step(t.Context()))
	}
	return outlook
}

func TestASearchThatBreaksOffLeavesNoBound(t *testing.T) {
	source, err := generate.Instance("accept", 16, 1)
	testkit.Must(t, err)
	in := core.Compile(source)
	_, most := in.PrizeRange()
	outlook := priced(t, in, most/2)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for want, ctx := range map[error]context.Context{ErrMemory: t.Context(), context.Canceled: stopped} {
		b := board.New(in, "", nil)
		s := New(b, Query{Outlook: only(outlook), Width: 1 << 20, MaxBytes: 1})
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
