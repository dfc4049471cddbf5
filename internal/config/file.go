package config

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/go-viper/mapstructure/v2"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"prizecut/internal/util/text"
)

// A scalar is a number or a date in the file, with the way in which it is written. As an id, 010 is not 8.
type scalar struct {
	written string
	value   any
}

func (s scalar) String() string { return s.written }

// literal returns the value of a node, with its numbers and dates as scalars.
func literal(node *yaml.Node) (value any, err error) {
	switch node.Kind {
	case yaml.AliasNode:
		return literal(node.Alias)
	case yaml.DocumentNode:
		return literal(node.Content[0])
	case yaml.SequenceNode:
		list := make([]any, len(node.Content))
		for i := 0; i < len(list) && err == nil; i++ {
			list[i], err = literal(node.Content[i])
		}
		return list, err
	case yaml.MappingNode:
		var nodes map[string]yaml.Node
		mapping := map[string]any{}
		err = node.Decode(&nodes)
		for key, each := range nodes {
			if err == nil {
				mapping[key], err = literal(&each)
			}
		}
		return mapping, err
	}
	if err = node.Decode(&value); value != nil && node.ShortTag() != "!!str" {
		value = scalar{node.Value, value}
	}
	return value, err
}

// decodeScalar gives text as it is written, and anything else its value.
func decodeScalar(_, to reflect.Type, data any) (any, error) {
	s, ok := data.(scalar)
	switch {
	case !ok:
		return data, nil
	case to.Kind() == reflect.String:
		return s.written, nil
	}
	return s.value, nil
}

// readFile returns the file's settings. Viper checks the syntax and the aliases, but would keep only
// the values of numbers.
func readFile(path string) (*viper.Viper, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	v := viper.New()
	v.SetConfigType("yaml")
	var document yaml.Node
	if err := cmp.Or(v.ReadConfig(bytes.NewReader(data)), yaml.Unmarshal(data, &document)); err != nil ||
		len(v.AllKeys()) == 0 {
		return v, err
	}
	settings, err := literal(&document)
	if err != nil {
		return nil, err
	}
	v = viper.New()
	nested, err := undotted(settings.(map[string]any))
	return v, cmp.Or(err, v.MergeConfigMap(nested))
}

// undotted turns a key such as column.machine into one of the mapping column.
func undotted(settings map[string]any) (map[string]any, error) {
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		outer, inner, dotted := strings.Cut(key, ".")
		if !dotted {
			continue
		}
		if settings[outer] == nil {
			settings[outer] = map[string]any{}
		}
		mapping, isMapping := settings[outer].(map[string]any)
		if _, twice := mapping[inner]; !isMapping || twice {
			return nil, fmt.Errorf("%s is given twice, or beside a %s that is no mapping", key, outer)
		}
		mapping[inner] = settings[key]
		delete(settings, key)
	}
	return settings, nil
}

func (s *Set) loadFile(given map[string]bool) []error {
	v, err := readFile(s.file)
	if err != nil {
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
			c.ErrorUnused, c.DecodeHook = true, mapstructure.ComposeDecodeHookFunc(decodeScalar, c.DecodeHook)
			c.MatchName = func(key, field string) bool {
				return strings.EqualFold(strings.ReplaceAll(key, "_", "-"), field)
			}
		})
	case name == "instances":
		var patterns []string
		for _, each := range listOf(value) {
			patterns = append(patterns, fmt.Sprint(each))
		}
		if len(s.Files) == 0 {
			s.Files, err = s.Expand(patterns)
		}
	case s.Lookup(name) == nil:
		return errors.New(text.Unknown("key", key,
			append(append(s.names(), "instances"), slices.Sorted(maps.Keys(s.sections))...), synonyms))
	case s.repeats(name) != nil:
		err = s.repeats(name).load(value)
	case s.isList[name]:
		for _, each := range listOf(value) {
			err = cmp.Or(err, s.loadValue(name, each))
		}
	case value != nil:
		err = s.loadValue(name, value)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	return nil
}

// listOf takes one value for a list of one.
func listOf(value any) []any {
	if list, ok := value.([]any); ok || value == nil {
		return list
	}
	return []any{value}
}

func (s *Set) loadValue(name string, value any) error {
	word := fmt.Sprint(value)
	switch value := value.(type) {
	case []any, map[string]any:
		return fmt.Errorf("expected one value, found %s", word)
	case scalar:
		if !s.takesText(name) {
			word = fmt.Sprint(value.value)
		}
	}
	if isPath := s.isPath[name]; isPath != nil && isPath(word) {
		word = s.Resolve(word)
	}
	if err := s.Set(name, word); err != nil {
		return fmt.Errorf("invalid value %q: %w", word, err)
	}
	return nil
}

func (s *Set) takesText(name string) bool {
	if getter, ok := s.Lookup(name).Value.(flag.Getter); ok {
		_, isText := getter.Get().(string)
		return isText
	}
	return s.isList[name]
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
			path = filepath.Join(strings.NewReplacer(`\`, `\\`, "[", `\[`, "*", `\*`, "?",
				`\?`).Replace(filepath.Dir(s.file)), pattern)
		}
		matches, err := filepath.Glob(path)
		if len(matches) == 0 {
			return nil, errors.Join(fmt.Errorf("no file matches %q", pattern), err)
		}
		files = append(files, matches...)
	}
	return files, nil
}
