package main

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"prizecut/internal/util/atomicfile"
	"prizecut/problem"
	"prizecut/report"
	"prizecut/solver"
)

// outputs are the files that -out names.
type outputs []string

// writers holds a writer for each extension.
var writers = map[string]func(io.Writer, ...report.Report) error{
	".csv":  report.CSV,
	".ics":  report.Calendar,
	".html": func(w io.Writer, reports ...report.Report) error { return report.HTML(w, reports[0]) },
	".json": func(w io.Writer, reports ...report.Report) (err error) {
		for _, r := range reports {
			err = errors.Join(err, report.JSON(w, r))
		}
		return err
	},
}

func kindOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

func (o outputs) has(kind string) bool {
	return slices.ContainsFunc(o, func(path string) bool { return kindOf(path) == kind })
}

// check refuses a file that is an input, or is there already and is no output of ours.
func (o outputs) check(files []string, others ...string) error {
	for _, path := range o {
		switch kind := kindOf(path); {
		case writers[kind] == nil:
			return usagef("-out %s: the name must end in .json, .csv, .html or .ics", path)
		case kind == ".html" && len(files) > 1:
			return usagef("-out %s: a page shows one instance, and there are %d", path, len(files))
		}
		out, err := os.Stat(path)
		if err != nil || out.IsDir() {
			continue
		}
		for _, input := range slices.Concat(files, others) {
			if in, err := statInput(input); err == nil && os.SameFile(in, out) {
				return usagef("-out %s would overwrite the input %s", path, input)
			}
		}
		if ours, _ := recognise(path); !ours {
			return usagef("-out %s would overwrite a file that is no result of this solver: choose another name, or delete it", path)
		}
	}
	return nil
}

func statInput(path string) (fs.FileInfo, error) {
	if path == "-" {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}

// recognise reports whether a file is missing, empty or an earlier output, and whether it holds a plan.
func recognise(path string) (ours, planned bool) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return err != nil, false
	}
	content, err := os.ReadFile(path)
	ours, planned = report.Recognise(kindOf(path), content)
	return err == nil && (ours || len(content) == 0), planned
}

// probe fails now if a file could not be written after the solve.
func (o outputs) probe() (err error) {
	for _, path := range o {
		err = errors.Join(err, atomicfile.Probe(path))
	}
	return err
}

// write writes each file. One that fails does not hold up the others. An earlier plan stays unless each of so many
// instances has a new one.
func (o outputs) write(reports []report.Report, instances int) (err error) {
	if len(reports) == 0 {
		return nil
	}
	complete := len(reports) == instances && !slices.ContainsFunc(reports, func(r report.Report) bool {
		return len(r.Result.Schedule) == 0 && r.Result.Status != solver.Optimal
	})
	for _, path := range o {
		if _, planned := recognise(path); planned && !complete {
			err = errors.Join(err, fmt.Errorf("%s holds a plan, and is not replaced by a result without one: "+
				"choose another name, or delete it", path))
			continue
		}
		err = errors.Join(err, atomicfile.Write(path, func(w io.Writer) error {
			return writers[kindOf(path)](w, reports...)
		}))
	}
	return err
}

// planID tells the plan of one file from those of all others: by its whole path or, on standard input, by its tasks.
func planID(path string, in *problem.Instance) string {
	absolute, _ := filepath.Abs(path) // without a working folder, the path serves as it is
	identity := []string{cmp.Or(absolute, path)}
	for i := 0; i < len(in.Tasks) && path == "-"; i++ {
		identity = append(identity, in.Tasks[i].ID, in.Fingerprint(i))
	}
	return fmt.Sprintf("plan-%.10x", sha256.Sum256(fmt.Appendf(nil, "%q", identity)))
}
