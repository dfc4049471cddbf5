package format

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"prizecut/internal/testkit"
)

// heard returns the gist of a file or its error, and then its warnings.
func heard(content string, options Options) string {
	var warnings []string
	options.Warn = func(message string) { warnings = append(warnings, message) }
	return gist(read(content, options)) + " | " + strings.Join(warnings, "\n")
}

func columns(pairs ...string) Options {
	options := Options{Columns: map[string]string{}}
	for k := 0; k < len(pairs); k += 2 {
		options.Columns[pairs[k]] = pairs[k+1]
	}
	return options
}

func ecsv(declarations, body string) string {
	return "# %ECSV 1.0\n# ---\n# " + declarations + "\n" + body
}

func astropyTimes(format string) string {
	return fmt.Sprintf("meta: {__serialized_columns__: {release: &t {__class__: astropy.time.core.Time, format: %s, scale: utc}, "+
		"deadline: {__class__: astropy.time.core.Time, format: %[1]s, scale: utc}}}", format)
}

func TestFilesAsToolsSaveThem(t *testing.T) {
	const (
		ten, eleven = "2027-03-14 10:00", "2027-03-14 11:00"
		hour        = "2027-03-14T10:00:00..2027-03-14T11:00:00"
		hourUTC     = "2027-03-14T10:00:00Z..2027-03-14T11:00:00Z"
	)
	for _, c := range []struct {
		content string
		options Options
		want    []string
	}{
		// The index of a frame.
		{`{"duration": {"a": 5, "b": 6}}`, Options{}, []string{"a 5 1 0..; b 6 1 0.. | "}},
		{`{"a": {"duration": 5}, "b": {"duration": 6}}`, Options{}, []string{"a 5 1 0..; b 6 1 0.. | "}},
		{`{"duration": {"0": 5, "4": 6}}`, Options{}, []string{"1 5 1 0..; 2 6 1 0.. | "}},
		{`{"columns": ["duration", "deadline"], "index": [7, 7], "data": [[5, 9], [5, 20]]}`, Options{},
			[]string{"7 5 1 0..9 0..20 |"}},
		{`{"columns": ["duration"], "index": [0, 1, 0], "data": [[5], [6], [7]]}`, Options{},
			[]string{"index repeats", "-column id=index"}},
		{`{"schema": {"fields": [{"name": "index"}]}, "data": [{"index": "a", "duration": 5}, {"index": "a", "duration": 5}]}`, Options{}, []string{"a 5 1 0.. 0.. |"}},
		{",duration\na,5\na,5", Options{}, []string{"a 5 1 0.. 0.. |"}},
		{",duration\n0,5\n0,6", Options{}, []string{"1 5 1 0..; 2 6 1 0.. |"}},
		{`{"data": [[5]], "index": ["a"], "columns": ["duration"]}`, Options{}, []string{"a 5 1 0.. |"}},
		// Nested records.
		{"```json\n[{\"duration\": 5, \"slots\": [\n\t[0,\n9]\n]}]\n```\n", Options{}, []string{"1 5 1 0..9 |"}},
		{`{"n": 1, "data": {"passes": [{"window": {"start": 1, "end": 4}}]}}`, Options{}, []string{"1 3 1 1..4 |"}},
		{`[{"duration": {"value": 2, "unit": "h"}, "release": "8:00"}]`, Options{}, []string{"1 2h0m0s 1 08:00:00.."}},
		{`{"day": [{"duration": 1}], "night": [{"duration": 2}]}`, Options{}, []string{`"day" "night"`, "-sheet"}},
		{`{"day": [{"duration": 1}], "night": [{"duration": 2}]}`, Options{Sheet: "night"}, []string{"1 2 1 0.. |"}},
		// Columns of windows.
		{"duration,availability\n30,09:00-12:00; 13:00 - 17:00\n5,[]", Options{},
			[]string{"1 30m0s 1 09:00:00..12:00:00 13:00:00..17:00:00; 2 5m0s 1  |"}},
		{"duration,windows\n30,\"[(0, 40), (50, 90)]\"", Options{}, []string{"1 30 1 0..40 50..90 |"}},
		{"duration,window\n30,9 till 5", Options{}, []string{":2:", "a row of its own"}},
		{"duration,when\n30,09:00-12:00", Options{}, []string{"-column windows=when"}},
		{"duration,release,slots\n30,0,10-50", Options{}, []string{"-column windows=slots"}},
		// Aligned reports.
		{"  id  duration             release            deadline\n0  a        30 2027-03-14 10:00:00 2027-03-14 11:00:00", Options{}, []string{"a 30m0s 1 " + hour}},
		{"Target name   Prize   Duration   Due\nM 31          1       30         90\nVega          2       5          60", Options{}, []string{"1 30 1 0..90; 2 5 2 0..60"}},
		{"id duration prize\nlonger 5 2\nb 60 3", Options{}, []string{"longer 5 2 0..; b 60 3 0.."}},
		// Units.
		{"Hours needed,release\n2,8:00", columns("duration", "Hours needed"), []string{"1 2h0m0s"}},
		{"d,release\n2,8:00", columns("duration", "d"), []string{"names no unit"}},
		{"duration,release,deadline\n0.25," + ten + ",", Options{}, []string{"hours or days"}},
		{ecsv(astropyTimes("yday"), "release deadline\n2027:073:10:00:00.000 2027:073:11:00:00.000"), Options{},
			[]string{hourUTC}},
		{ecsv(astropyTimes("unix"), "release deadline\n1805018400.0 1805022000.0"), Options{}, []string{hourUTC}},
		{ecsv(astropyTimes("gps"), "release deadline\n1489053618.0 1489057218.0"), Options{}, []string{hourUTC}},
		{ecsv(astropyTimes("cxcsec"), "release deadline\n921405669.184 921409269.184"), Options{}, []string{hourUTC}},
		{ecsv(astropyTimes("gps"), "release deadline\n1e9 1.1e9"), Options{}, []string{"before 2017"}},
		{ecsv(astropyTimes("jyear"), "release deadline\n2027.2 2027.3"), Options{}, []string{`format "jyear"`}},
		{ecsv(astropyTimes("iso"), "release.jd1 release.jd2 deadline.jd1 deadline.jd2\n2461479.0 -0.08333333333 2461479.0 -0.04166666667"), Options{}, []string{hourUTC}},
		{ecsv("datatype: [{name: cooldown, unit: yr}]", "duration cooldown\n1 1"), Options{}, []string{"is in yr"}},
		// Rounding.
		{"start,end,duration (h)\n10:00,11:40,1.7\n12:00,13:20,1.3", Options{}, []string{"a little longer"}},
		{"start,end,duration\n10:00,10:30,31", columns("duration", "duration"), []string{"1 31m0s", "no task fits"}},
		// The ends of windows.
		{"duration,Latest start time,deadline\n30,10,100\n30,90,100", Options{},
			[]string{"1 30 1 0..40; 2 30 1 0..100"}},
		{"duration,earliest start,latest arrival\n30,23:00,00:30", Options{}, []string{"23:00:00..25:00:00"}},
		{"duration,release,latest crew start\n30,0,10", Options{},
			[]string{"-column 'latest_start=latest crew start'"}},
		{"release,latest start\n0,10", Options{}, []string{"needs a duration"}},
		{`{"tasks": [{"duration": 5, "windows": [{"latest_start": 3, "duration": 9}]}]}`, Options{}, []string{"0..12"}},
		{"rise,set\n,2027-03-14 09:00\n" + ten + "," + eleven, Options{}, []string{":2:", "release is missing"}},
		// Advice.
		{"duration,tier\n1,3\n1,2\n1,2\n1,1\n1,", columns("rank", "tier"),
			[]string{"1 1 2 0..; 2 1 4 0..; 3 1 4 0..; 4 1 12 0..; 5 1 1 0.."}},
		{"duration,tier,prize\n1,2,50\n1,1,4\n1,1,6", columns("rank", "tier"),
			[]string{"1 1 50 0..; 2 1 104 0..; 3 1 156 0.."}},
		{"id,duration,after\ncut,1,\nweld,1,cut", Options{}, []string{"predecessors"}},
		{"duration,deadline\n5,4\n5,3\n1,1", Options{}, []string{`2 tasks fit none of their windows: "1"`}},
		{"id,duration\n\xc0\xe1\xe2,1", Options{}, []string{"-encoding"}},
		{`{"tasks": [{"duration": 1, "depot": 1}, {"profit": 1}, {"przie": 1}]}`, Options{},
			[]string{`"depot" (task`, `"profit": did you mean "prize"`, `"przie": did you mean "prize"`}},
	} {
		testkit.Holds(t, heard(c.content, c.options), c.want...)
	}
}

