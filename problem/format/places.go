package format

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"prizecut/internal/limit"
)

const earthRadius = 6_371_008.8 // the mean one, in metres

var (
	speedParts = regexp.MustCompile(`^([\d.]+(?:e[-+]?\d+)?)\s*([a-z]*)(?:/([a-z]+))?$`)
	speedNames = strings.NewReplacer("mph", "mi/h", "kph", "km/h", "kmh", "km/h", "knots", "nmi/h", "kn", "nmi/h")
	metres     = map[string]float64{"m": 1, "km": 1000, "mi": 1609.344, "nmi": 1852}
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

func (c *cells) coordinate(cell, key string) (float64, error) {
	value, _, err := c.float(strings.TrimSuffix(cell, "°"))
	if most := cmp.Or(map[string]float64{"lat": 90, "lon": 360}[key], 1e15); err == nil && math.Abs(value) > most {
		err = errors.New("is out of range")
	}
	return value, err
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
	case len(d.tasks) > limit.MatrixTasks:
		d.stop(0, "%v", limit.ErrMatrix)
	case d.axes[0] == "lat":
		distance = func(a, b [2]float64) float64 { return greatCircle(a, b) / length }
	case length != 0:
		d.warn(0, "x and y are taken to be in %s, as the speed is", parts[2])
	}
	if d.stopped {
		return
	}
	d.countDecimals()
	scale := powers[d.units.TimeDecimals]
	pace := float64(cmp.Or(unitNames[parts[3]], d.bare)/d.base) * float64(scale) / speed
	for _, from := range d.tasks {
		row := make([]number, len(d.tasks))
		for j, to := range d.tasks {
			ticks := int64(min(math.Ceil(distance(from.place, to.place)*pace*(1-1e-12)), 1e18)) // the hair spares a whole number its noise
			row[j] = number{ticks / scale, ticks % scale * (million / scale)}
		}
		d.setups = append(d.setups, row)
	}
}

// greatCircle returns the metres between two pairs of latitude and longitude, by the haversine.
func greatCircle(a, b [2]float64) float64 {
	const radians = math.Pi / 180
	north, east := math.Sin((b[0]-a[0])*radians/2), math.Sin((b[1]-a[1])*radians/2)
	return 2 * earthRadius * math.Asin(math.Sqrt(min(north*north+math.Cos(a[0]*radians)*math.Cos(b[0]*radians)*east*east, 1)))
}
