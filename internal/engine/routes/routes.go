// Package routes is the local search for machines that nothing ties together but their choice of tasks, where setups bind
// neighbours and no run gains by waiting. A machine's order then says all, so each insertion is judged at once. A move
// removes strings of stops near one task and inserts greedily (Christiaens and Vanden Berghe), under annealing.
package routes

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"prizecut/internal/core"
)

// Suits reports whether an instance is one for this search. Under the rule of pairs, its schedules need a check.
func Suits(in *core.Instance) bool {
	f := in.Flex()
	switch {
	case len(in.Slots) == 0 || len(in.Tasks) > tuning.maxTasks*len(in.Machines):
		return false
	case f == nil:
		return in.Ties == nil && in.HasMatrix() && in.Resources == 0
	}
	return in.Loose() && in.Rules()&core.Lengths == 0 && !slices.ContainsFunc(f.Shapes, func(s core.Shape) bool { return s.Curve != nil })
}

// A Search holds a route for each machine. Its steps repeat exactly.
type Search struct {
	*atlas
	random *rand.Rand
	routes []route
	on     []*route // for each task; nil if it is out
	totals
	work int64

	scales
	move

	best       []route
	bestTotals totals
}

// scales are the sizes that heat and time are measured by.
type scales struct {
	prize, load float64 // a task's mean prize, and its mean time with its nearest setups
	stake       float64 // what a move usually puts at risk
	timeValue   float64 // the prize that a unit of time counts for, in the run in hand
}

// A move is what one has changed, and how it inserts.
type move struct {
	saved      []route // the routes that it has touched, as they were
	touched    []bool  // for each machine
	candidates []candidate
	listed     []int // for each task, the last move that listed it
	count      int

	lengthWeight, delayWeight float64
}

type candidate struct {
	task    int
	key     float64
	removed bool // or else it is tried only where others were
}

