package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"prizecut/internal/util/notice"
)

// A source is a file being read, with the faults found in it so far.
type source struct {
	file    string
	options Options
	faults  []error
	stopped bool // reading on would tell nothing more
	warned  map[string]bool
}

const maxFaults = 20

func newSource(file string, options Options) *source {
	return &source{file: file, options: options, warned: map[string]bool{}}
}

func (s *source) notice(line int, format string, args ...any) notice.Notice {
	return notice.Notice{File: s.file, Line: line, Text: fmt.Sprintf(format, args...)}
}

// fault records what is wrong at a line, or with the whole file at line 0.
func (s *source) fault(line int, format string, args ...any) {
	if s.stopped {
		return
	}
	s.faults = append(s.faults, s.notice(line, format, args...))
	if len(s.faults) == maxFaults {
		s.faults, s.stopped = append(s.faults, s.notice(0, "stopped after %d faults", maxFaults)), true
	}
}

// stop records a fault after which reading ends.
func (s *source) stop(line int, format string, args ...any) {
	s.fault(line, format, args...)
	s.stopped = true
}

func (s *source) failed() bool { return len(s.faults) > 0 }
func (s *source) err() error   { return errors.Join(s.faults...) }

// warn gives each kind of warning once.
func (s *source) warn(line int, format string, args ...any) {
	switch {
	case s.warned[format]:
	case s.options.Listener != nil:
		s.options.Listener.Doubt(s.notice(line, format, args...))
	case s.options.Warn != nil:
		s.options.Warn(s.notice(line, format, args...).Error())
	}
	s.warned[format] = true
}

// decode turns text into UTF-8 without a byte-order mark, with \n ending its lines.
func (s *source) decode(data []byte) []byte {
	data, _, err := transform.Bytes(s.decoder(data), data)
	if err != nil {
		s.stop(0, "cannot decode the text: %v", err)
	}
	data = bytes.TrimRight(bytes.TrimLeft(data, "\ufeff"), "\x00\x1a")
	if bytes.IndexByte(data, 0) >= 0 {
		s.stop(0, "this is not a text file, nor an xlsx workbook")
	}
	if bytes.IndexByte(data, '\r') < 0 {
		return data
	}
	return bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
}

// decoder returns that of the byte-order mark, of -encoding, or of UTF-8. Its other cases are files that earlier
// releases have read: UTF-32, UTF-16 without a mark, and windows-1252.
func (s *source) decoder(data []byte) transform.Transformer {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	unmarked := encoding.Nop
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case len(data) > 1 && (data[0] == 0) != (data[1] == 0):
		unmarked = unicode.UTF16(data[0] != 0, unicode.IgnoreBOM)
	case s.options.Encoding != "":
		named, err := htmlindex.Get(s.options.Encoding)
		if err != nil {
			s.stop(0, "unknown -encoding %q: use a name such as windows-1251 or shift_jis", s.options.Encoding)
		}
		unmarked = cmp.Or(named, unmarked)
	case !utf8.Valid(data) && !starts("\xff\xfe") && !starts("\xfe\xff"):
		s.warn(0, "the text is not UTF-8, and was read as windows-1252; if names look wrong, give -encoding, such as windows-1251, gbk or shift_jis")
		return charmap.Windows1252.NewDecoder()
	}
	return unicode.BOMOverride(unmarked.NewDecoder())
}
