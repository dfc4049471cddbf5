package format

import (
	"fmt"
	"maps"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// The keys of JSON that state curves, and setups by family.

func (r *jsonReader) curve(complain complaint) (points []draftPoint) {
	r.list("prize", complain, func() {
		var p draftPoint
		count := 0
		r.list("each point of a curve", complain, func() {
			if count++; count == 1 {
				p.start = r.time("the start of a point", complain)
			} else {
				p.prize = r.number("the prize of a point", complain)
			}
		})
		if points = append(points, p); count != 2 {
			complain(fmt.Sprintf("a point of a curve must be [start, prize], not %d values", count))
		} else if len(points) > limit.Points {
			r.stop(r.line(), "past the limit of 1,000 points a curve")
		}
	})
	if len(points) == 0 {
		complain("the curve of prizes has no point")
	}
	return points
}

func (r *jsonReader) changeovers() changeovers {
	setups := changeovers{}
	r.object("setups", r.complain, func(from string) {
		if setups[from] = map[string]number{}; len(setups) > limit.Families {
			r.stop(r.line(), "%v", limit.ErrFamilies)
		}
		r.object(fmt.Sprintf("the setups from %q", text.Short(from)), r.complain, func(to string) {
			if r.null() {
				return
			}
			setup := r.length("each of the setups", r.complain)
			if setups[from][to] = setup; setup.less(number{}) {
				r.complain(fmt.Sprintf("the setup from %q to %q is negative", text.Short(from), text.Short(to)))
			}
		})
	})
	return setups
}

func (r *jsonReader) setupRule() {
	word, words := r.word("setup_rule", r.complain), []string{problem.Pairs.String(), problem.Next.String(), problem.NextAfterRelease.String()}
	if k := slices.Index(words, word); k >= 0 {
		r.draft.setupRule = problem.SetupRule(k)
	} else {
		r.complain(fmt.Sprintf("setup_rule must be pairs, next or next-after-release, not %q", text.Short(word)))
	}
}

func (r *jsonReader) setupCost() {
	if r.draft.setupCost = r.number("setup_cost", r.complain); r.draft.setupCost.less(number{}) {
		r.complain("setup_cost is negative")
	}
}

// machineReaders returns those of the keys that give a machine its terms.
func (r *jsonReader) machineReaders(m *draftMachine) map[string]func(string) {
	return map[string]func(string){
		"setups":   func(string) { m.setups = r.changeovers() },
		"from":     func(key string) { m.from = r.terminus(key) },
		"to":       func(key string) { m.to = r.terminus(key) },
		"release":  func(key string) { m.release = new(r.time(key, r.complain)) },
		"deadline": func(key string) { m.deadline = new(r.time(key, r.complain)) },
	}
}

func (m *draftMachine) hasTerms() bool {
	return m.setups != nil || m.from.family+m.to.family != "" || m.from.place != nil || m.to.place != nil || m.release != nil || m.deadline != nil
}

func (r *jsonReader) terminus(what string) (t terminus) {
	if r.decoder.PeekKind() != '{' {
		return terminus{family: r.word(what, r.complain)}
	}
	t.place = map[string]float64{}
	read := func(key string) { t.place[key] = roughly(r.written(key, r.complain).cell) }
	r.members(what, r.complain, map[string]func(string){"x": read, "y": read, "lat": read, "lon": read})
	if keys := slices.Sorted(maps.Keys(t.place)); !slices.Equal(keys, []string{"x", "y"}) && !slices.Equal(keys, []string{"lat", "lon"}) {
		r.complain("a place has x and y, or lat and lon")
	}
	for key, value := range t.place {
		if !(max(value, -value) <= map[string]float64{"lat": 90, "lon": 360, "x": 1e15, "y": 1e15}[key]) {
			r.complain(key + " is no number, or out of range")
		}
	}
	return t
}