func TestPlacesKeepTheirUnits(t *testing.T) {
	for content, want := range map[string]int64{
		ecsv("datatype: [{name: x, unit: km}, {name: y, unit: m}]", "duration x y\n1 0 0\n1 3 4000"):             5,
		ecsv("datatype: [{name: lat, unit: rad}, {name: lon, unit: rad}]", "duration lat lon\n1 0 0\n1 0 0.001"): 7,
		"duration,x,y\n1,0 m,0\n1,3 km,4 km": 5,
	} {
		in, err := read(content, Options{Speed: "60km/h"})
		if testkit.Must(t, err); in.Setups[0][1] != want {
			t.Errorf("%s: the way takes %d minutes, not %d", content, in.Setups[0][1], want)
		}
	}
}

// A styled value has a number format, and a formula has no stored value.
type (
	styled struct {
		value  any
		format string
	}
	formula string
)

func sheet(t *testing.T, prepare func(*excelize.File) error, rows ...[]any) string {
	book := excelize.NewFile()
	for line, cells := range rows {
		for k, cell := range cells {
			name, _ := excelize.CoordinatesToCellName(k+1, line+1)
			if s, ok := cell.(styled); ok {
				style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &s.format})
				testkit.Must(t, err)
				testkit.Must(t, book.SetCellStyle("Sheet1", name, name, style))
				cell = s.value
			}
			if f, ok := cell.(formula); ok {
				testkit.Must(t, book.SetCellFormula("Sheet1", name, string(f)))
			} else if cell != nil {
				testkit.Must(t, book.SetCellValue("Sheet1", name, cell))
			}
		}
	}
	testkit.Must(t, book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}))
	if prepare != nil {
		testkit.Must(t, prepare(book))
	}
	buffer, err := book.WriteToBuffer()
	testkit.Must(t, err)
	return buffer.String()
}

