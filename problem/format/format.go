// Package format reads instances from JSON, YAML, CSV, TSV, ECSV, xlsx, OPTW and OAS files, and writes them
// as JSON. docs/formats.md describes each.
package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/notice"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// Options settle what a file leaves open. The zero value works, and refuses an ambiguous file.
type Options struct {
	Format       string         // json, yaml, csv, tsv, ecsv, xlsx, optw or oas; by default told from the content
	Setups       string         // the path of a table of setups
	Encoding     string         // of text that is not UTF-8, and has no byte-order mark
	Decimal      string         // point or comma
	DateOrder    string         // dmy, mdy or ymd
	Zone         *time.Location // of dates that have no offset
	Sheet        string         // of a workbook; needed if several hold tasks
	OPTWDecimals *int           // to which travel is truncated; by default 1 for whole coordinates, else 2
	Warn         func(string)   // may be nil
	Machines     int            // how many like machines a file gets that has none

	// Columns gives the heading of a table's column for a key, such as release. An empty heading says
	// that there is none.
	Columns map[string]string
	// what times that are numbers count: numbers, excel, mjd, jd, unix, unix-ms, unix-us or unix-ns
	Times      string
	LengthUnit string       // of lengths that name none: ms, s, min, h or d; or how to read 10:31: mm:ss or hh:mm
	DayStart   string       // a clock time; earlier ones are the next day's
	Speed      string       // turns a table's places into setups: a number, or one such as 50km/h
	Inform     func(string) // hears one line on how a table was read; may be nil

	Hidden string // whether to read or to skip the hidden rows of a workbook
	Round  bool   // numbers that have more than 6 decimal places, which are otherwise refused
	Now    string // when the plan is made again, which ReadPlan turns into a time

	Rules         string // the path of JSON or YAML with the instance's own keys, such as limits
	PrizeDecimals int    // the least that prizes get

	Listener notice.Listener // the command's own, in place of Warn and Inform
}

// ReadFile reads and validates an instance. The path "-" is standard input. The error names each
// fault on a line of its own.
func ReadFile(path string, options Options) (*problem.Instance, error) {
	data, name, err := load(path)
	if err != nil {
		return nil, err
	}
	return parse(data, name, options)
}

// Read is ReadFile for a reader. The name stands in messages, and its stem is the instance's
// default name.
func Read(r io.Reader, name string, options Options) (*problem.Instance, error) {
	data, err := readAll(r, name, 0)
	if err != nil {
		return nil, err
	}
	return parse(data, name, options)
}

func load(path string) (data []byte, name string, err error) {
	if path == "-" {
		data, err = readAll(os.Stdin, "stdin", 0)
		return data, "stdin", err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, path, fileError(path, err)
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil {
		return nil, path, fileError(path, err)
	}
	data, err = readAll(file, path, info.Size())
	return data, path, err
}

func readAll(r io.Reader, name string, size int64) ([]byte, error) {
	if size > limit.FileBytes {
		return nil, fileError(name, limit.ErrFile)
	}
	var data []byte
	var err error
	if r = io.LimitReader(r, limit.FileBytes+1); size == 0 {
		data, err = io.ReadAll(r)
	} else {
		buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		_, err = buffer.ReadFrom(r)
		data = buffer.Bytes()
	}
	if len(data) > limit.FileBytes {
		err = limit.ErrFile
	}
	if err != nil {
		return nil, fileError(name, err)
	}
	return data, nil
}

func fileError(name string, err error) error {
	if cause := new(fs.PathError); errors.As(err, &cause) {
		err = cause.Err
	}
	return fmt.Errorf("%s: %w", text.Plain(name), err)
}

var (
	optwStart    = regexp.MustCompile(`^\s*\d+[ \t]+\d+[ \t]+\d+[ \t\d]*\n`)
	recordsStart = regexp.MustCompile(`^\s*\[\s*(\{\s*"|\]\s*$)`)
	yamlTasks    = regexp.MustCompile(`(?m)^["']?tasks["']?[ \t]*:`)
)

// open tells the format, unless it is given, and turns text into UTF-8.
func (s *source) open(data []byte, format string) (string, []byte) {
	switch {
	case format == "xlsx", format == "" && bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return "xlsx", data
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		s.stop(0, "this is an old or a locked Excel file: save it as xlsx or CSV, without a password")
		return "", nil
	}
	data = unfence(s.decode(data))
	start, extension := data[:min(len(data), 1<<16)], strings.ToLower(filepath.Ext(s.file))
	switch content := bytes.TrimSpace(data); {
	case len(content) == 0 && !s.stopped:
		s.stop(0, "the file is empty")
	case format != "" || s.stopped:
	case content[0] == '{' && !strings.HasPrefix(extension, ".y"):
		format = "json"
	case recordsStart.Match(start):
		format = "json"
	case bytes.HasPrefix(content, ecsvStart):
		format, data = "ecsv", content
	case isOAS(data):
		format = "oas"
	case optwStart.Match(start):
		format = "optw"
	case yamlTasks.Match(start) && !bytes.ContainsAny(firstLine(content), ",;") || strings.HasPrefix(extension, ".y"):
		format = "yaml"
	case extension == ".json" && bytes.IndexByte([]byte(`[/"`), content[0]) >= 0:
		format = "json"
	default:
		format = "csv"
	}
	return format, data
}

func firstLine(data []byte) []byte {
	line, _, _ := bytes.Cut(data, []byte("\n"))
	line, _, _ = bytes.Cut(line, []byte(":"))
	return line
}

// unfence takes a text out of the block of Markdown that it may have been copied with. Its lines keep their numbers.
func unfence(data []byte) []byte {
	content, fenced := bytes.CutSuffix(bytes.TrimSpace(data), []byte("```"))
	if at := bytes.IndexByte(content, '\n'); fenced && at > 0 && bytes.HasPrefix(data, []byte("```")) {
		return content[at:]
	}
	return data
}
