package search

import (
	"slices"

	"prizecut/internal/model"
)

// A ruin takes some jobs out, and lists those that are worth trying in their place.

// remove takes a job out with all that need it, and makes them candidates.
func (s *search) remove(job int) {
	if !s.has(job) || s.m.Jobs[job].Past || s.m.Jobs[job].Required && s.Runs[job].Machine == none {
		return
	}
	r := s.Runs[job]
	s.release(job)
	s.outdate(job)
	for seat := range s.seats(job) {
		node := s.node(job, seat)
		s.beside = append(s.beside, s.Prev[node], s.next[node])
	}
	s.leave(job)
	s.candidates.add(job)
	s.removed.add(job)
	s.freed = append(s.freed, r)
	for _, other := range s.neededBy[job] {
		s.remove(other)
	}
	// Its going may bring back the maximum of a link from the run before it.
	lifted := func(k int) bool { return s.m.Links[k].Unless == job && s.m.Links[k].Max < model.Never }
	if job > 0 && s.m.Jobs[job-1].Next == job && slices.ContainsFunc(s.m.Jobs[job-1].Links, lifted) {
		s.remove(job - 1)
	}
}

// removeString takes out up to so many runs of a machine in a row, around some time.
func (s *search) removeString(machine int, time int64, count int) {
	line := s.lines[machine]
	count = min(count, len(line))
	first := min(max(s.placeAfter(machine, time)-s.w.Rand.IntN(count+1), 0), len(line)-count)
	s.doomed = append(s.doomed[:0], line[first:first+count]...)
	for _, node := range s.doomed {
		s.remove(s.jobOf[node])
	}
}

// anyRun returns one that a job could have, or the one that it has.
func (s *search) anyRun(job int, own bool) model.Run {
	if s.has(job) && own {
		return s.Runs[job]
	}
	first, end := s.m.Jobs[job].First, s.m.Jobs[job].End
	r := model.Run{Slot: first + s.w.Rand.IntN(end-first)}
	for tries := 0; s.losses != nil && tries < 2; tries++ {
		if other := first + s.w.Rand.IntN(end-first); s.losses[other] < s.losses[r.Slot] {
			r.Slot = other
		}
	}
	slot := &s.m.Slots[r.Slot]
	from, until := s.linkRange(job, slot.Duration)
	from = min(max(from, slot.Release), slot.Latest)
	until = max(min(until, slot.Latest), from)
	if due := s.due[job]; due < until && s.w.Rand.IntN(2) == 0 {
		from, until = max(from, due-16*slot.Duration), max(from, due)
	}
	low, high := s.m.MachinesFor(slot)
	r.Machine, r.Start, r.Length =
		low+s.w.Rand.IntN(high-low), from+s.w.Rand.Int64N(max(until-from, 0)+1), slot.Duration
	return r
}

// drawSeed returns the job around which to ruin: often one that is missing, or that the relaxation would run.
func (s *search) drawSeed() int {
	if missing := s.missing.members; len(missing) > 0 && s.w.Rand.IntN(4) > 0 {
		return missing[s.w.Rand.IntN(len(missing))]
	}
	return s.runnable[s.w.Rand.IntN(len(s.runnable))]
}

func (s *search) ruin() (seed int) {
	seed = s.drawSeed()
	size := 1 + s.w.Rand.IntN(1+s.w.Rand.IntN(tuning.maxRuin))
	at := s.anyRun(seed, true)
	s.style.focus = at.Start
	s.candidates.add(seed)
	slot := &s.m.Slots[at.Slot]
	switch kind := s.w.Rand.IntN(8); {
	case s.followsFines && (kind < 5 || slot.Lane == none):
		s.ruinCriticalPath(1 + size/3)
	case slot.Lane == none:
	case s.hasCosts && len(s.m.Machines) > 1 && s.has(seed) && s.w.Rand.IntN(8*len(s.lines[at.Machine])) == 0:
		s.removeString(at.Machine, at.Start, len(s.lines[at.Machine])) // a whole route, which may not pay
	case s.has(seed) && slot.Family != none && s.m.Lanes[slot.Lane].Setups != nil && s.w.Rand.Float64() < tuning.blocks:
		s.moveBlock(seed, size)
	case kind < 5 && slot.Family != none && s.m.SlotsOf(seed)[0].Family != none && s.hasPlaces(slot.Lane):
		s.ruinNeighbours(seed, size)
	case kind == 7 && s.hasFines:
		s.ruinScattered(at, 1+size/2)
	default:
		s.ruinInTime(at, size)
	}
	s.loosen()
	s.close()
	for _, r := range s.freed {
		s.addCandidates(r, tuning.candidates/len(s.freed)+1)
	}
	return seed
}

