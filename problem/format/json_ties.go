package format

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// The keys of JSON that state ties.

var ruleKeys = []string{"machines", "capacities", "limits", "links", "setups", "setup_rule", "setup_cost"}

// rule reads one of those.
func (r *jsonReader) rule(key string) {
	switch key {
	case "machines":
		r.machines()
	case "capacities":
		r.capacities()
	case "limits":
		r.list(key, r.complain, r.limit)
	case "links":
		r.list(key, r.complain, r.link)
	case "setup_rule":
		r.setupRule()
	case "setup_cost":
		r.setupCost()
	default:
		if r.draft.setupsLine = r.line(); r.decoder.PeekKind() == '{' {
			r.draft.families = r.changeovers()
		} else {
			r.matrix()
		}
	}
}

func (r *jsonReader) here() origin { return origin{r.source, r.line()} }

// members reads an object whose keys each have a reader. A null is the same as no key.
func (r *jsonReader) members(what string, complain complaint, readers map[string]func(key string)) (at origin, isObject bool) {
	isObject = r.object(what, complain, func(key string) {
		at = cmp.Or(at, r.here())
		switch read := readers[key]; {
		case key == "meta":
			r.skip()
		case read == nil:
			r.unknown(key, complain, slices.Sorted(maps.Keys(readers))...)
		case !r.null():
			read(key)
		}
	})
	return cmp.Or(at, r.here()), isObject
}

// words reads one name, or a list of them.
func (r *jsonReader) words(what string, complain complaint) (words []string) {
	read := func() {
		if words = append(words, r.word(what, complain)); words[len(words)-1] == "" {
			complain(what + " is empty")
		}
	}
	if r.decoder.PeekKind() == '[' {
		r.list(what, complain, read)
	} else if !r.null() {
		read()
	}
	return words
}

// machineList is words, of which there must be some.
func (r *jsonReader) machineList(what string, complain complaint) []string {
	listed, ids := r.decoder.PeekKind() == '[', r.words(what, complain)
	if listed && len(ids) == 0 {
		complain("the list of machines is empty: leave it out for any machine")
	}
	return distinct(ids)
}

func distinct(words []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(words, func(word string) bool {
		again := seen[word]
		seen[word] = true
		return again
	})
}

// count reads a whole number that is not negative.
func (r *jsonReader) count(what string, complain complaint) int64 {
	n := r.number(what, complain)
	if n.micro != 0 || n.whole < 0 {
		complain(what + " must be a whole number that is not negative")
	}
	return n.whole
}

// machine reads an entry of the list of machines.
func (r *jsonReader) machine() {
	d := r.draft
	if r.decoder.PeekKind() != '{' {
		id := r.word("each machine", r.complain)
		d.listMachine(r.here(), id)
		return
	}
	var id string
	first := len(d.closed)
	stretches := func(key string) {
		own := draftStretches{origin: r.here(), open: key == "open"}
		r.list(key, r.complain, func() {
			if w, ok := r.pair("stretch", r.complain); ok {
				own.list = append(own.list, w)
			}
			if d.stretches++; d.stretches > limit.Closed {
				r.stop(r.line(), "%v", limit.ErrClosed)
			}
		})
		d.closed = append(d.closed, own)
	}
	own := new(draftMachine)
	readers := r.machineReaders(own)
	readers["id"], readers["closed"], readers["open"] = func(key string) { id = r.word(key, r.complain) }, stretches, stretches
	at, _ := r.members("a machine", r.complain, readers)
	if own.origin, own.id = at, id; own.hasTerms() {
		d.terms = append(d.terms, own)
	}
	for k := first; k < len(d.closed); k++ {
		d.closed[k].machine = id
	}
	d.listMachine(at, id)
}

func (r *jsonReader) capacities() {
	r.draft.capacities = map[string]int64{}
	r.object("capacities", r.complain, func(name string) {
		r.draft.capacities[name] = r.count(fmt.Sprintf("the capacity of %q", text.Short(name)), r.complain)
	})
}

func (r *jsonReader) link() {
	var l draftLink
	at, isObject := r.members("a link", r.complain, map[string]func(string){
		"from": func(key string) { l.from = r.word(key, r.complain) },
		"to":   func(key string) { l.to = r.word(key, r.complain) },
		"min":  func(key string) { l.min = r.lag(key) },
		"max": func(key string) {
			if most := r.lag(key); most != huge {
				l.max = &most
			}
		},
	})
	if l.origin = at; l.from != "" && l.to != "" {
		r.draft.addLink(l)
	} else if isObject {
		r.fault(at.line, "a link needs from and to")
	}
}

// lag reads a length that may be negative.
func (r *jsonReader) lag(what string) number {
	w, negative := r.written(what, r.complain), false
	if w.text {
		w.cell, negative = strings.CutPrefix(w.cell, "-")
	}
	length := r.lengthOf(what, w, r.complain)
	if negative {
		return number{}.minus(length)
	}
	return length
}

