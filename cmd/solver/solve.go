package main

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime/debug"
	"strings"
	"time"

	"prizecut/internal/config"
	"prizecut/internal/util/notice"
	"prizecut/problem"
	"prizecut/problem/format"
	"prizecut/report"
	"prizecut/solver"
)

const solveHelp = `solver chooses and times tasks on one machine or several for the highest prize, and proves it.

Usage:
  solver [flags] FILE...       solve JSON, YAML, CSV, TSV, ECSV, xlsx, OPTW or OAS files; - is standard input
  solver -config run.yaml      the same, with the settings in a file
  solver verify | read | generate | setup | collect | experiment     each has its own -help

Examples:
  solver passes.csv -setups slews.csv -out plan.html     solve a sheet, and draw the schedule
  solver passes.csv -column machine=station -out a.ics   plan several stations, into a calendar
  solver passes.csv -explain                             say why each other task is left out
  solver passes.csv -start yesterday.json                begin from an earlier result
  solver targets.csv -rules quotas.yaml                  add limits, links and closed times
  solver -time-limit 10s -json jobs/*.json               one line of JSON for each instance

Flags override PRIZECUT_* variables (PRIZECUT_TIME_LIMIT=10s), which override the file.
`

// A solving is the main command with its settings.
type solving struct {
	*app
	read          *format.Options
	options       solver.Options
	json, explain bool
	logSchedules  bool
	explainCost   string
	calendar      string
	again         replanning
	out           outputs
}

func (a *app) solve(set *config.Set) func(context.Context) error {
	s := &solving{app: a, read: a.readFlags(set)}
	options := a.solverFlags(set)
	set.BoolVar(&s.json, "json", false, "print one line of JSON for each instance, in place of a table")
	set.PathsVar((*[]string)(&s.out), "out",
		"also write the result to this `file`: .json, .csv, .html or .ics; it may repeat")
	set.StringVar(&s.calendar, "calendar", "",
		"the `name` that a calendar's UIDs are made from (default the start plan's, or the file's path)")
	s.again.flags(set)
	set.BoolVar(&s.explain, "explain", false, "say of each task left out what blocks it")
	set.StringVar(&s.explainCost, "explain-cost", "",
		"say how much prize is lost by forcing in the task with this `id`")
	set.BoolVar(&s.logSchedules, "log-schedules", false,
		"with -attached: log each better schedule, as the JSON of a result")
	showVersion := false
	set.BoolFunc("version", "print the version", func(value string) error {
		showVersion = value == "true" // and not, say, a PRIZECUT_VERSION=1.2 meant for something else
		return nil
	})
	return func(ctx context.Context) (err error) {
		if showVersion {
			return a.printf("prizecut %s\n", version)
		}
		if s.options, err = options(); err != nil {
			return usageError{err}
		}
		if len(set.Files) > 1 && s.calendar != "" {
			return usagef("-calendar names one plan, and there are %d instances", len(set.Files))
		}
		if len(set.Files) == 0 {
			return usagef("no instance: name a file, or a configuration with -config")
		}
		if err := cmp.Or(s.again.check(s.read), s.out.check(set.Files, s.read.Setups, s.read.Rules)); err != nil {
			return err
		}
		if err := s.out.probe(); err != nil {
			return err
		}
		tuneCollector()
		return s.all(ctx, set.Files)
	}
}

// all solves each file. One that fails does not hold up the others.
func (s *solving) all(ctx context.Context, files []string) error {
	var reports []report.Report
	var failure error
	bar := newBar(len(files))
	for i, path := range files {
		prefix := ""
		if len(files) > 1 && s.screen.live {
			prefix = bar(i) + "  "
		}
		r, err := s.one(ctx, path, prefix)
		if err != nil {
			s.fail(err)
			failure = errReported
		}
		if r.Result != nil {
			if len(s.out) > 0 {
				reports = append(reports, r)
			}
			if err := s.print(r); err != nil {
				return errors.Join(err, s.out.write(reports, len(files)))
			}
		}
		if ctx.Err() != nil {
			break
		}
	}
	if err := s.out.write(reports, len(files)); err != nil {
		s.fail(err)
		return errReported
	}
	return failure
}

// one solves a file. If only an explanation fails, the report still holds the result.
func (s *solving) one(ctx context.Context, path, prefix string) (r report.Report, err error) {
	options, forced := s.options, -1
	debug.SetMemoryLimit(math.MaxInt64)
	if r.Instance, err = interruptible(ctx, func() (*problem.Instance, error) {
		return format.ReadFile(path, *s.read)
	}); err != nil {
		return r, err
	}
	limitMemory(cmp.Or(options.MemoryLimit, 2<<30))
	s.log.Debug().Str("file", path).Int("tasks", len(r.Instance.Tasks)).Msg("read")
	if s.out.has(".ics") && r.Instance.Units.Kind != problem.Date {
		return r, notice.Notice{File: path,
			Text: "a calendar needs dates, and the times here are none: write them as dates, add a column of dates, or give -times"}
	}
	r.Plan = cmp.Or(s.calendar, planID(path, r.Instance))
	if err := s.again.apply(&r, *s.read, &options); err != nil {
		return r, err
	}
	if s.explainCost != "" {
		if forced, err = findTask(r.Instance, s.explainCost); err != nil {
			return r, notice.Notice{File: path, Text: "-explain-cost: " + err.Error()}
		}
	}

	var stop func()
	options.Progress, stop = s.follow(prefix, r.Instance)
	defer stop()
	if s.logSchedules && s.attached {
		options.OnSchedule = s.scheduleLogger(r)
	}
	r.Result, err = solver.Solve(ctx, r.Instance, options)
	if err == nil {
		defer s.logEngines(r.Result)
	}
	if err == nil && forced >= 0 {
		r.Forced, err = force(ctx, r, forced, options)
	}
	if err == nil && s.explain && r.Result.HasSchedule() {
		r.Omissions, err = solver.Explain(ctx, r.Instance, r.Result.Schedule, options)
	}
	if err == nil {
		return r, nil
	}
	var faults []error
	for line := range strings.SplitSeq(err.Error(), "\n") {
		faults = append(faults, notice.Notice{File: path, Text: line})
	}
	return r, errors.Join(faults...)
}

// force solves again with a task in. A better schedule than the report's becomes the report's.
func force(ctx context.Context, r report.Report, task int, options solver.Options) (*report.Forced, error) {
	options.Hint, options.OnSchedule, options.Progress = r.Result.Schedule, nil, nil
	result, err := solver.Force(ctx, r.Instance, task, options)
	if err != nil {
		return nil, err
	}
	r.Result.Adopt(result)
	return &report.Forced{Task: task, Result: result}, nil
}

func (s *solving) logEngines(result *solver.Result) {
	for _, e := range result.Engines {
		s.log.Debug().Str("engine", e.Name).Str("took", e.Time.Round(time.Microsecond).String()).Int("schedules",
			e.Schedules).Int("bounds", e.Bounds).Msg("ran")
	}
}

// interruptible lets Ctrl-C end a wait for input.
func interruptible(ctx context.Context, read func() (*problem.Instance, error)) (*problem.Instance, error) {
	var in *problem.Instance
	done := make(chan error, 1)
	go func() {
		var err error
		in, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return in, err
	case <-ctx.Done():
		return nil, errors.New("interrupted while reading")
	}
}

func (s *solving) print(r report.Report) error {
	if s.json {
		return outputError(report.JSON(s.stdout, r))
	}
	return outputError(report.Table(s.stdout, r))
}