// hasPlaces reports whether a lane has so many families that which jobs are near matters more than when they run.
func (s *search) hasPlaces(lane int) bool {
	l := &s.m.Lanes[lane]
	return l.Setups != nil && l.Setups.Size > tuning.maxRuin && len(s.m.Machines) > 1
}

// ruinInTime makes room for a run, and then for the runs that it has taken out, in other places that those could have.
func (s *search) ruinInTime(at model.Run, size int) {
	for tries := 0; len(s.freed) < size && tries < 4; tries++ {
		slot := &s.m.Slots[at.Slot]
		if slot.Lane == none {
			return
		}
		s.removeString(at.Machine, at.Start, 1+s.w.Rand.IntN(size-len(s.freed)))
		s.removeRivals(at)
		s.addCandidates(at, 2)
		next := slot.Job
		if len(s.freed) > 0 {
			next = s.m.Slots[s.freed[s.w.Rand.IntN(len(s.freed))].Slot].Job
		}
		if links := s.m.Jobs[next].Links; len(links) > 0 && s.w.Rand.IntN(3) == 0 {
			next = s.m.Links[links[s.w.Rand.IntN(len(links))]].Other(next)
		}
		at = s.anyRun(next, true)
	}
}

// removeRivals takes out some of what shares a run's further machines, resources, rows and stocks.
func (s *search) removeRivals(at model.Run) {
	slot := &s.m.Slots[at.Slot]
	for _, seat := range slot.With {
		s.removeString(s.m.Lanes[seat.Lane].First, at.Start, 2)
	}
	for _, h := range slot.Holds {
		rivals := s.holders[h.Resource].overlapping(holder{at.Start - h.Before, at.End() + h.After, 0, slot.Job})
		s.doomed = s.doomed[:0]
		for _, other := range rivals {
			if s.w.Rand.IntN(len(slot.Holds)*len(rivals)) < 2 {
				s.doomed = append(s.doomed, int32(other.job))
			}
		}
		for _, job := range s.doomed {
			s.remove(int(job))
		}
	}
	for _, t := range slot.Terms {
		row, jobs := s.m.RowOf(t, at.Machine), s.rowJobs[t.Index]
		if len(jobs) == 0 || s.sums[row]+2*s.rowScale[row] <= s.m.Rows[row].Max || s.w.Rand.IntN(2) == 0 {
			continue
		}
		for tries := 0; tries < 8; tries++ {
			if job := jobs[s.w.Rand.IntN(len(jobs))]; s.has(job) && (!t.Local || s.Runs[job].Machine == at.Machine) {
				s.remove(job)
				break
			}
		}
	}
}

// ruinNeighbours takes a string out of each of a few machines that come near a job (Christiaens and Vanden Berghe).
func (s *search) ruinNeighbours(seed, size int) {
	var ruined []int
	for _, job := range s.nearest(seed) {
		switch r := s.Runs[job]; {
		case !s.has(job) && len(s.candidates.members) < len(s.freed)+tuning.candidates:
			s.candidates.add(job)
		case s.has(job) && len(s.freed) < size && !slices.Contains(ruined, r.Machine):
			ruined = append(ruined, r.Machine)
			s.removeString(r.Machine, r.Start, 1+s.w.Rand.IntN(size))
		}
	}
}

// ruinScattered takes out single runs from all over a machine, near some run.
func (s *search) ruinScattered(at model.Run, size int) {
	s.remove(s.m.Slots[at.Slot].Job)
	for range size {
		if line := s.lines[at.Machine]; len(line) > 0 {
			first := max(min(s.placeAfter(at.Machine, at.Start)-tuning.maxGaps/2, len(line)-tuning.maxGaps), 0)
			s.remove(s.jobOf[line[first+s.w.Rand.IntN(min(len(line), tuning.maxGaps))]])
		}
	}
}

