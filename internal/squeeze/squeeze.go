// Package squeeze seeks a richer schedule for one machine with a matrix. It takes on more than fits, and anneals
// the excess away. So it sees how near a richer schedule is, where insertion sees only that it does not fit.
// It proves nothing.
package squeeze

import (
	"math"
	"math/rand/v2"

	"prizecut/internal/core"
)

// A Search lowers the sum of a route's warp and of a fine for the prize that it lacks.
type Search struct {
	route
	random *rand.Rand
	tasks  []int   // that can run
	near   [][]int // for each task, once asked: the nearest others
	edits  [2]edit // of the move in hand
	moves  int

	target int64
	fine   float64 // for each unit of prize
	setup  float64 // the mean of the last schedule
	pause  int64   // a longer one ends a run of stops
}

const (
	fineFactor = 3    // of the time that a unit of prize takes on average
	hottest    = 0.5  // of the mean setup
	cooling    = 0.15 // of the heat, in one round
	roundMoves = 1000 // for each task
	stepMoves  = 1000
)

// New returns a search for a plain instance without resources.
func New(in *core.Instance, seed uint64) *Search {
	return &Search{route: newRoute(in), random: rand.New(rand.NewPCG(seed, 0)), near: make([][]int, len(in.Tasks)),
		tasks: in.TasksWhere(func(t *core.Task) bool { return t.First < t.End })}
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 { return s.work }

// Target returns the prize that it seeks, or 0 before it has a schedule to beat.
func (s *Search) Target() int64 { return s.target }

// Beat goes on from a schedule that is not empty, toward one that earns more.
func (s *Search) Beat(schedule core.Schedule) {
	all := edit{to: len(s.stops)}
	var setups, durations int64
	for k, p := range schedule {
		all.stops, durations = append(all.stops, s.stopNear(p.Task, p.Start)), durations+p.Duration
		if k > 0 {
			setups += s.in.Setup(schedule[k-1].Task, p.Task)
		}
	}
	s.apply([]edit{all})
	busy, count := float64(durations+setups), float64(len(schedule))
	s.target, s.fine = s.prize+1, fineFactor*busy/float64(s.prize+1)
	s.setup, s.pause = max(float64(setups)/count, 1), int64(2*busy/count)
}

// Step tries some moves, and returns a schedule that earns the target, or nil.
func (s *Search) Step() core.Schedule {
	round := roundMoves * len(s.tasks)
	heat := hottest * s.setup * math.Pow(cooling, float64(s.moves%round)/float64(round))
	s.moves += stepMoves
	for range stepMoves {
		edits, prize := s.propose()
		if s.work += 180; edits == nil {
			continue
		}
		limit := float64(s.warp()) + s.fineAt(s.prize) - s.fineAt(prize) + heat*s.random.ExpFloat64()
		if limit < 0 || !s.within(int64(min(limit, 1<<61)), edits) {
			continue
		}
		if s.apply(edits); s.warp() == 0 && s.prize >= s.target {
			if schedule := s.schedule(); schedule.Prize() >= s.target && s.in.Complete(schedule) {
				return schedule
			}
		}
	}
	return nil
}

func (s *Search) fineAt(prize int64) float64 { return s.fine * float64(max(s.target-prize, 0)) }

// schedule keeps the setups of all pairs, where the route keeps those of neighbours, and so may lose some tasks.
func (s *Search) schedule() core.Schedule {
	b := core.NewBuilder(s.in)
	for _, stop := range s.stops {
		b.Append(stop.task)
	}
	s.work += 60 * int64(len(s.stops))
	return b.Schedule
}
