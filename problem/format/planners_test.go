package format

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"prizecut/internal/testkit"
)

const (
	passes   = "id,duration,AOS,LOS\n"
	tenToTen = "2027-03-14T10:00:00..2027-03-14T10:10:00"
	tenUTC   = "2027-03-14T10:00:00Z..2027-03-14T10:10:00Z"
	span     = "2027-03-14 10:00,2027-03-14 10:10"
)

// planners holds files in the styles of other tools, with what is read or the words of the refusal,
// and words that must be said aloud.
var planners = []struct {
	content    string
	options    Options
	want, said string
}{
	// Which column is which.
	{"Satellite,Rise Time,Culmination,Set Time,Set Az\nISS,2027-03-14 10:00,2027-03-14 10:05,2027-03-14 10:10,120",
		Options{}, "1 10m0s 1 " + tenToTen, "whole window"},
	{"aos_utc,max_el,los_utc,pass duration (s)\n2027-03-14 10:00,55,2027-03-14 10:10,300", Options{},
		"1 5m0s 1 " + tenUTC, `duration="pass duration (s)" in seconds`},
	{"id,duration,begin,stop\na,2,1,5", Options{}, "a 2 1 1..5", `deadline="stop"`},
	{"stop,duration,start\n1,2,7", Options{}, "1 2 1 7..", ""},
	{"id,duration,start,fade\na,5," + span, Options{}, "-column deadline=fade", ""},
	{"id,duration,start,fade\na,5," + span, Options{Columns: map[string]string{"deadline": "Fade"}},
		"a 5m0s 1 " + tenToTen, ""},
	{"id,duration,start,fade\na,5m," + span, Options{Columns: map[string]string{"deadline": ""}},
		"a 5m0s 1 2027-03-14T10:00:00..", ""},
	{"id,duration,start,shift end\na,5,0,9", Options{}, "-column 'deadline=shift end'", ""},
	{"id,duration,start,gone\na,5,1805067000,1805069400", Options{}, "-column deadline=gone", ""},
	{"id,duration,date\na,5,2027-03-14", Options{}, "-column release=date", ""},
	{"id,minutes needed,from,to\na,5," + span, Options{}, "-column 'duration=minutes needed'", ""},
	{"a,b,c\n5," + span, Options{Columns: map[string]string{"duration": "a", "release": "b", "deadline": "c"}},
		"1 5m0s 1 " + tenToTen, ""},
	{passes + "a,5," + span, Options{Columns: map[string]string{"machine": "dish"}}, `no heading "dish"`, ""},
	{passes + "a,5," + span, Options{Columns: map[string]string{"machin": "id"}}, `did you mean "machine"`, ""},
	{"pass,satellite,start,end\n1,A,0,5\n1,B,7,9", Options{}, "-column id=pass", ""},
	{"Site-To-A\nAccess,Start Time (UTCG),Stop Time (UTCG),Duration (sec)\n1," + span +
		",600.001\n\nStatistics\nMin Duration,1," + span + ",600\nTotal Duration,,,,600\n" +
		"Site-To-B\nAccess,Start Time (UTCG),Stop Time (UTCG),Duration (sec)\n1," + span + ",599.999", Options{},
		"1 10m0s 1 " + tenUTC + "; 2 9m59.999s 1 " + tenUTC, ""},
	{"Passes until Friday,week 11\nStart date,Start time,End date,End time\n2027-03-14,10:00,2027-03-16,09:00",
		Options{}, "1 47h0m0s 1 2027-03-14T10:00:00..2027-03-16T09:00:00", ""},
	{"AOS date,AOS time,LOS date,LOS time\n2027-03-14,10:00,2027-03-14,10:10", Options{}, "1 10m0s 1 " + tenToTen, ""},
	{"night,start,end\n2027-03-14,10:00,10:10", Options{}, "1 10m0s 1 " + tenToTen, ""},
	{"duration (min),start,end\n5,36000,36600", Options{}, "1 5 1 36000..36600", "times are numbers in minutes"},
	// Dates as counts.
	{passes + "a,5m,1805018400000,1805019000000", Options{}, "a 300000 1 1805018400000..1805019000000",
		"in milliseconds"},
	{passes + "a,5,1805018400,1805019000", Options{LengthUnit: "min"}, "a 300 1 1805018400..1805019000", "in seconds"},
	{passes + "a,10,1805018400,1805019000", Options{}, "a 600 1 1805018400..1805019000", "in minutes"},
	{passes + "a,5,1805018400,1805019000", Options{Times: "unix"}, "a 5m0s 1 " + tenUTC, ""},
	{passes + "a,5,1805018400000000000,1805019000000000000", Options{}, "a 5m0s 1 " + tenUTC, "nanoseconds"},
	{passes + "a,5,61478.41667,61478.42361", Options{}, "a 5m0s 1 " + tenUTC, "Modified Julian"},
	{passes + "a,5,2461478.9166667,2461478.9236111", Options{}, "a 5m0s 1 " + tenUTC, "are Julian"},
	{"id,duration,jd_start,jd_end\na,5,2461478.9166667,2461478.9236111", Options{}, "a 5m0s 1 " + tenUTC, ""},
	{passes + "a,5,61478.5,61490", Options{}, "-times mjd", ""},
	{passes + "a,5,61478.5,61478.6", Options{Times: "numbers"}, "a 5 1 61478.5..61478.6", "no task fits"},
	{passes + "a,5,\"61,478.41667\",\"61,478.42361\"", Options{}, "a 5m0s 1 " + tenUTC, "Modified Julian"},
	// Lengths.
	{"```csv\n" + passes + ",[s],UTC,UTC\na,5," + span + "\n```", Options{}, "a 5s 1 " + tenUTC, "in seconds"},
	{passes + "a,05:30," + span, Options{}, "a 5m30s 1 " + tenToTen, ""},
	{passes + "a,0:05," + span, Options{}, "a 5m0s 1 " + tenToTen, ""},
	{passes + "a,0:05," + span, Options{LengthUnit: "mm:ss"}, "a 5s 1 " + tenToTen, ""},
	{passes + "a,0:05," + span + "\nb,4:00," + span + "\nc,5:00," + span, Options{}, "-length-unit mm:ss", ""},
	{passes + "a,0.003472," + span, Options{LengthUnit: "d"}, "a 5m0s 1 " + tenToTen, "in days"},
	{passes + "a,0.5," + span, Options{}, "a 30s 1 " + tenToTen, "in minutes"},
	{passes + "a,600," + span, Options{}, "a 10m0s 1 " + tenToTen, "in seconds"},
	{passes + "a,400," + span, Options{}, "few would fit", ""},
	{"id,duration (h),AOS,LOS\na,0.1666667," + span, Options{}, "a 10m0s 1 " + tenToTen, ""},
	{passes + "a,10.5,10:00:00,10:10:28", Options{}, "a little longer", ""},
	{passes + "a,11," + span + "\nb,5," + span, Options{}, "a 11m0s 1 " + tenToTen + "; b 5m0s 1 " + tenToTen, ""},
	{passes + "a,101,0,100", Options{}, "a 101 1 0..100", "no task fits"},
	{passes + "a,," + span, Options{}, "a 10m0s 1 " + tenToTen, ""},
	{passes + "a,,0,", Options{}, "jobs.txt:2: duration is missing", ""},
	// Nights.
	{passes + "a,5,23:00,00:00\nb,5,04:00,05:00\nc,5,19:00,20:00", Options{},
		"a 5m0s 1 23:00:00..24:00:00; b 5m0s 1 28:00:00..29:00:00; c 5m0s 1 19:00:00..20:00:00", "midnight"},
	{passes + "a,5,14:00,13:00", Options{}, "-day-start", ""},
	{passes + "a,5m,01:00,02:00\nb,5m,,12:00", Options{DayStart: "18:00"},
		"a 5m0s 1 25:00:00..26:00:00; b 5m0s 1 18:00:00..36:00:00", ""},
	{passes + "a,5,2027-03-14 23:55,00:05", Options{}, "a 5m0s 1 2027-03-14T23:55:00..2027-03-15T00:05:00", ""},
	{"date,start,end\n2027-03-14,23:55,00:05", Options{}, "1 10m0s 1 2027-03-14T23:55:00..2027-03-15T00:05:00", ""},
	{"date,start,end\n2027-03-14,01:00,01:05", Options{DayStart: "12:00"},
		"1 5m0s 1 2027-03-15T01:00:00..2027-03-15T01:05:00", ""},
	{"date,start,end\n2027-03-14 00:00:00,10:00,10:10", Options{}, "1 10m0s 1 " + tenToTen, ""},
	{passes + "a,5m,90m,P1DT2H", Options{}, "a 5m0s 1 01:30:00..26:00:00", ""},
	// astropy.
	{"# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n# - {name: duration, datatype: float64}\n# meta: !!omap\n# - __serialized_columns__:\n" +
		"#     duration: {__class__: astropy.time.core.TimeDelta, format: sec}\n#     start: {__class__: astropy.time.core.Time, format: mjd, scale: utc}\n" +
		"duration,start,end\n300.0,61478.416666666664,61478.42361111111", Options{}, "1 5m0s 1 " + tenUTC, ""},
	{"# %ECSV 1.0\n# ---\n# datatype:\n# - {name: duration, unit: yr}\nduration\n1", Options{}, "is in yr", ""},
	// pandas and Python's json.
	{`[{"id": "a", "duration": "P0DT0H5M0S", "start": "2027-03-14T10:00:00.000Z", "end": "2027-03-14T10:10:00.000Z", "prize": NaN}]`, Options{}, "a 5m0s 1 " + tenUTC, ""},
	{`{"name": {"7": "a", "9": "b"}, "duration": {"9": 2, "7": 1.5}}`, Options{}, "a 1.5 1 0..; b 2 1 0..", ""},
	{`{"id": ["a"], "duration": [1], "deadline": [Infinity]}`, Options{}, "a 1 1 0..", ""},
	{`{"columns": ["id", "duration"], "index": [0], "data": [["NaN", 1]]}`, Options{}, "NaN 1 1 0..", ""},
	{"{\"duration\": 1, \"prize\": 1}\n{\"duration\": 2, \"prize\": 3}", Options{}, "1 1 1 0..; 2 2 3 0..", ""},
	{`[{"duration": 1, "windows": [[0, 4], [6, Infinity]]}]`, Options{}, "1 1 1 0..4 6..", ""},
	{`{"tasks": [{"duration": "0:05:00", "release": "2027-03-14 10:00:00", "deadline": "2027-03-14 10:10:00"}]}`,
		Options{}, "1 5m0s 1 " + tenToTen, ""},
	{`{"tasks": [{"duration": 5, "windows": [["23:00", "01:00"]]}]}`, Options{}, "1 5m0s 1 23:00:00..25:00:00", ""},
	{`{"tasks": [{"duration": "5m", "windows": [[1805018400, 1805019000]]}]}`, Options{},
		"1 300 1 1805018400..1805019000", ""},
	{`{"tasks": [{"duration": "soon"}]}`, Options{}, `jobs.txt:1: duration "soon"`, ""},
	{"tasks:\n- {duration: 5m, windows: [[2027-03-14 10:00:00, 2027-03-14T10:10:00]]}", Options{Zone: time.UTC},
		"1 5m0s 1 " + tenUTC, ""},
	{passes + "a,0.003472222,46460.41666667,46460.42361111", Options{Times: "excel", LengthUnit: "d"},
		"a 5m0s 1 " + tenToTen, ""},
	// Machines.
	{"machine,duration\nDSS-14,1\ndss14,1", Options{}, "one machine, or two", ""},
	{"{\"machines\": [\"north\"],\n\"tasks\": [{\"windows\": [{\"machine\": \"nord\", \"deadline\": 1}]}]}", Options{},
		`jobs.txt:2: unknown machine "nord"`, ""},
	{`{"machines": ["a", "a"], "tasks": []}`, Options{}, `jobs.txt:1: machine "a" is listed twice`, ""},
	{`{"tasks": [{"windows": [{"release": 1}]}]}`, Options{}, "jobs.txt:1: duration is missing", ""},
	{"machine,duration\na,1", Options{Machines: 2}, "leave out -machines", ""},
	{"id,duration,warmup\na,1,2\na,1,3", Options{}, "jobs.txt:3: warmup \"3\" differs", ""},
}

