package routes

import (
	"cmp"
	"slices"

	"prizecut/internal/core"
)

// A stop is a slot in its machine's open time, in which setups do not pause.
type stop struct {
	release, latest, duration int64
	prize, due, penalty       int64
	warmup, cooldown          int64
	opens                     int64 // it starts no sooner than its changeover after this
	first, last               int64 // its first start as a route's first stop, and its last as the last
	from, to                  int64 // the changeovers from and to the route's ends
	paused                    int64

	task, slot, lane, family int
	later                    *stop // the same in a later stretch of open time, or nil
}

// An atlas holds the stops of an instance.
type atlas struct {
	in     *core.Instance
	flex   *core.Flex // or nil
	cost   int64      // of a unit of changeover
	stops  []stop     // for each slot
	heads  [][]*stop  // for each task, the first of each chain of later ones
	near   [][]int32  // for each task, the nearest others
	fined  bool       // some stop has a penalty
	usable []int      // the tasks that have a stop
}

func newAtlas(in *core.Instance) *atlas {
	a := &atlas{in: in, flex: in.Flex(), stops: make([]stop, len(in.Slots)), heads: make([][]*stop, len(in.Tasks))}
	for i, slot := range in.Slots {
		s := &a.stops[i]
		*s = stop{release: slot.Release, latest: slot.Latest(), duration: slot.Duration, prize: slot.Prize, opens: -core.NoMax, first: -core.NoMax, last: core.NoMax,
			task: slot.Task, slot: i, lane: slot.Lane}
		if a.flex != nil {
			a.shape(s)
		}
		if i > in.Tasks[slot.Task].First && a.stops[i-1].goesOnIn(s) {
			a.stops[i-1].later = s
		} else if a.heads[slot.Task] = append(a.heads[slot.Task], s); len(a.heads[slot.Task]) == 1 {
			a.usable = append(a.usable, slot.Task)
		}
	}
	a.findNear()
	return a
}

func (a *atlas) shape(s *stop) {
	shape, task := &a.flex.Shapes[s.slot], a.in.TaskOf(s.slot)
	seat := shape.Seats[0]
	s.prize, s.due, s.penalty, s.warmup, s.cooldown = shape.Prize, shape.Due, shape.Penalty, task.Warmup, task.Cooldown
	s.opens, s.first, s.last, s.from, s.to, s.paused = seat.Opens, seat.First, seat.Last-s.duration, seat.From, seat.To, seat.Paused
	for _, time := range []*int64{&s.release, &s.latest, &s.due, &s.opens, &s.first, &s.last} {
		*time -= seat.Paused
	}
	s.family, a.cost, a.fined = shape.Family, a.flex.SetupCost, a.fined || s.penalty > 0
}

// goesOnIn reports whether another stop of its task differs only in lying later.
func (s *stop) goesOnIn(other *stop) bool {
	return s.lane == other.lane && s.duration == other.duration && s.prize == other.prize && s.family == other.family && s.latest < other.release &&
		max(s.opens, -core.NoMax/2) == max(other.opens, -core.NoMax/2)
}

func (a *atlas) changeover(from, to *stop) int64 {
	switch {
	case from == nil && to == nil:
		return 0
	case from == nil:
		return to.from
	case to == nil:
		return from.to
	case a.flex == nil:
		return a.in.Setup(from.task, to.task)
	}
	return a.flex.Between(from.lane, from.family, to.family)
}

// startAfter returns the stop of a chain in which a run can start first after another's end, and when. That other may be nil.
func (s *stop) startAfter(prev *stop, end, changeover int64) (*stop, int64) {
	for ; s != nil; s = s.later {
		start := s.first
		if prev != nil {
			start = max(end+max(changeover-prev.cooldown-s.warmup, 0), s.opens+changeover)
		}
		if start = max(start, s.release); start <= s.latest {
			return s, start
		}
	}
	return nil, 0
}

// latestBefore returns the last start in a chain that lets the next stop, which may be nil, start by some time.
func (s *stop) latestBefore(next *stop, start, changeover int64) (latest int64) {
	for latest = -core.NoMax; s != nil; s = s.later {
		own := s.last
		if next != nil {
			own = start - max(changeover-s.cooldown-next.warmup, 0) - s.duration
		}
		if own = min(own, s.latest); own >= s.release {
			latest = own
		}
	}
	return latest
}

func (s *stop) fine(start int64) int64 { return s.penalty * max(start+s.duration-s.due, 0) }

// findNear lists for each task those that would lose the least time next to it. It looks among those released nearest.
func (a *atlas) findNear() {
	order := slices.Clone(a.usable)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(a.heads[i][0].release, a.heads[j][0].release) })
	a.near = make([][]int32, len(a.heads))
	distance := make([]int64, len(a.heads))
	for k, task := range order {
		own, others := a.heads[task][0], slices.Clone(order[max(k-tuning.searched, 0):min(k+tuning.searched, len(order))])
		for _, other := range others {
			distance[other] = min(a.loss(own, a.heads[other][0]), a.loss(a.heads[other][0], own))
		}
		distance[task] = -1
		slices.SortStableFunc(others, func(i, j int) int { return cmp.Compare(distance[i], distance[j]) })
		for _, other := range others[:min(len(others), tuning.near)] {
			a.near[task] = append(a.near[task], int32(other))
		}
	}
}

// loss weighs the setup from one chain to another with the time that the second must wait, or would lack.
func (a *atlas) loss(from, to *stop) int64 {
	lastOf := func(s *stop) int64 { return s.latestBefore(nil, 0, 0) }
	lag := from.duration + min(a.changeover(from, to), a.in.Span)
	return lag - from.duration + max(to.release-max(lastOf(from), from.latest)-lag, 0)/4 + max(from.release+lag-max(lastOf(to), to.latest), 0)
}
