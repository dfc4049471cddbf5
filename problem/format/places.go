package format

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"prizecut/internal/util/text"
	"prizecut/problem"
)

var (
	speedParts = regexp.MustCompile(`^([\d.]+(?:e[-+]?\d+)?)\s*([a-z]*)(?:/([a-z]+))?$`)
	speedNames = strings.NewReplacer("mph", "mi/h", "kph", "km/h", "kmh", "km/h", "knots", "nmi/h", "kn", "nmi/h")
	placeUnit  = regexp.MustCompile(`\s*(°|[a-z]+)$`)

	metres = map[string]float64{"mm": 0.001, "cm": 0.01, "ft": 0.3048, "m": 1, "metres": 1, "meters": 1, "km": 1000,
		"mi": 1609.344, "miles": 1609.344, "nmi": 1852}
	degrees = map[string]float64{"": 1, "°": 1, "deg": 1, "degrees": 1, "rad": 180 / math.Pi, "radians": 180 / math.Pi,
		"arcmin": 1.0 / 60, "arcsec": 1.0 / 3600, "hourangle": 15}
	farthest = map[string]float64{"lat": 90, "lon": 360, "x": 1e15, "y": 1e15}
)

// axes returns the keys of the columns that -speed reads, if any.
func (l *layout) axes() []string {
	for _, pair := range [][]string{{"lat", "lon"}, {"x", "y"}} {
		if l != nil && l.options.Speed != "" && l.column(pair[0]).found() && l.column(pair[1]).found() {
			return pair
		}
	}
	return nil
}

// place returns that of a row, or nil.
func (m *merger) place(row row, id string) *problem.Place {
	axes := m.axes()
	if axes == nil || m.value(row, axes[0]) == nil && m.value(row, axes[1]) == nil {
		return nil
	}
	var place problem.Place
	for k, key := range axes {
		v := m.value(row, key)
		if v == nil {
			m.fault(row.line, "%s is missing, and -speed needs it (task %q)", key, text.Short(id))
			return nil
		}
		v.key, v.task = key, id
		place[k] = m.coordinate(v)
	}
	return &place
}

// coordinate reads an angle in degrees, or an x or a y in the first unit that the table names for those. The unit
// may stand in the cell or in its heading.
func (l *layout) coordinate(v *value) float64 {
	name, cell, isAngle := v.of.note, v.cell, v.key == "lat" || v.key == "lon"
	if own := placeUnit.FindStringSubmatch(cell); own != nil && metres[own[1]]+degrees[own[1]] > 0 {
		name, cell = own[1], strings.TrimSuffix(cell, own[0])
		if isAngle && degrees[name] == 0 {
			v.complain(errors.New("is no angle"))
		}
	}
	factor := degrees[name]
	if !isAngle {
		l.metres = cmp.Or(l.metres, metres[name])
		factor = metres[name] / cmp.Or(l.metres, 1)
	}
	v.file.observe(cell)
	coordinate, _, err := v.file.float(cell)
	coordinate *= cmp.Or(factor, 1)
	if err == nil && math.Abs(coordinate) > farthest[v.key] {
		err = errors.New("is out of range")
	}
	v.complain(err)
	return coordinate
}

// placeAt returns that of a machine's end, or nil.
func (r *reader) placeAt(m machine, end *terminus) *problem.Place {
	if end == nil || end.place == nil {
		return nil
	}
	axes := r.layout.axes()
	if axes == nil || !slices.Equal(slices.Sorted(maps.Keys(end.place)), axes) || end.place[axes[0]] == nil ||
		end.place[axes[1]] == nil {
		m.stop("a place needs -speed, and x and y or lat and lon as the tasks have them (machine %q)",
			text.Short(string(m.ID)))
		return nil
	}
	var place problem.Place
	for k, key := range axes {
		v := end.place[key]
		v.key, v.of = key, new(column)
		place[k] = r.layout.coordinate(v)
	}
	return &place
}

// travel turns the places into setups, if there is a speed.
func (r *reader) travel(in *problem.Instance) {
	for _, m := range r.Machines {
		if ends := [2]*problem.Place{r.placeAt(m, m.From), r.placeAt(m, m.To)}; ends[0] != nil || ends[1] != nil {
			put(&r.places.Ends, string(m.ID), ends)
		}
	}
	if r.options.Speed == "" {
		return
	}
	parts := speedParts.FindStringSubmatch(speedNames.Replace(strings.ToLower(strings.TrimSpace(r.options.Speed))))
	if parts == nil {
		parts = make([]string, 4)
	}
	speed, _ := strconv.ParseFloat(parts[1], 64)
	switch length, per, axes := metres[parts[2]], unitNames[parts[3]], r.layout.axes(); {
	case !(speed > 0) || math.IsInf(speed, 0) || parts[3] != "" && per == 0 ||
		parts[2] != "" && (length == 0 || per == 0):
		r.stop(0, "-speed %q: give a number above zero, or one with units, such as 50km/h", r.options.Speed)
	case axes == nil:
		r.stop(0, "-speed needs a table with the columns x and y, or lat and lon")
	case axes[0] == "lat" && length == 0:
		r.stop(0, "-speed %s: between latitudes and longitudes a speed needs units, such as 50km/h", r.options.Speed)
	case r.Setups != nil:
		r.stop(0, "-speed makes setups, and the instance has some of its own")
	case axes[0] == "lat":
		speed, r.places.Spherical = speed*length, true
	case length != 0 && r.layout.metres != 0:
		speed *= length / r.layout.metres
	}
	if r.failed() {
		return
	}
	r.places.Tasks = mapped(r.Tasks, func(t task) *problem.Place { return t.place })
	r.places.Pace = float64(cmp.Or(unitNames[parts[3]], r.bare)/r.base) * float64(powers[r.units.TimeDecimals]) / speed
	r.locate(in.Travel(r.places))
	if in.Families != nil && r.SetupRule == nil {
		in.SetupRule = problem.Next
	}
}
