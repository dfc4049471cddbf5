package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"prizecut/internal/config"
	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/util/atomicfile"
	"prizecut/onnx"
	"prizecut/problem/format"
	"prizecut/problem/generate"
	"prizecut/solver"
)

const generateHelp = `solver generate draws random instances, as JSON.

Examples:
  solver generate -family avionics -tasks 50 -seed 7 > frame.json
  solver generate -family dense -tasks 30 -count 100 -out instances
`

func (a *app) generate(set *config.Set) func(context.Context) error {
	family, out := "avionics", ""
	set.ChoiceVar(&family, "family", "the kind of instance", generate.Families()...)
	tasks := set.Int("tasks", 20, "tasks in each instance")
	seed := set.Uint64("seed", 1, "the seed of the first instance")
	count := set.Int("count", 1, "instances, with consecutive seeds")
	set.PathVar(&out, "out", "write to this `folder`, or to this .json file (default standard output)")
	return func(ctx context.Context) error {
		oneFile := out == "" || strings.EqualFold(filepath.Ext(out), ".json")
		if len(set.Files) > 0 || *count < 1 || *count > 1 && oneFile {
			return usagef("generate takes only flags, and a -count above 1 needs a folder as -out")
		}
		for i := 0; i < *count && ctx.Err() == nil; i++ {
			in, err := generate.Instance(family, *tasks, *seed+uint64(i))
			if err != nil {
				return usageError{err}
			}
			write := func(w io.Writer) error { return format.Write(w, in) }
			switch {
			case out == "":
				err = outputError(write(a.stdout))
			case oneFile:
				err = writeGenerated(out, write)
			default:
				err = writeGenerated(filepath.Join(out, in.Name+".json"), write)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
}

// generatedStart matches the name that generate gives an instance.
var generatedStart = regexp.MustCompile(`^(\{"name": "[a-z]+-\d+-\d+",|$)`)

// writeGenerated writes an instance, but over no file of the user's own.
func writeGenerated(path string, write func(io.Writer) error) error {
	if content, err := os.ReadFile(path); err == nil && !generatedStart.Match(content) {
		return usagef("-out would overwrite %s, which is no generated instance: choose another name, or delete it",
			path)
	}
	return atomicfile.Write(path, write)
}

const verifyHelp = `solver verify INSTANCE RESULT checks a schedule, and names each rule that it breaks.
RESULT is a result in JSON, or a table with the columns id and start. It does not check optimality.

Example:
  solver verify passes.csv plan.json -setups slews.csv
`

func (a *app) verify(set *config.Set) func(context.Context) error {
	read := a.readFlags(set)
	return func(context.Context) error {
		if len(set.Files) != 2 {
			return usagef("verify needs an instance and a result")
		}
		in, err := format.ReadFile(set.Files[0], *read)
		if err != nil {
			return err
		}
		prize, err := format.VerifyFile(set.Files[1], in, *read)
		if err != nil {
			return err
		}
		return a.printf("valid: the schedule keeps every rule, and earns %s\n", in.Units.Prize(prize))
	}
}

const readHelp = `solver read FILE prints an instance as JSON, as the solver understands it.

Example:
  solver read passes.xlsx -column machine=station > passes.json
`

func (a *app) show(set *config.Set) func(context.Context) error {
	read := a.readFlags(set)
	return func(context.Context) error {
		if len(set.Files) != 1 {
			return usagef("read needs one instance")
		}
		in, err := format.ReadFile(set.Files[0], *read)
		if err != nil {
			return err
		}
		return outputError(format.WriteDated(a.stdout, in))
	}
}

const setupHelp = `solver setup fetches HiGHS and onnxruntime ahead of their first use, and says where they are.
It needs python3 with pip. PRIZECUT_CACHE moves the cache.
`

func (a *app) setup(set *config.Set) func(context.Context) error {
	var o solver.Options
	libraryFlags(set, &o)
	return func(ctx context.Context) error {
		highsPath, err := highs.Load(ctx, native.Source{Path: o.HiGHSLibrary, Notify: a.warn})
		if err != nil {
			return err
		}
		onnxPath, err := onnx.Load(ctx, native.Source{Path: o.ONNXRuntimeLibrary, Notify: a.warn})
		if err != nil {
			return err
		}
		return a.printf("HiGHS: %s\nonnxruntime: %s\n", highsPath, onnxPath)
	}
}
