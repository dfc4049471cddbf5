package format

import (
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"prizecut/internal/testkit"
)

// understood returns the instance as JSON, or the refusal.
func understood(t *testing.T, content, rules string, options Options) string {
	if rules != "" {
		options.Rules = testkit.File(t, "rules.yaml", rules)
	}
	options.Warn = func(warning string) { t.Errorf("%q: %s", content, warning) }
	in, err := read(content, options)
	if err != nil {
		return err.Error()
	}
	var written strings.Builder
	testkit.Must(t, WriteDated(&written, in))
	return written.String()
}

func TestAFileIsReadAsMeantOrRefused(t *testing.T) {
	const night = "id,duration,release,deadline\na,1h,22:00,02:00\n"
	for _, c := range []struct{ content, rules, want string }{
		// Columns that are not read.
		{"id,duration,customer,notes,weight (kg),prize\na,1,Ann,call first,40,3", "", `"prize": 3`},
		{"id,duration,Priority level\na,1,1\nb,1,2", "", "'rank=Priority level'"},
		{"id,duration,priority,station\na,1,1,north\nb,1,1,north", "", `"id": "b"`},
		{"id,duration,profit,revenue\na,1,1,2", "", "-column prize=revenue"},
		{"id,duration,requird\na,1,yes", "", "-column required=requird"},
		{"id,duration,Setup (min)\na,1,5", "", "warmup="},
		{"id,duration,x,y\na,1,0,0\nb,1,3,4", "", "-speed"},
		{"id,duration,crew\na,1,2", "capacities: {crew: 3}", "resource=crew"},
		{"duration,follows\n1,\n1,1", "", "-column id="},
		{"order,operation,duration\n7,cut,1\n7,weld,1", "", "one task or two"},
		// Names and lists.
		{"id,duration,resource\na,1,Crane 1\nb,1,crane1", "", "one resource, or two"},
		{"id,duration,resource\na,1,Crane\nb,1,crane", "capacities: {Crane: 1, crane: 1}", `"name": "crane"`},
		{"id,duration,resource\na,1,operator", "capacities: {operators: 2}", `"operators" has`},
		{"id,duration,machine\na,1,L1\nb,1,L2\nc,1,L1 or L2", "", `["L1", "L2"]`},
		{"id,duration,machine\na,1,L1\nb,1,L1 + L2", "", "any one of several, or all"},
		{"id,duration,resource\na,1,saw\nb,1,saw/drill", "", "any one of several, or all"},
		{"id,duration,together\na,1,0\nb,1,0", "", "or mean none"},
		// Times.
		{"id,duration,start (Europe/Vienna)\na,1h,2027-07-01 10:00", "", "2027-07-01T10:00:00+02:00"},
		{"id,duration,start (UTC-03:30)\na,1h,2027-07-01 10:00", "", "10:00:00-03:30"},
		{"id,duration,start (TAI)\na,1h,2027-07-01 10:00", "", "is in tai"},
		{"id,duration,start\na,1h,2027-07-01 10:00 IST", "", "is not a number"},
		{"id,duration,start,end\na,1h,2027-07-01,2027-07-01", "", `"2027-07-02T00:00:00"]`},
		{"id,duration,start,end\na,1h,8,16:00", "", "hours or minutes since midnight"},
		{night, "machines: [{id: m, closed: [['01:00', '01:30'], ['21:00', '22:30']]}]",
			`[["21:00:00", "22:30:00"], ["25:00:00", "25:30:00"]]`},
		{"id,duration,start,end\na,1h,05:00,23:00", "machines: [{id: m, closed: [['22:00', '06:00']]}]",
			`"06:00:00"], ["22:00:00", "30:00:00"]`},
		{"id,duration,start,end\na,1h,2027-03-14,2027-03-15", "machines: [{id: m, closed: [['12:00', '13:00']]}]",
			`["2027-03-15T12:00:00", "2027-03-15T13:00:00"]`},
		// Lengths and decimals.
		{night, "links: []\nlimits: [{of: time, max: 90}]", "names no unit"},
		{"id,duration,start,end\na,45,10:00,11:00", "limits: [{of: time, max: 15h}]", `"2700s"`},
		{"id,duration,deadline\na,2h,10", "", "names no unit"},
		{"id,duration (s),deadline (min)\na,100,10", "", "cannot be exact in minutes"},
		{"id,duration,prize\na,1,0.30000000000000004", "", `"prize": 0.3,`},
		{`{"tasks": [{"duration": "1h", "release": "8:00", "due": "9:00", "penalty": "10/h"}]}`, "", `"10/h"`},
		{`{"tasks": [{"duration": null}]}`, "", "duration is empty"},
		// Rows.
		{"id,duration,prize\na,1,2\nb,1,3\nTotal,2,5", "", `"prize": 3, "windows": [[0, null]]}]}`},
		{"id,duration\n#1,1\n#2,1", "", `"#2"`},
	} {
		testkit.Holds(t, understood(t, c.content, c.rules, Options{}), c.want)
	}
}

func TestDailyShiftsFollowTheClocks(t *testing.T) {
	vienna, err := time.LoadLocation("Europe/Vienna")
	testkit.Must(t, err)
	written := understood(t, "id,duration,start\na,1h,2027-03-27", "machines: [{id: m, open: [['08:00', '16:00']]}]",
		Options{Zone: vienna})
	testkit.Holds(t, written, "2027-03-27T08:00:00+01:00", "2027-03-28T08:00:00+02:00")
}

func TestHiddenRowsAreReadOrSkippedOnRequest(t *testing.T) {
	hide := func(book *excelize.File) error { return book.SetRowVisible("Sheet1", 2, false) }
	content := sheet(t, hide, []any{"id", "duration"}, []any{"a", 1}, []any{"b", 2})
	for hidden, want := range map[string]string{"": "-hidden read", "read": "a 1 1 0..; b 2", "skip": "b 2 1 0.."} {
		if got := gist(read(content, Options{Hidden: hidden})); !strings.Contains(got, want) ||
			hidden == "skip" && got != want {
			t.Errorf("-hidden %s: got %s", hidden, got)
		}
	}
}

func TestSetupsInOneDirectionAreInDoubt(t *testing.T) {
	options := Options{Setups: testkit.File(t, "roads.csv", "from,to,setup\na,b,1\na,c,2\nb,c,3")}
	testkit.Holds(t, gist(read("id,duration\na,1\nb,1\nc,1", options)), "one direction only")
}

func TestPlanFindsTasksWithoutIDsByContent(t *testing.T) {
	in, err := read("target,duration,prize,deadline\nVega,10,9,40\nVega,10,5,40\nDeneb,10,4,40", Options{})
	testkit.Must(t, err)
	path := testkit.File(t, "plan.csv", "id,start,end,label,prize\n1,0,10,Vega,5\n2,10,20,Deneb,4\n3,20,30,Altair,4")
	plan, err := ReadPlan(path, in, Options{Now: "12.5"})
	testkit.Must(t, err)
	if runs := plan.Runs; runs[0].Task != 1 || runs[1].Task != 2 || runs[2].Task != -1 || *plan.Now != 125 ||
		runs[1].Start != 100 {
		t.Errorf("got %+v at %d", runs, *plan.Now)
	}
}
