package timetable

import (
	"slices"
	"sort"

	"prizecut/internal/core"
)

// A stock holds the level that each of its runs leaves.
type stock struct {
	core.Stock
	changes []fill // by start
	over    int64  // the sum of the levels' excesses
}

type fill struct {
	start, amount, level int64
	task                 int
}

// from returns the first change at or after a time.
func (s *stock) from(time int64) int {
	return sort.Search(len(s.changes), func(k int) bool { return s.changes[k].start >= time })
}

func (s *stock) levelBefore(k int) int64 {
	if k == 0 {
		return s.Initial
	}
	return s.changes[k-1].level
}

// admits reports whether an amount at some time would take no level above the maximum.
func (s *stock) admits(time, amount int64) bool {
	k := s.from(time)
	level := max(s.levelBefore(k)+amount, 0)
	for ; amount > 0 && level <= s.Max && k < len(s.changes) && level > s.levelBefore(k); k++ {
		level = max(level+s.changes[k].amount, 0)
	}
	return amount <= 0 || level <= s.Max
}

func (s *stock) add(time, amount int64, task int) {
	k := s.from(time)
	s.changes = slices.Insert(s.changes, k, fill{time, amount, -1, task})
	s.recount(k)
}

func (s *stock) remove(time int64) {
	k := s.from(time)
	s.over -= max(s.changes[k].level-s.Max, 0)
	s.changes = slices.Delete(s.changes, k, k+1)
	s.recount(k)
}

// recount sets the levels from one on, as far as they change.
func (s *stock) recount(k int) {
	for ; k < len(s.changes); k++ {
		c := &s.changes[k]
		level := max(s.levelBefore(k)+c.amount, 0)
		if level == c.level {
			return
		}
		s.over, c.level = s.over+max(level-s.Max, 0)-max(c.level-s.Max, 0), level
	}
}

// around returns the changes that bear on the level at one: those from the last time that it was empty until the next.
func (s *stock) around(k, most int) []fill {
	first, end := k, k
	for first > max(k-most, 0) && s.levelBefore(first) > 0 {
		first--
	}
	for end < min(k+most, len(s.changes)) && (end == k || s.levelBefore(end) > 0) {
		end++
	}
	return s.changes[first:end]
}

// relieve takes runs out until no level is above its maximum, and no neighbours lack their setup.
func (s *Search) relieve() {
	for i := range s.stocks {
		for own := &s.stocks[i]; own.over > 0; {
			k := slices.IndexFunc(own.changes, func(c fill) bool { return c.level > own.Max })
			for j := k - 1; j >= 0 && own.changes[j].level > 0 && own.changes[j].amount > 0; j-- {
				if s.yield(own.changes[j]) < s.yield(own.changes[k]) {
					k = j
				}
			}
			s.drop(own.changes[k].task)
		}
	}
	for i := 0; i < len(s.in.Lanes) && s.broken > 0; i++ {
		var prev *run
		for k, l := 0, &s.lines[i]; k <= l.runs.len() && l.neighbours; k++ {
			var next *run
			if k < l.runs.len() {
				next = l.runs.at(k)
			}
			if _, kept := l.step(s.in, prev, next); !kept {
				s.drop(l.runs.at(min(k, l.runs.len()-1)).task)
				s.relieve()
				return
			}
			prev = next
		}
	}
	if slices.ContainsFunc(s.stocks, func(own stock) bool { return own.over > 0 }) { // a run that was dropped had lowered one
		s.relieve()
	}
}

func (s *Search) yield(c fill) float64 { return float64(s.in.Tasks[c.task].Prize) / float64(c.amount) }
