package format

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"prizecut/internal/util/limit"
)

// The parts of a document that JSON may write in more than one way.

// errKind says what a value must be. The library adds what it is, and where.
type errKind string

func (e errKind) Error() string { return string(e) }

// scalar reads text, or a number as it is written.
func scalar(in *jsontext.Decoder) (string, error) {
	if kind := in.PeekKind(); kind != '"' && kind != '0' && kind != 0 {
		return "", errKind("a number or text")
	}
	token, err := in.ReadToken()
	return token.String(), err
}

func (w *word) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	if in.PeekKind() == 'n' {
		return in.SkipValue()
	}
	written, err := scalar(in)
	*w = word(written)
	return err
}

func (v *value) UnmarshalJSONFrom(in *jsontext.Decoder) (err error) {
	v.quoted = in.PeekKind() == '"'
	v.cell, err = scalar(in)
	return err
}

func (v *value) MarshalJSONTo(out *jsontext.Encoder) error {
	if v.quoted {
		return out.WriteToken(jsontext.String(v.cell))
	}
	return out.WriteValue(jsontext.Value(v.cell))
}

func (w *words) UnmarshalJSONFrom(in *jsontext.Decoder) (err error) {
	list := make([]word, 1)
	switch in.PeekKind() {
	case 'n':
		return in.SkipValue()
	case '[':
		err = json.UnmarshalDecode(in, &list)
	default:
		err = json.UnmarshalDecode(in, &list[0])
	}
	*w = words{}
	for _, each := range list {
		if each == "" {
			err = cmp.Or(err, errors.New("is empty"))
		}
		*w = append(*w, string(each))
	}
	return err
}

func (w *choice) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	return (*words)(w).UnmarshalJSONFrom(in)
}

func (w choice) MarshalJSONTo(out *jsontext.Encoder) error {
	if len(w) == 1 {
		return json.MarshalEncode(out, w[0])
	}
	return json.MarshalEncode(out, []string(w))
}

// pair reads [release, deadline].
func pair(in *jsontext.Decoder) (release, deadline *value, err error) {
	var ends []*value
	if err := json.UnmarshalDecode(in, &ends); err != nil {
		return nil, nil, err
	}
	if len(ends) != 2 || ends[0] == nil {
		return nil, nil, errKind("a list of [release, deadline]")
	}
	return ends[0], ends[1], nil
}

func (w *window) UnmarshalJSONFrom(in *jsontext.Decoder) (err error) {
	if in.PeekKind() == '{' {
		return json.UnmarshalDecode(in, &w.terms)
	}
	w.Release, w.Deadline, err = pair(in)
	return err
}

func (w *window) MarshalJSONTo(out *jsontext.Encoder) error {
	if w.hasTerms() || len(w.Machine) > 0 || w.Duration != nil || w.Prize != nil {
		return json.MarshalEncode(out, &w.terms)
	}
	return json.MarshalEncode(out, []*value{w.Release, w.Deadline})
}

func (s *stretch) UnmarshalJSONFrom(in *jsontext.Decoder) (err error) {
	if in.PeekKind() == '{' {
		return errors.ErrUnsupported
	}
	s.Release, s.Deadline, err = pair(in)
	return err
}

func (s *stretch) MarshalJSONTo(out *jsontext.Encoder) error {
	if s.Duration != nil {
		return errors.ErrUnsupported
	}
	return json.MarshalEncode(out, []*value{s.Release, s.Deadline})
}

func (c *curve) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	if in.PeekKind() != '[' {
		return json.UnmarshalDecode(in, &c.level)
	}
	if err := json.UnmarshalDecode(in, &c.points); err != nil || len(c.points) > 0 {
		return err
	}
	return errors.New("has no point")
}

func (c *curve) MarshalJSONTo(out *jsontext.Encoder) error {
	if c.points != nil {
		return json.MarshalEncode(out, c.points)
	}
	return json.MarshalEncode(out, c.level)
}

// unlessObject decodes a shorthand into the one field that it gives. An object is left to the struct's tags.
func unlessObject(in *jsontext.Decoder, field any) error {
	if in.PeekKind() == '{' {
		return errors.ErrUnsupported
	}
	return json.UnmarshalDecode(in, field)
}

func (r *resource) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	return unlessObject(in, &r.Name)
}

func (v *visits) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	return unlessObject(in, &v.Count)
}

func (m *machines) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	if in.PeekKind() != '0' {
		return errors.ErrUnsupported
	}
	var count float64
	if err := json.UnmarshalDecode(in, &count); err != nil || count > limit.Machines {
		return fmt.Errorf("is %w", limit.ErrMachines)
	}
	if count != float64(int(count)) {
		return errors.New("must be a list, or a whole number")
	}
	*m = likeMachines(int(count))
	return nil
}

// likeMachines returns so many, named 1, 2 and so on.
func likeMachines(count int) machines {
	list := make(machines, max(count, 0))
	for k := range list {
		list[k].ID = word(strconv.Itoa(k + 1))
	}
	return list
}

func (m *machine) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	return unlessObject(in, &m.ID)
}

func (m *machine) MarshalJSONTo(out *jsontext.Encoder) error {
	if m.hasTerms() || m.Closed != nil || m.Open != nil {
		return errors.ErrUnsupported
	}
	return json.MarshalEncode(out, m.ID)
}

func (t *terminus) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	if in.PeekKind() == '{' {
		return json.UnmarshalDecode(in, &t.place)
	}
	return json.UnmarshalDecode(in, &t.family)
}

func (t *terminus) MarshalJSONTo(out *jsontext.Encoder) error {
	return json.MarshalEncode(out, t.family)
}
