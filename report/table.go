package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"prizecut/internal/util/text"
)

// Table writes the report for a person at a terminal.
func Table(w io.Writer, r Report) error {
	var out bytes.Buffer
	line := func(format string, args ...any) { out.WriteString(text.Plain(fmt.Sprintf(format, args...)) + "\n") }
	in, s := r.Instance, r.Result.Stats
	line("%s: %s", in.Name, r.headline())
	if r.Result.Closest != nil {
		line("  %s", r.shortfall())
	}
	if len(r.shown()) > 0 {
		r.tabulate(&out)
	}
	for _, remark := range r.remarks() {
		line("  %s", remark)
	}
	for k, reason := range r.reasons() {
		line("  left out: %s %s", text.Quote(in.Tasks[r.Omissions[k].Task].ID), reason)
	}
	if r.Forced != nil {
		line("  %s", r.cost())
	}
	line("  %d of %d tasks, %.3f s", countTasks(r.shown()), len(in.Tasks), s.Elapsed.Seconds())
	if s.Iterations > 0 {
		line("  benders: %d iterations, %d subproblems, %d cuts, %d inferences", s.Iterations, s.Subproblems, s.Cuts,
			s.Inferences)
	}
	_, err := out.WriteTo(w)
	return err
}

func (r Report) tabulate(out *bytes.Buffer) {
	in, columns := r.Instance, tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	trim := trimmer(r)
	write := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = text.Plain(cell)
		}
		_, _ = fmt.Fprintf(columns, "  %s\n", strings.Join(trim(cells), "\t")) // it writes to memory
	}
	write("id", "start", "end", "window", "prize", "machine", "label")
	earnings := in.Earnings(r.shown())
	for k, p := range r.shown() {
		task, prize := &in.Tasks[p.Task], in.Units.Prize(earnings[k].Prize)
		if earnings[k].Late > 0 {
			prize += ", late by " + in.Units.Length(earnings[k].Late)
		}
		write(task.ID, in.Units.Time(p.Start), in.Units.Time(in.End(p)), strconv.Itoa(p.Window), prize, r.machines(p),
			task.Label)
	}
	for _, p := range r.Result.Breaks {
		write("(break)", in.Units.Time(p.Start), in.Units.Time(p.End), "", "", r.machine(p.Machine), "")
	}
	_ = columns.Flush()
}

// trimmer returns a function that drops a row's last two cells, the machine and the label, where no
// instance has any.
func trimmer(reports ...Report) func(cells []string) []string {
	machines := slices.ContainsFunc(reports, func(r Report) bool { return len(r.Instance.Machines) > 0 })
	labels := slices.ContainsFunc(reports, Report.hasLabels)
	return func(cells []string) []string {
		at := len(cells) - 2
		if !labels {
			cells = cells[:at+1]
		}
		if !machines {
			cells = slices.Delete(cells, at, at+1)
		}
		return cells
	}
}

// CSV writes a row for each run, one without an id for each break, and one without times for each explained omission.
// Text that a spreadsheet would run as a formula gets an apostrophe in front.
func CSV(w io.Writer, reports ...Report) error {
	trim := trimmer(reports...)
	rows := [][]string{trim([]string{"instance", "id", "start", "end", "window", "prize", "resource", "note", "machine",
		"label"})}
	revised := slices.ContainsFunc(reports, func(r Report) bool { return r.Earlier != nil })
	if revised {
		rows[0] = append(rows[0], "revision")
	}
	dated := slices.ContainsFunc(reports, func(r Report) bool { return r.planID() != "" })
	if dated {
		rows[0] = append(rows[0], "plan")
	}
	for _, r := range reports {
		first := len(rows)
		in, name := r.Instance, text.ToCell(r.Instance.Name)
		add := func(index, own int, start, end, window, prize, note, machine string) {
			task := in.Tasks[index]
			var held []string
			for _, resource := range task.ResourcesIn(own) {
				held = append(held, resource.Name)
			}
			resource := strings.Join(held, ", ")
			rows = append(rows, trim([]string{name, text.ToCell(task.ID), start, end, window, prize,
				text.ToCell(resource), note, text.ToCell(machine), text.ToCell(task.Label)}))
		}
		earnings, notes := in.Earnings(r.Result.Schedule), r.notes(r.Result.Schedule)
		for k, p := range r.Result.Schedule {
			add(p.Task, p.Window, in.Units.Time(p.Start), in.Units.Time(in.End(p)), strconv.Itoa(p.Window),
				in.Units.Prize(earnings[k].Prize), notes[k], r.machine(p.Machine))
		}
		for _, p := range r.Result.Breaks {
			rows = append(rows, trim([]string{name, "", in.Units.Time(p.Start), in.Units.Time(p.End), "", "", "",
				"break", text.ToCell(r.machine(p.Machine)), ""}))
		}
		for k, reason := range r.reasons() {
			task := r.Omissions[k].Task
			add(task, -1, "", "", "", in.Units.Prize(in.Tasks[task].Prize), "left out: "+reason, "")
		}
		if !r.Result.HasSchedule() {
			rows = append(rows, trim([]string{name, "", "", "", "", "", "", r.headline(), "", ""}))
		}
		for k := first; k < len(rows); k++ {
			if revised {
				rows[k] = append(rows[k], strconv.Itoa(r.revision()))
			}
			if dated {
				rows[k] = append(rows[k], text.ToCell(r.planID()))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
