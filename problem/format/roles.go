package format

import (
	"maps"
	"math"
	"slices"
	"strings"

	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A heading that is none of the names still gives a column if it is a word of its role among neutral
// words, as "Stop Time" is.
var (
	roleWords = map[string][]string{
		"release": {"start", "starts", "begin", "begins", "rise", "rises", "risetime", "aos", "open", "from",
			"earliest", "release", "ready", "tstart", "ingress"},
		"deadline": {"end", "ends", "stop", "stops", "set", "sets", "settime", "stoptime", "los", "close", "until",
			"finish", "latest", "deadline", "due", "tstop", "tend", "egress"},
		"duration": {"duration", "dur", "length"},
	}
	lateWords, startWords = strings.Fields("latest last max"), strings.Fields("start begin arrival")
	neutralWords          = strings.Fields("time date datetime timestamp epoch unix mjd jd julian modified iso utc utcg gmt local t ts dt at of by " +
		"pass window tw access contact visibility visible obs observation task job service slot")
	lengthWords  = strings.Fields("duration dur length time minutes mins seconds secs hours hrs processing service exposure integration")
	measureWords = strings.Fields("az azimuth el elev elevation alt altitude range deg lat lon x y mag km id no number")
)

// headerTests tell a header of tasks from a title above it, the surest first.
func (s *source) headerTests() []func(cells []string) bool {
	// at returns the first heading that may be a key's, or -1.
	at := func(columns []column, key string) int {
		given := s.options.Columns[key]
		return slices.IndexFunc(columns, func(c column) bool {
			return given != "" && c.answersTo(given) || slices.Contains(names[key], c.name) ||
				len(columns) > 1 && c.hasWord(roleWords[key])
		})
	}
	timeless := func(cells []string) bool { return !slices.ContainsFunc(cells[:min(len(cells), maxColumns)], isStamp) }
	return []func([]string) bool{
		func(cells []string) bool { return has(cells, "duration") && timeless(cells) },
		func(cells []string) bool {
			columns := parseHeadings(cells)
			release, deadline := at(columns, "release"), at(columns, "deadline")
			return min(release, deadline) >= 0 && release != deadline && timeless(cells)
		},
		func(cells []string) bool {
			columns := parseHeadings(cells)
			return max(at(columns, "deadline"), at(columns, "duration"), at(columns, "windows")) >= 0 && timeless(cells)
		},
	}
}

func (c column) answersTo(heading string) bool {
	return text.Loosely(c.heading) == text.Loosely(text.Short(heading)) ||
		c.name != "" && c.name == strings.Join(wordsOf(heading), "")
}

// layOutTasks gives each key the column that the user names, or else that its heading and first rows show.
func (s *source) layOutTasks(t table, sample []row, quantities []string) *layout {
	l := s.layOut(t.header)
	l.takeGiven()
	l.takeDue()
	l.seek(taskKeys...)
	l.takeTies(quantities)
	l.takeLatestStart()
	l.takeIndex(t)
	if s.options.Speed != "" {
		l.seek(placeKeys...)
	}
	for _, key := range []string{"release", "deadline", "duration"} {
		l.takeByRole(key, sample)
	}
	l.takeDay("date", "release", sample)
	l.takeDay("end-date", "deadline", sample)
	l.takeWindows(sample)
	l.onClock = count(sample, l.column("release"), isClock)+count(sample, l.column("deadline"), isClock) > 0
	if date := l.column("date"); date.found() && !l.onClock && count(sample, l.column("windows"), holdsSpans) == 0 {
		l.others = append(l.others, date) // it gives no clock time its day
		delete(l.taken, "date")
	}
	l.refuseDoubt(sample)
	l.refuseForeignUnits()
	l.checkDeclared(t.declared)
	l.adoptFormats(sample)
	return l
}

func (c column) isLatestStart() bool { return c.hasWord(lateWords) && c.hasWord(startWords) }

// takeLatestStart finds it among neutral words, as in "Latest start time".
func (l *layout) takeLatestStart() {
	known := slices.Concat(lateWords, startWords, neutralWords)
	fitting := l.where(func(c column) bool {
		return c.isLatestStart() && !slices.ContainsFunc(c.words, func(word string) bool {
			return !slices.Contains(known, word)
		})
	})
	if l.open("latest_start") && len(fitting) == 1 {
		l.take("latest_start", fitting[0])
	}
}

// refuseDoubt stops at an ignored column that may be one that the table lacks.
func (l *layout) refuseDoubt(sample []row) {
	for _, key := range []string{"release", "deadline", "duration"} {
		doubtful := l.where(func(c column) bool { return l.mayHold(key, c, sample) })
		if !l.open(key) || len(doubtful) == 0 || key != "duration" && l.column("windows").found() {
			continue
		}
		meant := key
		if key != "duration" && doubtful[0].isLatestStart() {
			meant = "latest_start"
		}
		l.stop(l.line, "no column gives the %s, and %q may: give -column %s if it does, or -column %s= if none does",
			strings.ReplaceAll(meant, "_", " "), doubtful[0].heading, assignment(meant, doubtful[0]), key)
	}
}

func (l *layout) refuseForeignUnits() {
	for _, f := range fields {
		if c := l.column(f.key); c.foreign != "" && (f.kind == aTime || f.kind == aLength || f.kind == aRate) {
			l.stop(l.line, "%q is in %s, which cannot be converted exactly: write lengths in days or less, and times in UTC",
				c.heading, c.foreign)
		}
	}
}

// The keys of a quantity's columns begin with these.
const usesPrefix, flowsPrefix = "uses.", "flows."

// takeTies finds the columns that only count beside another, or that a limit names.
func (l *layout) takeTies(quantities []string) {
	named := func(key string, headings ...string) {
		found := l.where(func(c column) bool { return slices.ContainsFunc(headings, c.answersTo) })
		if len(found) > 0 && l.open(key) {
			l.take(key, found[0])
		}
	}
	if l.column("follows").found() {
		named("min_gap", "min_gap", "lag", "min lag")
		named("max_gap", "max_gap", "max lag")
	}
	if l.column("visits").found() {
		named("visits.least", "least")
		for _, gap := range []string{"min_gap", "max_gap"} {
			named("visits."+gap, gap)
			if l.column(gap).found() && !l.column("follows").found() {
				l.taken["visits."+gap] = l.column(gap)
				delete(l.taken, gap)
			}
		}
	}
	for _, name := range quantities {
		named(flowsPrefix+name, flowsPrefix+name, name+" flow", name+" rate", name+" per minute", name+" per second",
			name+" per hour")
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
	due := l.where(func(c column) bool { return c.hasWord([]string{"due"}) })
	switch {
	case !l.column("penalty").found() || l.column("due").found():
	case l.open("due") && len(due) > 0:
		l.take("due", due[0])
	default:
		l.stop(l.line, "a penalty is paid after a due time, and no column gives that: give -column due=HEADING")
	}
}

// assignment writes the value of -column as a shell needs it.
func assignment(key string, c column) string {
	if strings.Trim(strings.ToLower(c.heading), "abcdefghijklmnopqrstuvwxyz0123456789_") == "" {
		return key + "=" + c.heading
	}
	return "'" + key + "=" + strings.ReplaceAll(c.heading, "'", `'\''`) + "'"
}

func (l *layout) takeGiven() {
	all := slices.Clone(l.others) // one column may serve two keys, such as id and resource
	for _, key := range slices.Sorted(maps.Keys(l.options.Columns)) {
		heading := strings.TrimSpace(l.options.Columns[key])
		at := slices.IndexFunc(all, func(c column) bool { return c.heading == heading })
		if at < 0 {
			at = slices.IndexFunc(all, func(c column) bool { return c.answersTo(heading) })
		}
		switch {
		case !slices.Contains(allKeys, key) && !strings.HasPrefix(key, usesPrefix) &&
			!strings.HasPrefix(key, flowsPrefix):
			l.stop(0, "-column: %s", text.Unknown("key", key, allKeys, synonyms))
		case heading == "":
			l.taken[key] = column{index: -1}
		case at < 0:
			l.stop(l.line, "-column %s: there is no heading %q, only %s", key, text.Short(heading), headings(all))
		default:
			l.take(key, all[at])
		}
	}
}

func headings(columns []column) string {
	return strings.Join(mapped(columns[:min(len(columns), 20)], func(c column) string { return c.heading }), ", ")
}

func (l *layout) takeByRole(key string, sample []row) {
	fitting := l.where(func(c column) bool {
		strange := func(word string) bool {
			return !slices.Contains(roleWords[key], word) && !slices.Contains(neutralWords, word)
		}
		besideClock := count(sample, c, isDay) == len(sample) && len(l.where(func(other column) bool {
			return other.hasWord(roleWords[key]) && count(sample, other, isClock) > 0
		})) > 0
		return !besideClock && c.hasWord(roleWords[key]) && !slices.ContainsFunc(c.words, strange) &&
			l.mayHold(key, c, sample)
	})
	if l.open(key) && len(fitting) == 1 {
		l.take(key, fitting[0])
	}
}

// takeDay finds the days of a column of clock times, as "Start date" is to "Start time".
func (l *layout) takeDay(key, of string, sample []row) {
	days := l.where(func(c column) bool {
		return (c.hasWord(roleWords[of]) || c.name == "night" && key == "date") && count(sample, c, isDay) > 0
	})
	if l.open(key) && len(days) == 1 && count(sample, l.column(of), isClock) > 0 {
		l.take(key, days[0])
	}
}

func isClock(cell string) bool {
	s, ok := parseStamp(cell)
	return ok && s.kind == problem.Clock
}

func isDay(cell string) bool {
	s, ok := parseStamp(cell)
	return ok && s.kind == problem.Date && s.clock == 0
}

// mayHold reports whether a column that is not taken could be a key's.
func (l *layout) mayHold(key string, c column, sample []row) bool {
	stamps, numbers := count(sample, c, isStamp), count(sample, c, isNumber)
	switch {
	case key != "duration" && c.isLatestStart() && stamps+numbers > 0:
		return l.open("latest_start")
	case c.hasWord(measureWords) || stamps+numbers == 0 && key != "duration":
		return false
	case key == "duration":
		return (c.hasWord(lengthWords) || c.unit != 0 && c.hasWord(neutralWords)) && count(sample, c, isLength) > 0 &&
			!l.amidWindow(c, sample)
	case stamps > 0:
		return true
	case c.epoch != "" || l.nearOtherEnd(key, c, sample):
		return true
	case c.name == "stop" || c.name == "set": // which may also number the stops of a tour, or sets of tasks
		return key == "deadline" && l.follows(c, sample)
	}
	return c.hasWord(roleWords[key])
}

func count(sample []row, c column, test func(cell string) bool) (n int) {
	for _, r := range sample {
		if test(r.cell(c.index)) {
			n++
		}
	}
	return n
}

// follows reports whether a column of numbers stands right of the releases, and is never below them.
func (l *layout) follows(c column, sample []row) bool {
	release := l.column("release")
	return release.found() && c.index > release.index &&
		!slices.ContainsFunc(sample, func(r row) bool {
			return roughly(r.cell(c.index)) < roughly(r.cell(release.index))
		})
}

// nearOtherEnd reports whether a column holds counts from the same epoch as the window's other end.
func (l *layout) nearOtherEnd(key string, c column, sample []row) bool {
	other := map[string]string{"release": "deadline", "deadline": "release"}[key]
	return !slices.ContainsFunc(sample, func(r row) bool {
		end := roughly(l.cell(r, other))
		return !(end >= firstSerial && math.Abs(roughly(r.cell(c.index))-end) < end/100)
	})
}

// amidWindow reports whether a column holds moments inside the windows, such as a pass's highest point.
func (l *layout) amidWindow(c column, sample []row) bool {
	return l.nearOtherEnd("deadline", c, sample) || !slices.ContainsFunc(sample, func(r row) bool {
		at, ok := parseStamp(r.cell(c.index))
		from, _ := parseStamp(l.cell(r, "release"))
		until, _ := parseStamp(l.cell(r, "deadline"))
		return !ok || from.clock <= until.clock && (at.clock < from.clock || at.clock > until.clock)
	})
}
