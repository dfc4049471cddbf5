// Package tidy shortens the setups of a finished schedule where they cost nothing, so that an easy day does not zigzag.
// It reverses and moves stretches of each machine's order (2-opt and Or-opt), and problem.Verify has the last word.
package tidy

import (
	"cmp"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// The numbers that steer it. Work is counted in steps of about a nanosecond, so that it repeats exactly.
const (
	budget     = 7_000_000
	reach      = 60 // how many places a run moves at most
	maxMoved   = 3  // runs in a row
	maxRefused = 8  // orders that Verify refuses, after which a machine is left as it is
)

// A search works on one machine at a time.
type search struct {
	in       *problem.Instance
	schedule problem.Schedule
	value    int64
	work     int

	machine int
	terms   problem.MachineTerms
	closed  []problem.Window
	others  problem.Schedule
	line    []stop
	known   map[[2]int]int64 // changeovers by family, between two stops
}

// A stop is a run, and what tells it from the others of its machine.
type stop struct {
	problem.Placement
	id int
}

// Shorten returns a schedule that earns as much, and whether its setups are shorter.
func Shorten(in *problem.Instance, schedule problem.Schedule) (problem.Schedule, bool) {
	if in.SetupCost > 0 || in.Setups == nil && in.Families == nil && len(in.MachineTerms) == 0 {
		return schedule, false
	}
	s, found := &search{in: in, schedule: schedule, value: in.Objective(schedule)}, false
	for machine := 0; machine < max(len(in.Machines), 1) && s.work+s.checkWork() < budget; machine++ {
		// Most orders that keep the windows keep all rules, so the first try is checked only at its end.
		if s.load(machine); s.improve(false) {
			if s.accept(s.line) {
				found = true
				continue
			}
			s.load(machine)
			found = s.improve(true) || found
		}
	}
	return s.schedule, found
}

func (s *search) load(machine int) {
	s.machine, s.terms, s.closed, s.others, s.line, s.known = machine, s.in.TermsOn(machine), s.in.ClosedOn(machine), nil, nil, map[[2]int]int64{}
	for k, p := range s.schedule {
		if p.Machine == machine {
			s.line = append(s.line, stop{p, k})
		} else {
			s.others = append(s.others, p)
		}
	}
	s.work += 20 * len(s.schedule)
}

// checkWork is about that of accept.
func (s *search) checkWork() int {
	runs := len(s.schedule)
	return 30*len(s.in.Tasks) + 700*runs + 15*runs*runs/max(len(s.in.Machines), 1)
}

// accept takes an order of the machine if the schedule then keeps all rules and its value, and has shorter setups.
func (s *search) accept(line []stop) bool {
	whole := slices.Clone(s.others)
	for _, own := range line {
		whole = append(whole, own.Placement)
	}
	slices.SortStableFunc(whole, func(a, b problem.Placement) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(s.in.End(a), s.in.End(b)))
	})
	if s.work += s.checkWork(); problem.Verify(s.in, whole) != nil || s.in.Objective(whole) < s.value || s.in.SetupTime(whole) >= s.in.SetupTime(s.schedule) {
		return false
	}
	s.schedule = whole
	return true
}

// setup returns that between the stops at two places. The places beyond the line are the machine's ends.
func (s *search) setup(line []stop, from, to int) int64 {
	family := func(k int) string { return s.in.Tasks[line[k].Task].FamilyIn(line[k].Window) }
	switch s.work += 6; {
	case from < 0 && to == len(line) || s.terms.Setups == nil && (from < 0 || to == len(line)):
		return 0
	case from < 0:
		return min(s.terms.Setups[s.terms.From][family(to)], limit.Span)
	case to == len(line):
		return min(s.terms.Setups[family(from)][s.terms.To], limit.Span)
	case s.terms.Setups == nil && (s.in.Setups == nil || line[from].Task == line[to].Task):
		return 0
	case s.terms.Setups == nil:
		return min(s.in.Setups[line[from].Task][line[to].Task], limit.Span)
	}
	key := [2]int{line[from].id, line[to].id}
	if _, known := s.known[key]; !known {
		s.known[key] = min(s.terms.Setups[family(from)][family(to)], limit.Span)
	}
	s.work += 30
	return s.known[key]
}

// improve makes moves until none shortens the setups, and reports whether any has. If it is careful, it has each accepted.
func (s *search) improve(careful bool) (improved bool) {
	refused := 0
	try := func(first int, parts ...[]stop) bool {
		line, fits := s.retime(first, slices.Concat(parts...))
		if fits && careful && !s.accept(line) {
			fits, refused = false, refused+1
		} else if fits {
			s.line, improved = line, true
		}
		return fits
	}
	for i, idle := 0, 0; idle < len(s.line) && refused < maxRefused && s.work+s.checkWork() < budget; i = (i + 1) % len(s.line) {
		if idle++; s.moveFrom(i, try) {
			idle = 0
		}
	}
	return improved
}

