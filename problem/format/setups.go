package format

import (
	"cmp"
	"errors"
	"strconv"

	"prizecut/problem"
)

func (s setup) number() number { return number{s.whole, int64(s.micro)} }

func bareSetup(n number) setup { return setup{whole: n.whole, micro: int32(n.micro)} }

// read reads one of the setups, and keeps the first of each way of writing as a sample.
func (s *setups) read(line int, cell string, of *column) (setup, error) {
	whole, err := strconv.ParseInt(cell, 10, 64)
	read := setup{whole: whole}
	if err != nil || of.unit != 0 {
		colon := map[string]unit{"mm:ss": 60}[s.file.options.LengthUnit] + of.colon
		var n number
		n, err = s.file.length(cell, max(of.unit, 1), colon, 1)
		read = bareSetup(n)
		read.timed = of.unit != 0 || !isNumber(cell)
	}
	sample := &s.samples[0]
	if read.timed {
		sample = &s.samples[1]
	}
	switch {
	case err != nil:
		return read, err
	case read.number().less(number{}):
		return read, errors.New("is negative")
	case *sample == nil && read.number() != number{} && read.whole < 1e15:
		*sample = &value{origin: origin{s.file, line}, cell: cell, of: of}
	}
	return read, nil
}

// convert brings the setups into the unit of the times, or for 0 leaves them as costs, and returns
// how many decimals they then need.
func (s *setups) convert(to unit) (places int) {
	convert := func(entry setup) setup {
		sample, from := s.samples[1], unit(1)
		if !entry.timed && s.samples[0] != nil {
			sample, from = s.samples[0], s.samples[0].unit
		}
		if sample == nil || entry.number() == (number{}) || entry.whole >= 1e15 {
			return entry
		}
		n, err := s.file.convert(entry.number(), cmp.Or(from, 1), cmp.Or(to, 1))
		sample.complain(err)
		places = max(places, n.places())
		return bareSetup(n)
	}
	for i, row := range s.matrix {
		for j := range row {
			if i == j {
				row[j] = setup{}
			}
			row[j] = convert(row[j])
		}
	}
	for _, row := range s.families {
		for family, entry := range row {
			if converted := convert(entry); converted != entry {
				row[family] = converted
			}
		}
	}
	return places
}

// scale returns the setups with so many decimals: the matrix, or those by family.
func (s *setups) scale(places int) (matrix [][]int64, families problem.Changeovers) {
	scale := func(entry setup) int64 { return entry.number().scaled(places) }
	switch {
	case s == nil:
		return nil, nil
	case s.families == nil:
		return mapped(s.matrix, func(row []setup) []int64 { return mapped(row, scale) }), nil
	}
	return nil, mapValues(s.families, func(row map[string]setup) map[string]int64 { return mapValues(row, scale) })
}

// set gives the setup from one family to another.
func (s *setups) set(from, to string, entry setup) {
	row := s.families[from]
	put(&row, to, entry)
	put(&s.families, from, row)
}
