package main

import (
	"errors"
	"strconv"
	"time"

	"prizecut/internal/config"
	"prizecut/internal/util/limit"
	"prizecut/onnx"
	"prizecut/problem/format"
	"prizecut/solver"
)

func (a *app) readFlags(set *config.Set) *format.Options {
	o := &format.Options{Listener: a, Columns: map[string]string{}}
	set.ChoiceVar(&o.Format, "format", "the input's format, where its content misleads", "json", "yaml", "csv", "tsv",
		"ecsv", "xlsx", "optw", "oas")
	set.PathVar(&o.Setups, "setups",
		"a `table` of setups: a labelled matrix, or rows of from, to and setup, by task or by family")
	set.PathVar(&o.Rules, "rules",
		"a JSON or YAML `file` with machines, capacities, limits, links or setups for a table")
	set.StringVar(&o.Encoding, "encoding", "",
		"the `name` of the text's encoding, if it is not UTF-8, such as windows-1252")
	set.ChoiceVar(&o.Decimal, "decimal", "a table's decimal mark", "point", "comma")
	set.ChoiceVar(&o.DateOrder, "date-order", "how to read a date such as 03/04/2027", "dmy", "mdy", "ymd")
	set.StringVar(&o.Sheet, "sheet", "", "the `name` of the workbook's sheet to read")
	set.ChoiceVar(&o.Hidden, "hidden", "what to do with the hidden rows of a workbook", "read", "skip")
	set.BoolVar(&o.Round, "round", false, "round numbers to 6 decimal places, in place of refusing longer ones")
	set.PairsVar(o.Columns, "column",
		"which column of a table is which, as `KEY=HEADING`; it may repeat, and KEY= says that none is")
	set.ChoiceVar(&o.Times, "times", "what times that are numbers count", "numbers", "excel", "mjd", "jd", "unix",
		"unix-ms", "unix-us", "unix-ns")
	set.ChoiceVar(&o.LengthUnit, "length-unit", "the unit of lengths that name none, or how to read 10:31", "ms", "s",
		"min", "h", "d", "mm:ss", "hh:mm")
	set.StringVar(&o.DayStart, "day-start", "", "clock times before this `time`, such as 12:00, are the next day's")
	set.StringVar(&o.Speed, "speed", "",
		"turn the columns x and y, or lat and lon, into setups at this `speed`: 1.5 or 50km/h")
	set.Func("machines", "give a file without machines this `count` of like ones", func(value string) (err error) {
		if o.Machines, err = strconv.Atoi(value); err != nil || o.Machines < 1 || o.Machines > limit.Machines {
			return errors.New("give a number from 1 to the limit of 1,000 machines")
		}
		return nil
	})
	set.Func("timezone", "the `zone` of dates without an offset: UTC, Europe/Vienna or +02:00",
		func(name string) (err error) {
			if at, notOffset := time.Parse("-07:00", name); notOffset == nil {
				_, offset := at.Zone()
				o.Zone = time.FixedZone(name, offset)
			} else {
				o.Zone, err = time.LoadLocation(name)
			}
			return err
		})
	set.Func("optw-decimals", "truncate OPTW travel to this many `places` (default 1 for whole coordinates, else 2)",
		func(value string) error {
			places, err := strconv.Atoi(value)
			if o.OPTWDecimals = &places; err != nil || places < 0 || places > 6 {
				return errors.New("give a number from 0 to 6")
			}
			return nil
		})
	return o
}

func libraryFlags(set *config.Set, o *solver.Options) {
	set.PathVar(&o.HiGHSLibrary, "highs-lib", "the `path` of your own HiGHS library")
	set.PathVar(&o.ONNXRuntimeLibrary, "onnxruntime-lib", "the `path` of your own onnxruntime library")
}

func isModelFile(name string) bool { return !onnx.BuiltIn(name) }

// resolveModel resolves a model that a section of the file names.
func resolveModel(set *config.Set, name string) string {
	if isModelFile(name) {
		return set.Resolve(name)
	}
	return name
}

// solverFlags returns a function that gives the options, once the flags are filled.
func (a *app) solverFlags(set *config.Set) func() (solver.Options, error) {
	o := solver.Options{Search: "tree", Strengthen: "gnn", Subproblem: "bnb", Network: "adaptive", Notify: a.warn}
	set.ChoiceVar(&o.Method, "method", "the method (default auto, or benders with -search loop)", "auto", "benders",
		"sweep")
	set.ChoiceVar(&o.Search, "search", "Benders' search; loop is the paper's", "tree", "loop")
	set.ChoiceVar(&o.Strengthen, "strengthen", "how Benders strengthens cuts", "gnn", "hooker", "random", "sorted",
		"marco")
	set.ChoiceVar(&o.Subproblem, "subproblem", "Benders' subproblem solver", "bnb", "mip")
	set.ChoiceVar(&o.Network, "network", "when the tree asks the network", "adaptive", "always")
	set.NameOrPathVar(&o.Model, "model",
		"general, n10, n15, n20, n25 or an ONNX `file` (default general, or under the loop by task count)", isModelFile)
	set.TimeVar(&o.TimeLimit, "time-limit", "stop each instance after this `time`: 10s, 2m or bare seconds")
	set.Float64Var(&o.WorkLimit, "work-limit", 0,
		"stop after about so many `seconds`' worth of counted work; on one thread the result then repeats")
	set.SizeVar(&o.MemoryLimit, "memory-limit", "give up the proof rather than pass this `size` (default 2GB)")
	set.Float64Var(&o.Gap, "gap", 0, "stop at this relative gap, such as 0.01")
	set.IntVar(&o.Threads, "threads", 0, "how many threads to use (default all cores)")
	set.Uint64Var(&o.Seed, "seed", 1, "the seed of all random choices")
	set.ListVar(&o.Without, "without", "switch off the engine or technique of this `name`; it may repeat")
	libraryFlags(set, &o)
	var rules []struct {
		MaxTasks int `mapstructure:"max-tasks"`
		Model    string
	}
	set.Section("models", &rules)
	return func() (solver.Options, error) {
		for _, rule := range rules {
			rule.Model = resolveModel(set, rule.Model)
			o.Models = append(o.Models, solver.ModelRule(rule))
		}
		return o, o.Validate()
	}
}
