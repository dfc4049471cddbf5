package format

import (
	"cmp"
	"maps"
	"slices"

	"prizecut/problem"
)

// A rulesFile gives a table the instance's own keys.
type rulesFile struct {
	*source
	data []byte // as JSON

	// What it names, which bears on how the table is read.
	quantities []string
	names      map[string]bool // of machines and resources
	limited    bool
}

func loadRules(options Options) (*rulesFile, error) {
	f := &rulesFile{names: map[string]bool{}}
	if options.Rules == "" {
		return f, nil
	}
	data, name, err := load(options.Rules)
	if err != nil {
		return nil, err
	}
	f.source = newSource(name, options)
	if format, data := f.open(data, ""); f.failed() {
		return nil, f.err()
	} else if format == "json" {
		f.data = standardJSON(data)
	} else if f.data = f.yamlAsJSON(data); f.failed() {
		return nil, f.err()
	}
	glance := newDraft(name, Options{})
	f.read(glance, newSource(name, Options{}), newTimes(newCells(glance.source, table{})), false)
	for _, l := range glance.limits {
		if f.limited = true; l.Of != problem.Count && l.Of != problem.Time {
			f.quantities = append(f.quantities, l.Of)
		}
	}
	for _, name := range slices.AppendSeq(glance.machines, maps.Keys(glance.capacities)) {
		f.names[name] = true
	}
	return f, nil
}

func (f *rulesFile) read(d *draft, s *source, t *times, settled bool) {
	r := &jsonReader{tokens: newTokens(s, f.data), draft: d, times: t, settled: settled}
	given := map[string]bool{"machines": d.machinesLine > 0, "capacities": d.capacities != nil, "setups": d.setups != nil || d.families != nil,
		"setup_rule": d.setupRule != problem.Pairs, "setup_cost": d.setupCost != number{}}
	r.object("the rules", r.complain, func(key string) {
		switch {
		case key == "meta" || key == "$schema":
			r.skip()
		case !slices.Contains(ruleKeys, key):
			r.unknown(key, r.complain, ruleKeys...)
		case given[key]:
			r.complain("the instance has " + key + " of its own")
			r.skip()
		case !r.null():
			r.rule(key)
		}
	})
	r.end()
}

// apply reads the rules into a draft, with times and lengths as that has them.
func (f *rulesFile) apply(d *draft) error {
	t := *cmp.Or(d.times, newTimes(newCells(d.source, table{})))
	own := *t.cells
	own.source, own.decimal, own.converted, t.cells = f.source, '.', false, &own
	if f.read(d, f.source, &t, true); own.converted && (d.unitless || d.assumed == "") {
		f.warn(0, "lengths have units here, and the instance's have none: those are read as %s; -length-unit says otherwise", own.base)
	}
	return f.err()
}
