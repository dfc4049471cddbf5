package timetable

import (
	"sort"

	"prizecut/internal/core"
	"prizecut/problem"
)

// A line is what is taken of one lane or resource over time.
type line struct {
	capacity int64
	runs     gapped[run]   // by start
	levels   gapped[level] // under a capacity above 1
	longest  int64         // of the runs that it could hold

	lane       int
	setups     int64 // the longest, if it is a machine
	neighbours bool  // its setups bind only those
}

// A use is a slot's hold of a line, from one time after its start until another after its end. On a machine these give open time.
type use struct {
	line     *line
	from, to int64
	amount   int64
	slot     int
	task     int
	seat     *core.Seat // or nil
}

// A run is a use at some times.
type run struct {
	from, to int64
	*use
}

// A level is the amount that is taken from a time until the next level's.
type level struct{ time, amount int64 }

func newLines(in *core.Instance) []line {
	lines := make([]line, len(in.Ties.Capacities))
	for k, capacity := range in.Ties.Capacities {
		lines[k] = line{capacity: capacity, lane: k}
		lines[k].levels.insert(0, level{-core.NoMax, 0})
		if f := in.Flex(); f != nil && k < len(in.Lanes) {
			lines[k].setups, lines[k].neighbours = f.LongestChangeover(k), f.Rule != problem.Pairs
		}
	}
	return lines
}

// after returns the first run that begins after a time.
func (l *line) after(time int64) int {
	low, high := 0, l.runs.len()
	for low < high {
		if middle := int(uint(low+high) >> 1); l.runs.at(middle).from > time {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// levelAt returns the level in force at a time.
func (l *line) levelAt(time int64) int {
	return sort.Search(l.levels.len(), func(k int) bool { return l.levels.at(k).time > time }) - 1
}

func (l *line) add(r run) {
	l.runs.insert(l.after(r.from), r)
	l.raise(r, r.amount)
}

func (l *line) remove(r run) {
	k := l.after(r.from) - 1
	for l.runs.at(k).use != r.use {
		k--
	}
	l.runs.delete(k)
	l.raise(r, -r.amount)
}

func (l *line) raise(r run, amount int64) {
	if l.capacity == 1 || r.from == r.to {
		return
	}
	first, last := l.cut(r.from), l.cut(r.to)
	for k := first; k < last; k++ {
		l.levels.at(k).amount += amount
	}
	for _, k := range [2]int{last, first} {
		if l.levels.at(k).amount == l.levels.at(k-1).amount {
			l.levels.delete(k)
		}
	}
}

// cut returns a level that begins at a time.
func (l *line) cut(time int64) int {
	k := l.levelAt(time)
	if l.levels.at(k).time < time {
		l.levels.insert(k+1, level{time, l.levels.at(k).amount})
		k++
	}
	return k
}

// mayHold is a quick look at whether a machine has a gap for a slot.
func (l *line) mayHold(slot *core.Slot, u *use) bool {
	from, to := slot.Release+u.from, slot.Deadline+u.from
	if l.capacity > 1 {
		return true
	}
	for k := max(l.after(from)-1, 0); k < l.runs.len() && l.runs.at(k).from < from+slot.Duration && from+slot.Duration <= to; k++ {
		from = max(from, l.runs.at(k).to)
	}
	return from+slot.Duration <= to
}

// opening returns the first start and the last end of the first room that holds a run of some length from a start on. It
// does not look much beyond some bounds.
func (u *use) opening(in *core.Instance, start, length int64, b *bounds) stretch {
	l := u.line
	if l.capacity > 1 {
		return u.underLevels(start, length, b)
	}
	for k := l.after(start + u.from); k <= l.runs.len() && (k == 0 || l.runs.at(k-1).to-u.from <= b.lastStart); k++ {
		if k > 0 && k < l.runs.len() && max(l.runs.at(k-1).to-u.from, start)+length > l.runs.at(k).from-u.to {
			continue
		} else if room := u.before(in, k); max(room.from, start)+length <= room.to {
			return room
		}
	}
	return nowhere
}

func (u *use) underLevels(start, length int64, b *bounds) stretch {
	levels, most := &u.line.levels, u.line.capacity-u.amount
	k := u.line.levelAt(start + u.from)
	for k > 0 && levels.at(k).amount <= most && levels.at(k).time > b.firstStart+u.from {
		k--
	}
	for from := b.firstStart; from <= b.lastStart; k++ {
		switch {
		case k == levels.len() || levels.at(k).time-u.to >= b.lastEnd:
			return stretch{from, b.lastEnd}
		case levels.at(k).amount <= most:
		case max(from, start)+length <= levels.at(k).time-u.to:
			return stretch{from, levels.at(k).time - u.to}
		default:
			from = levels.at(k+1).time - u.from
		}
	}
	return nowhere
}

// before returns the first start and the last end that a line leaves a run ahead of the one at an index.
func (u *use) before(in *core.Instance, k int) stretch {
	l, room := u.line, everywhere
	for j := k - 1; j >= 0 && l.runs.at(j).to+l.setups > room.from; j-- {
		if room.from = max(room.from, l.runs.at(j).to+l.setup(in, l.runs.at(j).use, u)); l.neighbours {
			break
		}
	}
	for j := k; j < l.runs.len() && l.runs.at(j).from-l.setups < room.to; j++ {
		if room.to = min(room.to, l.runs.at(j).from-l.setup(in, u, l.runs.at(j).use)); l.neighbours {
			break
		}
	}
	if room = (stretch{room.from - u.from, room.to - u.to}); !l.neighbours {
		return room
	}
	if k == 0 {
		room.from = u.seat.First
	} else {
		room.from = max(room.from, u.seat.Opens+in.Flex().Changeover(l.lane, l.runs.at(k-1).slot, u.slot))
	}
	if k == l.runs.len() {
		room.to = u.seat.Last
	} else if next := l.runs.at(k); next.start() < next.seat.Opens+in.Flex().Changeover(l.lane, u.slot, next.slot) {
		return nowhere
	}
	return room
}

func (r run) start() int64 { return r.from - r.use.from }

func (l *line) setup(in *core.Instance, a, b *use) int64 {
	if l.setups == 0 {
		return 0
	}
	return in.SetupOn(l.lane, a.slot, b.slot)
}

// detour returns what a run adds to the changeovers of a machine, and to the pairs of neighbours that lack theirs.
func (l *line) detour(in *core.Instance, r *run) (changeovers int64, broken int) {
	var prev, next *run
	k := l.after(r.from)
	if k > 0 {
		prev = l.runs.at(k - 1)
	}
	if k < l.runs.len() {
		next = l.runs.at(k)
	}
	for n, pair := range [3][2]*run{{prev, r}, {r, next}, {prev, next}} {
		sign := 1 - n/2*2
		changeover, kept := l.step(in, pair[0], pair[1])
		if changeovers += int64(sign) * changeover; !kept && l.neighbours {
			broken += sign
		}
	}
	return changeovers, broken
}

// step returns the changeover between neighbours, and whether they leave time for it. Nil is an end of the machine.
func (l *line) step(in *core.Instance, a, b *run) (changeover int64, kept bool) {
	switch {
	case a == nil && b == nil:
		return 0, true
	case a == nil:
		return b.seat.From, b.start() >= b.seat.First
	case b == nil:
		return a.seat.To, a.to-a.use.to <= a.seat.Last
	}
	changeover = in.Flex().Changeover(l.lane, a.slot, b.slot)
	return changeover, b.from-a.to >= l.setup(in, a.use, b.use) && b.start() >= b.seat.Opens+changeover
}
