package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"prizecut/internal/util/atomicfile"
	"prizecut/report"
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

func (o outputs) check(files []string, others ...string) error {
	for _, path := range o {
		switch kind := kindOf(path); {
		case writers[kind] == nil:
			return usagef("-out %s: the name must end in .json, .csv, .html or .ics", path)
		case kind == ".html" && len(files) > 1:
			return usagef("-out %s: a page shows one instance, and there are %d", path, len(files))
		}
		out, missing := os.Stat(path)
		for _, input := range slices.Concat(files, others) {
			if in, err := os.Stat(input); err == nil && missing == nil && os.SameFile(in, out) {
				return usagef("-out %s would overwrite the input %s", path, input)
			}
		}
	}
	return nil
}

// probe fails now if a file could not be written after the solve.
func (o outputs) probe() (err error) {
	for _, path := range o {
		err = errors.Join(err, atomicfile.Probe(path))
	}
	return err
}

// write writes each file. One that fails does not hold up the others.
func (o outputs) write(reports []report.Report) (err error) {
	if len(reports) == 0 {
		return nil
	}
	for _, path := range o {
		err = errors.Join(err, atomicfile.Write(path, func(w io.Writer) error { return writers[kindOf(path)](w, reports...) }))
	}
	return err
}
