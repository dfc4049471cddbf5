package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// A jsonFile is decoded by the library, and gives each part of a document its line.
type jsonFile struct {
	*source
	data []byte
	base int // the offset of the task that is being decoded

	counted, lines int // the lines before an offset
	counts         map[error]int
}

func (s *source) newJSON(data []byte) *jsonFile {
	return &jsonFile{source: s, data: standardJSON(data), counts: map[error]int{}}
}

// lineAt returns the line of the first value from an offset on.
func (f *jsonFile) lineAt(offset int) int {
	for offset < len(f.data) && strings.IndexByte(" \t\n,:", f.data[offset]) >= 0 {
		offset++
	}
	if offset < f.counted {
		f.counted, f.lines = 0, 0
	}
	offset = min(offset, len(f.data))
	f.lines += bytes.Count(f.data[f.counted:offset], []byte("\n"))
	f.counted = offset
	return f.lines + 1
}

// decode fills in a part of a document from the whole file.
func (f *jsonFile) decode(into any, options ...json.Options) {
	hooks := json.JoinUnmarshalers(json.UnmarshalFromFunc(f.task), json.UnmarshalFromFunc(f.setups),
		json.UnmarshalFromFunc(f.locate))
	all := json.JoinOptions(json.WithUnmarshalers(hooks), json.RejectUnknownMembers(true), json.JoinOptions(options...))
	if err := json.Unmarshal(f.data, into, all); err != nil {
		line, cause := f.explain(err)
		f.stop(line, "%s", cause)
	}
}

// count stops the reader as soon as there are too many of something.
func (f *jsonFile) count(line, most int, refusal error) error {
	f.counts[refusal]++
	if f.counts[refusal] <= most {
		return nil
	}
	f.stop(line, "%v", refusal)
	return refusal
}

// locate notes the line of the next value, and leaves the rest to the library.
func (f *jsonFile) locate(in *jsontext.Decoder, part interface{ at() *origin }) (err error) {
	at := part.at()
	*at = origin{f.source, f.lineAt(f.base + int(in.InputOffset()))}
	switch part.(type) {
	case *window:
		err = f.count(at.line, limit.Windows, limit.ErrWindows)
	case *stretch:
		err = f.count(at.line, limit.Closed, limit.ErrClosed)
	case *link:
		err = f.count(at.line, limit.Links, limit.ErrLinks)
	case *limitRule:
		err = f.count(at.line, limit.Quotas, limit.ErrQuotas)
	case *machine:
		err = f.count(at.line, limit.Machines, limit.ErrMachines)
	default:
		err = f.count(at.line, limit.Values, limit.ErrValues)
	}
	return cmp.Or(err, errors.ErrUnsupported)
}

// task decodes one apart from the others, so that its fault names it and hides none of theirs.
func (f *jsonFile) task(in *jsontext.Decoder, t *task) error {
	raw, err := in.ReadValue()
	if err != nil {
		return err
	}
	f.base = int(in.InputOffset()) - len(raw)
	defer func() { f.base = 0 }()
	if err := f.count(f.lineAt(f.base), limit.Tasks, limit.ErrTasks); err != nil {
		return err
	}
	// These stay as they are if the key is missing, and become nil under a null.
	t.ID, t.Duration, t.Prize = unnamed, new(value), new(curve)
	type plain task
	if err = json.Unmarshal(raw, (*plain)(t), in.Options()); err != nil {
		named := struct {
			ID *word `json:"id"`
		}{&t.ID}
		_ = json.Unmarshal(raw, &named) // without an id, the task has its number
	}
	if t.ID == unnamed {
		t.ID, t.numbered = word(strconv.Itoa(f.counts[limit.ErrTasks])), true
	}
	line, cause := t.line, ""
	if err != nil {
		line, cause = f.explain(err)
	} else {
		cause = t.complete()
	}
	if cause != "" {
		f.fault(line, "%s (task %q)", cause, text.Short(string(t.ID)))
	}
	if f.stopped {
		return f.err()
	}
	return nil
}

const unnamed = "\x00"

// complete moves into the windows what a task says of them. It returns what is wrong with the task, if anything.
func (t *task) complete() string {
	switch {
	case t.ID == "":
		return "id is empty"
	case t.Duration == nil:
		return "duration is empty: give one, or leave the key out for the whole window"
	case t.Prize == nil:
		return "prize is empty: give one, or leave the key out for a prize of 1"
	case t.Windows == nil:
		t.Windows = []window{{terms{object: t.object, Release: t.Release, Deadline: t.Deadline,
			LatestStart: t.LatestStart}}}
	case len(present(t.Release, t.Deadline, t.LatestStart)) > 0:
		return "give either windows, or a release and a deadline"
	}
	if t.Duration.file == nil {
		t.Duration = nil
	}
	if t.Prize.level == nil && t.Prize.points == nil {
		t.Prize = nil
	}
	for k := range t.Windows {
		w := &t.Windows[k]
		if w.Machine == nil {
			w.Machine = t.Machine
		}
		if w.Pointing == nil {
			w.Pointing = t.Pointing
		}
		if w.With == nil {
			w.With = t.With
		}
		if w.Machine != nil && len(w.Machine) == 0 {
			return "the list of machines is empty: leave it out for any machine"
		}
	}
	t.Release, t.Deadline, t.LatestStart, t.Pointing = nil, nil, nil, nil
	return ""
}

