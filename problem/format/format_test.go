package format

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"prizecut/internal/testkit"
	"prizecut/problem"
)

func read(content string, options Options) (*problem.Instance, error) {
	return Read(strings.NewReader(content), "jobs.txt", options)
}

func join[T any](items []T, separator string, write func(T) string) string {
	return strings.Join(mapped(items, write), separator)
}

// gist writes an instance's tasks in the user's terms.
func gist(in *problem.Instance, err error) string {
	if err != nil {
		return err.Error()
	}
	return join(in.Tasks, "; ", func(task problem.Task) string {
		return fmt.Sprint(task.ID, " ", in.Units.Length(task.DurationIn(0)), " ", in.Units.Prize(task.Prize), " ",
			join(task.Windows, " ", func(w problem.Window) string {
				if w.Deadline == problem.NoDeadline {
					return in.Units.Time(w.Release) + ".."
				}
				return in.Units.Time(w.Release) + ".." + in.Units.Time(w.Deadline)
			}))
	})
}

const (
	header = "id,duration,prize,release,deadline\n"
	dated  = "Müller 1h30m0s 1200.5 2027-03-14T08:00:00..2027-03-14T13:30:00"
)

var readable = []struct {
	content string
	options Options
	want    string
}{
	{header + "Müller,90,1200.5,2027-03-14 08:00,2027-03-14 13:30", Options{}, dated},
	{"\ufeffPlan, week 11\r\n\r\n Task ID ,Duration (h),PROFIT,Window start,Due\r\n,,,,\r\nMüller,1.5,\"1,200.5\",3/14/2027 8:00 AM,3/14/27 1:30 pm\r\nTotal,1.5,1200.5\r\n", Options{}, dated},
	{"sep=;\nname;duration;value;AOS;LOS\rM\xfcller;1:30;1.200,5 \x80;14.03.2027 08:00;14/03/2027 13:30:00",
		Options{Encoding: "windows-1252", LengthUnit: "hh:mm"}, dated},
	{"id\tduration_s\tprize\trelease\tdeadline\nMüller\t5400\t1 200,5\tSun, 14 Mar 2027 8am\tMarch 14th, 2027 13:30",
		Options{}, dated},
	{header + "Müller,1h30m,1200.5,20270314T0800,2027-073T13:30", Options{}, dated},
	{header + "Müller,PT1H30M,1.2005e3,2027/3/14 8:00,46460.5625", Options{}, dated},
	{header + "Müller,90,1200.5,46460.333333,46460.5625\nTotal,90,1200.5,46460.33,46460.56", Options{}, dated},
	{"id,date,duration,prize,from,to\nMüller,2027-03-14,90 min,1200.5,8:00,13:30", Options{}, dated},
	{header + "a,5m,1,03/04/2027 08:00,", Options{DateOrder: "mdy"}, "a 5m0s 1 2027-03-04T08:00:00.."},
	{header + "a,5,1,2027-03-14T08:00+01:00,2027-03-14 08:00Z", Options{},
		"a 5m0s 1 2027-03-14T08:00:00+01:00..2027-03-14T09:00:00+01:00"},
	{header + "a,5,1,2027-03-14T08:00-03:30,2027-03-14 12:00", Options{Zone: time.UTC},
		"a 5m0s 1 2027-03-14T11:30:00Z..2027-03-14T12:00:00Z"},
	{header + "a,5,1,23:50,24:10\nb,0:00:30,2,,600\na,,,1:00,2:00", Options{LengthUnit: "min"},
		"a 5m0s 1 23:50:00..24:10:00 01:00:00..02:00:00; b 30s 2 00:00:00..10:00:00"},
	{"duration (s),release (min)\n90,2", Options{}, "1 1.5 1 2.."},
	{"duration;prize\n1.234;1,234", Options{Decimal: "comma"}, "1 1234 1.234 0.."},
	{"id,duration\n\xc0,1", Options{Encoding: "windows-1251"}, "А 1 1 0.."},
	{`{"meta": {"a": [1]}, "tasks": [{"id": 7, "duration": 1e-1, "prize": -2.50, "windows": [[-1, 1e300]], "meta": 1}]}`, Options{}, "7 0.1 -2.5 -1.."},
	{`{"tasks": [{"duration": 0.9999999, "windows": []}]}`, Options{Round: true}, "1 1 1 "},
	{"name: x\ntasks:\n  - {id: no, duration: 2.5, windows: &w [[0, .inf]]}\n  - {duration: 1, windows: *w}\n",
		Options{}, "no 2.5 1 0..; 2 1 1 0.."},
	{"1 1 2\r\n0 0\r\n0 0 0 0 0 0 100\r\n1 3 4 10 7 0 20\r\n2 1 1 10 8 200 300\r\n", Options{},
		"1 10 7 5..30; 2 10 8 "},
	{"1 1 1\n0 0\n0 0.5 0 0 0 0 20\n1 1.5 1 2 7 0 20\n", Options{}, "1 2 7 1.41..18.59"},
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, c := range readable {
		if got := gist(read(c.content, c.options)); got != c.want {
			t.Errorf("%q:\n got %s\nwant %s", c.content, got, c.want)
		}
	}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		content, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(readable[0].content)
		if got := gist(read(content, Options{})); err != nil || got != dated {
			t.Errorf("UTF-16: got %s, %v", got, err)
		}
	}
}

