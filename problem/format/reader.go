package format

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A reader turns the files of one instance into a document, reads its values, and builds the instance.
type reader struct {
	*source
	document
	inventory
	conventions
	units     problem.Units
	rateTicks int64 // the time that the instance's rates are for
	places    problem.Map

	side   rules   // those of -rules
	listed bool    // a file lists the machines
	layout *layout // of a table, or nil
}

func parse(data []byte, name string, options Options) (*problem.Instance, error) {
	r := &reader{source: newSource(name, options)}
	r.Name, r.origin = word(strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))), origin{r.source, 0}
	var in *problem.Instance
	for _, step := range []func(){
		r.checkOptions, r.loadRules, func() { r.readMain(data) }, r.addRules, r.settleMachines, r.loadSetups,
		r.readValues,
		func() { in = r.build() },
	} {
		if !r.stopped {
			step()
		}
	}
	if !r.failed() {
		r.locate(in.DoubtNames(r.layout != nil && !r.layout.chosen("id"), !r.listed))
	}
	if r.failed() {
		return nil, r.err()
	}
	r.sumUp(in)
	return in, nil
}

func (r *reader) checkOptions() {
	check := func(flag, given, choices string) {
		if given != "" && !slices.Contains(strings.Fields(choices), given) {
			r.stop(0, "%s", text.Unknown(flag, given, strings.Fields(choices)))
		}
	}
	check("format", r.options.Format, "json yaml csv tsv ecsv xlsx optw oas")
	check("-decimal", r.options.Decimal, "point comma")
	check("-date-order", r.options.DateOrder, "dmy mdy ymd")
	check("-hidden", r.options.Hidden, "read skip")
	check("-length-unit", r.options.LengthUnit, "ms s min h d mm:ss hh:mm")
	check("-times", r.options.Times, "numbers excel mjd jd unix unix-ms unix-us unix-ns")
}

func (r *reader) readMain(data []byte) {
	switch format, data := r.open(data, r.options.Format); {
	case r.stopped:
	case format == "json":
		r.readJSON(data)
	case format == "yaml":
		r.readJSON(r.yamlAsJSON(data))
	case format == "optw":
		r.readOPTW(data)
	case format == "oas":
		r.readOAS(data)
	case format == "ecsv":
		r.readECSV(data)
	default:
		r.openTable(format, data, wantedHeader, func(t table) { r.readTable(t.withUnits()) }, r.headerTests()...)
	}
	r.stopped = r.stopped || r.layout == nil && r.failed()
	if !r.stopped && r.layout == nil && len(r.options.Columns) > 0 {
		r.warn(0, "-column is ignored, as this is not a table")
	}
}

// loadRules comes first, as the names in the rules bear on how a table is read.
func (r *reader) loadRules() {
	if r.options.Rules == "" {
		return
	}
	file, format, data := r.beside(r.options.Rules)
	if format != "json" && !r.stopped {
		data = file.yamlAsJSON(data)
	}
	if !r.stopped && (node{Value: data}).Kind() != '{' {
		file.stop(0, "the rules must be JSON or YAML, with keys such as machines, limits and links")
	}
	if !r.stopped {
		file.newJSON(data).decode(&r.side)
	}
}

func (r *reader) addRules() {
	side := &r.side
	clash := func(key string, both bool) {
		if both {
			side.stop("the instance has %s of its own", key)
		}
	}
	clash("machines", r.Machines != nil && side.Machines != nil)
	clash("capacities", r.Capacities != nil && side.Capacities != nil)
	clash("setups", r.Setups != nil && side.Setups != nil)
	clash("setup_rule", r.SetupRule != nil && side.SetupRule != nil)
	clash("setup_cost", r.SetupCost != nil && side.SetupCost != nil)
	clash("setup_costs", r.SetupCosts != nil && side.SetupCosts != nil)
	clash("makespan_cost", r.MakespanCost != nil && side.MakespanCost != nil)
	clash("slew", r.Slew != nil && side.Slew != nil)
	if side.Machines != nil {
		r.Machines = side.Machines
	}
	if side.Capacities != nil {
		r.Capacities = side.Capacities
	}
	r.Limits, r.Links = append(r.Limits, side.Limits...), append(r.Links, side.Links...)
	r.Setups, r.SetupRule = cmp.Or(r.Setups, side.Setups), cmp.Or(r.SetupRule, side.SetupRule)
	r.SetupCost, r.SetupCosts = cmp.Or(r.SetupCost, side.SetupCost), cmp.Or(r.SetupCosts, side.SetupCosts)
	r.MakespanCost, r.Slew = cmp.Or(r.MakespanCost, side.MakespanCost), cmp.Or(r.Slew, side.Slew)
	r.Timezone = cmp.Or(r.Timezone, side.Timezone)
}

// takeTimezone makes the instance's own zone that of all files, unless the options have one.
func (r *reader) takeTimezone() {
	if r.Timezone == nil || r.options.Zone != nil {
		return
	}
	zone, _ := cutZone(r.Timezone.cell)
	if zone == nil {
		r.Timezone.stop("timezone %q is unknown: write one such as Europe/Vienna or +02:00",
			text.Short(r.Timezone.cell))
	}
	r.options.Zone = zone
	if r.side.file != nil {
		r.side.file.options.Zone = zone
	}
}

// readValues gives each value its number.
func (r *reader) readValues() {
	r.misshapen = func(point []*value, format string, args ...any) {
		append(point, &value{origin: r.origin})[0].stop(format, args...)
	}
	r.addDocument(&r.document)
	r.takeTimezone()
	if r.stopped {
		return
	}
	for _, values := range r.values {
		for _, v := range values {
			v.file.observe(v.cell)
		}
	}
	r.readTimes()
	r.placeInDays()
	r.readLengths()
	for _, v := range slices.Concat(r.values[aRate], r.values[aFlow]) {
		r.takeRateUnit(v)
	}
	for k := aPrize; k <= aNumber; k++ {
		for _, v := range r.values[k] {
			err := v.readNumber()
			if err == nil && k == aCount && (v.micro != 0 || v.whole < 0) {
				err = errors.New("must be a whole number that is not negative")
			}
			v.complain(err)
		}
	}
}

// locate records the faults of validation, each at its line.
func (r *reader) locate(err error) {
	ofTask, isOfTask := errors.AsType[*problem.TaskError](err)
	ofRule, isOfRule := errors.AsType[*problem.RuleError](err)
	joined, several := err.(interface{ Unwrap() []error })
	switch {
	case several:
		for _, each := range joined.Unwrap() {
			r.locate(each)
		}
	case isOfTask:
		r.Tasks[ofTask.Task].fault("%v", err)
	case isOfRule && ofRule.Key == "links":
		r.Links[ofRule.Index].fault("%v", err)
	case isOfRule:
		r.Limits[ofRule.Index].fault("%v", err)
	case err != nil:
		r.fault(0, "%v", err)
	}
}
