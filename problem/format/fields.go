package format

import (
	"slices"
	"strings"
)

// A field is something that a column of a table can say of a task.
type field struct {
	key  string
	kind kind
	own  bool // each row has its own; otherwise the rows of a task must agree

	// The headings give the field unasked, the surest first. A column with one of the hints in its heading may give
	// it, so the reader asks.
	headings, hints string
}

// fields lists them. An earlier field has the first pick of a table's columns.
var fields = []field{
	{key: "id", own: true, headings: "id taskid jobid passid task job pass activity orderid orderno ordernumber ordernr order " +
		"workorder jobno jobnumber taskno tasknumber name taskname jobname label frameindex"},
	{key: "duration", kind: aLength, own: true,
		headings: "duration dur processingtime proctime servicetime runtime exposure length exposuretime exptime durationvalue"},
	{key: "prize", kind: aPrize, own: true,
		headings: "prize profit reward value score revenue benefit weight points price",
		hints:    "prize profit reward score revenue benefit price margin income earnings payout importance utility merit worth"},
	{key: "rank", kind: aNumber, hints: "rank ranking priority prio tier urgency"},
	{key: "latest_start", kind: aTime, own: true, headings: "lateststart latestarrival startby muststartby"},
	{key: "release", kind: aTime, own: true,
		headings: "release releasetime releasedate earliest earlieststart windowstart " +
			"availablefrom notbefore ready readytime aos open opens from start starttime startdate begin earliestarrival"},
	{key: "deadline", kind: aTime, own: true,
		headings: "deadline latestend latestfinish windowend availableuntil notafter " +
			"due duedate duetime los close closes until to end endtime enddate finish latest"},
	{key: "windows", own: true},
	{key: "required", headings: "required mandatory must mustrun compulsory",
		hints: "required mandatory compulsory optional"},
	{key: "resource", headings: "resource resources resourcename",
		hints: "resource resources crew operator operators tool fixture"},
	{key: "before", kind: aLength, headings: "before resourcebefore holdbefore pre"},
	{key: "after", kind: aLength, headings: "after resourceafter holdafter post"},
	{key: "date", own: true, headings: "date day", hints: "night weekday"},
	{key: "end-date", own: true},
	{key: "timezone", own: true, headings: "timezone tz utcoffset"},
	{key: "machine", own: true, headings: "machine machines machineid",
		hints: "machine station groundstation antenna dish telescope vehicle truck van line workcenter workcentre technician"},
	{key: "warmup", kind: aLength, headings: "warmup warmuptime",
		hints: "setup warmup prep preparation changeover turnaround"},
	{key: "cooldown", kind: aLength, headings: "cooldown cooldowntime", hints: "teardown cooldown cleanup cleaning"},
	{key: "label", own: true, headings: "label satellite satellitename sat satname spacecraft mission target targetname object " +
		"objectname order orderid job task operation step stage customer product name title"},
	{key: "group", headings: "group"},
	{key: "together", headings: "together"},
	{key: "same_machine", headings: "samemachine"},
	{key: "needs", headings: "needs", hints: "requires prerequisite prerequisites"},
	{key: "follows", headings: "follows predecessor predecessors",
		hints: "follows predecessor predecessors pred preds depends dependency dependencies successor successors precedes"},
	{key: "min_gap", kind: aLength, hints: "mingap lag minlag"},
	{key: "max_gap", kind: aLength, hints: "maxgap maxlag"},
	{key: "amount", kind: aCount, headings: "resourceamount"},
	{key: "visits", kind: aCount, headings: "visitscount", hints: "visits nvisits repeats"},
	{key: "visits.least", kind: aCount, headings: "visitsleast"},
	{key: "visits.min_gap", kind: aLength, headings: "visitsmingap"},
	{key: "visits.max_gap", kind: aLength, headings: "visitsmaxgap"},
	{key: "min_duration", kind: aLength, headings: "minduration minimumduration", hints: "minlength mindur shortest"},
	{key: "split", kind: aLength, hints: "split minpiece"},
	{key: "rate", kind: aRate, hints: "rate hourlyrate perminute persecond perhour prizerate"},
	{key: "penalty", kind: aRate, hints: "penalty fine latefee tardiness lateness"},
	{key: "due", kind: aTime, hints: "due"},
	{key: "family", own: true, headings: "family productfamily setupfamily setupgroup"},
	{key: "with", own: true, hints: "with array"},
	{key: "pointing.start", own: true, headings: "pointingstart startpointing"},
	{key: "pointing.end", own: true, headings: "pointingend endpointing"},
	{key: "pointing.time", own: true, headings: "pointingtime"},
	{key: "pointing", own: true, headings: "pointing"},
	{key: "x", kind: aCoordinate, headings: "x xcoord"},
	{key: "y", kind: aCoordinate, headings: "y ycoord"},
	{key: "lat", kind: aCoordinate, headings: "lat latitude"},
	{key: "lon", kind: aCoordinate, headings: "lon lng long longitude"},
}

// otherHeadings are those of results.
var otherHeadings = strings.Fields("start end window instance revision plan key")

var (
	allKeys   = keysWhere(func(field) bool { return true })
	taskKeys  = keysWhere(func(f field) bool { return f.kind != aCoordinate })
	placeKeys = keysWhere(func(f field) bool { return f.kind == aCoordinate })

	// names lists the headings of each key, and synonyms gives the key of each heading and hint.
	names, synonyms = indexHeadings()
)

func keysWhere(wanted func(field) bool) (keys []string) {
	for _, f := range fields {
		if wanted(f) {
			keys = append(keys, f.key)
		}
	}
	return keys
}

func indexHeadings() (names map[string][]string, synonyms map[string]string) {
	names, synonyms = map[string][]string{},
		map[string]string{"timewindows": "windows", "jobs": "tasks", "setuptimes": "setups"}
	for _, f := range slices.Backward(fields) {
		names[f.key] = strings.Fields(f.headings)
		for _, heading := range strings.Fields(f.hints + " " + f.headings) {
			synonyms[heading] = f.key
		}
	}
	for _, key := range otherHeadings {
		names[key] = []string{key}
	}
	return names, synonyms
}
