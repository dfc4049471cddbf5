package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"prizecut/internal/util/limit"
)

// A Place is x and y, or a latitude and a longitude in degrees.
type Place [2]float64

// A Map says where tasks are, and where machines begin and end. A nil place is none.
type Map struct {
	Tasks     []*Place
	Ends      map[string][2]*Place // by machine
	Spherical bool                 // distances are metres along great circles
	Pace      float64              // the time that a unit of distance takes
}

// Travel turns places into setups, rounded up. They are a matrix if only tasks have places, and all do. Otherwise each
// place becomes a family.
func (in *Instance) Travel(m Map) error {
	if len(in.Tasks) > limit.MatrixTasks {
		return limit.ErrMatrix
	}
	if len(m.Ends) > 0 || slices.Contains(m.Tasks, nil) {
		return in.travelByFamily(m)
	}
	in.Setups = make([][]int64, len(in.Tasks))
	for i, from := range m.Tasks {
		in.Setups[i] = make([]int64, len(in.Tasks))
		for j, to := range m.Tasks {
			in.Setups[i][j] = m.between(*from, *to)
		}
	}
	return nil
}

func (in *Instance) travelByFamily(m Map) error {
	places := map[string]Place{}
	name := func(place *Place, otherwise string) string {
		if place == nil {
			return otherwise
		}
		family := fmt.Sprint(place[0], ", ", place[1])
		places[family] = *place
		return family
	}
	for i, place := range m.Tasks {
		if in.Tasks[i].Family != "" {
			return errors.New("with -speed, each task's place is its family: give -column family= to ignore that column")
		}
		in.Tasks[i].Family = name(place, "")
	}
	for id, ends := range m.Ends {
		terms := in.MachineTerms[id]
		terms.From, terms.To = name(ends[0], terms.From), name(ends[1], terms.To)
		in.MachineTerms[id] = terms
	}
	in.Families = make(Changeovers, len(places))
	for from, a := range places {
		row := make(map[string]int64, len(places))
		for to, b := range places {
			row[to] = m.between(a, b)
		}
		in.Families[from] = row
	}
	return nil
}

func (m Map) between(a, b Place) int64 {
	distance := math.Hypot(a[0]-b[0], a[1]-b[1])
	if m.Spherical {
		distance = greatCircle(a, b)
	}
	const noise = 1e-12 // which must not round a whole number up
	return int64(min(math.Ceil(distance*m.Pace*(1-noise)), 1e18))
}

// greatCircle returns the metres between two places, by the haversine formula.
func greatCircle(a, b Place) float64 {
	const radians, meanRadius = math.Pi / 180, 6_371_008.8
	north, east := math.Sin((b[0]-a[0])*radians/2), math.Sin((b[1]-a[1])*radians/2)
	haversine := north*north + math.Cos(a[0]*radians)*math.Cos(b[0]*radians)*east*east
	return 2 * meanRadius * math.Asin(math.Sqrt(min(haversine, 1)))
}
