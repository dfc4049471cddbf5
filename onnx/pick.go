package onnx

import (
	"cmp"
	"slices"
)

// A Rule gives the model for instances of up to MaxTasks tasks; zero is any number.
type Rule struct {
	MaxTasks int
	Model    string
}

// Table returns the built-in rules of the paper's loop.
func Table() []Rule { return []Rule{{12, "n10"}, {17, "n15"}, {22, "n20"}, {0, "n25"}} }

// Default returns the built-in model for a search, which is tree or loop, and a count of tasks.
func Default(search string, tasks int) string {
	if search == "loop" {
		return Pick(Table(), tasks)
	}
	return "general"
}

// Pick returns the model of the tightest rule that fits or, if none does, of the widest.
func Pick(rules []Rule, tasks int) string {
	limit := func(rule Rule) uint { return uint(rule.MaxTasks - 1) } // which makes zero the largest
	rules = slices.SortedStableFunc(slices.Values(rules), func(a, b Rule) int {
		return cmp.Compare(limit(a), limit(b))
	})
	for _, rule := range rules {
		if tasks <= rule.MaxTasks {
			return rule.Model
		}
	}
	return rules[len(rules)-1].Model
}
