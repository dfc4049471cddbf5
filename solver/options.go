package solver

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"prizecut/internal/shared"
	"prizecut/internal/util/limit"
	"prizecut/onnx"
	"prizecut/problem"
)

// Options steer a solve. The zero value works: an empty word is the first of its list.
type Options struct {
	Method     string // auto, benders or sweep; by default benders if Search is loop
	Search     string // of Benders: tree, or loop for the paper's Algorithm 1
	Strengthen string // gnn, hooker, random, sorted or marco
	Subproblem string // bnb, or mip for HiGHS
	// Network says when the tree asks the network under gnn: adaptive, only while subproblems
	// cost more than inferences, or always. The loop always asks it.
	Network string

	// Model is a built-in name (general, n10, n15, n20, n25) or the path of an ONNX file. If it is empty,
	// Models picks one. If that is empty too, it is general, or under the loop the paper's for the size.
	Model  string
	Models []ModelRule

	TimeLimit time.Duration // zero is none
	// WorkLimit stops after about so many seconds' worth of counted work; zero is none. With one thread the result is
	// then the same on every run, and under any load.
	WorkLimit   float64
	Gap         float64 // stop at this relative gap
	MemoryLimit int64   // bytes, for the search; zero is 2 GB
	Threads     int     // zero is all cores
	Seed        uint64

	// Without names engines and techniques to switch off. docs/architecture.md lists them.
	Without []string

	// Start is a schedule to begin from. What no longer fits is dropped. If it is still valid and nothing beats it, it
	// is the result.
	Start       problem.Schedule
	StartBreaks []problem.Pause // those of that schedule
	// Hint, if not nil, is what the search begins from in place of Start. It binds nothing.
	Hint problem.Schedule
	// Now pins the runs of Start that begin before it, and lets no other run do so. Keep pins those of the tasks at
	// some indices, and Redo frees those that have begun. Each run that keeps the machine and the start that it has
	// there earns Stay more.
	Now        *int64
	Keep, Redo []int
	Stay       int64

	// The paths of the user's own libraries. By default they are fetched on first need.
	HiGHSLibrary, ONNXRuntimeLibrary string

	// Progress hears of each better schedule or bound, and Notify of what a user should know, such
	// as a download. Either may be nil. Progress is called from one goroutine at a time.
	Progress func(Progress)
	Notify   func(message string)
	// OnSchedule, if not nil, gets better schedules while the search goes on: at most five a second, each verified, one
	// at a time, and at last the best. To stop the solve from there, cancel its context.
	OnSchedule func(*Result)

	prepare func(*shared.State) // for tests
}

// A ModelRule gives the model for instances of up to MaxTasks tasks; zero is any number. The
// tightest rule that fits wins. If none fits, the widest does.
type ModelRule struct {
	MaxTasks int
	Model    string
}

// complete fills in the defaults, and checks the rest.
func (o Options) complete() (Options, error) {
	var faults []error
	word := func(name string, value *string, words ...string) {
		*value = cmp.Or(*value, words[0])
		if !slices.Contains(words, *value) {
			faults = append(faults, fmt.Errorf("unknown %s %q: use one of %s", name, *value, strings.Join(words, ", ")))
		}
	}
	if o.Method == "" && o.Search == "loop" {
		o.Method = "benders"
	}
	word("method", &o.Method, "auto", "benders", "sweep")
	word("search", &o.Search, "tree", "loop")
	word("strengthen", &o.Strengthen, "gnn", "hooker", "random", "sorted", "marco")
	word("subproblem", &o.Subproblem, "bnb", "mip")
	word("network", &o.Network, "adaptive", "always")
	if !(o.Gap >= 0 && o.WorkLimit >= 0 && o.WorkLimit < 1e8) || o.TimeLimit < 0 || o.MemoryLimit < 0 || o.Threads < 0 {
		faults = append(faults, errors.New("the gap, the threads and the limits of time, work and memory must not be negative"))
	}
	if slices.ContainsFunc(o.Models, func(rule ModelRule) bool { return rule.Model == "" || rule.MaxTasks < 0 }) {
		faults = append(faults, errors.New("each row of models needs a model, and a count of tasks that is not negative"))
	}
	if o.Stay < 0 || o.Stay > limit.Prize {
		faults = append(faults, errors.New("the prize for staying must be from 0 to the limit of 10^15"))
	}
	for _, name := range o.Without {
		if names := names(); !slices.Contains(names, name) {
			faults = append(faults, fmt.Errorf("unknown engine or technique %q: use one of %s", name,
				strings.Join(names, ", ")))
		}
	}
	o.MemoryLimit, o.Threads = cmp.Or(o.MemoryLimit, 2<<30), cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	notify, said := o.Notify, new(sync.Map)
	o.Notify = func(message string) {
		if _, again := said.LoadOrStore(message, true); !again && notify != nil {
			notify(message)
		}
	}
	return o, errors.Join(faults...)
}

// Validate reports the options that Solve would refuse.
func (o Options) Validate() error {
	_, err := o.complete()
	return err
}

func (o Options) modelFor(tasks int) string {
	if o.Model != "" {
		return o.Model
	}
	if len(o.Models) == 0 {
		return onnx.Default(o.Search, tasks)
	}
	var rules []onnx.Rule
	for _, rule := range o.Models {
		rules = append(rules, onnx.Rule(rule))
	}
	return onnx.Pick(rules, tasks)
}