// moveFrom tries to reverse a stretch that begins at a place, or to swap it with the next, where either is short.
func (s *search) moveFrom(i int, try func(first int, parts ...[]stop) bool) bool {
	line := s.line
	setup := func(from, to int) int64 { return s.setup(line, from, to) }
	var turned int64 // what the setups within the stretch gain by its reversal
	for j := i + 1; j < min(len(line), i+reach); j++ {
		if s.in.End(line[j].Placement)-line[j].Start+s.firstRelease(line[j]) > s.lastDeadline(line[i]) { // it cannot go first
			continue
		}
		for cut := i + 1; cut <= j; cut++ {
			if cut-i > maxMoved && j-cut >= maxMoved {
				cut = j - maxMoved + 1
			}
			if setup(i-1, cut)+setup(j, i)+setup(cut-1, j+1) < setup(i-1, i)+setup(cut-1, cut)+setup(j, j+1) && try(i, line[cut:j+1], line[i:cut]) {
				return true
			}
		}
	}
	for j := i + 1; j < min(len(line), i+reach); j++ {
		if turned += setup(j, j-1) - setup(j-1, j); turned+setup(i-1, j)+setup(i, j+1) < setup(i-1, i)+setup(j, j+1) {
			reversed := slices.Clone(line[i : j+1])
			if slices.Reverse(reversed); try(i, reversed) {
				return true
			}
		}
	}
	return false
}

func (s *search) firstRelease(own stop) int64 {
	return slices.MinFunc(s.in.Tasks[own.Task].Windows, func(a, b problem.Window) int { return cmp.Compare(a.Release, b.Release) }).Release
}

func (s *search) lastDeadline(own stop) int64 {
	return slices.MaxFunc(s.in.Tasks[own.Task].Windows, func(a, b problem.Window) int { return cmp.Compare(a.Deadline, b.Deadline) }).Deadline
}

// retime returns the line with other stops from some place on, each as early as it can start. Those behind them move only if they must.
func (s *search) retime(first int, stops []stop) (line []stop, fits bool) {
	line = slices.Clone(s.line)
	copy(line[first:], stops)
	s.work += 100 + 4*len(line)
	for k := first; k < len(line); k++ {
		own, task := &line[k], &s.in.Tasks[line[k].Task]
		free, binds := s.terms.Begins()
		wait := max(s.setup(line, k-1, k), task.Warmup)
		if k > 0 {
			free, binds, wait = s.in.End(line[k-1].Placement), true, max(wait, s.in.Tasks[line[k-1].Task].Cooldown+task.Warmup)
		}
		ready := int64(-limit.Time)
		if binds {
			ready = s.after(free, wait)
		}
		if k >= first+len(stops) && own.Start >= ready {
			break
		} else if !s.place(&own.Placement, ready, s.setup(line, k-1, k)) {
			return nil, false
		}
	}
	return line, true
}

// after returns when the machine has been open so long since a time.
func (s *search) after(time, open int64) int64 {
	for _, w := range s.closed {
		if w.Deadline > time && w.Release < time+open {
			open, time = open-max(w.Release-time, 0), w.Deadline
		}
	}
	s.work += len(s.closed)
	return time + open
}

// place gives a run its first start from some time on, in a window in which it earns as much, and reports whether there is one.
func (s *search) place(p *problem.Placement, ready, setup int64) (found bool) {
	task, was := &s.in.Tasks[p.Task], *p
	length := s.in.End(was) - was.Start
	for k, w := range task.Windows {
		if s.work += 15; k != was.Window && (task.DurationIn(k) != task.DurationIn(was.Window) || task.FamilyIn(k) != task.FamilyIn(was.Window) ||
			s.in.MostIn(p.Task, k) < s.in.MostIn(p.Task, was.Window) || len(s.in.Machines) > 0 && !task.OpenOn(k, s.in.Machines[s.machine])) {
			continue
		}
		start := max(ready, w.Release)
		if s.in.SetupRule == problem.NextAfterRelease {
			start = max(start, s.after(task.ReleaseIn(k), setup))
		}
		for _, c := range s.closed {
			if c.Deadline > start-task.Warmup && c.Release < start+length+task.Cooldown {
				start = c.Deadline + task.Warmup
			}
		}
		if start <= w.Deadline-length && (!found || start < p.Start) {
			p.Window, p.Start, found = k, start, true
		}
	}
	return found
}
