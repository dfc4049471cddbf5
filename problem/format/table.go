package format

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// taskTable reads a table with one row for each window.
type taskTable struct {
	*layout
	draft   *draft
	times   *times
	entries []*entry
	dated   bool // some clock time took its day from the column of dates
}

// An entry is a row, cut down to the columns that are read.
type entry struct {
	row
	id       string
	window   draftWindow
	duration *number
	never    bool // its list of windows is empty
}

// sampleRows is how many rows show what a column holds.
const sampleRows = 200

func (d *draft) readTasks(format string, data []byte) {
	d.openTable(format, data, `a column "duration", or with a start and an end`, func(t table) { d.readTable(t.withUnits()) }, d.headerTests()...)
}

func (d *draft) readTable(t table) {
	var sample []row
	for row := range t.rows {
		if row.isTotal() || row.isStatistic() {
			continue
		}
		if row.cells = slices.Clone(row.cells[:min(len(row.cells), maxColumns)]); len(sample) == sampleRows {
			break
		}
		sample = append(sample, row)
	}
	r := &taskTable{layout: d.layOutTasks(t, sample, d.rules.quantities), draft: d, times: newTimes(newCells(d.source, t))}
	for _, step := range []func(){func() { r.gather(t) }, r.spread, r.doubtOrder, r.survey, r.readWindows, r.settleLengths, r.readDurations, r.fillWindows, r.makeTasks, r.describe} {
		if !d.stopped {
			step()
		}
	}
}

// statistic matches the rows that an access report puts below each of its parts.
var statistic = regexp.MustCompile(`(?i)^((global|section) )?statistics$|^(min|max|mean|total) duration$`)

func (r row) isStatistic() bool { return len(r.cells[0]) < 20 && statistic.MatchString(r.cells[0]) }

// narrow returns the indices of the columns that are read, and those columns numbered among themselves.
func (l *layout) narrow() (indices []int, kept map[string]column) {
	kept = map[string]column{}
	for key, c := range l.taken {
		if c.found() {
			indices, c.index = append(indices, c.index), len(indices)
		}
		kept[key] = c
	}
	return indices, kept
}

// gather keeps the rows of tasks.
func (r *taskTable) gather(t table) {
	indices, kept := r.narrow()
	defer func() { r.taken = kept }()
	var hidden []int // lines
	var total *row   // held back, since it is a task if it has a release and is not the last row
	keep := func(from row) {
		cells := make([]string, len(indices))
		for k, index := range indices {
			cells[k] = strings.Clone(from.merged(index))
			if cause, broken := strings.CutPrefix(cells[k], brokenMark); broken {
				if cells[k] = ""; index != r.column("label").index || index == r.column("id").index {
					r.stop(from.line, "%s", cause)
				}
			}
		}
		if len(from.cells) <= min(r.column("release").index, r.column("deadline").index) {
			r.warn(from.line, "a row without release and deadline may run at any time")
		}
		if from.hidden {
			hidden = append(hidden, from.line)
		}
		e := &entry{row: row{line: from.line, part: from.part, cells: cells}, id: strconv.Itoa(len(r.entries) + 1)}
		if id := kept["id"]; r.column("id").found() {
			e.id = cells[id.index]
		}
		if r.entries = append(r.entries, e); len(r.entries) > limit.Windows {
			r.stop(from.line, "%v", limit.ErrWindows)
		}
	}
	skip := func(sum row) { r.warn(sum.line, "the row %q is taken for a sum, and ignored", sum.cells[0]) }
	for next := range t.rows {
		if total != nil {
			keep(*total)
		}
		switch total = nil; {
		case r.stopped:
			return
		case next.isStatistic(), next.isTotal() && r.cell(next, "release") == "":
			skip(next)
		case !r.fits(t, next):
		case next.isTotal():
			total = new(next.clone())
		default:
			keep(next)
		}
	}
	if total != nil {
		skip(*total)
	}
	if len(hidden) > 0 {
		r.warn(hidden[0], "this row is hidden or filtered out, but is read like any other (%s in all); delete a row to leave it out", counted(len(hidden), "hidden row"))
	}
}

// midnight matches the clock time that spreadsheets and pandas add to a day.
var midnight = regexp.MustCompile(`[T ]00:00(:00(\.0+)?)?$`)

// timeCell returns a release or a deadline. A clock time takes its day from a column of dates or, for
// a deadline, from the release; then it is borrowed.
func (r *taskTable) timeCell(e *entry, key string) (cell string, borrowed bool) {
	cell, date := r.cell(e.row, key), r.cell(e.row, "date")
	if own := r.cell(e.row, "end-date"); key == "deadline" && own != "" && isClock(cell) {
		return midnight.ReplaceAllString(own, "") + " " + cell, false
	}
	if date == "" && (key == "release" || len(cell) >= len(r.cell(e.row, "release"))) {
		return cell, false
	}
	if !isClock(cell) {
		return cell, false
	}
	if date != "" {
		r.dated = true
		return midnight.ReplaceAllString(date, "") + " " + cell, true
	}
	if s, ok := parseStamp(r.cell(e.row, "release")); ok && s.kind == problem.Date {
		return clockPart.ReplaceAllString(r.cell(e.row, "release"), "") + " " + cell, true
	}
	return cell, false
}

