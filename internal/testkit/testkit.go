// Package testkit holds what the tests share: small awkward instances, brute force, and the way
// to the public test files.
package testkit

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Root returns the folder of go.mod.
func Root(t testing.TB) string {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("found no go.mod", err)
	return ""
}

// Missing skips a test that lacks something, or fails it under CI=true.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(what + " is missing")
	}
	t.Skip(what + " is missing")
}

// Long skips a test under -short. Its name must begin with TestLong, by which `make test-long` finds it.
func Long(t *testing.T) {
	t.Helper()
	if !strings.HasPrefix(t.Name(), "TestLong") {
		t.Fatal("the name of a long test begins with TestLong")
	}
	if testing.Short() {
		t.Skip("it is long")
	}
}

// Shared returns the path of a public test file, in ../shared.
func Shared(t testing.TB, name string) string {
	t.Helper()
	dir := filepath.Join(Root(t), "..", "shared")
	if _, err := os.Stat(dir); err != nil {
		Missing(t, "../shared")
	}
	return filepath.Join(dir, name)
}

// SharedRows returns the rows of a CSV file in ../shared, without the header.
func SharedRows(t testing.TB, name string) [][]string {
	t.Helper()
	data, err := os.ReadFile(Shared(t, name))
	Must(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	Must(t, err)
	return rows[1:]
}

// Must ends a test at an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// File writes a file into a fresh folder, and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Holds fails a test unless a text holds each of the words.
func Holds(t testing.TB, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is not in:\n%s", word, text)
		}
	}
}
