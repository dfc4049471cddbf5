package report

import (
	"crypto/sha256"
	"fmt"
	"io"
	"math"
	"strings"
	"time"
	"unicode"

	ics "github.com/arran4/golang-ical"

	"prizecut/problem"
)

// Calendar writes an RFC 5545 calendar with an event for each scheduled task, to the second. An event's
// UID depends only on the instance's name and the task's id, so a new plan replaces the old one's events.
// Each instance needs dates, and each result a schedule.
func Calendar(w io.Writer, reports ...Report) error {
	calendar := ics.NewCalendarFor("prizecut")
	for _, r := range reports {
		switch {
		case r.Instance.Units.Kind != problem.Date:
			return fmt.Errorf("a calendar needs dates, and %q has none", r.Instance.Name)
		case len(r.Result.Schedule) == 0:
			return fmt.Errorf("a calendar needs an event, and %q has no task scheduled", r.Instance.Name)
		}
		for _, p := range r.Result.Schedule {
			r.addEvent(calendar, p)
		}
	}
	return calendar.SerializeTo(w, ics.WithNewLineWindows)
}

func (r Report) addEvent(calendar *ics.Calendar, p problem.Placement) {
	in, task := r.Instance, &r.Instance.Tasks[p.Task]
	hash := sha256.Sum256(fmt.Appendf(nil, "%q%q", in.Name, task.ID))
	event := calendar.AddEvent(fmt.Sprintf("%x@prizecut", hash[:16]))
	event.SetDtStampTime(time.Now())
	start, end := calendarTime(in.Units, p.Start), calendarTime(in.Units, in.End(p))
	if event.SetProperty(ics.ComponentPropertyDtStart, start); end != start { // an event of no length has no end
		event.SetProperty(ics.ComponentPropertyDtEnd, end)
	}
	summary := task.ID
	if task.Label != "" && task.Label != task.ID {
		summary = fmt.Sprintf("%s (%s)", task.Label, task.ID)
	}
	event.SetSummary(calendarText(summary))
	event.SetDescription("prize " + r.prize(p))
	if machine := r.machine(p); machine != "" {
		event.SetLocation(calendarText(machine))
	}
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