var unreadable = map[string][]string{
	header + "a,5,1,03/04/2027 08:00,":                  {"jobs.txt:2:", "-date-order", `task "a"`},
	header + "a,5,1,2027-03-14T08:00Z,2027-03-14 09:00": {"jobs.txt:2:", "-timezone"},
	header + "a,5,1,2027-02-30 08:00,":                  {"no day of the calendar"},
	header + "a,5,1,08:00,2027-03-14 09:00":             {"kind of time"},
	header + "a,x,1,0,9\nb,2,1,30,12\nb,3,y,0,9\nc,-1": {`:2: duration "x"`,
		`:3: deadline 12 is before release 30 (task "b")`, `:4: prize "y"`, ":5: duration -1 is negative"},
	header + "a,1,5,1,0,9":              {"6 cells"},
	header + "\"a,1,1,0,9\nb,1,1,0,9\n": {"never closed"},
	"duration;prize\n5;1.234":           {"-decimal"},
	"duration (min)\n1:30":              {"mm:ss"},
	"duration,Duration\n1,2":            {"both give the duration"},
	"id,prize\na,1":                     {`"duration"`},
	" \n":                               {"empty"},
	"\xd0\xcf\x11\xe0":                  {"old or a locked Excel file"},
	"PK\x03\x04":                        {"damaged"},
	`{"tasks": [{"duration": 1, "duration": 2}]}`:                                    {"duplicate"},
	`{"tasks": []} {"tasks": []}`:                                                    {"more follows"},
	"{\"tasks\": [\n{\"durtion\": 1,\n\"id\": \"\\u001b\"},\n{\"duration\": true}]}": {`:2: unknown key "durtion": did you mean "duration"? (task "\x1b")`, ":4: duration must be a number"},
	"tasks:\n  - duration: 1\n  - duration: 1\n    windows: [[5]]":                   {":4: windows must be a list of [release"},
	"1 1 2\n0 0\n0 0 0 0 0 0 100\n1 3 4 10 7 0 20\n":                                 {"after 1 of the 2 sites"},
}

func TestFaultsNameThePlaceAndTheCause(t *testing.T) {
	for content, words := range unreadable {
		_, err := read(content, Options{})
		testkit.Holds(t, fmt.Sprint(err), words...)
	}
	vienna, err := time.LoadLocation("Europe/Vienna")
	testkit.Must(t, err)
	_, err = read(header+"a,5,1,2027-03-28 02:30,2027-10-31 02:30", Options{Zone: vienna})
	testkit.Holds(t, fmt.Sprint(err), "occurs 0 times", "occurs 2 times")
}

