package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/notice"
	"prizecut/internal/util/text"
)

const earthRadius = 6_371_008.8 // the mean one, in metres

var (
	speedParts = regexp.MustCompile(`^([\d.]+(?:e[-+]?\d+)?)\s*([a-z]*)(?:/([a-z]+))?$`)
	speedNames = strings.NewReplacer("mph", "mi/h", "kph", "km/h", "kmh", "km/h", "knots", "nmi/h", "kn", "nmi/h")
	metres     = map[string]float64{"mm": 0.001, "cm": 0.01, "ft": 0.3048, "m": 1, "metres": 1, "meters": 1, "km": 1000, "mi": 1609.344, "nmi": 1852}
)

// axes returns the keys of the columns that -speed reads, if any.
func (l *layout) axes() []string {
	for _, pair := range [][]string{{"lat", "lon"}, {"x", "y"}} {
		if l.options.Speed != "" && l.column(pair[0]).found() && l.column(pair[1]).found() {
			return pair
		}
	}
	return nil
}

var (
	degrees = map[string]float64{"": 1, "°": 1, "deg": 1, "degrees": 1, "rad": 180 / math.Pi, "radians": 180 / math.Pi,
		"arcmin": 1.0 / 60, "arcsec": 1.0 / 3600, "hourangle": 15}
	placeUnit = regexp.MustCompile(`\s*(°|[a-z]+)$`)
)

// coordinate reads an angle in degrees, or an x or a y in the first unit that the table names for those. The unit
// may stand in the cell or in its heading.
func (r *taskTable) coordinate(cell, key string) (float64, error) {
	name, most := r.column(key).note, map[string]float64{"lat": 90, "lon": 360}[key]
	factor := degrees[name]
	if own := placeUnit.FindStringSubmatch(cell); own != nil && metres[own[1]]+degrees[own[1]] > 0 {
		name, cell = own[1], strings.TrimSuffix(cell, own[0])
		if factor = degrees[name]; most > 0 && factor == 0 {
			return 0, errors.New("is no angle")
		}
	}
	if most == 0 {
		r.draft.metres = cmp.Or(r.draft.metres, metres[name])
		factor, most = metres[name]/cmp.Or(r.draft.metres, 1), 1e15
	}
	value, _, err := r.times.float(cell)
	if value *= cmp.Or(factor, 1); err == nil && math.Abs(value) > most {
		err = errors.New("is out of range")
	}
	return value, err
}

// placeOf returns a task's two coordinates, or nil.
func (d *draft) placeOf(task *draftTask) *[2]float64 {
	if !task.has(d.axes[0]) {
		return nil
	}
	return &[2]float64{task.values[d.axes[0]].coordinate, task.values[d.axes[1]].coordinate}
}

// addPlaces gives a reading those of the tasks and of the machines' ends.
func (d *draft) addPlaces(reading *notice.Reading) {
	if len(d.axes) == 0 {
		return
	}
	reading.Axes, reading.Places, reading.Ends = d.axes, map[string][2]float64{}, map[string][2]*[2]float64{}
	for i := range d.tasks {
		if place := d.placeOf(&d.tasks[i]); place != nil {
			reading.Places[d.tasks[i].id] = *place
		}
	}
	for _, m := range d.terms {
		reading.Ends[m.id] = [2]*[2]float64{d.placeAt(m.from), d.placeAt(m.to)}
	}
}

// placeAt returns the coordinates of a machine's end, or nil if it has none like the tasks'.
func (d *draft) placeAt(end terminus) *[2]float64 {
	if _, alike := end.place[d.axes[0]]; !alike {
		return nil
	}
	return &[2]float64{end.place[d.axes[0]], end.place[d.axes[1]]}
}

