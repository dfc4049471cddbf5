package format

import (
	"bytes"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A site is a line of an OPTW file, in millionths.
type site struct {
	line                              int
	id                                string
	x, y, service, prize, open, close int64
}

func (r *reader) readOPTW(data []byte) {
	sites := r.readSites(data)
	if r.failed() {
		r.stopped = true
		return
	}
	places := 1
	for _, s := range sites {
		if s.x%million != 0 || s.y%million != 0 {
			places = 2
		}
	}
	if given := r.options.OPTWDecimals; given != nil {
		if places = *given; places < 0 || places > 6 {
			r.stop(0, "-optw-decimals must be from 0 to 6")
			return
		}
	}
	depot := sites[0]
	r.Setups = &setups{origin: r.origin, samples: [2]*value{{origin: r.origin, cell: "1"}}}
	for _, s := range sites[1:] {
		at := object{origin: origin{r.source, s.line}}
		of := func(micros int64) *value {
			return &value{origin: at.origin, cell: problem.Units{TimeDecimals: 6}.Length(micros)}
		}
		t := task{ID: word(s.id), terms: terms{object: at, Duration: of(s.service), Prize: &curve{level: of(s.prize)}}}
		home := travel(depot, s, places)
		if release, deadline := max(s.open, home), min(s.close+s.service, depot.close-home); release <= deadline {
			t.Windows = []window{{terms{object: at, Release: of(release), Deadline: of(deadline)}}}
		}
		r.Tasks = append(r.Tasks, t)
		r.Setups.matrix = append(r.Setups.matrix, mapped(sites[1:], func(other site) setup {
			micros := travel(s, other, places)
			return setup{whole: micros / million, micro: int32(micros % million)}
		}))
	}
}

func (r *reader) readSites(data []byte) []site {
	var sites []site
	count, line, seen := 0, 0, 0
	for content := range bytes.Lines(data) {
		line++
		if len(content) > maxLine {
			r.stop(line, "the line is past the limit of 1 MB")
		}
		if r.stopped {
			return nil
		}
		fields := strings.Fields(string(content))
		if len(fields) == 0 {
			continue
		}
		seen++
		switch {
		case seen == 1:
			var err error
			if count, err = strconv.Atoi(append(fields, "", "")[2]); err != nil || count < 0 {
				r.stop(line, "the third number must be the count of sites")
			} else if count > limit.MatrixTasks {
				r.stop(line, "%v", limit.ErrMatrix)
			}
		case seen == 2:
		case len(sites) > count:
			r.stop(line, "there are more than the %d sites that the first line counts", count)
		default:
			sites = append(sites, r.readSite(line, fields))
		}
	}
	if len(sites) <= count {
		r.stop(line, "the file ends after %d of the %d sites that the first line counts", max(len(sites)-1, 0), count)
	}
	return sites
}

func (r *reader) readSite(line int, fields []string) site {
	s := site{line: line, id: fields[0]}
	if len(fields) < 7 {
		r.fault(line, "a site needs id, x, y, service, prize, open and close, but this line has %d fields", len(fields))
		return s
	}
	// Where the fields in the middle say how many they are, a line that was cut short shows.
	if listed, err := strconv.Atoi(fields[6]); err == nil && len(fields) > 8 && listed > 0 && listed < 100 &&
		len(fields) == 8+listed {
		r.fault(line, "the line lacks a field (task %q)", text.Short(s.id))
	}
	values := slices.Concat(fields[1:5], fields[len(fields)-2:])
	for i, target := range []*int64{&s.x, &s.y, &s.service, &s.prize, &s.open, &s.close} {
		n, rounded, ok := parseNumber(values[i])
		if !ok || rounded && !r.options.Round || n.whole > 1e9 || n.whole < -1e9 {
			r.fault(line, "%q is not a number within the limits of 10^9 and 6 decimals (task %q)",
				text.Short(values[i]), text.Short(s.id))
		}
		*target = n.scaled(6)
	}
	return s
}

// travel returns the distance of two sites, truncated exactly to the given places.
func travel(a, b site, places int) int64 {
	step := powers[6-places]
	steps := math.Hypot(float64(a.x-b.x), float64(a.y-b.y)) / float64(step)
	if math.Abs(steps-math.Round(steps)) > 1e-12*steps {
		return int64(steps) * step
	}
	dx, dy := big.NewInt(a.x-b.x), big.NewInt(a.y-b.y)
	return dx.Sqrt(dx.Add(dx.Mul(dx, dx), dy.Mul(dy, dy))).Int64() / step * step
}
