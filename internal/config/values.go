package config

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// ChoiceVar adds a flag that takes one of a few words. The target holds the default.
func (s *Set) ChoiceVar(target *string, name, usage string, choices ...string) {
	list := strings.Join(choices, ", ")
	if usage += ": " + list; *target != "" {
		usage += " (default " + *target + ")"
	}
	s.Func(name, usage, func(value string) error {
		if value = strings.ToLower(value); !slices.Contains(choices, value) {
			return errors.New("use one of " + list)
		}
		*target = value
		return nil
	})
}

// TimeVar adds a flag that takes 10s, 2m or bare seconds.
func (s *Set) TimeVar(target *time.Duration, name, usage string) {
	s.Func(name, usage, func(value string) error {
		d, err := time.ParseDuration(value)
		if seconds, bare := strconv.ParseFloat(value, 64); bare == nil && math.Abs(seconds) < 1e9 {
			d, err = time.Duration(seconds*float64(time.Second)), nil
		}
		if err != nil || d < 0 {
			return errors.New("write a time such as 10s, 2m or 1.5")
		}
		*target = d
		return nil
	})
}

// SizeVar adds a flag that takes 2GB, 500MB or bare megabytes, as bytes.
func (s *Set) SizeVar(target *int64, name, usage string) {
	s.Func(name, usage, func(value string) error {
		number, unit := strings.TrimRight(strings.ToUpper(value), "IB"), float64(1<<20)
		if rest, ok := strings.CutSuffix(number, "G"); ok {
			number, unit = rest, 1<<30
		}
		size, err := strconv.ParseFloat(strings.TrimRight(number, "M "), 64)
		if size *= unit; err != nil || !(size >= 1<<20 && size < 1<<60) {
			return errors.New("write a size of at least 1MB, such as 500MB or 2GB")
		}
		*target = int64(size)
		return nil
	})
}

// PartVar adds a flag that takes K/N, the Kth of N parts.
func (s *Set) PartVar(part, parts *int, name, usage string) {
	s.Func(name, usage, func(value string) error {
		if _, err := fmt.Sscanf(value+"\n", "%d/%d\n", part, parts); err != nil || *part < 1 || *part > *parts {
			return errors.New("write K/N with K from 1 to N, such as 2/8")
		}
		return nil
	})
}

// pairs is a flag that may repeat. In the file it may be a list or a mapping.
type pairs map[string]string

func (p pairs) String() string { return "" }

func (p pairs) Set(pair string) error {
	key, value, ok := strings.Cut(pair, "=")
	if key = strings.ToLower(strings.TrimSpace(key)); !ok || key == "" {
		return errors.New("write KEY=VALUE")
	}
	if earlier, given := p[key]; given && earlier != value {
		return fmt.Errorf("%s is given twice", key)
	}
	p[key] = value
	return nil
}

func (p pairs) load(value any) (err error) {
	switch value := value.(type) {
	case map[string]any:
		for key, each := range value {
			switch each := each.(type) {
			case map[string]any: // as in visits: {count: n}
				for inner, value := range each {
					err = errors.Join(err, p.load(map[string]any{key + "." + inner: value}))
				}
			case nil:
				p[key] = ""
			default:
				p[key] = fmt.Sprint(each)
			}
		}
	case []any:
		for _, each := range value {
			err = errors.Join(err, p.load(each))
		}
	case nil:
	default:
		err = p.Set(fmt.Sprint(value))
	}
	return err
}

// PairsVar adds a flag that takes KEY=VALUE, any number of times.
func (s *Set) PairsVar(target map[string]string, name, usage string) {
	s.Var(pairs(target), name, usage)
}
