// Package config fills a command's flags from its arguments, from PRIZECUT_* variables and from
// a YAML file, in that order of precedence. A key of the file is the name of a flag.
package config

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-viper/mapstructure/v2"
	"github.com/spf13/viper"

	"prizecut/internal/text"
)

// A Set is the settings of one command.
type Set struct {
	*flag.FlagSet
	// Files are the arguments that are no flags or, without any, the file's instances.
	Files []string

	file     string
	isPath   map[string]func(value string) bool
	sections map[string]any
}

// New returns a set that holds -config.
func New(name string) *Set {
	s := &Set{FlagSet: flag.NewFlagSet(name, flag.ContinueOnError), isPath: map[string]func(string) bool{}, sections: map[string]any{}}
	s.SetOutput(io.Discard)
	s.StringVar(&s.file, "config", "", "read settings from this YAML `file`")
	return s
}

// PathVar adds a flag whose value, when it comes from the file, is relative to the file.
func (s *Set) PathVar(target *string, name, usage string) {
	s.NameOrPathVar(target, name, usage, func(string) bool { return true })
}

// PathsVar is PathVar for a flag that may repeat. An empty value takes back the earlier ones.
func (s *Set) PathsVar(target *[]string, name, usage string) {
	s.isPath[name] = func(string) bool { return true }
	s.Func(name, usage, func(path string) error {
		if *target = append(*target, path); path == "" {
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
				return errors.New(text.Unknown("flag", name, s.names()))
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

func (s *Set) loadFile(given map[string]bool) []error {
	v := viper.New()
	v.SetConfigFile(s.file)
	v.SetConfigType("yaml")
	if err := v.ReadInConfig(); err != nil {
		return []error{err}
	}
	var faults []error
	for _, key := range slices.Sorted(slices.Values(v.AllKeys())) {
		key, _, _ = strings.Cut(key, ".")
		if name := strings.ReplaceAll(key, "_", "-"); !given[name] {
			given[name] = true
			if err := s.loadKey(v, key, name); err != nil {
				faults = append(faults, err)
			}
		}
	}
	return faults
}

func (s *Set) loadKey(v *viper.Viper, key, name string) error {
	var err error
	switch target, value := s.sections[name], v.Get(key); {
	case target != nil:
		err = v.UnmarshalKey(key, target, func(c *mapstructure.DecoderConfig) {
			c.ErrorUnused = true
			c.MatchName = func(key, field string) bool { return strings.EqualFold(strings.ReplaceAll(key, "_", "-"), field) }
		})
	case name == "instances":
		var patterns []string
		if one, ok := value.(string); ok {
			patterns = []string{one}
		} else {
			err = v.UnmarshalKey(key, &patterns)
		}
		if err == nil && len(s.Files) == 0 {
			s.Files, err = s.Expand(patterns)
		}
	case s.Lookup(name) == nil:
		return errors.New(text.Unknown("key", key, append(append(s.names(), "instances"), slices.Sorted(maps.Keys(s.sections))...)))
	case s.repeats(name) != nil:
		err = s.repeats(name).load(value)
	case value != nil:
		word := fmt.Sprint(value)
		switch value.(type) {
		case []any, map[string]any:
			return fmt.Errorf("%s: expected one value, found %s", key, word)
		}
		if isPath := s.isPath[name]; isPath != nil && isPath(word) {
			word = s.Resolve(word)
		}
		if err = s.Set(name, word); err != nil {
			err = fmt.Errorf("invalid value %q: %w", word, err)
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	return nil
}

func (s *Set) repeats(name string) pairs {
	p, _ := s.Lookup(name).Value.(pairs)
	return p
}

// Expand resolves paths that stand in the file, and may be globs.
func (s *Set) Expand(patterns []string) (files []string, err error) {
	for _, pattern := range patterns {
		path := s.Resolve(pattern)
		if _, err := os.Stat(path); err == nil || !strings.ContainsAny(pattern, "*?[") {
			files = append(files, path)
			continue
		}
		if !filepath.IsAbs(pattern) { // only the pattern is a glob, not the file's own folder
			path = filepath.Join(strings.NewReplacer(`\`, `\\`, "[", `\[`, "*", `\*`, "?", `\?`).Replace(filepath.Dir(s.file)), pattern)
		}
		matches, err := filepath.Glob(path)
		if len(matches) == 0 {
			return nil, errors.Join(fmt.Errorf("no file matches %q", pattern), err)
		}
		files = append(files, matches...)
	}
	return files, nil
}
