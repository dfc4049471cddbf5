package format

import (
	"cmp"
	"slices"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// labels are the ids of tasks, or else the families, that a table of setups can name.
type labels struct {
	kind  string
	names []string
	index map[string]int // by name, and loosely where that is unique; -1 where it is not
}

func newLabels(kind string, names []string) *labels {
	l := &labels{kind, slices.DeleteFunc(distinct(names), func(name string) bool { return name == "" }),
		map[string]int{}}
	for k, name := range l.names {
		if _, again := l.index[text.Loosely(name)]; again {
			k = -1
		}
		l.index[text.Loosely(name)] = k
	}
	for k, name := range l.names {
		l.index[name] = k
	}
	return l
}

// find returns the index of a name, or -1.
func (l *labels) find(name string) int {
	if k, known := l.index[name]; known {
		return k
	}
	if k, known := l.index[text.Loosely(wholeNumber(name))]; known {
		return k
	}
	return -1
}

// count returns how many of some names it knows.
func (l *labels) count(names []string) int {
	return len(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return l.find(name) < 0 }))
}

// A setupTable is a labelled matrix, or rows of from, to and setup.
type setupTable struct {
	*source
	*labels
	into *reader

	// Only a list has these.
	given      map[[3]int]bool // by machine, from and to
	missing    []string
	perMachine bool
}

func (r *reader) loadSetups() {
	if r.options.Setups == "" {
		return
	}
	file, format, data := r.beside(r.options.Setups)
	if r.Setups != nil {
		file.stop(0, "%s has setups of its own", r.file)
	}
	var families, depots []string
	for t, w := range r.windows {
		families = append(families, string(t.Family), string(w.Family))
	}
	for _, m := range r.Machines {
		for _, end := range []*terminus{m.From, m.To} {
			if end != nil {
				depots = append(depots, string(end.family))
			}
		}
	}
	ids := mapped(r.Tasks, func(t task) string { return string(t.ID) })
	byTask, byFamily := newLabels("task", slices.Concat(ids, depots)),
		newLabels("family", slices.Concat(families, depots))
	isHeader := func(cells []string) bool {
		return listColumns(file, row{cells: cells}) != nil || byTask.count(cells[1:])+byFamily.count(cells[1:]) > 0
	}
	if r.stopped {
		return
	}
	file.openTable(format, data, `the columns "from", "to" and "setup", or with the tasks' ids or families`,
		func(t table) {
			file.expectCells(t)
			s := &setupTable{source: file, into: r, given: map[[3]int]bool{}}
			s.read(t, byTask, byFamily)
		}, isHeader)
}

// listColumns returns those of a list of setups, or nil if the header is none of a list.
func listColumns(file *source, header row) *layout {
	l := file.layOut(header, "machine")
	for _, role := range [][2]string{
		{"from", "from predecessor previous source origin"}, {"to", "to successor next target destination"},
		{"machine", "line station vehicle antenna"},
		{"setup", "setup changeover travel slew time duration minutes seconds hours"},
	} {
		found := l.where(func(c column) bool {
			return c.hasWord(strings.Fields(role[1])) && !c.hasWord([]string{"cost"})
		})
		if len(found) > 0 && l.open(role[0]) {
			l.take(role[0], found[0])
		}
	}
	if costs := l.where(func(c column) bool { return c.hasWord([]string{"cost", "costs"}) }); len(costs) > 0 {
		l.take("cost", costs[0])
	}
	if l.open("from") || l.open("to") || l.open("setup") {
		return nil
	}
	return l
}

