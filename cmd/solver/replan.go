package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"

	"prizecut/internal/config"
	"prizecut/internal/util/text"
	"prizecut/problem"
	"prizecut/problem/format"
	"prizecut/report"
	"prizecut/solver"
)

// replanning holds the flags for planning again.
type replanning struct {
	start, now, stay string
	keep, redo       []string
}

func (r *replanning) flags(set *config.Set) {
	set.PathVar(&r.start, "start", "begin from the schedule in this result `file`, keeping what still fits")
	set.StringVar(&r.now, "now", "",
		"with -start: pin the runs that start before this `time`, and start no other before it")
	set.ListVar(&r.keep, "keep", "with -start: pin the runs of the task with this `id`; it may repeat")
	set.ListVar(&r.redo, "redo", "with -now: free the task with this `id` although it has begun; it may repeat")
	set.StringVar(&r.stay, "stay", "", "with -start: the extra `prize` of a run that keeps its machine and its start")
}

// check refuses wrong usage, and makes room for the decimals of -stay.
func (r *replanning) check(read *format.Options) error {
	if r.start == "" && (r.stay != "" || len(r.keep) > 0) {
		return usagef("-keep and -stay need the earlier plan as -start")
	}
	if len(r.redo) > 0 && (r.start == "" || r.now == "") {
		return usagef("-redo needs -start and -now")
	}
	for ; r.stay != ""; read.PrizeDecimals++ {
		if _, whole := scalePrize(r.stay, read.PrizeDecimals); whole {
			break
		} else if read.PrizeDecimals == 6 {
			return usagef("-stay %s: give a prize that is not negative, with at most 6 decimal places",
				text.Short(r.stay))
		}
	}
	return nil
}

func scalePrize(written string, decimals int) (prize int64, whole bool) {
	if _, err := strconv.ParseFloat(written, 64); err != nil { // which also keeps its exponent small
		return 0, false
	}
	exact, ok := new(big.Rat).SetString(written)
	if !ok || exact.Sign() < 0 || !exact.Mul(exact, big.NewRat(int64(math.Pow10(decimals)), 1)).IsInt() {
		return 0, false
	}
	return exact.Num().Int64(), exact.Num().IsInt64()
}

// apply reads the start plan into a report, if there is one, and fills in the options.
func (r *replanning) apply(into *report.Report, read format.Options, options *solver.Options) error {
	if r.start+r.now == "" {
		return nil
	}
	read.Now = r.now
	plan, err := format.ReadPlan(r.start, into.Instance, read)
	if err != nil {
		return err
	}
	in := plan.Instance
	into.Instance, options.Now = in, plan.Now
	if r.start != "" {
		into.Earlier, options.Start, options.StartBreaks = plan, plan.Schedule(), plan.Breaks
	}
	if options.Keep, err = findTasks(in, r.keep); err != nil {
		return fmt.Errorf("-keep: %w", err)
	}
	into.Now, into.Keep = options.Now, options.Keep
	if options.Redo, err = findTasks(in, r.redo); err != nil {
		return fmt.Errorf("-redo: %w", err)
	}
	if r.stay != "" {
		var fits bool
		if options.Stay, fits = scalePrize(r.stay, in.Units.PrizeDecimals); !fits {
			return fmt.Errorf("-stay %s is too large", text.Short(r.stay))
		}
	}
	return nil
}

func findTasks(in *problem.Instance, ids []string) (tasks []int, err error) {
	for _, id := range ids {
		task, err := findTask(in, id)
		if err != nil {
			return nil, err
		}
		tasks = append(tasks, task)
	}
	return tasks, nil
}

func findTask(in *problem.Instance, id string) (int, error) {
	index := in.Index()
	if task, known := index[id]; known {
		return task, nil
	}
	return -1, errors.New(text.Unknown("task", id, slices.Sorted(maps.Keys(index))))
}