// ruinCriticalPath takes out some of the runs that keep a late job waiting.
func (s *search) ruinCriticalPath(size int) {
	job := s.fined[s.w.Rand.IntN(len(s.fined))]
	path := s.path[:0]
	for job != none && s.has(job) && len(path) < tuning.maxGaps {
		path = append(path, job)
		job = s.waitsFor(job)
	}
	s.path = path
	for k, place := 0, s.w.Rand.IntN(len(path)+1); k < size && place < len(path); k++ {
		s.style.focus = s.Runs[path[place]].Start
		s.remove(path[place])
		place += 1 + s.w.Rand.IntN(2)
	}
}

// waitsFor returns one of the jobs that hold one back, or none.
func (s *search) waitsFor(job int) int {
	found, count := none, 0
	offer := func(other int) {
		count++
		if s.w.Rand.IntN(count) == 0 {
			found = other
		}
	}
	r, slot := s.Runs[job], s.slot(int32(job))
	if prev := s.Prev[job]; slot.Lane != none && prev != none &&
		s.ready(slot.Lane, prev, slot, -model.Never) == r.Start {
		offer(s.jobOf[prev])
	}
	for _, k := range s.m.Jobs[job].Links {
		if l := &s.m.Links[k]; l.To == job && s.has(l.From) && s.Runs[l.From].End()+l.Min == r.Start {
			offer(l.From)
		}
	}
	for _, h := range slot.Holds {
		for _, other := range s.holders[h.Resource].overlapping(holder{r.Start - h.Before - 1, r.Start - h.Before, 0,
			job}) {
			if other.to == r.Start-h.Before {
				offer(other.job)
			}
		}
	}
	s.work += 30 + 4*len(s.m.Jobs[job].Links)
	return found
}

// loosen lets the runs beside those that are gone give up their extra length and their waiting, to
// take them back later.
func (s *search) loosen() {
	for _, node := range s.beside {
		if node == none || !s.has(s.jobOf[node]) {
			continue
		}
		job := s.jobOf[node]
		r, slot := s.Runs[job], s.slot(int32(job))
		if slot.Extra == 0 && slot.Curve == nil {
			continue
		}
		s.loose.add(job)
		if s.w.Rand.IntN(2) == 0 || slot.Rate <= 0 && slot.Curve == nil || len(s.m.Jobs[job].Links) > 0 {
			continue
		}
		s.release(job)
		s.set(&s.floor[job], -model.Never)
		s.move(job, r.Start, slot.Duration)
		s.queue.add(job, r.Start)
		s.stale.add(job, -r.Start)
	}
	s.beside = s.beside[:0]
}

// close pulls the runs into the room that has come free. One that can no longer start in time goes as well.
func (s *search) close() {
	for late := s.pull(s.late[:0]); len(late) > 0; late = s.pull(late) {
		job := late[len(late)-1]
		late, s.late = late[:len(late)-1], late
		if !s.has(job) {
			continue
		}
		mark := len(s.trail)
		s.pushed.clear()
		if !s.delay(job, s.earliest(job, s.Runs[job].Length)) || !s.push(job) {
			s.queue.clear()
			s.undo(mark)
			s.remove(job)
		}
	}
	s.beside = s.beside[:0]
	s.review()
	s.updateLatest()
}

// addCandidates adds up to about so many jobs that are out and could use the time or the rows of a run.
func (s *search) addCandidates(r model.Run, count int) {
	slot := &s.m.Slots[r.Slot]
	if slot.Lane == none {
		return
	}
	lane := slot.Lane
	if len(slot.Holds) > 0 && s.w.Rand.IntN(2) == 0 { // its resource may serve another machine
		lane = s.w.Rand.IntN(len(s.m.Lanes))
	}
	cell := s.cellAt(lane, r.Start+r.Length/2)
	first := s.w.Rand.IntN(len(cell) + 1)
	for k, added := 0, 0; k < min(len(cell), 16*count) && added < count; k++ {
		other := &s.m.Slots[cell[(first+k)%len(cell)]]
		if !s.has(other.Job) && !s.candidates.has(other.Job) && other.Release < r.End()+r.Length &&
			other.Deadline > r.Start-r.Length {
			s.candidates.add(other.Job)
			added++
		}
		s.work += 6
	}
	for _, t := range slot.Terms {
		if jobs := s.rowJobs[t.Index]; len(jobs) > 0 {
			s.candidates.add(jobs[s.w.Rand.IntN(len(jobs))])
		}
	}
}