func (s *setupTable) read(t table, byTask, byFamily *labels) {
	list, named := listColumns(s.source, t.header), t.header.cells
	if list != nil {
		named = nil
		for row := range t.rows {
			s.observe(list.cell(row, "setup"))
			if len(named) < 2*sampleRows {
				named = append(named, strings.Clone(list.cell(row, "from")), strings.Clone(list.cell(row, "to")))
			}
		}
	}
	// Where numbers name both tasks and families, the setups are more likely those of the families.
	s.labels = byTask
	if known := byFamily.count(named); known > 0 && known >= byTask.count(named) {
		s.labels = byFamily
	}
	r := s.into
	r.Setups = &setups{origin: origin{s.source, t.header.line}}
	switch {
	case s.kind == "family":
		r.Setups.families = map[string]map[string]setup{}
	case len(r.Tasks) > limit.MatrixTasks:
		s.stop(0, "%v", limit.ErrMatrix)
		return
	case len(s.names) == len(r.Tasks) && (list == nil || list.open("machine")):
		r.Setups.matrix = mapped(s.names, func(string) []setup { return make([]setup, len(s.names)) })
	}
	if list != nil {
		s.readList(t, list)
	} else {
		s.readMatrix(t)
	}
	if s.kind == "task" && r.Setups.matrix == nil {
		s.makeFamilies()
	}
}

// makeFamilies makes each task that the setups name its own family, as only those can begin or end at a depot.
func (s *setupTable) makeFamilies() {
	r, named := s.into, map[string]bool{}
	for _, table := range r.allSetups(false) {
		for from, row := range table.families {
			for to := range row {
				named[from], named[to] = true, true
			}
		}
	}
	for i := range r.Tasks {
		t := &r.Tasks[i]
		t.Family = ""
		if named[string(t.ID)] {
			t.Family = t.ID
		}
		for k := range t.Windows {
			t.Windows[k].Family = ""
		}
	}
	r.SetupRule = cmp.Or(r.SetupRule, &value{cell: "pairs"})
}

// set gives one setup, and reports whether it was that already.
func (s *setupTable) set(table *setups, line, from, to int, cell string, of *column) (same bool) {
	entry, err := table.read(line, cell, of)
	if err != nil {
		s.fault(line, "setup %q %v (from %s %q to %q)", text.Short(cell), err, s.kind, s.names[from], s.names[to])
	}
	if table.matrix != nil {
		same, table.matrix[from][to] = table.matrix[from][to] == entry, entry
		return same
	}
	same = table.families[s.names[from]][s.names[to]] == entry
	table.set(s.names[from], s.names[to], entry)
	return same
}

func (s *setupTable) readList(t table, columns *layout) {
	of := new(columns.column("setup"))
	find := func(row row, key string) int {
		// A plant's table knows more families than one day's orders have.
		k := s.find(columns.cell(row, key))
		if k < 0 && (s.kind == "task" || text.Suggest(columns.cell(row, key), s.unnamed(t, columns)) != "") {
			s.fault(row.line, "%s has no %s %q", s.into.file, s.kind, text.Short(columns.cell(row, key)))
		}
		return k
	}
	for row := range t.rows {
		from, to := find(row, "from"), find(row, "to")
		table, machine := s.tableOf(row.line, columns.cell(row, "machine"))
		if !s.fits(t, row) || from < 0 || to < 0 || from == to && s.kind == "task" {
			continue
		}
		if !s.set(table, row.line, from, to, columns.cell(row, "setup"), of) && s.given[[3]int{machine, from, to}] {
			s.fault(row.line, "an earlier row gives another setup from %s %q to %q", s.kind, s.names[from], s.names[to])
		}
		s.given[[3]int{machine, from, to}] = true
		if cost := columns.cell(row, "cost"); !blank(cost) && machine >= -1 {
			s.set(s.costsOf(machine), row.line, from, to, cost, new(column))
		}
	}
	s.doubtOneWay(t.header.line)
}

// unnamed returns the labels that no row of a list has.
func (s *setupTable) unnamed(t table, columns *layout) []string {
	if s.missing == nil {
		s.missing = slices.Clone(s.names)
		for row := range t.rows {
			for _, key := range []string{"from", "to"} {
				if k := s.find(columns.cell(row, key)); k >= 0 {
					s.missing[k] = ""
				}
			}
		}
	}
	return s.missing
}

