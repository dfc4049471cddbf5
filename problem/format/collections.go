package format

import "slices"

// mapped returns what a function makes of each item.
func mapped[T, U any](items []T, change func(T) U) []U {
	changed := make([]U, len(items))
	for k, item := range items {
		changed[k] = change(item)
	}
	return changed
}

// mapValues returns what a function makes of each value of a map, or nil for nil.
func mapValues[T, U any](values map[string]T, change func(T) U) map[string]U {
	if values == nil {
		return nil
	}
	changed := make(map[string]U, len(values))
	for key, each := range values {
		changed[key] = change(each)
	}
	return changed
}

// put sets a key of a map that may be nil.
func put[T any](into *map[string]T, key string, value T) {
	if *into == nil {
		*into = map[string]T{}
	}
	(*into)[key] = value
}

// distinct returns each word once, in the order of their first places.
func distinct(words []string) []string {
	if len(words) < 2 {
		return words
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(words), func(word string) bool {
		again := seen[word]
		seen[word] = true
		return again
	})
}
