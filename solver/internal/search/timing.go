package search

import (
	"prizecut/internal/model"
)

// timing holds the jobs whose times are to be looked at again.
type timing struct {
	queue   jobQueue
	stale   jobQueue // those whose latest start is
	rank    []int64  // of a job that the present push has moved: twice its start before that
	pushed  jobSet
	touched []int32 // the nodes whose stocks are
	ended   []int   // the machines whose ends are
	scratch model.Chain
}

func newTiming(jobs int) timing {
	return timing{queue: newJobQueue(jobs), stale: newJobQueue(jobs), rank: make([]int64, jobs),
		pushed: newJobSet(jobs)}
}

// delay lets a job start no sooner than some time, and reports whether its slot allows that.
func (p *plan) delay(job int, start int64) bool {
	r := &p.Runs[job]
	if start <= r.Start {
		return true
	}
	s := &p.m.Slots[r.Slot]
	if start > s.Latest {
		return false
	}
	if !p.pushed.has(job) {
		p.pushed.add(job)
		p.rank[job] = 2 * r.Start
	}
	p.queue.add(job, r.Start)
	p.move(job, start, min(r.Length, s.Deadline-start))
	return true
}

// push delays all that must wait for a job which has entered, started later or grown. It reports whether they all still
// fit. A cycle would go on until a slot ends, so there is a limit on how often the first job is pushed itself.
func (p *plan) push(first int) bool {
	const maxRounds, maxWork = 6, 1_000_000 // a push of a millisecond moves so much that it seldom pays
	until := p.work + maxWork
	p.pushed.clear()
	p.pushed.add(first)
	p.rank[first] = 2*p.Runs[first].Start - 1
	p.queue.add(first, p.Runs[first].Start)
	for rounds, steps := 0, 0; p.queue.Len() > 0; steps++ {
		job := p.queue.pop()
		if job == first {
			rounds++
		}
		p.work += 25
		if rounds > maxRounds || p.work > until || steps > 20*len(p.pushed.members)+20 || !p.pushLines(job) ||
			!p.pushLinks(job) || !p.pushHolders(job) {
			p.queue.clear()
			return false
		}
	}
	return true
}

func (p *plan) pushLines(job int) bool {
	for seat := range p.seats(job) {
		node := p.node(job, seat)
		lane := p.laneOf(p.Runs[node].Machine)
		for next := p.next[node]; next != none; next = p.reach(lane, node, next) {
			if !p.delay(p.jobOf[next], p.ready(lane, p.Prev[next], p.slot(next), p.Runs[next].Start)) {
				return false
			}
		}
	}
	return true
}

// ready is the model's Ready, with a fast path.
func (p *plan) ready(lane int, prev int32, s *model.Slot, from int64) int64 {
	switch l := &p.m.Lanes[lane]; {
	case prev == none || !l.Simple:
		p.work += 15
		return p.m.Ready(&p.Chain, prev, lane, s, from)
	case l.Setups == nil:
		return max(from, p.Runs[prev].End())
	default:
		earlier := p.slot(prev)
		return max(from, p.Runs[prev].End()+l.Gap(earlier, earlier.On(lane), s, s.On(lane)))
	}
}

// reach returns the node after one if a node before it could bear on that directly, or none.
func (p *plan) reach(lane int, from, passed int32) int32 {
	l, s := &p.m.Lanes[lane], p.slot(passed)
	switch {
	case l.Simple:
		return none
	case l.Setups != nil && s.On(lane).Family == none, l.Slew != nil && s.Pointing == nil:
		return p.next[passed]
	case l.Far && (l.Idle || p.Runs[passed].End()-s.On(lane).Paused <
		p.Runs[from].End()-p.slot(from).On(lane).Paused+l.Setups.Largest):
		return p.next[passed]
	}
	return none
}

func (p *plan) pushLinks(job int) bool {
	for _, k := range p.m.Jobs[job].Links {
		l := &p.m.Links[k]
		switch {
		case !p.has(l.Other(job)):
		case l.From == job && !p.delay(l.To, p.Runs[job].End()+l.Min):
			return false
		case l.To == job && p.hasMax(l) && !p.delay(l.From, p.Runs[job].Start-l.Max-p.Runs[l.From].Length):
			return false
		}
	}
	p.work += 4 * len(p.m.Jobs[job].Links)
	return true
}

func (p *plan) hasMax(l *model.Link) bool {
	return l.Max < model.Never && (l.Unless == none || !p.has(l.Unless))
}

// pushHolders ends each overload of a job's resources by delaying the holder that started last before the push.
func (p *plan) pushHolders(job int) bool {
	rank := func(job int) int64 {
		if p.pushed.has(job) {
			return p.rank[job]
		}
		return 2 * p.Runs[job].Start
	}
	for _, h := range p.slot(int32(job)).Holds {
		for {
			own := holder{p.Runs[job].Start - h.Before, p.Runs[job].End() + h.After, h.Amount, job}
			at, _, others, found := p.holders[h.Resource].clash(own)
			p.work += 40 + 10*len(others)
			if !found {
				break
			}
			last := own
			_, until := p.holders[h.Resource].LevelAt(at)
			for _, other := range others {
				if rank(other.job) > rank(last.job) {
					other, last = last, other
				}
				until = min(until, other.to)
			}
			if !p.delay(last.job, p.Runs[last.job].Start+until-last.from) {
				return false
			} else if last.job == job {
				return true // it is in the queue again
			}
		}
	}
	return true
}