func TestWorkbooksAsToolsSaveThem(t *testing.T) {
	head, date := []any{"id", "duration", "release", "deadline", "note"}, func(days any) styled {
		return styled{days, "dd.mm. h:mm"}
	}
	merge := func(from, to string) func(*excelize.File) error {
		return func(book *excelize.File) error { return book.MergeCell("Sheet1", from, to) }
	}
	in1904 := func(book *excelize.File) error {
		return book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)})
	}
	for want, content := range map[string]string{
		"a 30m0s 1 2027-03-14T12:00:00..2027-03-14T13:00:00": sheet(t, nil, head,
			[]any{"a", formula("10*3"), date(46460.5), date(formula("C2+1/24")), formula("NOSUCH(1)")}),
		"cell B2 holds the formula =NOSUCH(1)": sheet(t, nil, head,
			[]any{"a", formula("NOSUCH(1)"), 0, 9}),
		"cell B2 holds the formula =E2+1": sheet(t, nil, head,
			[]any{"a", formula("E2+1"), 0, 9, formula("NOSUCH(1)")}),
		"cell B2 holds the formula =SUM(E2:E3)": sheet(t, nil, head,
			[]any{"a", formula("SUM(E2:E3)"), 0, 9, formula("NOSUCH(1)")}),
		"cell B2 holds the formula =1/0": sheet(t, nil, head, []any{"a", formula("1/0"), 0, 9}),
		"a 5 1 0..9 20..29 |": sheet(t, merge("A2", "A3"), head, []any{"a", 5, 0, 9},
			[]any{nil, 5, 20, 29}),
		"a 5 1 3..9; b 5 1 3..29 |": sheet(t, merge("C2", "C3"), head, []any{"a", 5, 3, 9},
			[]any{"b", 5, nil, 29}),
		"a 5 1 5..19 |": sheet(t, merge("B2", "C2"), head, []any{"a", 5, nil, 19}),
		"a 1h30m0s 1 12:00:00.. |": sheet(t, nil, head,
			[]any{"a", styled{1.5, `0.0" h"`}, styled{0.5, "h:mm"}}),
		"a 36h0m0s 1 12:00:00.. |": sheet(t, nil, head,
			[]any{"a", styled{1.5, `[mm]`}, styled{0.5, "h AM/PM"}}),
		"2710 1.5 1 0.. |": sheet(t, nil, head,
			[]any{styled{2710, `"Mar "00-00`}, styled{1.5, "# ?/?"}}),
		"1.10 1 1 0.. |": sheet(t, nil, head, []any{styled{"1.10", "d-mmm"}, 1}),
		"2027-03-14T12:00:00..2027-03-14T18:00:00": sheet(t, in1904, head,
			[]any{"a", "5m", date(44998.5), 44998.75}),
		"hours or days": sheet(t, nil, head,
			[]any{"a", styled{1, "0"}, date(46460), date(46467)}),
	} {
		testkit.Holds(t, heard(content, Options{}), want)
	}
}

func TestVerifyChoosesAmongWindowsThatHoldAStart(t *testing.T) {
	in, err := read(`{"tasks": [
		{"id": "a", "windows": [{"deadline": 30, "duration": 20, "prize": 9, "machine": "n"}, {"deadline": 30, "duration": 10, "prize": 5, "machine": "n"}]},
		{"id": "b", "duration": 10, "windows": [{"deadline": 30, "prize": 7, "machine": "s"}, {"deadline": 30, "prize": 6, "machine": "n"}]},
		{"id": "c", "duration": 10, "windows": [{"deadline": 30, "machine": "s"}]}]}`, Options{})
	testkit.Must(t, err)
	for plan, want := range map[string]int64{"a,0\nb,10\nc,10": 12, "a,0\nb,10": 16, "a,0\nb,20\nc,15": 16} {
		if prize, err := VerifyFile(testkit.File(t, "plan.csv", "id,start\n"+plan), in, Options{}); err != nil ||
			prize != want {
			t.Errorf("%q earns %d, not %d: %v", plan, prize, want, err)
		}
	}
}