func TestSetupTables(t *testing.T) {
	for _, content := range []string{
		"From,To,Setup (s)\nb,a,90\na,b,120", "from;to;setup\na;b;2\nb;a;1,5", ",b,a\na,2,\nb,-,1m30s",
		"A,B,id,note\n0,2,a,x\n1.5,0,b,y\n7,7,gone", "slews\n\nseconds\ta\tb\na\t0\t120\nb\t90\t0",
	} {
		in, err := read(header+"a,5,1,8:00,9:00\nb,5,1,8:00,9:00",
			Options{Setups: testkit.File(t, "setups.csv", content)})
		if err != nil || !reflect.DeepEqual(in.Setups, [][]int64{{0, 120}, {90, 0}}) {
			t.Errorf("%q: got %+v, %v", content, in, err)
		}
	}
	_, err := read("id,duration\na,1\nb,1",
		Options{Setups: testkit.File(t, "setups.csv", "from,to,setup\na,z,1\na,b,-1\nb,a,1\nb,a,2\na,b,n/a")})
	testkit.Holds(t, fmt.Sprint(err), `setups.csv:2: jobs.txt has no task "z"`, ":3: setup \"-1\" is negative",
		":5: an earlier row", `:6: setup "n/a"`)
	_, err = read("id,duration\na,1\nb,1", Options{Setups: testkit.File(t, "setups.csv", ",a,c\na,0,1\nb,1,0")})
	testkit.Holds(t, fmt.Sprint(err), `a row and a column for each task (task "b")`)
}

func datedWorkbook(t testing.TB, date1904 bool) string {
	book := excelize.NewFile()
	testkit.Must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
	_, err := book.NewSheet("Plan")
	testkit.Must(t, err)
	at := func(hour, minute int) time.Time { return time.Date(2027, 3, 14, hour, minute, 0, 0, time.UTC) }
	testkit.Must(t, book.SetSheetRow("Plan", "A1", &[]any{"Week 11"}))
	testkit.Must(t, book.SetSheetRow("Plan", "B3",
		&[]any{"ID", "Duration", "Prize", "Release", "Deadline", "Required"}))
	testkit.Must(t, book.SetSheetRow("Plan", "B5",
		&[]any{"Müller", 90 * time.Minute, 1200.5, at(8, 0), at(13, 30), true}))
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 3})
	testkit.Must(t, err)
	testkit.Must(t, book.SetCellStyle("Plan", "D5", "D5", rounded))
	buffer, err := book.WriteToBuffer()
	testkit.Must(t, err)
	return buffer.String()
}

func TestWorkbookWithItsOwnDates(t *testing.T) {
	for _, date1904 := range []bool{false, true} {
		if in, err := read(datedWorkbook(t, date1904), Options{}); gist(in, err) != dated || !in.Tasks[0].Required {
			t.Errorf("got %s", gist(in, err))
		}
	}
}

func TestWrittenInstanceReadsBack(t *testing.T) {
	for seed := range uint64(300) {
		in := []func(uint64, int) *problem.Instance{testkit.Small, testkit.Fleet}[seed%2](seed, 6)
		in.Machines = append([]string(nil), in.Machines...)
		for i := range in.Tasks {
			if task := &in.Tasks[i]; task.WholeWindow {
				task.Duration = 0
			}
			if task := &in.Tasks[i]; !slices.ContainsFunc(task.Modes,
				func(m problem.Mode) bool { return m != problem.Mode{} }) {
				task.Modes = nil
			}
		}
		for i := range in.Setups {
			in.Setups[i][i] = 0
		}
		var buffer bytes.Buffer
		testkit.Must(t, Write(&buffer, in))
		if back, err := read(buffer.String(), Options{}); err != nil || !reflect.DeepEqual(in, back) {
			t.Fatalf("wrote %+v, read %+v, %v", in, back, err)
		}
	}
}

