package layers

import (
	"slices"

	"prizecut/internal/core"
)

// A stop is an entry that has run.
type stop struct {
	end    int64
	entry  int32
	before int32 // on its track, in the trail; or -1
}

// The trail holds the stops behind the labels' heads.
type trail struct {
	stops []stop
	live  int     // how many the last tidying left
	moved []int32 // room for that
}

func (t *trail) bytes() int64 { return int64(16*cap(t.stops) + 4*cap(t.moved)) }

// reserve returns the first of some new places.
func (t *trail) reserve(count int) int32 {
	t.stops = append(t.stops, make([]stop, count)...)
	return int32(len(t.stops) - count)
}

// tidy drops the stops that lead to no label, which are most, once the trail has doubled.
func (s *Search) tidy() {
	const least = 1 << 10
	t := &s.trail
	if len(t.stops) < 2*t.live+least {
		return
	}
	t.moved = append(t.moved[:0], make([]int32, len(t.stops)+1)...) // from the place -1 on
	s.eachHead(func(h *head) { t.moved[h.before+1] = 1 })
	for i, stop := range slices.Backward(t.stops) {
		t.moved[stop.before+1] |= t.moved[i+1]
	}
	t.moved[0], t.live = -1, 0
	for i, stop := range t.stops {
		if t.moved[i+1] != 0 {
			stop.before = t.moved[stop.before+1]
			t.stops[t.live], t.moved[i+1] = stop, int32(t.live)
			t.live++
		}
	}
	s.eachHead(func(h *head) { h.before = t.moved[h.before+1] })
	s.work.Add(8 * int64(len(t.stops)))
	t.stops = t.stops[:t.live]
}

func (s *Search) eachHead(visit func(*head)) {
	s.eachPile(func(p *pile) {
		for k := range p.count {
			heads := p.at(k).heads
			for t := range heads {
				visit(&heads[t])
			}
		}
	})
}

// ready returns when the setups of a track's stops let an entry start.
func (s *Search) ready(h *head, k int32) int64 {
	if h.entry < 0 {
		return h.end
	}
	task := s.entries[k].task
	ready := h.end + s.in.SetupsFrom(s.entries[h.entry].task)[task]
	for at := h.before; ready < h.quiet && at >= 0 && s.trail.stops[at].end+s.reach > ready; at = s.trail.stops[at].before {
		stop := &s.trail.stops[at]
		ready = max(ready, stop.end+s.in.SetupsFrom(s.entries[stop.entry].task)[task])
	}
	return ready
}

func (s *Search) schedule(v view) (schedule core.Schedule) {
	machine := s.in.Lanes[s.in.Slots[0].Lane].First
	for _, h := range slices.Backward(v.heads) {
		for stop := h.stop; stop.entry >= 0; stop = s.trail.stops[stop.before] {
			e := &s.entries[stop.entry]
			schedule = append(schedule, core.Placement{Task: e.task, Machine: machine, Start: stop.end - e.duration, Duration: e.duration, Prize: e.prize})
			if stop.before < 0 {
				break
			}
		}
	}
	slices.Reverse(schedule)
	return schedule
}
