package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"text/tabwriter"

	"prizecut/internal/text"
)

// Table writes the report for a person at a terminal.
func Table(w io.Writer, r Report) error {
	var out bytes.Buffer
	line := func(format string, args ...any) { out.WriteString(text.Plain(fmt.Sprintf(format, args...)) + "\n") }
	in, s := r.Instance, r.Result.Stats
	line("%s: %s", in.Name, r.headline())
	if len(r.Result.Schedule) > 0 {
		columns := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
		_, _ = io.WriteString(columns, "  id\tstart\tend\twindow\tprize\n") // it writes to memory
		for _, p := range r.Result.Schedule {
			task := in.Tasks[p.Task]
			_, _ = fmt.Fprintf(columns, "  %s\t%s\t%s\t%d\t%s\n", text.Plain(task.ID), in.Units.Time(p.Start), in.Units.Time(r.end(p)), p.Window, in.Units.Prize(task.Prize))
		}
		_ = columns.Flush()
	}
	for _, o := range r.Omissions {
		line("  left out: %q %s", in.Tasks[o.Task].ID, r.why(o))
	}
	if r.Forced != nil {
		line("  %s", r.cost())
	}
	line("  %d of %d tasks, %.3f s", len(r.Result.Schedule), len(in.Tasks), s.Elapsed.Seconds())
	if s.Iterations > 0 {
		line("  benders: %d iterations, %d subproblems, %d cuts, %d inferences", s.Iterations, s.Subproblems, s.Cuts, s.Inferences)
	}
	_, err := out.WriteTo(w)
	return err
}

// CSV writes a row for each scheduled task, and one without times for each explained omission.
// Text that a spreadsheet would run as a formula gets an apostrophe in front.
func CSV(w io.Writer, reports ...Report) error {
	rows := [][]string{{"instance", "id", "start", "end", "window", "prize", "resource", "note"}}
	for _, r := range reports {
		units := r.Instance.Units
		add := func(index int, start, end, window, note string) {
			task, resource := r.Instance.Tasks[index], ""
			if task.Resource != nil {
				resource = task.Resource.Name
			}
			rows = append(rows, []string{text.ToCell(r.Instance.Name), text.ToCell(task.ID), start, end, window, units.Prize(task.Prize), text.ToCell(resource), note})
		}
		for _, p := range r.Result.Schedule {
			add(p.Task, units.Time(p.Start), units.Time(r.end(p)), strconv.Itoa(p.Window), "")
		}
		for _, o := range r.Omissions {
			add(o.Task, "", "", "", "left out: "+r.why(o))
		}
		if !r.Result.HasSchedule() {
			rows = append(rows, []string{text.ToCell(r.Instance.Name), "", "", "", "", "", "", r.headline()})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
