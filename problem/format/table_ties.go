package format

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"prizecut/internal/util/text"
	"prizecut/problem"
)

// The columns of a table that state ties.

const usesPrefix = "uses." // of the key of a quantity's column

// takeTies finds the columns that only count beside another, or that a limit names.
func (l *layout) takeTies(quantities []string) {
	named := func(key string, headings ...string) {
		for _, heading := range headings {
			if found := l.where(func(c column) bool { return c.answersTo(heading) }); len(found) > 0 && l.open(key) {
				l.take(key, found[0])
			}
		}
	}
	if l.column("visits").found() {
		named("visits.least", "least")
	}
	for _, gap := range []string{"min_gap", "max_gap"} {
		if l.column("follows").found() {
			named(gap, gap)
		} else if l.column("visits").found() {
			named(gap, gap)
			if c := l.column(gap); c.found() && l.open("visits."+gap) {
				l.taken["visits."+gap] = c
				delete(l.taken, gap)
			}
		}
	}
	for _, name := range quantities {
		named(usesPrefix+name, usesPrefix+name, name)
		for _, key := range allKeys { // a column may be both, as a weight is
			if c := l.column(key); c.found() && c.answersTo(name) && l.open(usesPrefix+name) {
				l.taken[usesPrefix+name] = c
			}
		}
	}
}

// takeDue makes a column of due times soft, if there is one of penalties. Otherwise it is the deadline.
func (l *layout) takeDue() {
	if due := l.where(func(c column) bool { return c.hasWord([]string{"due"}) }); l.column("penalty").found() && l.open("due") && len(due) > 0 {
		l.take("due", due[0])
	} else if l.column("penalty").found() && !l.column("due").found() {
		l.stop(l.line, "a penalty is paid after a due time, and no column gives that: give -column due=HEADING")
	}
}

// readDue gives a task its due time, which lies in the night of its release as a deadline would.
func (m merger) readDue(e *entry, task *draftTask) {
	if !m.column("due").found() {
		return
	}
	due := huge
	m.readTime(e, "due", &due)
	if m.draft.units.Kind == problem.Clock && due != huge && (due.whole < m.draft.dayBegins || due.less(e.window.release) && due.whole+int64(day) <= min(e.window.deadline.whole, e.window.release.whole+int64(day)/2)) {
		due.whole += int64(day)
	}
	if own, given := task.values["due"]; !given || own.number == huge {
		task.values["due"] = value{number: due}
	} else if due != huge && due != own.number {
		m.fault(e.line, "due differs from that of an earlier row: rows of one id are one task (task %q)", text.Short(e.id))
	}
}

// A lister reads the cells of a column that may hold several names.
type lister struct {
	*taskTable
	key   string
	alone map[string]bool // the names that stand by themselves somewhere
}

func (r *taskTable) lister(key, aloneIn string) lister {
	l := lister{r, key, maps.Clone(r.draft.rules.names)}
	for k := 0; k < len(r.entries) && r.column(key).found(); k++ {
		if e := r.entries[k]; aloneIn == "id" {
			l.alone[e.id] = true
		} else if cell := r.cell(e.row, aloneIn); !strings.ContainsAny(cell, ",;") {
			l.alone[cell] = true
		}
	}
	return l
}

// names returns those of a row. Text with commas is one name, unless a part of it stands alone elsewhere.
func (l lister) names(e *entry) []string {
	cell := l.cell(e.row, l.key)
	switch {
	case blank(cell) && (len(cell) != 2 || l.key != "machine"): // NA may be a station
		return nil
	case strings.HasPrefix(cell, "[") && strings.HasSuffix(cell, "]") && (strings.ContainsAny(cell, `"',`) || !l.alone[cell] || cell == "[]"):
		return distinct(listed(cell))
	case l.alone[cell]:
		return []string{cell}
	}
	if parts := splitList(cell); slices.ContainsFunc(parts, func(part string) bool { return l.alone[part] }) {
		return distinct(parts)
	} else if len(parts) > 1 {
		l.warn(e.line, "the "+l.key+" %q is read as one name, since no part of it stands alone elsewhere; for several, write them in [brackets], or name one in -rules", text.Short(cell))
	}
	return []string{cell}
}

// listed reads a list as JSON or Python writes one.
func listed(cell string) []string {
	var names []string
	if json.Unmarshal([]byte(cell), &names) == nil {
		return names
	}
	return splitList(cell)
}

// readUses reads a row's quantities. The first value given is the task's.
func (m merger) readUses(e *entry, task *draftTask) {
	for _, name := range m.draft.rules.quantities {
		cell := m.cell(e.row, usesPrefix+name)
		if blank(cell) {
			continue
		}
		amount, err := m.times.number(e.line, cell)
		m.complain(e, name, cell, err)
		terms := &task.draftTerms
		if own, given := task.uses[name]; given && own == amount {
			continue
		} else if given {
			terms = &e.window.draftTerms
		}
		if terms.uses == nil {
			terms.uses = map[string]number{}
		}
		terms.uses[name] = amount
	}
}

// readTies turns the lists of each task into its resources, needs and links.
func (m merger) readTies() {
	resources, needs, follows := m.lister("resource", "resource"), m.lister("needs", "id"), m.lister("follows", "id")
	done := map[[2]string]bool{}
	first := func(l lister, e *entry) []string { // the rows of a task agree
		if key := [2]string{e.id, l.key}; l.column(l.key).found() && m.given[key] == e.line && !done[key] {
			done[key] = true
			return l.names(e)
		}
		return nil
	}
	for _, e := range m.entries {
		at, known := m.index[e.id]
		if !known || m.stopped {
			continue
		}
		task := &m.draft.tasks[at]
		if names := first(resources, e); names != nil {
			task.hold(names)
		}
		task.needs = append(task.needs, first(needs, e)...)
		for _, id := range first(follows, e) {
			link := draftLink{origin: origin{m.draft.source, e.line}, from: id, to: e.id, min: task.values["min_gap"].number}
			if most := task.values["max_gap"].number; task.has("max_gap") && most != huge {
				link.max = &most
			}
			task.needs = append(task.needs, id)
			if _, known := m.index[id]; known { // or the need says so
				m.draft.addLink(link)
			}
		}
	}
}

// hold gives a task the resources that its cell lists, each with the task's amount, before and after.
func (t *draftTask) hold(names []string) {
	if len(names) == 1 && !t.has("amount") {
		t.values["resource"] = value{word: names[0]}
		return
	}
	delete(t.values, "resource")
	for k := 0; k < len(names) && (!t.has("amount") || t.values["amount"] != value{}); k++ {
		t.resources = append(t.resources, draftResource{names[k], t.values["before"].number, t.values["after"].number, t.values["amount"].number.whole})
	}
}

// signedLength reads a length. That of a link may be negative, also in words.
func (r *taskTable) signedLength(key string, line int, cell string) (number, error) {
	if rest, negative := strings.CutPrefix(cell, "-"); negative && (key == "min_gap" || key == "max_gap") {
		length, err := r.times.length(line, rest, r.column(key))
		return number{}.minus(length), err
	}
	return r.times.length(line, cell, r.column(key))
}
