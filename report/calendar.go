package report

import (
	"crypto/sha256"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	ics "github.com/arran4/golang-ical"

	"prizecut/internal/util/limit"
	"prizecut/problem"
	"prizecut/problem/format"
)

// Calendar writes an RFC 5545 calendar with an event for each run, to the second. A new plan replaces the
// old one's events, and cancels those of Report.Earlier that it has dropped. Each instance needs dates, and each
// result a schedule.
func Calendar(w io.Writer, reports ...Report) error {
	calendar := ics.NewCalendarFor("prizecut")
	for _, r := range reports {
		in := r.Instance
		if in.Units.Kind != problem.Date {
			return fmt.Errorf("a calendar needs dates, and %q has none", in.Name)
		}
		keys := eventKeys(in)
		dropped := r.dropped()
		if len(r.Result.Schedule)+len(dropped) == 0 {
			return fmt.Errorf("a calendar needs an event, and %q has no task scheduled", in.Name)
		}
		parts, earnings, notes := r.parts(r.Result.Schedule), in.Earnings(r.Result.Schedule), r.notes(r.Result.Schedule)
		for k, p := range r.Result.Schedule {
			task := &in.Tasks[p.Task]
			event := r.addEvent(calendar, partKey(keys[p.Task], parts[k]),
				format.PlanRun{Placement: p, ID: task.ID, Label: task.Label, End: in.End(p)})
			event.SetDescription(calendarText(strings.TrimSuffix("prize "+in.Units.Prize(earnings[k].Prize)+"; "+notes[k], "; ")))
		}
		for _, run := range dropped {
			key := strconv.Quote(run.ID)
			if run.Task >= 0 {
				key = keys[run.Task]
			}
			r.addEvent(calendar, partKey(key, run.part), run.PlanRun).SetStatus(ics.ObjectStatusCancelled)
		}
	}
	return calendar.SerializeTo(w, ics.WithNewLineWindows)
}

// eventKeys returns what tells each task from those of other files of the same name. That is its id if it has one of
// its own. A row's number would stand for another task the next day, so such a task goes by its label and its windows.
func eventKeys(in *problem.Instance) []string {
	keys, seen := make([]string, len(in.Tasks)), map[string]int{}
	for i := range keys {
		task := &in.Tasks[i]
		keys[i] = strconv.Quote(task.ID)
		if !task.Numbered {
			continue
		}
		key := strconv.Quote(task.Label)
		for k, w := range task.Windows {
			key += fmt.Sprintf(" %s %s %q", calendarTime(in.Units, w.Release),
				calendarTime(in.Units, min(w.Deadline, w.Release+limit.Span)), task.Mode(k).Machine)
		}
		seen[key]++
		keys[i] = fmt.Sprint(key, " ", seen[key])
	}
	return keys
}

// partKey tells a task's further visits or pieces from its first.
func partKey(key string, part int) string {
	if part > 1 {
		return fmt.Sprint(key, " visit ", part)
	}
	return key
}

// A droppedRun is one of the earlier plan, with its number among those of its task.
type droppedRun struct {
	format.PlanRun
	part int
}

// dropped returns the runs of the earlier plan beyond those that their tasks now have. A result
// without a schedule drops none.
func (r Report) dropped() (runs []droppedRun) {
	if r.Earlier == nil || !r.Result.HasSchedule() {
		return nil
	}
	now, then := map[int]int{}, map[string]int{}
	for _, p := range r.Result.Schedule {
		now[p.Task]++
	}
	for _, run := range r.Earlier.Runs {
		then[run.ID]++
		if then[run.ID] > now[run.Task] {
			runs = append(runs, droppedRun{run, then[run.ID]})
		}
	}
	return runs
}

func (r Report) addEvent(calendar *ics.Calendar, key string, run format.PlanRun) *ics.VEvent {
	hash := sha256.Sum256([]byte(strconv.Quote(r.planID()) + key))
	event := calendar.AddEvent(fmt.Sprintf("%x@prizecut", hash[:16]))
	event.SetDtStampTime(time.Now())
	event.SetSequence(r.revision())
	start, end := calendarTime(r.Instance.Units, run.Start), calendarTime(r.Instance.Units, run.End)
	event.SetProperty(ics.ComponentPropertyDtStart, start)
	if end != start { // an event of no length has no end
		event.SetProperty(ics.ComponentPropertyDtEnd, end)
	}
	summary := run.ID
	if run.Label != "" && run.Label != run.ID {
		summary = fmt.Sprintf("%s (%s)", run.Label, run.ID)
	}
	event.SetSummary(calendarText(summary))
	if run.Machine >= 0 && run.Task >= 0 && r.machine(run.Machine) != "" {
		event.SetLocation(calendarText(r.machines(run.Placement)))
	} else if run.Machine >= 0 && r.machine(run.Machine) != "" {
		event.SetLocation(calendarText(r.machine(run.Machine)))
	}
	return event
}

// calendarTime writes a time in UTC or, if the instance has no zone, as one that floats.
func calendarTime(units problem.Units, t int64) string {
	seconds := int64(math.Round(float64(t) / math.Pow10(units.TimeDecimals)))
	written := time.Unix(seconds, 0).UTC().Format("20060102T150405")
	if units.Zone != nil {
		written += "Z"
	}
	return written
}

// calendarText replaces the control characters that a calendar cannot hold. The library escapes the rest.
func calendarText(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(s))
}