// tableOf returns the setups of the machine that a row names and its index, or else the instance's and -1.
func (s *setupTable) tableOf(line int, id string) (*setups, int) {
	r := s.into
	k := slices.IndexFunc(r.Machines, func(m machine) bool { return string(m.ID) == wholeNumber(id) })
	switch {
	case id == "" && s.perMachine || id != "" && len(r.Setups.families) > 0:
		s.stop(line, "some rows name a machine and some do not: give each machine all its rows")
	case id != "" && len(r.Machines) == 0:
		s.stop(line, "the setups go by machine, and %s has no machines", r.file)
	case id != "" && k < 0: // it has no task today
		return &setups{origin: r.Setups.origin}, -2
	case id != "":
		s.perMachine = true
		if r.Machines[k].Setups == nil {
			r.Machines[k].Setups = &setups{origin: r.Setups.origin}
		}
		return r.Machines[k].Setups, k
	}
	return r.Setups, -1
}

// costsOf returns the costs of the setups of the machine at an index, or for -1 the instance's.
func (s *setupTable) costsOf(machine int) *setups {
	own := &s.into.changes
	if machine >= 0 {
		own = &s.into.Machines[machine].changes
	}
	if own.SetupCosts == nil {
		own.SetupCosts = &setups{origin: own.Setups.origin}
		for range own.Setups.matrix {
			own.SetupCosts.matrix = append(own.SetupCosts.matrix, make([]setup, len(s.names)))
		}
	}
	return own.SetupCosts
}

// doubtOneWay stops at a list that gives every pair in one direction only, as a table of distances does.
func (s *setupTable) doubtOneWay(line int) {
	pairs := 0
	for key := range s.given {
		if key[1] != key[2] && s.given[[3]int{key[0], key[2], key[1]}] {
			return
		} else if key[1] != key[2] {
			pairs++
		}
	}
	if n := len(s.names); n > 2 && pairs == n*(n-1)/2 {
		s.stop(line, "each pair has a setup in one direction only, so the other could be the same or 0: give both")
	}
}

// readMatrix takes rows for the earlier task and columns for the later. The heading of the rows' ids may name a unit.
// Rows and columns of other names are left out.
func (s *setupTable) readMatrix(t table) {
	later, labelColumn := mapped(t.header.cells, s.find), -1
	for row := range t.rows {
		for k, cell := range row.cells[:min(len(row.cells), len(later))] {
			if later[k] >= 0 {
				s.observe(cell)
			} else if labelColumn < 0 && s.find(cell) >= 0 {
				labelColumn = k
			}
		}
	}
	if labelColumn < 0 {
		s.stop(t.header.line, "found no column with the rows' ids, under a heading that is no id")
		return
	}
	corner, seen := parseHeading(0, "corner "+t.header.cells[labelColumn]), make([]bool, len(s.names))
	for row := range t.rows {
		from := s.find(row.cell(labelColumn))
		if from < 0 || !s.fits(t, row) {
			continue
		}
		seen[from] = true
		for k, to := range later {
			switch cell := row.cell(k); {
			case to < 0 || from == to && (s.kind == "task" || !isLength(cell)):
			case blank(cell):
				s.stop(row.line, "the setup from %q to %q is empty, and could be 0, impossible, or the same as the way back: "+
					"fill it in, with inf for never", text.Short(s.names[from]), text.Short(s.names[to]))
			default:
				s.set(s.into.Setups, row.line, from, to, cell, &corner)
			}
		}
	}
	for i, name := range s.names {
		if !seen[i] || !slices.Contains(later, i) {
			s.fault(t.header.line, "the matrix needs a row and a column for each %s (%[1]s %q)", s.kind,
				text.Short(name))
		}
	}
}