// New returns a search with empty routes.
func New(in *core.Instance, seed uint64) *Search {
	s := &Search{atlas: newAtlas(in), random: rand.New(rand.NewPCG(seed, 31)), routes: make([]route, len(in.Machines)), on: make([]*route, len(in.Tasks)),
		best: make([]route, len(in.Machines)), move: move{touched: make([]bool, len(in.Machines)), listed: make([]int, len(in.Tasks))}}
	var setup float64
	for _, task := range s.usable {
		own, near := s.heads[task][0], s.near[task][:min(len(s.near[task]), tuning.usualRank+1)]
		s.prize, s.load = s.prize+float64(max(own.prize, 0)), s.load+float64(own.duration)
		setup += float64(min(s.changeover(own, s.heads[near[len(near)-1]][0]), in.Span))
	}
	count := float64(len(s.usable))
	s.prize, s.load, s.work = max(s.prize/count, 1), max((s.load+setup)/count, 1), 100*int64(tuning.searched*len(s.usable))
	s.stake = s.prize
	s.Load(nil)
	return s
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 { return s.work }

// Load begins a run from the orders of a schedule.
func (s *Search) Load(schedule core.Schedule) {
	clear(s.on)
	for m := range s.routes {
		s.routes[m].machine, s.routes[m].visits = m, s.routes[m].visits[:0]
	}
	for _, p := range schedule {
		slot, r := p.Slot, &s.routes[p.Machine]
		if s.flex == nil {
			slot = s.in.SlotOf(p)
		}
		heads := s.heads[p.Task]
		k, _ := slices.BinarySearchFunc(heads, slot+1, func(head *stop, slot int) int { return head.slot - slot })
		r.visits, s.on[p.Task] = append(r.visits, visit{head: heads[k-1]}), r
	}
	for m := range s.routes {
		s.retime(&s.routes[m])
	}
	s.timeValue = tuning.timeWorth * (0.5 + s.random.Float64()) * s.prize / s.load
	s.save()
}

func (s *Search) save() {
	for m, r := range s.routes {
		s.best[m].visits = append(s.best[m].visits[:0], r.visits...)
		s.work += 5 * int64(len(r.visits))
	}
	s.bestTotals = s.totals
}

// BestValue returns that of the best routes since the last Load.
func (s *Search) BestValue() int64 { return s.bestTotals.value + s.in.Base() }

// Best returns their schedule, which may lack required tasks.
func (s *Search) Best() (schedule core.Schedule) {
	for m, r := range s.best {
		for _, v := range r.visits {
			p := s.in.Slots[v.stop.slot].At(m, v.start)
			if s.flex != nil {
				p = s.in.Place(v.stop.slot, v.start+v.stop.paused, 0)
			}
			schedule = append(schedule, p)
		}
	}
	s.work += 2000 * int64(len(schedule)) // with the check that it will get
	return s.in.Sorted(schedule)
}

// Anneal makes moves for some work, at the heat of a run of which some part is done.
func (s *Search) Anneal(work int64, done float64) {
	cooling := math.Pow(tuning.lastHeat/tuning.firstHeat, min(done, 1))
	heat := s.stake * tuning.firstHeat * cooling
	for until := s.work + work; s.work < until; {
		before := s.totals
		s.count, s.saved, s.candidates, s.work = s.count+1, s.saved[:0], s.candidates[:0], s.work+300
		clear(s.touched)
		s.recreate(s.ruin())
		gain := float64(s.value-before.value) - s.timeValue*float64(s.setups-before.setups)
		if s.required > s.bestTotals.required || s.required == s.bestTotals.required && s.value > s.bestTotals.value {
			s.save()
		} else if s.required < before.required || s.required == before.required && gain < -heat*s.random.ExpFloat64() {
			s.undo(before)
		}
	}
}

// touch saves a route before its first change.
func (s *Search) touch(r *route) {
	if s.touched[r.machine] {
		return
	}
	s.touched[r.machine], s.saved = true, slices.Grow(s.saved, 1)[:len(s.saved)+1]
	old := &s.saved[len(s.saved)-1]
	old.machine, old.totals, old.visits = r.machine, r.totals, append(old.visits[:0], r.visits...)
	s.work += 3 * int64(len(r.visits))
}

func (s *Search) undo(before totals) {
	for _, c := range s.candidates {
		s.on[c.task] = nil
	}
	for k := range s.saved {
		old, r := &s.saved[k], &s.routes[s.saved[k].machine]
		r.totals, r.visits, old.visits = old.totals, old.visits, r.visits
		for _, v := range r.visits {
			s.on[v.head.task] = r
		}
		s.work += 2 * int64(len(r.visits))
	}
	s.totals = before
}

// lose notes that a task has left its route.
func (s *Search) lose(task int) {
	s.on[task] = nil
	s.list(task, true)
}

func (s *Search) list(task int, removed bool) {
	if s.listed[task] != s.count {
		s.listed[task], s.candidates = s.count, append(s.candidates, candidate{task: task, removed: removed})
	}
}

// ruin removes strings around the tasks nearest a random one, and lists the tasks near them that are out.
func (s *Search) ruin() (seed int) {
	seed = s.usable[s.random.IntN(len(s.usable))]
	strings, outs := 1+s.random.IntN(tuning.maxStrings), 0
	for _, task := range s.near[seed] {
		if r := s.on[task]; r == nil && outs < tuning.maxOuts {
			s.list(int(task), int(task) == seed)
			outs++
		} else if r != nil && strings > 0 && (!s.touched[r.machine] || len(s.routes) <= tuning.maxStrings && s.random.IntN(3) == 0) {
			s.cut(r, int(task))
			strings--
		}
	}
	for k, count := 0, len(s.candidates); k < count; k++ {
		if near := s.near[s.candidates[k].task]; s.candidates[k].removed {
			for range tuning.outsEach {
				if task := near[int(float64(len(near))*s.random.Float64()*s.random.Float64())]; s.on[task] == nil {
					s.list(int(task), false)
				}
			}
		}
	}
	s.work += 3*int64(len(s.near[seed])) + 40*int64(len(s.candidates))
	return seed
}

// cut removes a string with some task from a route.
func (s *Search) cut(r *route, task int) {
	s.touch(r)
	length := 1 + int(float64(min(tuning.maxString, len(r.visits)))*s.random.Float64()*s.random.Float64())
	at := slices.IndexFunc(r.visits, func(v visit) bool { return v.head.task == task })
	first := min(max(at-s.random.IntN(length), 0), len(r.visits)-length)
	for _, v := range r.visits[first : first+length] {
		s.lose(v.head.task)
	}
	r.visits = slices.Delete(r.visits, first, first+length)
	s.retime(r)
}

// recreate inserts the candidates one by one where they gain most, in an order that each move draws anew.
func (s *Search) recreate(seed int) {
	s.lengthWeight, s.delayWeight = s.random.Float64(), tuning.maxDelayWeight*s.random.Float64()
	noise, byTime, forced := tuning.noise*s.random.Float64(), s.random.Float64(), s.random.Float64() < tuning.forcing
	for k := range s.candidates {
		c := &s.candidates[k]
		own := s.heads[c.task][0]
		if c.key = float64(max(own.prize, 0)+1) / (byTime*float64(own.duration) + (1.2-byTime)*s.load) * (1 + noise*s.random.Float64()); s.in.Tasks[c.task].Required {
			c.key = math.MaxFloat64 * s.random.Float64()
		} else if c.task == seed && forced {
			c.key = math.MaxFloat32
		}
	}
	slices.SortFunc(s.candidates, func(a, b candidate) int { return cmp.Compare(b.key, a.key) })
	s.work += 80 * int64(len(s.candidates))
	for _, c := range s.candidates {
		var best insertion
		if s.in.Tasks[c.task].Required || c.task == seed && forced {
			best.gain = -core.NoMax / 2
		}
		for _, head := range s.heads[c.task] {
			for lane, m := s.in.Lanes[head.lane], 0; m < lane.Count; m++ {
				if c.removed || s.touched[lane.First+m] {
					s.scan(head, &s.routes[lane.First+m], &best)
				}
			}
		}
		if r := best.route; r != nil {
			s.touch(r)
			r.visits, s.on[c.task] = slices.Insert(r.visits, best.at, visit{head: best.head}), r
			s.retime(r)
		}
	}
}
