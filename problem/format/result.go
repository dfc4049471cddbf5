package format

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A result is what a result file says, before it is held against an instance.
type result struct {
	*source   `json:"-"`
	Instance  word    `json:"instance"`
	Plan      word    `json:"plan"`
	Revision  word    `json:"revision"`
	Objective word    `json:"objective"`
	Schedule  []entry `json:"schedule"`
	Breaks    []entry `json:"breaks"`
	Terms     struct {
		Stay word `json:"stay"`
	} `json:"terms"`
}

type entry struct {
	object
	ID      word   `json:"id"`
	Key     word   `json:"key"`
	Start   *value `json:"start"`
	End     *value `json:"end"`
	Window  word   `json:"window"`
	Machine word   `json:"machine"`
	Label   word   `json:"label"`
	Prize   word   `json:"prize"`
}

// readResult reads one in JSON, or a table with the columns id and start.
func readResult(path string, in *problem.Instance, options Options) *result {
	options.Decimal, options.Times, options.Zone = "", "", cmp.Or(options.Zone, in.Units.Zone)
	file, format, data := newSource("", options).beside(path)
	r := &result{source: file}
	isHeader := func(cells []string) bool { return has(cells, "id") && has(cells, "start") }
	switch {
	case r.stopped:
	case format == "json":
		file.newJSON(data).decode(r, json.RejectUnknownMembers(false))
		if r.Schedule == nil || slices.ContainsFunc(slices.Concat(r.Schedule, r.Breaks),
			func(e entry) bool { return e.Start == nil }) {
			r.stop(0, `"schedule" is missing, or a run of it has no start`)
		}
	default:
		r.openTable(format, data, `the columns "id" and "start"`, r.readRows, isHeader)
	}
	if len(r.Schedule) > limit.Runs {
		r.stop(0, "%v", limit.ErrRuns)
	}
	return r
}

func (r *result) readRows(t table) {
	r.expectCells(t)
	columns := r.layOut(t.header, slices.Concat([]string{"id", "machine", "label", "prize"}, otherHeadings)...)
	for row := range t.rows {
		cell := func(key string) word { return word(text.FromCell(columns.cell(row, key))) }
		e := entry{object{origin: origin{r.source, row.line}}, cell("id"), cell("key"), nil, nil, cell("window"),
			cell("machine"), cell("label"), cell("prize")}
		if cell("start") == "" || len(r.Schedule) > limit.Runs {
			continue
		}
		e.Start = &value{origin: e.origin, cell: string(cell("start")), of: new(columns.column("start"))}
		if cell("end") != "" {
			e.End = &value{origin: e.origin, cell: string(cell("end")), of: new(columns.column("end"))}
		}
		if e.ID == "" {
			r.Breaks = append(r.Breaks, e)
			continue
		}
		r.Schedule, r.Instance, r.Plan, r.Revision =
			append(r.Schedule, e), cell("instance"), cell("plan"), cell("revision")
	}
}

// readTimes reads some as times of an instance, and returns how many decimals they need. A clock time is on the day
// that is nearer to the instance's windows.
func readTimes(in *problem.Instance, values []*value) (places int) {
	c := conventions{kind: in.Units.Kind, base: 1, epoch: epochs[0], fractions: true}
	for _, v := range values {
		v.of = cmp.Or(v.of, new(column))
		v.file.observe(v.cell)
		v.observeStamp()
	}
	first, last := in.Horizon()
	for _, v := range values {
		if v.stamp != nil && v.stamp.zone != nil && c.kind == problem.Date && in.Units.Zone == nil {
			v.complain(doubt("has a UTC offset, and the instance's times have none: give -timezone, such as Europe/Vienna"))
		}
		v.complain(c.readTime(v))
		at := v.scaled(in.Units.TimeDecimals)
		nextDay := last > in.Units.Day() && first-at > at+in.Units.Day()-last
		if begins := v.file.dayStart(); c.kind == problem.Clock && v.whole < aDay &&
			(v.whole < begins || begins < 0 && nextDay) {
			v.whole += aDay
		}
		places = max(places, v.places())
	}
	return places
}

func (r *result) times() (values []*value) {
	for _, e := range slices.Concat(r.Schedule, r.Breaks) {
		e.Start.key, e.Start.task = "start", string(e.ID)
		if e.End != nil {
			e.End.key, e.End.task = "end", string(e.ID)
		}
		values = append(values, present(e.Start, e.End)...)
	}
	return values
}

func clamped(v *value, in *problem.Instance) int64 {
	return min(max(v.scaled(in.Units.TimeDecimals), -limit.Time), limit.Time)
}

func (e *entry) claim(task int, in *problem.Instance) problem.Claim {
	c := problem.Claim{Task: task, Window: -1, Machine: string(e.Machine), Start: clamped(e.Start, in)}
	if window, err := strconv.Atoi(wholeNumber(string(e.Window))); err == nil {
		c.Window = window
	}
	if e.End != nil {
		c.End = new(clamped(e.End, in))
	}
	return c
}

func (r *result) pauses(in *problem.Instance) (pauses []problem.Pause) {
	for _, e := range r.Breaks {
		pauses = append(pauses, problem.Pause{Machine: max(slices.Index(in.Machines, string(e.Machine)), 0),
			Start: clamped(e.Start, in), End: clamped(cmp.Or(e.End, e.Start), in)})
	}
	return pauses
}

// VerifyFile checks the schedule of a result file, and the ends and objective that it states. It returns the
// schedule's prizes less its penalties and costs. The error names each broken rule on a line of its own.
func VerifyFile(path string, in *problem.Instance, options Options) (int64, error) {
	r := readResult(path, in, options)
	if !r.failed() {
		in = in.Refined(readTimes(in, r.times()))
	}
	if r.failed() {
		return 0, r.err()
	}
	if err := in.Validate(); err != nil {
		return 0, fileError(path, err)
	}
	var readings []problem.Schedule
	index := in.Index()
	for _, e := range r.Schedule {
		task, known := index[string(e.ID)]
		if !known {
			e.fault("the instance has no task %q", text.Short(string(e.ID)))
			continue
		}
		claim := e.claim(task, in)
		own, err := in.Readings(claim)
		if err != nil {
			e.fault("%v (task %q)", err, text.Short(string(e.ID)))
			continue
		}
		if end := in.End(own[0]); claim.End != nil && *claim.End != end {
			e.fault("task %q ends at %s, not at %s", e.ID, in.Units.Time(end), text.Short(e.End.cell))
		}
		readings = append(readings, own)
	}
	schedule := in.Choose(readings)
	prize, breaks := in.Objective(schedule), r.pauses(in)
	if breaks == nil {
		breaks = in.FindBreaks(schedule)
	}
	stated, _, _ := parseNumber(string(r.Objective))
	stay, _, _ := parseNumber(string(r.Terms.Stay)) // which only the earlier plan could confirm
	if earned, _, _ := parseNumber(in.Units.Prize(prize)); r.Objective != "" && stated.minus(stay) != earned {
		r.fault(0, "the schedule earns %s, not %s", in.Units.Prize(prize), text.Short(string(r.Objective)))
	}
	if broken, ok := problem.Verify(in, schedule, breaks...).(interface{ Unwrap() []error }); ok {
		for _, rule := range broken.Unwrap() {
			r.list = append(r.list, fileError(path, rule))
		}
	}
	return prize, r.err()
}