func (r *jsonReader) limit() {
	var l draftLimit
	var least, most, initial *written
	word := func(into *string) func(string) { return func(key string) { *into = r.word(key, r.complain) } }
	at, isObject := r.members("a limit", r.complain, map[string]func(string){
		"of": word(&l.Of), "group": word(&l.Group), "machine": word(&l.Machine),
		"min":     func(key string) { least = new(r.written(key, r.complain)) },
		"max":     func(key string) { most = new(r.written(key, r.complain)) },
		"from":    func(key string) { l.from = new(r.time(key, r.complain)) },
		"penalty": func(key string) { l.penalty = new(r.number(key, r.complain)) },
		"every":   func(key string) { l.every = new(r.length(key, r.complain)) },
		"initial": func(key string) { initial = new(r.written(key, r.complain)) },
		"stock":   func(key string) { l.Stock = r.value(&field{key: key, kind: aTruth}, r.complain).truth },
		"per": func(key string) {
			for _, word := range r.words(key, r.complain) {
				if l.PerMachine, l.PerGroup = l.PerMachine || word == "machine", l.PerGroup || word == "group"; word != "machine" && word != "group" {
					r.complain(fmt.Sprintf("per must be machine, group or both, not %q; a period is given by every", text.Short(word)))
				}
			}
		},
	})
	l.origin, l.min, l.max = at, r.amount("min", l.Of, least), r.amount("max", l.Of, most)
	switch l.initial = r.amount("initial", l.Of, initial); {
	case !isObject:
	case l.initial != nil && l.initial.share:
		r.fault(at.line, "initial is a number, and no share")
	case l.Of == "":
		r.fault(at.line, "a limit needs of: count, time, or a quantity that tasks use")
	case l.every != nil && !(number{}).less(*l.every) && (r.settled || !r.textual):
		r.fault(at.line, "every must be above 0")
	case l.from != nil && l.every == nil:
		r.fault(at.line, "from says when a period begins, and needs every")
	}
	if r.draft.limits = append(r.draft.limits, l); len(r.draft.limits) > limit.Quotas {
		r.stop(at.line, "%v", limit.ErrQuotas)
	}
}

// amount reads a bound of a limit, once it is known what that is of.
func (r *jsonReader) amount(what, of string, w *written) *draftAmount {
	if w == nil {
		return nil
	}
	cell, share := strings.CutSuffix(w.cell, "%")
	if of == problem.Time && !share {
		return &draftAmount{number: r.lengthOf(what, *w, r.complain)}
	}
	n, _, ok := parseNumber(strings.TrimSpace(cell))
	if !ok {
		r.complain(fmt.Sprintf("%s %q is neither a number nor a share such as 70%%", what, text.Short(w.cell)))
	} else if of == problem.Count && !share && n.micro != 0 {
		r.complain(what + " of a count must be a whole number")
	}
	return &draftAmount{n, share}
}

// terms reads a key that a task and a window both may have, and reports whether it is one.
func (r *jsonReader) terms(key string, into *draftTerms, complain complaint) bool {
	switch {
	case key == "prize" && r.decoder.PeekKind() == '[':
		into.curve = r.curve(complain)
	case key != "with" && key != "machine" && key != "resources" && key != "uses":
		return false
	case r.null():
	case key == "machine":
		into.machines = r.machineList("a window's machine", complain)
	case key == "with":
		into.with = append([]string{}, r.words(key, complain)...)
	case key == "uses":
		into.uses = map[string]number{}
		r.object(key, complain, func(name string) { into.uses[name] = r.number("the amount of "+text.Short(name), complain) })
	default:
		into.resources = append([]draftResource{}, into.resources...)
		r.list(key, complain, func() {
			if into.resources = append(into.resources, r.resource(complain)); len(into.resources) > limit.Resources {
				r.stop(r.line(), "%v", limit.ErrResources)
			}
		})
	}
	return true
}

// resource reads one, or just its name.
func (r *jsonReader) resource(complain complaint) (held draftResource) {
	isObject := true
	if r.decoder.PeekKind() == '"' {
		held.name = r.word("a resource", complain)
	} else {
		_, isObject = r.members("resource", complain, map[string]func(string){
			"name":   func(string) { held.name = r.word("the resource's name", complain) },
			"before": func(key string) { held.before = r.length(key, complain) },
			"after":  func(key string) { held.after = r.length(key, complain) },
			"amount": func(key string) {
				if held.amount = r.count(key, complain); held.amount == 0 {
					complain("amount must be at least 1: leave out a resource that is not held")
				}
			},
		})
	}
	if isObject && held.name == "" {
		complain("the resource has no name")
	}
	return held
}

// visits reads them, or just their count.
func (r *jsonReader) visits(task *draftTask, complain complaint) {
	count := func(key string) func(string) {
		return func(what string) { task.values[key] = value{number: number{whole: r.count(what, complain)}} }
	}
	gap := func(key string) { task.values["visits."+key] = value{number: r.length(key, complain)} }
	if r.decoder.PeekKind() == '0' {
		count("visits")("visits")
	} else if _, isObject := r.members("visits", complain, map[string]func(string){"count": count("visits"), "least": count("visits.least"), "min_gap": gap, "max_gap": gap}); isObject && !task.has("visits") {
		complain("visits need a count")
	}
}
