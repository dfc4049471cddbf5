package format

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A merger makes one task of the rows of each id.
type merger struct {
	*taskTable
	columns              map[string]*column
	zones                map[string]*time.Location
	machines, resources  map[string]bool // the names that stand alone
	quantities           []string
	priced, timed, rated bool // some row has a prize; a duration; a rate
}

func (r *taskTable) merge(into *document) {
	filled := func(key string) bool {
		return slices.ContainsFunc(r.rows, func(row row) bool { return !blank(r.cell(row, key)) })
	}
	m := &merger{taskTable: r, columns: mapValues(r.taken, func(c column) *column { return &c }),
		zones:    map[string]*time.Location{},
		machines: r.standingAlone("machine"), resources: r.standingAlone("resource"), quantities: r.side.quantities(),
		priced: filled("prize"), timed: filled("duration"), rated: filled("rate")}
	if !r.column("id").found() && (filled("needs") || filled("follows")) {
		r.stop(r.line, "tasks refer to others, and no column gives their ids: give -column id=HEADING")
	}
	var ids []string
	byID := map[string][]row{}
	for k, row := range r.rows {
		id := r.cell(row, "id")
		if !r.column("id").found() {
			id = strconv.Itoa(k + 1)
		} else if id == "" {
			r.fault(row.line, "the id is empty: each row needs one, also a task's further windows")
			continue
		}
		if byID[id] == nil {
			ids = append(ids, id)
		}
		byID[id] = append(byID[id], row)
		if len(ids) > limit.Tasks {
			r.stop(row.line, "%v", limit.ErrTasks)
		}
	}
	for k := 0; k < len(ids) && !r.stopped; k++ {
		shared := m.sharedRow(ids[k], byID[ids[k]])
		into.Tasks = append(into.Tasks, m.task(ids[k], shared, byID[ids[k]]))
		t := &into.Tasks[k]
		for _, earlier := range m.names(shared, "follows", r.ids) {
			t.Needs = append(t.Needs, earlier)
			if r.ids[earlier] { // or the need is the fault
				into.Links = append(into.Links,
					link{t.object, word(earlier), t.ID, m.value(shared, "min_gap"), m.value(shared, "max_gap")})
			}
		}
	}
}

// sharedRow returns one with the first cell that any row of a task has in each column, and checks that they agree.
func (m *merger) sharedRow(id string, rows []row) row {
	shared := rows[0].clone()
	for _, row := range rows[1:] {
		for k, cell := range row.cells {
			if blank(shared.cells[k]) {
				shared.cells[k] = cell
			}
		}
		for _, f := range fields {
			cell, first := m.cell(row, f.key), m.cell(shared, f.key)
			switch {
			case blank(cell) || cell == first || f.key == "label" && strings.EqualFold(cell, first) ||
				roughly(cell) == roughly(first):
			case f.key == "label" && !m.chosen("id"):
				m.doubtMerging(id, row, shared)
			case !f.own && (f.key != "group" || len(m.side.Limits) > 0):
				m.fault(row.line, "%s %q differs from that of an earlier row: rows of one id are one task (task %q)",
					f.key, text.Short(cell), text.Short(id))
			}
		}
		if row.part != shared.part && !m.chosen("id") {
			m.doubtMerging(id, row, shared)
		}
	}
	return shared
}

func (m *merger) doubtMerging(id string, row, first row) {
	m.stop(row.line, "id %q also stands on line %d, under another label or header, so the rows could be one task or two: "+
		"give -column %s for one, or -column id= for a task in each row", text.Short(id), first.line,
		assignment("id", m.column("id")))
}

// value returns that of a cell, or nil if it is blank.
func (m *merger) value(row row, key string) *value {
	cell := m.cell(row, key)
	if blank(cell) {
		return nil
	}
	return &value{origin: origin{m.source, row.line}, cell: cell, of: m.columns[key]}
}

func (m *merger) task(id string, shared row, rows []row) task {
	of := func(key string) *value { return m.value(shared, key) }
	t := task{ID: word(id), numbered: !m.column("id").found(), Label: word(m.cell(shared, "label")),
		Group: word(m.word(shared, "group")), Together: word(m.word(shared, "together")),
		SameMachine: word(m.word(shared, "same_machine")),
		Needs:       m.names(shared, "needs", m.ids),
		Warmup:      of("warmup"), Cooldown: of("cooldown"), MinDuration: of("min_duration"), Split: of("split"),
		Rate: of("rate"), Penalty: of("penalty"), Rank: of("rank"), Due: m.time(shared, "due"),
		place: m.place(shared, id)}
	t.terms = m.terms(shared, row{})
	if blank(string(t.Label)) {
		t.Label = ""
	}
	if required := of("required"); required != nil {
		var err error
		required.key, required.task = "required", id
		t.Required, err = truth(required.cell)
		required.complain(err)
	}
	if count := of("visits"); count != nil {
		t.Visits = &visits{t.object, count, of("visits.least"), of("visits.min_gap"), of("visits.max_gap")}
	}
	if t.Due == nil && t.Penalty != nil {
		t.Due = &value{origin: t.origin, cell: infinity}
	}
	m.hold(&t, shared)
	switch {
	case m.value(rows[0], "duration") == nil && t.MinDuration == nil && m.timed:
		t.fault("the duration is empty, and could be missing or the whole window: fill it in (task %q)", t.name())
	case m.value(rows[0], "prize") == nil && t.Rate == nil && (m.priced || m.rated):
		t.fault("the prize is empty, and could be 0 or missing: fill it in (task %q)", t.name())
	}
	t.Windows = []window{}
	for _, row := range rows {
		if at := m.time(row, "pointing.time"); at != nil && len(t.Windows) > 0 && blank(m.cell(row, "release")) {
			m.addAim(&t.Windows[len(t.Windows)-1], at, m.value(row, "pointing"))
		} else {
			t.Windows = append(t.Windows, m.windows(row, shared, id)...)
		}
	}
	return t
}

