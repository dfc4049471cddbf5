package report_test

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/emersion/go-ical"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/report"
	"prizecut/solver"
)

func TestAnotherParserReadsTheCalendar(t *testing.T) {
	id, machine := "a, b; c\\n\nEND:VEVENT"+strings.Repeat("é", 90), "north;\nroof, left"
	noon := time.Date(2027, 3, 14, 12, 0, 0, 0, time.UTC)
	in := &problem.Instance{Name: "week", Machines: []string{machine},
		Units: problem.Units{Kind: problem.Date, Zone: time.FixedZone("", 3600)},
		Tasks: []problem.Task{{ID: id, Duration: 90}, {ID: "b", Label: "Vega", Duration: 60}}}
	events := func(schedule ...problem.Placement) []ical.Event {
		var out bytes.Buffer
		testkit.Must(t, report.Calendar(&out,
			report.Report{Instance: in, Result: &solver.Result{Status: solver.Optimal, Schedule: schedule}}))
		for line := range strings.Lines(out.String()) {
			if len(line) > 77 || !strings.HasSuffix(line, "\r\n") {
				t.Errorf("the line %q is not folded and ended as RFC 5545 asks", line)
			}
		}
		calendar, err := ical.NewDecoder(&out).Decode()
		testkit.Must(t, err)
		testkit.Must(t, ical.NewEncoder(io.Discard).Encode(calendar)) // which checks the required properties
		return calendar.Events()
	}
	text := func(event ical.Event, name string) string {
		value, err := event.Props.Text(name)
		testkit.Must(t, err)
		return value
	}
	first := events(problem.Placement{Start: noon.Unix()}, problem.Placement{Task: 1, Start: noon.Unix() + 90})
	start, _ := first[0].DateTimeStart(time.Local)
	end, _ := first[0].DateTimeEnd(time.Local)
	if len(first) != 2 || text(first[0], "SUMMARY") != id || text(first[0], "LOCATION") != machine ||
		text(first[1], "SUMMARY") != "Vega (b)" ||
		!start.Equal(noon) || end.Sub(start) != 90*time.Second {
		t.Errorf("got %+v", first[0].Props)
	}
	if again := events(problem.Placement{Task: 1}); text(again[0], "UID") != text(first[1], "UID") ||
		text(first[0], "UID") == text(first[1], "UID") {
		t.Error("a UID is not the task's own")
	}
	in.Units.Kind = problem.Clock
	testkit.Holds(t, fmt.Sprint(report.Calendar(io.Discard, report.Report{Instance: in})), "needs dates")
}
