package timetable

// A task that is split stands here for all its pieces, and runs if they do.

// whole returns the task that stands for one.
func (p *plan) whole(task int) int {
	if f := p.in.Flex(); f != nil {
		return f.Whole[task]
	}
	return task
}

func (p *plan) pieces(task int) []int {
	if f := p.in.Flex(); f != nil {
		return f.Splits[task].Pieces
	}
	return nil
}

// served reports whether a task runs, whole or in pieces.
func (p *plan) served(task int) bool { return p.running[task] > 0 }

// clearOut takes a task out with all its pieces.
func (p *plan) clearOut(task int) {
	if task = p.whole(task); p.runs(task) {
		p.move(task, spot{slot: out})
	}
	for _, piece := range p.pieces(task) {
		if p.runs(piece) {
			p.move(piece, spot{slot: out})
		}
	}
}

// place puts a task somewhere, whole or in pieces, and reports whether it has.
func (s *Search) place(task int, within stretch, m manner) bool {
	pieces := s.pieces(task)
	to, found := s.choose(task, within, m)
	if pieces != nil && (!found || to.extra < s.shapes[to.slot].Extra || s.random.Float64() < tuning.splitting) {
		whole, mark := s.worth(s.score), len(s.journal)
		if found {
			whole += s.worth(s.effect(to, 1))
		}
		if s.placePieces(pieces, within, m) && (!found || s.worth(s.score) >= whole) {
			return true
		}
		s.undo(mark)
	}
	if found {
		s.move(task, to)
	}
	return found
}

// placePieces begins with the first piece or the last, and adds others while the task has time left. If it reports
// false, it may have placed some.
func (s *Search) placePieces(pieces []int, within stretch, m manner) bool {
	first, last := pieces[0], pieces[len(pieces)-1]
	if s.random.IntN(2) == 0 {
		first, last = last, first
	}
	put := func(piece int, within stretch) bool {
		to, found := s.choose(piece, within, m)
		if found {
			s.move(piece, to)
		}
		return found
	}
	if !put(first, within) {
		return false
	}
	if at := s.at[first]; !put(last, everywhere) { // there may be room on its other side; all pieces have like slots
		s.move(first, spot{slot: out})
		if at.slot += s.in.Tasks[last].First - s.in.Tasks[first].First; !s.isFree(at) || !s.stocksAdmit(at) {
			return false
		}
		if s.move(last, at); !put(first, everywhere) {
			return false
		}
	}
	split, rate := s.in.Flex().Splits[s.whole(first)], s.shapes[s.at[first].slot].Rate
	for _, piece := range pieces[1 : len(pieces)-1] {
		if sum := s.sum(pieces); sum >= split.Most || sum >= split.Least && (m.short || rate <= 0) {
			break
		}
		mark := len(s.journal)
		for k := 0; k < len(pieces) && s.sum(pieces)+split.Piece > split.Most; k++ { // a further piece needs its least length
			if at := s.at[pieces[k]]; at.slot != out {
				s.move(pieces[k], spot{at.slot, at.start, max(at.extra-s.sum(pieces)-split.Piece+split.Most, 0)})
			}
		}
		if !put(piece, everywhere) {
			s.undo(mark)
			break
		}
	}
	for _, piece := range pieces {
		if s.runs(piece) && s.sum(pieces) < split.Least {
			s.refit(piece, m)
		}
	}
	return s.sum(pieces) >= split.Least
}

// sum returns the time that some pieces run.
func (p *plan) sum(pieces []int) (sum int64) {
	for _, piece := range pieces {
		if at, task := p.at[piece], &p.in.Tasks[piece]; at.slot != out {
			sum += p.end(at) - at.start - task.Warmup - task.Cooldown
		}
	}
	return sum
}

// boundPiece narrows the bounds of a piece to the time that its task has left. It needs what that lacks, as far as it can.
func (p *plan) boundPiece(piece int, slot int, b *bounds) {
	task, split := &p.in.Tasks[piece], p.in.Flex().Splits[p.whole(piece)]
	others := p.sum(split.Pieces) + p.in.Slots[slot].Duration - task.Warmup - task.Cooldown
	b.most, b.wanted = min(b.most, split.Most-others), split.Least-others
}