// addAim gives a window the angles of a cell at some time. A point from a further row goes ahead of that at its end.
func (m *merger) addAim(w *window, at, angles *value) {
	if angles == nil {
		return
	}
	point := []*value{at}
	for _, angle := range strings.FieldsFunc(angles.cell, func(r rune) bool {
		return strings.ContainsRune(" ;[]()", r)
	}) {
		point = append(point, &value{origin: angles.origin, cell: strings.TrimSuffix(angle, ",")})
	}
	place := len(w.Pointing)
	if place > 0 && w.Pointing[place-1][0] == w.Deadline {
		place--
	}
	w.Pointing = slices.Insert(w.Pointing, place, point)
}

// terms returns what a row says otherwise than another.
func (m *merger) terms(of, other row) terms {
	own := func(key string) *value {
		if m.cell(of, key) == m.cell(other, key) {
			return nil
		}
		return m.value(of, key)
	}
	t := terms{object: object{origin: origin{m.source, of.line}}, Duration: own("duration")}
	if level := own("prize"); level != nil {
		t.Prize = &curve{level: level}
	}
	if own("family") != nil {
		t.Family = word(m.word(of, "family"))
	}
	for _, name := range m.quantities {
		if amount := own(usesPrefix + name); amount != nil {
			put(&t.Uses, name, amount)
		}
		if flow := own(flowsPrefix + name); flow != nil {
			put(&t.Flows, name, flow)
		}
	}
	return t
}

// hold gives a task the resources that its cell lists, each with the task's amount, before and after.
func (m *merger) hold(t *task, shared row) {
	names, amount := m.names(shared, "resource", m.resources), m.value(shared, "amount")
	before, after := m.value(shared, "before"), m.value(shared, "after")
	if names == nil && slices.ContainsFunc(present(before, after),
		func(v *value) bool { return roughly(v.cell) != 0 }) {
		t.fault("before and after need a resource (task %q)", t.name())
	}
	for k := 0; k < len(names) && (amount == nil || roughly(amount.cell) != 0); k++ {
		t.Resources = append(t.Resources, resource{t.object, word(names[k]), before, after, amount})
	}
	if len(t.Resources) == 1 && amount == nil {
		t.Resource, t.Resources = &t.Resources[0], nil
	}
}

// windows returns that of a row, or those that its cell of windows lists.
func (m *merger) windows(row, shared row, id string) (windows []window) {
	w := window{m.terms(row, shared)}
	w.Machine, w.With = m.names(row, "machine", m.machines), m.names(row, "with", m.machines)
	w.Release, w.Deadline, w.LatestStart = m.time(row, "release"), m.time(row, "deadline"), m.time(row, "latest_start")
	m.addAim(&w, w.Release, cmp.Or(m.value(row, "pointing.start"), m.value(row, "pointing")))
	m.addAim(&w, w.Deadline, m.value(row, "pointing.end"))
	list := m.value(row, "windows")
	if list == nil {
		return []window{w}
	}
	ends, ok := spansOf(list.cell)
	if !ok {
		list.key, list.task = "windows", id
		list.complain(errors.New("is not a list such as [[0, 90], [200, 260]] or 09:00-12:00; 13:00-17:00: give each window a row of its own"))
		return nil
	}
	for pair := range slices.Chunk(ends, 2) {
		w.Release, w.Deadline = m.timeOf(row, "windows", pair[0]), m.timeOf(row, "windows", pair[1])
		windows = append(windows, w)
	}
	return windows
}

// midnight matches the clock time that spreadsheets and pandas add to a day.
var midnight = regexp.MustCompile(`[T ]00:00(:00(\.0+)?)?$`)

func (m *merger) time(row row, key string) *value { return m.timeOf(row, key, m.cell(row, key)) }

// timeOf returns a time of a row. A clock time takes its day from a column of dates or from the release.
func (m *merger) timeOf(row row, key, cell string) *value {
	if blank(cell) {
		return nil
	}
	v := &value{origin: origin{m.source, row.line}, cell: cell, of: m.columns[key]}
	if name := m.cell(row, "timezone"); !blank(name) {
		v.of = new(*v.of)
		v.of.zone = m.zone(row.line, name)
	}
	date, release := m.cell(row, "date"), m.cell(row, "release")
	if key == "deadline" {
		date = cmp.Or(m.cell(row, "end-date"), date)
	}
	if date == "" && len(release) > len(cell) {
		if s, ok := parseStamp(release); ok && s.kind == problem.Date {
			date = clockPart.ReplaceAllString(release, "")
		}
	}
	if date != "" && isClock(cell) {
		v.cell, v.borrowed = midnight.ReplaceAllString(date, "")+" "+cell, key != "deadline" ||
			m.cell(row, "end-date") == ""
	}
	return v
}

func (m *merger) zone(line int, name string) *time.Location {
	if m.zones[name] == nil {
		m.zones[name], _ = cutZone(name)
	}
	if m.zones[name] == nil {
		m.stop(line, "timezone %q is unknown: write one such as Europe/Vienna or +02:00, or give -column timezone=",
			text.Short(name))
	}
	return m.zones[name]
}
