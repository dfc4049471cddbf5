package timetable

import (
	"slices"
	"sort"

	"prizecut/internal/core"
)

// A line is what is taken of one lane or resource over time.
type line struct {
	capacity int64
	runs     []run   // by start
	levels   []level // under a capacity above 1
	longest  int64   // of the runs that it could hold
	setups   int64   // the longest, if it is a machine under a matrix
}

// A run is a task's hold of a line. On a machine its times are open time.
type run struct {
	from, to int64
	task     int
}

// A level is the amount that is taken from a time until the next level's.
type level struct{ time, amount int64 }

// after returns the first run that begins after a time.
func (l *line) after(time int64) int {
	low, high := 0, len(l.runs)
	for low < high {
		if middle := int(uint(low+high) >> 1); l.runs[middle].from > time {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// levelAt returns the level in force at a time.
func (l *line) levelAt(time int64) int {
	return sort.Search(len(l.levels), func(k int) bool { return l.levels[k].time > time }) - 1
}

func (l *line) add(r run, amount int64) {
	l.runs = slices.Insert(l.runs, l.after(r.from), r)
	l.raise(r, amount)
}

func (l *line) remove(r run, amount int64) {
	k := l.after(r.from) - 1
	for l.runs[k].task != r.task {
		k--
	}
	l.runs = slices.Delete(l.runs, k, k+1)
	l.raise(r, -amount)
}

func (l *line) raise(r run, amount int64) {
	if l.capacity == 1 {
		return
	}
	first, last := l.cut(r.from), l.cut(r.to)
	for k := first; k < last; k++ {
		l.levels[k].amount += amount
	}
	for _, k := range [2]int{last, first} {
		if l.levels[k].amount == l.levels[k-1].amount {
			l.levels = slices.Delete(l.levels, k, k+1)
		}
	}
}

// cut returns a level that begins at a time.
func (l *line) cut(time int64) int {
	k := l.levelAt(time)
	if l.levels[k].time < time {
		l.levels = slices.Insert(l.levels, k+1, level{time, l.levels[k].amount})
		k++
	}
	return k
}

// forward moves a start past what is in the way of a hold, though not much beyond last.
func (l *line) forward(in *core.Instance, task int, h *core.Hold, start, last int64) int64 {
	if l.capacity > 1 {
		for k := l.levelAt(start + h.From); k < len(l.levels) && l.levels[k].time < start+h.To && start <= last; k++ {
			if l.levels[k].amount+h.Amount > l.capacity {
				start = l.levels[k+1].time - h.From
			}
		}
		return start
	}
	k := l.after(start + h.From)
	for k > 0 && l.runs[k-1].to+l.setups > start+h.From {
		k--
	}
	for ; k < len(l.runs) && l.runs[k].from-l.setups < start+h.To && start <= last; k++ {
		if before, after := l.around(in, task, &l.runs[k]); before < start+h.To && start+h.From < after {
			start = after - h.From
		}
	}
	return start
}

// backward is forward in the other direction.
func (l *line) backward(in *core.Instance, task int, h *core.Hold, start, first int64) int64 {
	if l.capacity > 1 {
		for k := l.levelAt(start + h.To - 1); k > 0 && start >= first; k-- {
			if l.levels[k].amount+h.Amount > l.capacity {
				start = l.levels[k].time - h.To
			}
			if l.levels[k].time <= start+h.From {
				break
			}
		}
		return start
	}
	for k := l.after(start+h.To+l.setups) - 1; k >= 0 && l.runs[k].to+l.setups > start+h.From && start >= first; k-- {
		if before, after := l.around(in, task, &l.runs[k]); before < start+h.To && start+h.From < after {
			start = before - h.To
		}
	}
	return start
}

// around returns by when a task must end to go before a run, and from when it may start after it.
func (l *line) around(in *core.Instance, task int, r *run) (before, after int64) {
	if l.setups == 0 {
		return r.from, r.to
	}
	return r.from - in.Setup(task, r.task), r.to + in.Setup(r.task, task)
}