// survey learns how the table writes numbers and times.
func (r *taskTable) survey() {
	cramped := true
	for _, e := range r.entries {
		for _, key := range append([]string{"due"}, timeKeys...) {
			cell, _ := r.timeCell(e, key)
			r.times.observe(cell, r.column(key))
		}
		for i := range fields {
			if f := &fields[i]; f.kind != aWord && f.kind != aTime {
				r.times.cells.observe(r.cell(e.row, f.key))
			}
		}
		for _, name := range r.draft.rules.quantities {
			r.times.cells.observe(r.cell(e.row, usesPrefix+name))
		}
		cramped = cramped && !r.fitsAsWritten(e)
	}
	cramped = cramped || r.areFractions(r.sightings("duration")) // of a day, which six decimals cannot hold
	release, deadline := r.column("release"), r.column("deadline")
	if !deadline.found() {
		deadline = r.column("due")
	}
	ofTimes := cmp.Or(release.unit, deadline.unit, r.column("latest_start").unit)
	r.times.settle(r.line, cmp.Or(release.epoch, deadline.epoch), ofTimes, r.column("duration").unit, cramped && (ofTimes == 0 || ofTimes == day))
	r.draft.adopt(r.times)
	r.draft.rateUnits = map[string]unit{"rate": ratesUnit(r.column("rate").heading), "penalty": ratesUnit(r.column("penalty").heading)}
	if date := r.column("date"); date.found() && !r.dated && len(r.entries) > 0 {
		others := r.others
		r.others = []column{date}
		r.refuseDoubt([]row{r.entries[0].row})
		r.others = slices.Concat(others, r.others)
		delete(r.taken, "date")
	}
	r.warnOfIgnored(r.times.kind == problem.Clock)
}

// fitsAsWritten reports whether a row's duration fits its window if both are plain numbers. One that
// is no number is taken as 1.
func (r *taskTable) fitsAsWritten(e *entry) bool {
	need := 1.0
	if cell := r.cell(e.row, "duration"); isNumber(cell) {
		need = roughly(cell)
	}
	return !(roughly(r.cell(e.row, "deadline"))-roughly(r.cell(e.row, "release")) < need)
}

func (r *taskTable) complain(e *entry, key, cell string, err error) {
	report := r.fault
	if errors.As(err, new(errAmbiguous)) {
		report = r.stop
	}
	if err != nil {
		report(e.line, "%s (task %q)", describe(key, cell, err), text.Short(e.id))
	}
}

func (r *taskTable) readWindows() {
	windows := make([]*draftWindow, len(r.entries))
	machines, with := r.lister("machine", "machine"), r.lister("with", "machine")
	for i, e := range r.entries {
		e.window = draftWindow{line: e.line, release: noRelease, deadline: huge, draftTerms: draftTerms{machines: machines.names(e), with: with.names(e)}}
		r.readTime(e, "release", &e.window.release)
		r.readTime(e, "deadline", &e.window.deadline)
		if r.column("latest_start").found() {
			e.window.latestStart = new(huge)
			r.readTime(e, "latest_start", e.window.latestStart)
		}
		windows[i] = &e.window
	}
	r.draft.crossMidnight(windows)
	r.draft.fillReleases(windows)
}

func (r *taskTable) readTime(e *entry, key string, target *number) {
	cell, borrowed := r.timeCell(e, key)
	if blank(cell) || key != "release" && endless(cell) {
		return
	}
	value, err := r.times.point(e.line, cell, r.column(key))
	if s, ok := parseStamp(cell); ok && !s.hasClock && key != "release" {
		r.warn(e.line, "%s %s has no time of day, and is taken as the start of that day", key, cell)
	} else if early := value.less(e.window.release); borrowed && err == nil && (early || r.dated && int64(s.clock.Seconds()) < r.dayStart()) {
		if r.options.DayStart == "" {
			r.warn(e.line, "%s %s is before its release, and is taken to lie past midnight; -day-start moves all times of the small hours so", key, cell)
		}
		value, err = r.times.dayAfter(s, r.column(key))
	}
	if r.complain(e, key, cell, err); err == nil {
		*target = value
	}
}

func (r *taskTable) readDurations() {
	for _, e := range r.entries {
		if cell := r.cell(e.row, "duration"); !blank(cell) {
			value, err := r.times.length(e.line, cell, r.column("duration"))
			r.complain(e, "duration", cell, err)
			e.duration = &value
		}
	}
}