func TestEachLimitIsRefusedByNameInLittleMemory(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	member, err := archive.Create("xl/worksheets/sheet1.xml")
	testkit.Must(t, err)
	for range 300 {
		_, err = member.Write(make([]byte, 1<<20))
		testkit.Must(t, err)
	}
	testkit.Must(t, archive.Close())
	aliases := "tasks: []\nmeta:\n  a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := range 12 {
		aliases += fmt.Sprintf("  a%d: &a%d [%s]\n", i+1, i+1, strings.Repeat(fmt.Sprintf("*a%d,", i), 9))
	}
	for _, c := range [][2]string{
		{"10,000 tasks", `{"tasks": [` + strings.Repeat(`{"duration": 1},`, 1e6)},
		{"100,000 windows", "duration\n" + strings.Repeat("1\n", 4e6)},
		{"10,000 tasks", "duration\n" + strings.Repeat("1\n", 10_001)},
		{"100,000 windows", `{"tasks": [{"duration": 1, "windows": [` + strings.Repeat("[0,1],", 2e6) + "[0,1]]}]}"},
		{"3,000 tasks", `{"tasks": [], "setups": [[` + strings.Repeat("0,", 5e6)},
		{"3,000 tasks", "1 1 3001\n"},
		{"span of 10^15", `{"tasks": [{"duration": 0.5}, {"duration": 1, "windows": [[2e14, null]]}]}`},
		{"10^15 prize", `{"tasks": [{"duration": 1, "prize": 1e15}, {"duration": 1}]}`},
		{"1,000 machines", `{"machines": 1e9, "tasks": []}`},
		{"2,000,000 pairs", `{"machines": 1000, "tasks": [{"duration": 1, "windows": [` +
			strings.Repeat("[0,1],", 2000) + "[0,1]]}]}"},
		{"100,000 windows", "[" + strings.Repeat(`{"duration": 1},`, 1e6)},
		{"nesting", `{"meta": ` + strings.Repeat("[", 1e7)},
		{"1 MB", "duration" + strings.Repeat(",", 1e7)},
		{"unpacked, the workbook is past the limit of 256 MB", bomb.String()},
		{"aliases", aliases},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(c[1], Options{})
		runtime.ReadMemStats(&after)
		if testkit.Holds(t, fmt.Sprint(err), "limit", c[0]); after.TotalAlloc-before.TotalAlloc > 200<<20 {
			t.Errorf("%s: allocated %d MB", c[0], (after.TotalAlloc-before.TotalAlloc)>>20)
		}
	}
	large := testkit.File(t, "large.json", "")
	testkit.Must(t, os.Truncate(large, 256<<20+1))
	_, err = ReadFile(large, Options{})
	testkit.Holds(t, fmt.Sprint(err), "limit of 256 MB")
}

func TestVerifyFileNamesEachBrokenRule(t *testing.T) {
	in, err := read(header+"a,2,1,0,9\nb,2,1,0,9\nc,2,1,0,9", Options{})
	testkit.Must(t, err)
	if prize, err := VerifyFile(testkit.File(t, "plan.csv", "id,start\nb,2.5\na,0.5"), in, Options{}); prize != 2 ||
		err != nil {
		t.Errorf("got %d, %v", prize, err)
	}
	_, err = VerifyFile(testkit.File(t, "plan.json", `{"objective": 4, "schedule": [
		{"id": "a", "start": 0, "end": 3}, {"id": "b", "start": 1.5}, {"id": "c", "start": 8}, {"id": "z", "start": 4}]}`), in, Options{})
	testkit.Holds(t, fmt.Sprint(err), `"a" ends at 2, not at 3`, `"b" starts at 1.5, before task "a" ends`,
		`"c", from 8 to 10, is outside`, `no task "z"`, "earns 3, not 4")
}

// BenchmarkReadingIsLinear reports the time for each byte of a large file over that of a small one.
func BenchmarkReadingIsLinear(b *testing.B) {
	for name, content := range map[string]func(rows int) string{
		"csv": func(rows int) string {
			return header + strings.Repeat("a,5,1,2027-03-14 08:00,2027-03-14 09:00\n", rows)
		},
		"json": func(rows int) string {
			return `{"tasks": [{"duration": 1, "windows": [` + strings.Repeat("[0, 1.5],\n", rows-1) + "[0, 1]]}]}"
		},
	} {
		b.Run(name, func(b *testing.B) {
			seconds := map[int]float64{}
			for b.Loop() {
				for _, rows := range []int{10_000, 100_000} {
					data, began := content(rows), time.Now()
					_, err := read(data, Options{})
					testkit.Must(b, err)
					seconds[rows] += time.Since(began).Seconds() / float64(len(data))
				}
			}
			b.ReportMetric(seconds[100_000]/seconds[10_000], "large/small")
		})
	}
}

func ExampleRead() {
	in, err := Read(strings.NewReader("id,duration,release,deadline\npass,8m,14:00,14:12\n"), "day.csv", Options{})
	if err != nil {
		panic(err)
	}
	task := in.Tasks[0]
	fmt.Println(in.Name, task.ID, in.Units.Length(task.Duration), in.Units.Time(task.Windows[0].Deadline))
	// Output: day pass 8m0s 14:12:00
}

func TestAStartThatNeverComesIsRefused(t *testing.T) {
	for _, cell := range []string{"inf", "never", "∞"} {
		_, err := read("id,duration,release,deadline,prize\na,5,"+cell+",20,3\n", Options{})
		testkit.Holds(t, fmt.Sprint(err), ":2:", "release", "never comes")
	}
}