func TestPlannersFiles(t *testing.T) {
	for _, c := range planners {
		said := ""
		c.options.Warn = func(line string) { said += line + "\n" }
		c.options.Inform = c.options.Warn
		in, err := read(c.content, c.options)
		if got := gist(in, err); got != c.want && (err == nil || !strings.Contains(got, c.want)) ||
			!strings.Contains(said, c.said) {
			t.Errorf("%q:\n got %s\nwant %s\nsaid %s", c.content, got, c.want, said)
		}
	}
}

func TestRowsOfOneIDMayDiffer(t *testing.T) {
	in, err := read("id,machine,duration,prize,warm-up,Cool down,deadline\na,x,4,7,1,2,9\na,y,5,,,,9\na,,,8,,,9",
		Options{})
	testkit.Must(t, err)
	task, got := &in.Tasks[0], ""
	for k := range task.Windows {
		got += fmt.Sprintf("%s:%d:%d ", task.Mode(k).Machine, task.DurationIn(k), task.PrizeIn(k))
	}
	if got += fmt.Sprint(in.Machines, task.Warmup, task.Cooldown); got != "x:4:7 y:5:7 :4:8 [x y] 1 2" {
		t.Errorf("got %s", got)
	}
}

func TestPlacesBecomeSetups(t *testing.T) {
	for _, c := range []struct {
		content, speed string
		want           int64
	}{
		{"duration,x,y\n1,0,0\n1,0.3,0.4", "0.1", 5},
		{"duration,x,y\n1,0,0\n1,1,1", "1", 2},
		{"duration,x,y\n0.5,0,0\n1,1,1", "1", 15},
		{"duration,from,x,y\n1m,8:00,0,0\n1m,8:00,3,4", "2", 150},
		// a degree of the equator is 111.195 km
		{"duration,from,Latitude,Longitude\n1m,8:00,0,179.5\n1m,8:00,0,-179.5", "60 km/h", 6672},
		{"duration,lat,lon\n1,89,0\n1,89,180", "60kn", 121},
	} {
		if in, err := read(c.content, Options{Speed: c.speed}); err != nil ||
			!reflect.DeepEqual(in.Setups, [][]int64{{0, c.want}, {c.want, 0}}) {
			t.Errorf("%q: got %+v, %v", c.content, in, err)
		}
	}
	for content, words := range map[string]string{"duration,lat,lon\n1,0,0": "needs units",
		"duration,x,y\n1,0": ":2: y is missing", "duration\n1": "x and y", "duration,lat,lon\n1,91,0": "out of range"} {
		_, err := read(content, Options{Speed: "1"})
		testkit.Holds(t, fmt.Sprint(err), words)
	}
}

func TestVerifyFileOnAFleet(t *testing.T) {
	in, err := read("id,machine,duration,prize,deadline,warmup\na,x,4,7,9,1\na,y,5,9,9\nb,x,2,1,9\nb,y,2,1,9",
		Options{})
	testkit.Must(t, err)
	if prize, err := VerifyFile(testkit.File(t, "plan.csv", "id,start,machine\na,0.5,y\nb,0,x"), in,
		Options{}); prize != 10 || err != nil {
		t.Errorf("got %d, %v", prize, err)
	}
	for plan, words := range map[string]string{"a,2.5,x\nb,0,x": "their setup is 1",
		"a,0,z": `plan.csv:2: unknown machine "z"`, "a,0,y,0": `its window 0 is on "x"`} {
		_, err := VerifyFile(testkit.File(t, "plan.csv", "id,start,machine,window\n"+plan), in, Options{})
		testkit.Holds(t, fmt.Sprint(err), words)
	}
}
