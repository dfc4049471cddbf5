package search

import (
	"math"

	"prizecut/internal/model"
)

// moveBlock moves some runs in a row as one. Inserted one by one, they would each go back to the others, since the
// first to leave pays for all setups.
func (s *search) moveBlock(job, size int) {
	s.ruinBlock(job, size)
	s.loosen()
	s.close()
	s.placeBlock()
}

// ruinBlock takes out a run with those after it: up to so many, or all of its family in a row.
func (s *search) ruinBlock(job, size int) {
	first, family := int32(job), s.slot(int32(job)).Family
	isLike := func(node int32) bool { return node != none && s.slot(node).Family == family }
	whole := (isLike(s.Prev[first]) || isLike(s.next[first])) && s.w.Rand.IntN(2) == 0
	for fromFirst := whole && s.w.Rand.IntN(2) == 0; fromFirst && isLike(s.Prev[first]); {
		first = s.Prev[first]
	}
	for node := first; node != none && (whole && isLike(node) || !whole && len(s.block) <= size) &&
		len(s.block) < tuning.maxGaps; node = s.next[node] {
		if int(node) >= len(s.m.Jobs) || len(s.slot(node).With) > 0 || s.m.Jobs[node].Team != none ||
			s.m.Jobs[node].Break {
			break
		}
		s.block = append(s.block, s.Runs[node])
	}
	for _, r := range s.block {
		s.remove(s.m.Slots[r.Slot].Job)
	}
}

// placeBlock puts the runs of the block back in their order, in another gap where their setups are short.
func (s *search) placeBlock() {
	block := s.block
	s.block = s.block[:0]
	if len(block) == 0 {
		return
	}
	place := s.gapFor(block)
	for k := 0; k < len(block) && place != none; k++ {
		r, mark := block[k], len(s.trail)
		slot := &s.m.Slots[r.Slot]
		r.Start, r.Length = slot.Release, slot.Duration
		if place > 0 {
			r.Start = s.ready(slot.Lane, s.lines[r.Machine][place-1], slot, r.Start)
		}
		if r.Start > slot.Latest || !s.apply(option{run: r, place: place}) {
			s.undo(mark)
			continue
		}
		s.settleIn(slot.Job)
		place++
	}
}

// gapFor returns a place in the line that a block has left, or none.
func (s *search) gapFor(block []model.Run) int {
	head, tail := &s.m.Slots[block[0].Slot], &s.m.Slots[block[len(block)-1].Slot]
	l, line := &s.m.Lanes[head.Lane], s.lines[block[0].Machine]
	left, length := s.placeAfter(block[0].Machine, block[0].Start-1), block[len(block)-1].End()-block[0].Start
	reach := 1 + s.w.Rand.IntN(min(len(line), tuning.maxGaps)+1)
	best, least, noise := none, math.Inf(1), s.w.Rand.Float64()*float64(l.Setups.LargestPossible+1)/3
	for place := max(left-reach, 0); place <= min(left+reach, len(line)); place++ {
		prev, next := int32(none), int32(none)
		if place > 0 {
			prev = line[place-1]
		}
		if place < len(line) {
			next = line[place]
		}
		if place == left || prev != none && s.Runs[prev].End() > head.Latest ||
			next != none && s.latest[s.jobOf[next]] < head.Release+length {
			continue
		}
		from, to := s.familyFrom(head.Lane, prev, s.Prev), s.familyFrom(head.Lane, next, s.next)
		if setups := float64(l.Trip(from, head.Family)+l.Trip(tail.Family, to)-l.Trip(from, to)) +
			noise*s.w.Rand.Float64(); setups < least {
			best, least = place, setups
		}
	}
	s.work += 30 * reach
	return best
}
