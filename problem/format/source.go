package format

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"prizecut/internal/text"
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

func (s *source) place(line int) string {
	if line == 0 {
		return text.Plain(s.file)
	}
	return fmt.Sprintf("%s:%d", text.Plain(s.file), line)
}

// fault records what is wrong at a line, or with the whole file at line 0.
func (s *source) fault(line int, format string, args ...any) {
	if s.stopped {
		return
	}
	s.faults = append(s.faults, fmt.Errorf("%s: %s", s.place(line), text.Plain(fmt.Sprintf(format, args...))))
	if len(s.faults) == maxFaults {
		s.faults, s.stopped = append(s.faults, fmt.Errorf("%s: stopped after %d faults", s.place(0), maxFaults)), true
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
	if !s.warned[format] && s.options.Warn != nil {
		s.options.Warn(s.place(line) + ": " + text.Plain(fmt.Sprintf(format, args...)))
	}
	s.warned[format] = true
}

// decode turns text into UTF-8 without a byte-order mark, with \n ending its lines.
func (s *source) decode(data []byte) []byte {
	if from := s.encodingOf(data); from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			s.stop(0, "cannot decode the text: %v", err)
		}
	}
	data = bytes.TrimRight(bytes.TrimLeft(data, "\ufeff"), "\x00\x1a")
	if bytes.IndexByte(data, 0) >= 0 {
		s.stop(0, "this is not a text file, nor an xlsx workbook")
	}
	kept := data[:0] // in place, as a file may be large
	for rest := data; len(rest) > 0; {
		line, after, found := bytes.Cut(rest, []byte("\r"))
		if kept, rest = append(kept, line...), after; found && !bytes.HasPrefix(after, []byte("\n")) {
			kept = append(kept, '\n')
		}
	}
	return kept
}

// encodingOf returns nil for UTF-8.
func (s *source) encodingOf(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case s.options.Encoding != "" && !starts("\ufeff"):
		named, err := htmlindex.Get(s.options.Encoding)
		if err != nil {
			s.stop(0, "unknown -encoding %q: use a name such as windows-1251 or shift_jis", s.options.Encoding)
		}
		return named
	case utf8.Valid(data):
		return nil
	}
	if !looksWestern(data) {
		s.stop(1+bytes.Count(data[:validLength(data)], []byte("\n")),
			"the text is not UTF-8, and its code page is unclear: give -encoding, such as windows-1251, gbk or shift_jis")
	}
	s.warn(0, "the text is not UTF-8, and was read as windows-1252; if names look wrong, give -encoding")
	return charmap.Windows1252
}

// looksWestern reports whether the bytes above ASCII stand as accents do: few in a row, and never as
// the pairs that UTF-8 makes of them.
func looksWestern(data []byte) bool {
	run := 0
	for i, b := range data {
		if run++; b < utf8.RuneSelf {
			run = 0
		}
		if run > 2 || run == 2 && utf8.Valid(data[i-1:i+1]) && b != 0xa0 {
			return false
		}
	}
	return true
}

// validLength returns how many bytes at the start are UTF-8.
func validLength(data []byte) int {
	for at := 0; ; {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size <= 1 {
			return at
		}
		at += size
	}
}
