package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"regexp"
	"slices"
)

var (
	pageMarks    = regexp.MustCompile(`(?s)^<!doctype html>.*<title>[^<]*: schedule</title>.* tasks scheduled in `)
	pageHeadline = regexp.MustCompile(`<strong>(optimal|feasible)`)
	csvHeader    = []string{"instance", "id", "start", "end", "window", "prize"}
)

// Recognise reports whether this package has written the content of a file with some extension, and whether that
// holds a plan.
func Recognise(extension string, content []byte) (ours, planned bool) {
	switch extension {
	case ".json":
		return recogniseJSON(content)
	case ".ics":
		ours = bytes.Contains(content, []byte("\nPRODID:-//prizecut//"))
		return ours, ours
	case ".html":
		return pageMarks.Match(content), pageHeadline.Match(content)
	}
	rows, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil || len(rows) == 0 || !slices.Equal(rows[0][:min(len(rows[0]), len(csvHeader))], csvHeader) {
		return false, false
	}
	return true, slices.ContainsFunc(rows[1:], func(row []string) bool { return row[2] != "" })
}

func recogniseJSON(content []byte) (ours, planned bool) {
	for lines := json.NewDecoder(bytes.NewReader(content)); lines.More(); {
		var result struct {
			Status   string
			Schedule []struct{}
			Stats    *struct{}
		}
		if lines.Decode(&result) != nil || result.Status == "" || result.Schedule == nil || result.Stats == nil {
			return false, false
		}
		ours, planned = true, planned || len(result.Schedule) > 0
	}
	return ours, planned
}
