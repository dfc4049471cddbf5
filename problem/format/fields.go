package format

import (
	"slices"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// A kind says how the value of a field is read, scaled and written.
type kind int

const (
	aWord kind = iota
	aTruth
	aPrize
	aLength
	aTime
	aRank
	aCount
	aCoordinate
	aRate // a prize for each unit of time
)

// A scope says where a field may stand.
type scope int

const (
	ofTask   scope = iota // a key of a task, on which all its rows must agree
	ofBoth                // a key of a task, of which each row or window may have its own
	ofWindow              // each row has its own, which goes into its window
	ofTable               // a column on which a task's rows must agree, and no key of a task in JSON
)

// A field is something that a file can say of a task.
type field struct {
	key   string
	kind  kind
	scope scope

	// headings give the field unasked, the surest first. A column under one of the hints is ignored, and the
	// warning says what holds without it.
	headings, hints string
	without         string

	// One of these points at the field in a task. A field with none is applied by the code that knows it.
	word   func(*problem.Task) *string
	truth  func(*problem.Task) *bool
	number func(*problem.Task) *int64
}

// fields drives the readers of JSON and of tables, the writer and the headings. An earlier field has the first
// pick of a table's columns.
var fields = []field{
	{key: "id", scope: ofWindow, headings: "id taskid jobid passid task job pass activity name taskname jobname label"},
	{key: "duration", kind: aLength, scope: ofBoth, number: func(t *problem.Task) *int64 { return &t.Duration },
		headings: "duration dur processingtime proctime servicetime runtime exposure length exposuretime exptime durationvalue"},
	{key: "prize", kind: aPrize, scope: ofBoth, number: func(t *problem.Task) *int64 { return &t.Prize },
		headings: "prize profit reward value score revenue benefit weight points",
		hints:    "priority prio importance utility", without: "each prize is 1, and a higher number is worth no more"},
	{key: "rank", kind: aRank, hints: "rank ranking priority prio tier", without: "a task marked 1 does not go before those marked 2"},
	{key: "latest_start", kind: aTime, scope: ofWindow, headings: "lateststart latestarrival startby muststartby"},
	{key: "release", kind: aTime, scope: ofWindow, headings: "release releasetime releasedate earliest earlieststart windowstart " +
		"availablefrom notbefore ready readytime aos open opens from start starttime startdate begin earliestarrival"},
	{key: "deadline", kind: aTime, scope: ofWindow, headings: "deadline latestend latestfinish windowend availableuntil notafter " +
		"due duedate duetime los close closes until to end endtime enddate finish latest"},
	{key: "windows", scope: ofWindow},
	{key: "required", kind: aTruth, truth: func(t *problem.Task) *bool { return &t.Required }, headings: "required mandatory must mustrun compulsory"},
	{key: "resource", scope: ofTable, word: func(t *problem.Task) *string { return &t.Resource.Name }, headings: "resource resourcename", hints: "resources", without: "no task holds a resource"},
	{key: "before", kind: aLength, scope: ofTable, number: func(t *problem.Task) *int64 { return &t.Resource.Before },
		headings: "before resourcebefore holdbefore pre"},
	{key: "after", kind: aLength, scope: ofTable, number: func(t *problem.Task) *int64 { return &t.Resource.After },
		headings: "after resourceafter holdafter post"},
	{key: "date", scope: ofWindow, headings: "date day"},
	{key: "end-date", scope: ofWindow},
	{key: "machine", scope: ofWindow, headings: "machine"},
	{key: "warmup", kind: aLength, number: func(t *problem.Task) *int64 { return &t.Warmup }, headings: "warmup",
		hints: "setup setuptime setupduration warmuptime prep preptime preparation preparationtime changeover changeovertime turnaround", without: "no time is kept free ahead of a task"},
	{key: "cooldown", kind: aLength, number: func(t *problem.Task) *int64 { return &t.Cooldown }, headings: "cooldown",
		hints: "teardown teardowntime cooldowntime cleanup cleanuptime cleaning cleaningtime", without: "no time is kept free after a task"},
	{key: "label", scope: ofBoth, word: func(t *problem.Task) *string { return &t.Label },
		headings: "label satellite satellitename sat satname spacecraft mission target targetname object objectname order orderid customer product name title"},
	{key: "group", word: func(t *problem.Task) *string { return &t.Group }, headings: "group"},
	{key: "together", word: func(t *problem.Task) *string { return &t.Together }, headings: "together"},
	{key: "needs", scope: ofTable, headings: "needs", hints: "requires prerequisite prerequisites", without: "no task needs another"},
	{key: "follows", scope: ofTable, hints: "follows predecessor predecessors pred preds dependson dependency dependencies", without: "no task waits for another"},
	{key: "min_gap", kind: aLength, scope: ofTable},
	{key: "max_gap", kind: aLength, scope: ofTable},
	{key: "amount", kind: aCount, scope: ofTable, headings: "resourceamount"},
	{key: "visits", kind: aCount, scope: ofTable, headings: "visitscount", hints: "visits nvisits repeats", without: "each task runs at most once"},
	{key: "visits.least", kind: aCount, scope: ofTable, headings: "visitsleast"},
	{key: "visits.min_gap", kind: aLength, scope: ofTable, headings: "visitsmingap"},
	{key: "visits.max_gap", kind: aLength, scope: ofTable, headings: "visitsmaxgap"},
	{key: "min_duration", kind: aLength, headings: "minduration", hints: "minlength minimumduration mindur shortest", without: "no task is cut short"},
	{key: "split", kind: aLength, number: func(t *problem.Task) *int64 { return &t.Split }, hints: "split minpiece", without: "no task runs in pieces"},
	{key: "rate", kind: aRate, number: func(t *problem.Task) *int64 { return &t.Rate },
		hints: "rate perminute persecond perhour datarate prizerate", without: "no task earns by the time that it runs"},
	{key: "penalty", kind: aRate, number: func(t *problem.Task) *int64 { return &t.Penalty },
		hints: "penalty fine latefee latepenalty latenesspenalty tardinesspenalty tardinessweight", without: "no task may be late"},
	{key: "due", kind: aTime},
	{key: "family", scope: ofBoth, word: func(t *problem.Task) *string { return &t.Family }, headings: "family",
		hints: "productfamily setupfamily setupgroup", without: "setups go by task"},
	{key: "with", scope: ofWindow, hints: "with array", without: "each run holds one machine"},
	{key: "x", kind: aCoordinate, scope: ofTable, headings: "x xcoord"},
	{key: "y", kind: aCoordinate, scope: ofTable, headings: "y ycoord"},
	{key: "lat", kind: aCoordinate, scope: ofTable, headings: "lat latitude"},
	{key: "lon", kind: aCoordinate, scope: ofTable, headings: "lon lng long longitude"},
}

// otherHeadings are those of the tables of setups and of results.
var otherHeadings = map[string]string{
	"from":  "from fromid fromtask predecessor source",
	"to":    "to toid totask successor target",
	"setup": "setup setuptime changeover travel traveltime slew time duration",

	"start": "start", "end": "end", "window": "window", "instance": "instance", "revision": "revision",
}

var (
	allKeys    = keysWhere(func(*field) bool { return true })
	taskKeys   = keysWhere(func(f *field) bool { return f.kind != aCoordinate })
	placeKeys  = keysWhere(func(f *field) bool { return f.kind == aCoordinate })
	timeKeys   = keysWhere(func(f *field) bool { return f.kind == aTime && f.scope == ofWindow })
	lengthKeys = keysWhere(func(f *field) bool { return f.kind == aLength })

	// names lists the headings of each key, and synonyms gives the key of each heading and hint.
	names, synonyms = indexHeadings()
)

func keysWhere(wanted func(*field) bool) (keys []string) {
	for i := range fields {
		if wanted(&fields[i]) {
			keys = append(keys, fields[i].key)
		}
	}
	return keys
}

func indexHeadings() (names map[string][]string, synonyms map[string]string) {
	names, synonyms = map[string][]string{}, map[string]string{"timewindows": "windows", "jobs": "tasks", "setuptimes": "setups"}
	for _, f := range slices.Backward(fields) {
		names[f.key] = strings.Fields(f.headings)
		for _, heading := range strings.Fields(f.hints + " " + f.headings) {
			synonyms[heading] = f.key
		}
	}
	for key, headings := range otherHeadings {
		names[key] = strings.Fields(headings)
	}
	return names, synonyms
}

// isPlainKey reports whether the field is a key of a task in JSON that holds one value.
func (f *field) isPlainKey() bool { return f.scope == ofTask || f.scope == ofBoth }

// plainField returns the field of such a key, or nil.
func plainField(key string) *field {
	for i := range fields {
		if f := &fields[i]; f.key == key && f.isPlainKey() {
			return f
		}
	}
	return nil
}

// A value is what a file says of one field, before decimals are scaled.
type value struct {
	number     number
	word       string
	truth      bool
	coordinate float64
}

// decimals points at the count of decimal places that the field's numbers share. It is nil if they are not scaled.
func (f *field) decimals(units *problem.Units) *int {
	switch f.kind {
	case aPrize, aRate:
		return &units.PrizeDecimals
	case aLength, aTime:
		return &units.TimeDecimals
	}
	return nil
}

// store puts a value into a task.
func (f *field) store(task *problem.Task, v value, units problem.Units) {
	switch {
	case f.word != nil:
		*f.word(task) = v.word
	case f.truth != nil:
		*f.truth(task) = v.truth
	case f.number != nil:
		*f.number(task) = v.number.scaled(*f.decimals(&units))
	}
}

// write returns a task's value as JSON, and whether that differs from what is assumed without it.
func (f *field) write(task *problem.Task, units notation) (written string, matters bool) {
	switch {
	case f.word != nil:
		return quote(*f.word(task)), *f.word(task) != ""
	case f.truth != nil:
		return "true", *f.truth(task)
	case f.key == "min_duration" && task.MinDuration != nil:
		return units.Length(*task.MinDuration), true
	case f.key == "due":
		return units.Time(task.Due), task.Penalty != 0 && task.Due <= limit.Time
	case f.number == nil:
		return "", false
	case f.kind == aRate:
		return units.rate(*f.number(task)), *f.number(task) != 0
	case f.kind == aPrize && task.Curve != nil:
		return units.curve(task.Curve), true
	case f.kind == aPrize:
		return units.Prize(*f.number(task)), true
	case f.key == "duration":
		return units.Length(task.Duration), !task.WholeWindow
	}
	return units.Length(*f.number(task)), *f.number(task) != 0
}
