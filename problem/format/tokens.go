package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"prizecut/internal/util/text"
)

// tokens walks a JSON text without building a tree, so that a limit is met as soon as it is passed.
// After a syntax error all its loops end.
type tokens struct {
	*source
	decoder *jsontext.Decoder
	data    []byte
	counted int // the offset up to which lines are counted
	lines   int
}

const maxDepth = 100

func newTokens(s *source, data []byte) *tokens {
	return &tokens{source: s, decoder: jsontext.NewDecoder(bytes.NewBuffer(data)), data: data, lines: 1}
}

// line returns the line of the last token.
func (t *tokens) line() int { return t.lineAt(t.decoder.InputOffset()) }

func (t *tokens) lineAt(offset int64) int {
	if end := min(int(offset), len(t.data)); end > t.counted {
		t.lines, t.counted = t.lines+bytes.Count(t.data[t.counted:end], []byte("\n")), end
	}
	return t.lines
}

func (t *tokens) next() jsontext.Token {
	token, err := t.decoder.ReadToken()
	var syntax *jsontext.SyntacticError
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		t.stop(t.lineAt(int64(len(t.data))), "the JSON is cut short")
	case errors.As(err, &syntax):
		t.stop(t.lineAt(syntax.ByteOffset), "invalid JSON at %s: %v", text.Short(string(syntax.JSONPointer)+"/"), syntax.Err)
	case err != nil:
		t.stop(t.line(), "invalid JSON: %v", err)
	case t.decoder.StackDepth() > maxDepth:
		t.stop(t.line(), "nesting is past the limit of %d levels", maxDepth)
	}
	return token
}

func (t *tokens) skip() {
	depth := t.decoder.StackDepth()
	for t.next(); t.decoder.StackDepth() > depth && !t.stopped; {
		t.next()
	}
}

// null skips the next value if it is null, and reports whether it was.
func (t *tokens) null() bool {
	if t.decoder.PeekKind() != 'n' {
		return false
	}
	t.next()
	return true
}

// A complaint records a fault at the last token.
type complaint func(message string)

// expect reports whether the next value is of one of the kinds. If not, it skips it and complains.
func (t *tokens) expect(what, wanted string, complain complaint, kinds ...jsontext.Kind) bool {
	kind := t.decoder.PeekKind()
	if slices.Contains(kinds, kind) {
		return true
	}
	t.skip()
	found := map[jsontext.Kind]string{'n': "null", 't': "true", 'f': "false", '"': "text in quotes", '0': "a number", '{': "an object", '[': "a list"}
	complain(fmt.Sprintf("%s must be %s, not %s", what, wanted, found[kind]))
	return false
}

// list calls item at each item of a list.
func (t *tokens) list(what string, complain complaint, item func()) {
	if t.expect(what, "a list", complain, '[') {
		for t.next(); t.decoder.PeekKind() != ']' && !t.stopped; {
			item()
		}
		t.next()
	}
}

// object calls member at each value of an object, and reports whether it was one.
func (t *tokens) object(what string, complain complaint, member func(key string)) bool {
	if !t.expect(what, "an object", complain, '{') {
		return false
	}
	for t.next(); t.decoder.PeekKind() != '}' && !t.stopped; {
		if key := t.next(); !t.stopped {
			member(key.String())
		}
	}
	t.next()
	return true
}

func (t *tokens) unknown(key string, complain complaint, known ...string) {
	complain(text.Unknown("key", key, known, synonyms))
	t.skip()
}

// word reads a string, or a number as it is written.
func (t *tokens) word(what string, complain complaint) string {
	if t.expect(what, "text or a number", complain, '"', '0') {
		if token := t.next(); !t.stopped {
			return token.String()
		}
	}
	return ""
}

func (t *tokens) number(what string, complain complaint) number {
	if !t.expect(what, "a number", complain, '0') {
		return number{}
	}
	written := t.word(what, complain)
	n, rounded, _ := parseNumber(written)
	if rounded {
		t.noteRounding(t.line(), written, true)
	}
	return n
}

func (t *tokens) complain(message string) { t.fault(t.line(), "%s", message) }

// end complains of anything after the value that was read.
func (t *tokens) end() {
	if rest := t.data[t.decoder.InputOffset():]; len(bytes.TrimSpace(rest)) > 0 {
		t.stop(t.line(), "more follows the end of the JSON object: a file holds one")
	}
}