// earliest returns the first start that a job's slot, links and machines allow a run of some length.
func (p *plan) earliest(job int, length int64) int64 {
	s := p.slot(int32(job))
	start, _ := p.linkRange(job, length)
	start = max(start, s.Release, p.floor[job])
	for seat := range p.seats(job) {
		node := p.node(job, seat)
		start = p.ready(p.laneOf(p.Runs[node].Machine), p.Prev[node], s, start)
	}
	return start
}

// linkRange returns the first and the last start that links allow a job, if no other job moves earlier.
func (p *plan) linkRange(job int, length int64) (first, last int64) {
	first, last = -model.Never, model.Never
	for _, k := range p.m.Jobs[job].Links {
		l := &p.m.Links[k]
		switch other := l.Other(job); {
		case !p.has(other):
		case l.To == job:
			first = max(first, p.Runs[other].End()+l.Min)
			if p.hasMax(l) {
				last = min(last, p.latest[other]+p.Runs[other].Length+l.Max)
			}
		default:
			last = min(last, p.latest[other]-l.Min-length)
			if p.hasMax(l) {
				first = max(first, p.Runs[other].Start-l.Max-length)
			}
		}
	}
	p.work += 4 * len(p.m.Jobs[job].Links)
	return first, last
}

// release queues the jobs that may have been waiting for one, which is about to leave, shrink or start earlier.
func (p *plan) release(job int) {
	wake := func(job int) { p.queue.add(job, p.Runs[job].Start) }
	for seat := range p.seats(job) {
		node := p.node(job, seat)
		for next := p.next[node]; next != none; next = p.reach(p.laneOf(p.Runs[node].Machine), node, next) {
			wake(p.jobOf[next])
		}
	}
	r := p.Runs[job]
	for _, k := range p.m.Jobs[job].Links {
		l := &p.m.Links[k]
		if other := l.Other(job); p.has(other) &&
			(l.From == job && p.Runs[other].Start <= r.End()+l.Min || l.Max < model.Never) {
			wake(other)
		}
	}
	for _, h := range p.slot(int32(job)).Holds {
		for _, other := range p.holders[h.Resource].overlapping(holder{r.End() + h.After - 1, r.End() + h.After + 1, 0,
			job}) {
			if other.from > r.Start-h.Before {
				wake(other.job)
			}
		}
	}
}

// pull starts each queued job as early as it can, and so on for those after it. A job that has lost the run which
// shortened its setup must be later instead, and goes to a list.
func (p *plan) pull(late []int) []int {
	for steps := 0; p.queue.Len() > 0; steps++ {
		job := p.queue.pop()
		if !p.has(job) {
			continue
		}
		r := p.Runs[job]
		start := p.earliest(job, r.Length)
		p.work += 25
		if start > r.Start {
			late = append(late, job)
		} else if start < r.Start && steps < 4*len(p.m.Jobs)+20 { // a cycle of links would go on step by step
			if start = p.fit(p.slot(int32(job)), start, r.Length, r.Start); start < r.Start {
				p.release(job)
				p.move(job, start, r.Length)
			}
		}
	}
	return late
}

// outdate queues the jobs whose latest start depends on one.
func (p *plan) outdate(job int) {
	for seat := range p.seats(job) {
		if prev := p.Prev[p.node(job, seat)]; prev != none {
			p.stale.add(p.jobOf[prev], -p.Runs[prev].Start)
		}
	}
	for _, k := range p.m.Jobs[job].Links {
		if l := &p.m.Links[k]; l.To == job && p.has(l.From) {
			p.stale.add(l.From, -p.Runs[l.From].Start)
		}
	}
}

// updateLatest brings latest and tight up to date. They only guide the search, since push has the last word.
func (p *plan) updateLatest() {
	for steps := 0; p.stale.Len() > 0; steps++ {
		job := p.stale.pop()
		if !p.has(job) || steps > 4*len(p.m.Jobs)+20 {
			continue
		}
		latest, tight, culprit := p.slack(job)
		p.work += 35
		if latest != p.latest[job] || tight != p.tight[job] || culprit != p.culprit[job] {
			p.set(&p.latest[job], latest)
			p.set(&p.tight[job], tight)
			p.set(&p.culprit[job], culprit)
			p.outdate(job)
		}
	}
}

func (p *plan) slack(job int) (latest, tight, culprit int64) {
	s, length := p.slot(int32(job)), p.Runs[job].Length
	latest, tight, culprit = min(s.Latest, s.Deadline-length), model.Never, none
	if s.Fine > 0 && p.followsFines {
		tight, culprit = s.Due-length, int64(job)
	}
	before := func(other int, lag int64) {
		latest = min(latest, p.latest[other]-lag)
		if p.tight[other] < model.Never && p.tight[other]-lag < tight {
			tight, culprit = p.tight[other]-lag, p.culprit[other]
		}
	}
	for seat := range p.seats(job) {
		node := p.node(job, seat)
		lane := p.laneOf(p.Runs[node].Machine)
		if next := p.next[node]; next != none {
			before(p.jobOf[next], length+p.m.Lanes[lane].Gap(s, s.On(lane), p.slot(next), p.slot(next).On(lane)))
		} else {
			latest = min(latest, s.On(lane).Exit-length)
		}
	}
	for _, k := range p.m.Jobs[job].Links {
		if l := &p.m.Links[k]; l.From == job && p.has(l.To) && length+l.Min >= 0 {
			before(l.To, length+l.Min)
		}
	}
	return latest, tight, culprit
}
