// Package config fills a command's flags from its arguments, from PRIZECUT_* variables and from
// a YAML file, in that order of precedence. A key of the file is the name of a flag.
package config

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"prizecut/internal/util/text"
)

// A Set is the settings of one command.
type Set struct {
	*flag.FlagSet
	// Files are the arguments that are no flags or, without any, the file's instances.
	Files []string

	file     string
	isPath   map[string]func(value string) bool
	isList   map[string]bool // of the flags that may repeat
	sections map[string]any
}

// synonyms are what other tools call our settings.
var synonyms = map[string]string{"timeout": "time-limit", "maxtime": "time-limit", "time": "time-limit",
	"limit":  "time-limit",
	"output": "out", "o": "out", "workers": "threads", "numworkers": "threads", "jobs": "threads", "cores": "threads",
	"memory":  "memory-limit",
	"verbose": "log-level", "v": "log-level", "tz": "timezone", "zone": "timezone", "vehicles": "machines",
	"mipgap": "gap",
	"input":  "instances", "files": "instances", "warmstart": "start"}

// New returns a set that holds -config.
func New(name string) *Set {
	s := &Set{FlagSet: flag.NewFlagSet(name, flag.ContinueOnError), isPath: map[string]func(string) bool{},
		isList: map[string]bool{}, sections: map[string]any{}}
	s.SetOutput(io.Discard)
	s.StringVar(&s.file, "config", "", "read settings from this YAML `file`")
	return s
}

// PathVar adds a flag whose value, when it comes from the file, is relative to the file.
func (s *Set) PathVar(target *string, name, usage string) {
	s.NameOrPathVar(target, name, usage, func(string) bool { return true })
}

// PathsVar is ListVar for paths.
func (s *Set) PathsVar(target *[]string, name, usage string) {
	s.isPath[name] = func(string) bool { return true }
	s.ListVar(target, name, usage)
}

// ListVar adds a flag that may repeat, and that in the file may be a list. An empty value takes back the earlier ones.
func (s *Set) ListVar(target *[]string, name, usage string) {
	s.isList[name] = true
	s.Func(name, usage, func(value string) error {
		if *target = append(*target, value); value == "" {
			*target = nil
		}
		return nil
	})
}

// NameOrPathVar is PathVar for a flag of which only some values are paths.
func (s *Set) NameOrPathVar(target *string, name, usage string, isPath func(string) bool) {
	s.StringVar(target, name, *target, usage)
	s.isPath[name] = isPath
}

// Section adds a key that only the file can set, decoded by the target's mapstructure tags.
func (s *Set) Section(key string, target any) { s.sections[key] = target }

// Resolve turns a path that stands in the file into one from the working folder.
func (s *Set) Resolve(path string) string {
	if path == "" || path == "-" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(s.file), path)
}

// Load fills the flags. Flags may follow files; all that follows "--" is files.
func (s *Set) Load(args []string) error {
	if err := s.loadArguments(args); err != nil {
		return err
	}
	var faults []error
	given := map[string]bool{}
	s.Visit(func(f *flag.Flag) { given[f.Name] = true })
	s.VisitAll(func(f *flag.Flag) {
		variable := "PRIZECUT_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
		if value := os.Getenv(variable); value != "" && !given[f.Name] {
			given[f.Name] = true
			if err := s.Set(f.Name, value); err != nil {
				faults = append(faults, fmt.Errorf("%s: invalid value %q: %w", variable, value, err))
			}
		}
	})
	if s.file != "" {
		for _, err := range s.loadFile(given) {
			faults = append(faults, fmt.Errorf("%s: %w", s.file, err))
		}
	}
	return errors.Join(faults...)
}

func (s *Set) loadArguments(args []string) error {
	for len(args) > 0 {
		if err := s.Parse(args); err != nil {
			if name, unknown := strings.CutPrefix(err.Error(), "flag provided but not defined: -"); unknown {
				return UnknownFlag{name, text.Suggest(name, s.names(), synonyms)}
			}
			return err
		}
		rest := s.Args()
		if used := len(args) - len(rest); len(rest) == 0 || used > 0 && args[used-1] == "--" {
			s.Files = append(s.Files, rest...)
			break
		}
		s.Files, args = append(s.Files, rest[0]), rest[1:]
	}
	return nil
}

func (s *Set) names() []string {
	var names []string
	s.VisitAll(func(f *flag.Flag) { names = append(names, f.Name) })
	return names
}

// An UnknownFlag is the error of a flag that the command lacks.
type UnknownFlag struct {
	Name  string `json:"name"`
	Meant string `json:"meant,omitempty"`
}

func (u UnknownFlag) Error() string {
	if u.Meant == "" {
		return fmt.Sprintf("unknown flag %q", text.Short(u.Name))
	}
	return fmt.Sprintf("unknown flag %q: did you mean %q?", text.Short(u.Name), u.Meant)
}