// explain returns the line and the cause of an error of the library.
func (f *jsonFile) explain(err error) (line int, cause string) {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return f.lineAt(len(f.data)), "the JSON is cut short"
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		cause = fmt.Sprintf("invalid JSON at %s: %v", text.Short(string(syntax.JSONPointer)+"/"), syntax.Err)
		if strings.HasSuffix(cause, "after top-level value") {
			cause = "more follows the end of the JSON object: a file holds one"
		} else if strings.HasSuffix(cause, "max depth") {
			cause = "nesting is past the limit of 10,000 levels"
		}
		return f.lineAt(f.base + int(syntax.ByteOffset)), cause
	}
	fault, ok := errors.AsType[*json.SemanticError](err)
	if !ok {
		return 0, err.Error()
	}
	offset, key := f.base+int(fault.ByteOffset), "the value"
	for token := range fault.JSONPointer.Tokens() {
		if _, err := strconv.Atoi(token); err != nil {
			key = text.Short(token)
		}
	}
	wanted, known := errors.AsType[errKind](fault.Err)
	switch {
	case errors.Is(fault.Err, json.ErrUnknownName):
		return f.lineAt(offset), text.Unknown("key", fault.JSONPointer.LastToken(), keysOf(fault.GoType), synonyms)
	case fault.Err != nil && !known:
		return f.lineAt(offset), key + " " + fault.Err.Error()
	}
	kinds := map[reflect.Kind]errKind{reflect.Slice: "a list", reflect.Bool: "true or false"}
	return f.lineAt(offset), fmt.Sprintf("%s must be %s", key, cmp.Or(wanted, kinds[fault.GoType.Kind()], "an object"))
}

// keysOf returns those of a tagged struct.
func keysOf(t reflect.Type) (keys []string) {
	for _, field := range reflect.VisibleFields(t) {
		if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); len(key) > 1 {
			keys = append(keys, key)
		}
	}
	return keys
}

// setups decodes a matrix or an object of them.
func (f *jsonFile) setups(in *jsontext.Decoder, s *setups) error {
	s.origin = origin{f.source, f.lineAt(int(in.InputOffset()))}
	plain := new(column)
	entry := json.WithUnmarshalers(json.UnmarshalFromFunc(func(in *jsontext.Decoder, into *setup) error {
		depth := in.StackDepth()
		if kind, index := in.StackIndex(depth); kind == '[' && index >= limit.MatrixTasks {
			return fmt.Errorf("is %w", limit.ErrMatrix)
		}
		if in.PeekKind() == 'n' {
			return in.SkipValue()
		}
		cell, err := scalar(in)
		if err == nil {
			*into, err = s.read(s.line, cell, plain)
		}
		if err != nil && cell != "" {
			at := in.StackPointer()
			f.stop(f.lineAt(int(in.InputOffset())-1), "the setup from %q to %q %v",
				text.Short(at.Parent().LastToken()), text.Short(at.LastToken()), err)
		}
		return err
	}))
	if in.PeekKind() == '{' {
		return json.UnmarshalDecode(in, &s.families, entry)
	}
	return json.UnmarshalDecode(in, &s.matrix, entry)
}

// standardJSON rewrites the Infinity and NaN that Python writes as a huge number and null.
func standardJSON(data []byte) []byte {
	if !bytes.Contains(data, []byte("Infinity")) && !bytes.Contains(data, []byte("NaN")) {
		return data
	}
	out, quoted := make([]byte, 0, len(data)), false
	for i := 0; i < len(data); i++ {
		switch rest := data[i:]; {
		case quoted && rest[0] == '\\' && len(rest) > 1:
			out, i = append(out, rest[:2]...), i+1
		case !quoted && bytes.HasPrefix(rest, []byte("Infinity")):
			out, i = append(out, infinity...), i+len("Infinity")-1
		case !quoted && bytes.HasPrefix(rest, []byte("NaN")):
			out, i = append(out, "null"...), i+len("NaN")-1
		default:
			out, quoted = append(out, rest[0]), quoted != (rest[0] == '"')
		}
	}
	return out
}