// travel turns the tasks' places into setups, rounded up to the last decimal of the other times.
func (d *draft) travel() {
	parts := speedParts.FindStringSubmatch(speedNames.Replace(strings.ToLower(strings.TrimSpace(d.options.Speed))))
	if parts == nil {
		parts = make([]string, 4)
	}
	speed, _ := strconv.ParseFloat(parts[1], 64)
	distance := func(a, b [2]float64) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }
	switch length, per := metres[parts[2]], unitNames[parts[3]]; {
	case !(speed > 0) || math.IsInf(speed, 0) || parts[3] != "" && per == 0 || parts[2] != "" && (length == 0 || per == 0):
		d.stop(0, "-speed %q: give a number above zero, or one with units, such as 50km/h", d.options.Speed)
	case len(d.axes) == 0:
		d.stop(0, "-speed needs a table with the columns x and y, or lat and lon")
	case d.axes[0] == "lat" && length == 0:
		d.stop(0, "-speed %s: between latitudes and longitudes a speed needs units, such as 50km/h", d.options.Speed)
	case d.setups != nil || d.families != nil:
		d.stop(0, "-speed makes setups, and the instance has some of its own")
	case len(d.tasks) > limit.MatrixTasks:
		d.stop(0, "%v", limit.ErrMatrix)
	case d.axes[0] == "lat":
		distance = func(a, b [2]float64) float64 { return greatCircle(a, b) / length }
	case length != 0 && d.metres != 0:
		speed *= length / d.metres
	case length != 0:
		d.warn(0, "x and y are taken to be in %s, as the speed is", parts[2])
	}
	if d.stopped {
		return
	}
	d.countDecimals()
	scale := powers[d.units.TimeDecimals]
	pace := float64(cmp.Or(unitNames[parts[3]], d.bare)/d.base) * float64(scale) / speed
	between := func(from, to *[2]float64) number {
		if from == nil || to == nil {
			return number{}
		}
		ticks := int64(min(math.Ceil(distance(*from, *to)*pace*(1-1e-12)), 1e18)) // the hair spares a whole number its noise
		return number{ticks / scale, ticks % scale * (million / scale)}
	}
	if slices.ContainsFunc(d.terms, func(m *draftMachine) bool { return m.from.place != nil || m.to.place != nil }) {
		d.travelByFamily(between)
		return
	}
	places := make([]*[2]float64, len(d.tasks))
	for i := range places {
		places[i] = d.placeOf(&d.tasks[i])
	}
	for _, from := range places {
		row := make([]number, len(d.tasks))
		for j, to := range places {
			row[j] = between(from, to)
		}
		d.setups = append(d.setups, row)
	}
}

// travelByFamily makes each place a family, so that machines can begin and end in theirs.
func (d *draft) travelByFamily(between func(from, to *[2]float64) number) {
	places := map[string]*[2]float64{}
	name := func(place *[2]float64) string {
		family := fmt.Sprint(place[0], ", ", place[1])
		places[family] = place
		return family
	}
	for i := range d.tasks {
		task := &d.tasks[i]
		if task.has("family") {
			d.stop(task.line, "with -speed and machines that have places, each task's place is its family: give -column family= to ignore that column")
		} else if place := d.placeOf(task); place != nil {
			task.values["family"] = value{word: name(place)}
		}
	}
	for _, m := range d.terms {
		for _, end := range []*terminus{&m.from, &m.to} {
			if place := d.placeAt(*end); place != nil {
				end.family = name(place)
			} else if end.place != nil {
				d.faultAt(m.origin, "the places of the tasks have %s and %s, and so must that of machine %q", d.axes[0], d.axes[1], text.Short(m.id))
			}
		}
	}
	d.families = changeovers{}
	for from, a := range places {
		for to, b := range places {
			d.families.set(from, to, between(a, b))
		}
	}
}

// greatCircle returns the metres between two pairs of latitude and longitude, by the haversine.
func greatCircle(a, b [2]float64) float64 {
	const radians = math.Pi / 180
	north, east := math.Sin((b[0]-a[0])*radians/2), math.Sin((b[1]-a[1])*radians/2)
	return 2 * earthRadius * math.Asin(math.Sqrt(min(north*north+math.Cos(a[0]*radians)*math.Cos(b[0]*radians)*east*east, 1)))
}
