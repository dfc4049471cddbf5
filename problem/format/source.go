package format

import (
	"bytes"
	"errors"
	"fmt"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"prizecut/internal/util/notice"
)

// A source is one file that is being read.
type source struct {
	file    string
	options Options
	*faults // shared by all files of an instance

	// How the file writes numbers and dates, as far as that has shown.
	decimal     byte    // '.' or ','; 0 while nothing shows it
	pointOK     bool    // 1.234 is a decimal unless something shows otherwise
	order       string  // dmy, mdy or ymd; empty while nothing shows it
	serialShift float64 // the days by which its workbook's epoch is later than the usual one
}

// faults holds those that have been found so far.
type faults struct {
	list    []error
	stopped bool // reading on would tell nothing more
}

const maxFaults = 20

func newSource(file string, options Options) *source {
	return &source{file: file, options: options, faults: new(faults), decimal: '.'}
}

// beside loads a further file of the same instance.
func (s *source) beside(path string) (side *source, format string, data []byte) {
	data, name, err := load(path)
	side = newSource(name, s.options)
	side.faults, side.options.Sheet = s.faults, ""
	if err != nil {
		s.list, s.stopped = append(s.list, err), true
		return side, "", nil
	}
	format, data = side.open(data, "")
	return side, format, data
}

// fault records what is wrong at a line, or with the whole file at line 0.
func (s *source) fault(line int, format string, args ...any) {
	if s.stopped {
		return
	}
	s.list = append(s.list, notice.Notice{File: s.file, Line: line, Text: fmt.Sprintf(format, args...)})
	if len(s.list) == maxFaults {
		s.stop(0, "stopped after %d faults", maxFaults)
	}
}

// stop records a fault after which reading ends.
func (s *source) stop(line int, format string, args ...any) {
	s.fault(line, format, args...)
	s.stopped = true
}

func (f *faults) failed() bool { return len(f.list) > 0 }
func (f *faults) err() error   { return errors.Join(f.list...) }

// warn tells of something that cannot change the answer.
func (s *source) warn(line int, format string, args ...any) {
	warning := notice.Notice{File: s.file, Line: line, Text: fmt.Sprintf(format, args...)}
	if s.options.Listener != nil {
		s.options.Listener.Doubt(warning)
	} else if s.options.Warn != nil {
		s.options.Warn(warning.Error())
	}
}

// decode turns text into UTF-8, with \n ending its lines.
func (s *source) decode(data []byte) []byte {
	decoder := encoding.UTF8Validator
	if name := s.options.Encoding; name != "" {
		named, err := htmlindex.Get(name)
		if err != nil {
			s.stop(0, "unknown -encoding %q: use a name such as windows-1252 or shift_jis", name)
			return nil
		}
		decoder = named.NewDecoder()
	}
	data, _, err := transform.Bytes(unicode.BOMOverride(decoder), data)
	data = bytes.TrimRight(bytes.TrimLeft(data, "\ufeff"), "\x00\x1a")
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		s.stop(0, "the text is not UTF-8: save it so, or give its -encoding, such as windows-1252, gbk or utf-16le")
	}
	if bytes.IndexByte(data, '\r') < 0 {
		return data
	}
	return bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
}

// An origin is a line of a file.
type origin struct {
	file *source
	line int
}

func (o *origin) at() *origin                     { return o }
func (o origin) fault(format string, args ...any) { o.file.fault(o.line, format, args...) }
func (o origin) stop(format string, args ...any)  { o.file.stop(o.line, format, args...) }
