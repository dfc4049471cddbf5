package problem

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"prizecut/internal/util/text"
)

// A Claim is a run as a plan states it, which may leave its window, its machine and its end open.
type Claim struct {
	Task    int
	Window  int // -1 if open
	Machine string
	Start   int64
	End     *int64
}

// Readings returns the placements that a claim may mean, the richest first. If it states no window, that may be any of
// those that best suit its machine, its start and its end.
func (in *Instance) Readings(c Claim) (readings Schedule, err error) {
	windows := []int{c.Window}
	if c.Window < 0 {
		windows = in.suitedWindows(c)
	}
	for _, window := range windows {
		p := in.placement(c, window)
		machine := cmp.Or(c.Machine, in.Tasks[c.Task].Mode(window).Machine)
		switch index := slices.Index(in.Machines, machine); {
		case index >= 0:
			p.Machine = index
		case machine != "" && len(in.Machines) > 0:
			return nil, errors.New(text.Unknown("machine", machine, in.Machines))
		case len(in.Machines) > 1:
			return nil, errors.New("the machine is missing")
		}
		readings = append(readings, p)
	}
	slices.SortStableFunc(readings, func(a, b Placement) int {
		return cmp.Compare(in.Prize(Schedule{b}), in.Prize(Schedule{a}))
	})
	return readings, nil
}

func (in *Instance) placement(c Claim, window int) Placement {
	p := Placement{Task: c.Task, Window: window, Start: c.Start}
	if c.End != nil && in.Tasks[c.Task].Flexible() {
		p.Short = in.End(p) - *c.End
	}
	return p
}

func (in *Instance) suitedWindows(c Claim) []int {
	task, windows, best := &in.Tasks[c.Task], []int{0}, -1
	for k, w := range task.Windows {
		end, score := in.End(in.placement(c, k)), 0
		holds, open := w.Release <= c.Start && end <= w.Deadline, c.Machine == "" || task.OpenOn(k, c.Machine)
		for _, suits := range []bool{holds, open, c.End != nil && *c.End == end} {
			score *= 2
			if suits {
				score++
			}
		}
		if score > best {
			windows, best = []int{k}, score
		} else if score == best {
			windows = append(windows, k)
		}
	}
	return windows
}

// Choose returns a schedule with one of the readings of each claim: the richest that do not clash.
func (in *Instance) Choose(readings []Schedule) Schedule {
	schedule := choose(in, readings)
	slices.SortStableFunc(schedule, in.ByTimes)
	return schedule
}

// Fingerprint tells the task at an index from others by its content, where a file gives no ids.
func (in *Instance) Fingerprint(index int) string {
	task, hash := &in.Tasks[index], sha256.New()
	content := []any{task.Label, task.Group, task.Family}
	for k, w := range task.Windows {
		content = append(content, in.Units.Time(w.Release), task.MachinesIn(k),
			in.Units.Length(task.DurationIn(k)), in.Units.Prize(task.PrizeIn(k)))
		if w.Deadline != NoDeadline {
			content = append(content, in.Units.Time(w.Deadline))
		}
	}
	_, _ = fmt.Fprintf(hash, "%q", content) // a hash takes all that is written
	return fmt.Sprintf("%.6x", hash.Sum(nil))
}

// A Matcher finds the tasks that the runs of an earlier plan belong to, where tasks have no ids.
type Matcher struct {
	in                     *Instance
	byFingerprint, byLabel map[string][]int
	taken                  map[int]bool
}

// Matcher returns one that has matched no task yet.
func (in *Instance) Matcher() *Matcher {
	m := &Matcher{in, map[string][]int{}, map[string][]int{}, map[int]bool{}}
	for i, task := range in.Tasks {
		if task.Numbered {
			fingerprint := in.Fingerprint(i)
			m.byFingerprint[fingerprint] = append(m.byFingerprint[fingerprint], i)
			m.byLabel[task.Label] = append(m.byLabel[task.Label], i)
		}
	}
	return m
}

// Match returns the task that has a fingerprint. If none has, the task may have been edited since: then it is the one
// with the label and a window in which the run starts, and among several with its length and its prize. It returns -1
// for none, and reports whether another task would suit as well.
func (m *Matcher) Match(fingerprint, label, prize string, start, end int64) (task int, doubtful bool) {
	isTaken := func(i int) bool { return m.taken[i] }
	found := slices.DeleteFunc(slices.Clone(m.byFingerprint[fingerprint]), isTaken)
	if len(found) == 0 {
		found = m.suited(slices.DeleteFunc(slices.Clone(m.byLabel[label]), isTaken), prize, start, end)
		doubtful = slices.ContainsFunc(found, func(i int) bool {
			return m.in.Fingerprint(i) != m.in.Fingerprint(found[0])
		})
	}
	if len(found) == 0 {
		return -1, false
	}
	m.taken[found[0]] = true
	return found[0], doubtful
}

func (m *Matcher) suited(tasks []int, prize string, start, end int64) (best []int) {
	most := 1
	for _, i := range tasks {
		task, score := &m.in.Tasks[i], 0
		for k, w := range task.Windows {
			signs := []bool{task.Label != "", task.DurationIn(k) == end-start,
				m.in.Units.Prize(task.PrizeIn(k)) == prize}
			if w.Release <= start && start <= w.Deadline {
				score = max(score, len(slices.DeleteFunc(signs, func(holds bool) bool { return !holds })))
			}
		}
		if score > most {
			best, most = []int{i}, score
		} else if score == most {
			best = append(best, i)
		}
	}
	return best
}
