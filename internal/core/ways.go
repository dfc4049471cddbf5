package core

import (
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// A way is a slot in the user's times, with where it came from. It has its least duration, and a prize that it does not exceed.
type way struct {
	Slot
	window           int
	extra, lastStart int64
}

func (w way) fits() bool { return w.Release <= min(w.Latest(), w.lastStart) }

// ways finds where the user's tasks can run.
type ways struct {
	source      *problem.Instance
	first, last int64            // the horizon
	ids         []string         // of the machines here
	lanesOf     map[string][]int // for a machine's id: all lanes for the empty one, and none where a like machine stands in
	calendars   []calendar       // for each lane
}

// newWays gives an instance its lanes and machines.
func newWays(in *Instance, source *problem.Instance) *ways {
	w := &ways{source: source, lanesOf: in.groupMachines(source), ids: make([]string, len(in.Machines))}
	w.first, w.last = source.Horizon()
	for m := 0; m < len(in.Machines) && len(source.Machines) > 0; m++ {
		w.ids[m] = source.Machines[in.Machines[m].Source]
	}
	for _, lane := range in.Lanes {
		w.calendars = append(w.calendars, newCalendar(source, in.Machines[lane.First].Source, w.first))
	}
	return w
}

// never returns a setup that no schedule can wait out.
func (w *ways) never() int64 { return w.last - w.first + 2*limit.Span + 1 }

// eachLane visits those on which a window is open.
func (w *ways) eachLane(t *problem.Task, window int, visit func(lane int)) {
	ids := []string{t.Mode(window).Machine}
	if terms := t.Mode(window).Terms; terms != nil && len(terms.Machines) > 0 {
		ids = terms.Machines
	}
	for _, id := range ids {
		for _, lane := range w.lanesOf[id] {
			if !slices.Contains(t.TermsIn(window).With, w.calendars[lane].id) {
				visit(lane)
			}
		}
	}
}

// lanesIn returns those that a run on a lane holds, beginning with that.
func (w *ways) lanesIn(t *problem.Task, window, lane int) []int {
	lanes := []int{lane}
	for _, id := range t.TermsIn(window).With {
		lanes = append(lanes, w.lanesOf[id][0])
	}
	return lanes
}

// each visits the ways of the task at an index: each window, on each lane, in each stretch of open time that holds a run.
func (w *ways) each(index int, visit func(way)) {
	t := &w.source.Tasks[index]
	for k, window := range t.Windows {
		terms, shortest, longest := t.TermsIn(k), t.ShortestIn(k), t.DurationIn(k)
		if terms.Replanned != nil && terms.Replanned.Pinned {
			shortest, longest = window.Deadline-window.Release, min(longest, window.Deadline-window.Release)
		}
		all := way{Slot{Release: window.Release - t.Warmup, Deadline: min(window.Deadline, w.last) + t.Cooldown,
			Duration: t.Warmup + shortest + t.Cooldown, Prize: w.source.MostIn(index, k)}, k, longest - shortest, w.last}
		if terms.LatestStart != nil {
			all.lastStart = max(min(*terms.LatestStart, w.last), -limit.Time-1) - t.Warmup
		}
		w.eachLane(t, k, func(lane int) {
			if all.Lane = lane; all.extra >= 0 {
				w.cut(t, all, w.lanesIn(t, k, lane), visit)
			}
		})
	}
}

// cut visits the parts of a way in which some lanes are open.
func (w *ways) cut(t *problem.Task, rest way, lanes []int, visit func(way)) {
	if len(lanes) == 0 {
		if rest.extra == 0 {
			rest.Deadline = min(rest.Deadline, rest.lastStart+rest.Duration)
		}
		visit(rest)
		return
	}
	c := &w.calendars[lanes[0]]
	first, last := c.ends(t, rest.window, w.source.SetupRule == problem.Pairs)
	rest.Release, rest.Deadline = max(rest.Release, first), min(rest.Deadline, last)
	for at := c.firstClosed(rest.Release); rest.fits(); at++ {
		part := rest
		if rest.Release = forever; at < len(c.closed) {
			part.Deadline, rest.Release = min(part.Deadline, c.closed[at].Release), c.closed[at].Deadline
		}
		if part.fits() {
			w.cut(t, part, lanes[1:], visit)
		}
	}
}

// seat returns what a way has on one of its lanes.
func (w *ways) seat(t *problem.Task, own way, lane int) Seat {
	c, family := &w.calendars[lane], t.FamilyIn(own.window)
	seat := Seat{Lane: lane, Paused: c.pausedBefore(own.Release), Opens: -forever, From: c.Setups[c.From][family], To: c.Setups[family][c.To]}
	if w.source.SetupRule == problem.NextAfterRelease {
		release := t.ReleaseIn(own.window)
		seat.Opens = release - t.Warmup + c.closedBetween(release, own.Release+t.Warmup)
	}
	if seat.First, seat.Last = c.ends(t, own.window, true); seat.From > limit.Span {
		seat.From = 0
	} else if seat.From > 0 {
		seat.First = max(seat.First, seat.Opens+seat.From)
	}
	if seat.To > limit.Span {
		seat.To = 0
	}
	return seat
}

// count returns no fewer than a task has, if each period of some length also begins one.
func (w *ways) count(t *problem.Task, period int64) (count int64) {
	for k, window := range t.Windows {
		w.eachLane(t, k, func(lane int) {
			count++
			for _, held := range w.lanesIn(t, k, lane) {
				count += int64(w.calendars[held].firstClosed(window.Deadline) - w.calendars[held].firstClosed(window.Release))
			}
			if period > 0 {
				count += max(min(window.Deadline, w.last)-window.Release, 0) / period
			}
		})
	}
	return count
}
