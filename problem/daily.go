package problem

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"prizecut/internal/util/limit"
)

// A Shift gives stretches of the clock in which a machine is open each day, or else closed. One may
// end on the next day.
type Shift struct {
	Machine   string
	Open      bool
	Stretches []Window // from midnight
	Break     int64    // unless zero, it is closed only for a break of this length within each
}

// CloseDaily adds the closed stretches of some shifts to an instance with dates, for as many days as a best schedule
// can need. The machines are closed from then on.
func (in *Instance) CloseDaily(shifts []Shift) error {
	day, open, count := in.Units.Day(), in.Units.Day(), 0
	for _, shift := range shifts {
		open, count = min(open, cmp.Or(shift.longestOpen(day), day)), count+len(shift.Stretches)+1
	}
	first, last := in.horizon(day, open)
	first, last = first-2*day, last+2*day // for warm-ups and cool-downs
	for _, terms := range in.MachineTerms {
		first = min(first, *cmp.Or(terms.Release, &first))
		last = max(last, *cmp.Or(terms.Deadline, &last))
	}
	if float64(last-first)/float64(day)*float64(count) > limit.Closed {
		return fmt.Errorf("the daily stretches are %w: give the tasks nearer deadlines", limit.ErrClosed)
	}
	if in.Closed == nil {
		in.Closed = map[string][]Window{}
	}
	for _, shift := range shifts {
		var all []Window
		for days := int64(-1); days <= (last-first)/day+1; days++ {
			for _, w := range shift.Stretches {
				all = append(all, Window{in.Units.OnClock(first, days*day+w.Release),
					in.Units.OnClock(first, days*day+w.Deadline)})
			}
		}
		if shift.Break > 0 {
			in.Closed[shift.Machine] = append(in.Closed[shift.Machine], Window{last, NoDeadline})
			in.addDailyBreaks(shift, all)
			continue
		}
		if shift.Open {
			all = Complement(all)
		}
		in.Closed[shift.Machine] = slices.Concat(in.Closed[shift.Machine], all, []Window{{last, NoDeadline}})
	}
	return nil
}

// addDailyBreaks gives a machine those that lie within its hours, on the days on which it is not closed then.
func (in *Instance) addDailyBreaks(shift Shift, stretches []Window) {
	terms, closed := in.MachineTerms[shift.Machine], Merged(in.Closed[shift.Machine])
	for _, w := range stretches {
		w = Window{max(w.Release, *cmp.Or(terms.Release, &w.Release)),
			min(w.Deadline, *cmp.Or(terms.Deadline, &w.Deadline))}
		if lost, _ := closedBetween(closed, w.Release, w.Deadline); w.Deadline-w.Release-lost >= shift.Break {
			terms.Breaks = append(terms.Breaks, Break{w.Release, w.Deadline, shift.Break})
		}
	}
	in.MachineTerms[shift.Machine] = terms
}

// longestOpen returns the longest stretch of a day in which the shift leaves its machine open.
func (s Shift) longestOpen(day int64) (longest int64) {
	open := s.Stretches
	if !s.Open {
		closed := []Window{{-NoDeadline, 0}, {day, NoDeadline}}
		for _, w := range s.Stretches {
			closed = append(closed, w, Window{w.Release - day, w.Deadline - day})
		}
		open = Complement(closed)
	}
	for _, w := range open {
		longest = max(longest, w.Deadline-w.Release)
	}
	return longest
}

// Complement returns the stretches of all time that some others leave.
func Complement(stretches []Window) (rest []Window) {
	from := -NoDeadline
	for _, w := range slices.SortedFunc(slices.Values(stretches), byRelease) {
		if w.Release > from && w.Release >= -limit.Time {
			rest = append(rest, Window{from, w.Release})
		}
		from = max(from, w.Deadline)
	}
	if from <= limit.Time {
		rest = append(rest, Window{from, NoDeadline})
	}
	return rest
}

func byRelease(a, b Window) int { return cmp.Compare(a.Release, b.Release) }

// Day returns the length of 24 hours, where times are clock times or dates.
func (u Units) Day() int64 { return 86400 * u.perSecond() }

// date returns a time of an instance with dates.
func (u Units) date(t int64) time.Time {
	return time.Unix(t/u.perSecond(), t%u.perSecond()*(1e9/u.perSecond())).In(cmp.Or(u.Zone, time.UTC))
}

// OnClock returns the time at which the clock has gone on by some amount since the midnight that begins the day of t.
// Where clocks change, that is not the time that has passed.
func (u Units) OnClock(t, sinceMidnight int64) int64 {
	day, seconds := u.date(t), sinceMidnight/u.perSecond()
	at := time.Date(day.Year(), day.Month(), day.Day(), 0, 0, int(seconds), 0, day.Location())
	return at.Unix()*u.perSecond() + sinceMidnight%u.perSecond()
}
