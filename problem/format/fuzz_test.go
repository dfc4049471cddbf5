package format

import (
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"prizecut/internal/testkit"
)

// fuzz holds that any content gives a valid instance or an error that names the file.
func fuzz(f *testing.F, formats ...string) {
	seeds := slices.Collect(maps.Keys(unreadable))
	for _, c := range readable {
		seeds = append(seeds, c.content)
	}
	for _, c := range planners {
		seeds = append(seeds, c.content)
	}
	for _, seed := range append(seeds, datedWorkbook(f, false)) {
		if format, _ := newSource("jobs.txt", Options{}).open([]byte(seed), ""); slices.Contains(formats, format) {
			f.Add(seed, uint8(0))
		}
	}
	settings := []Options{{}, {Speed: "3km/h"}, {Times: "jd", LengthUnit: "d"},
		{DayStart: "12:00", LengthUnit: "mm:ss"}, {Times: "unix-ms", Machines: 2}}
	f.Fuzz(func(t *testing.T, content string, setting uint8) {
		if in, err := read(content, settings[int(setting)%len(settings)]); err == nil {
			testkit.Must(t, in.Validate())
			testkit.Must(t, WriteDated(io.Discard, in))
		} else if !strings.HasPrefix(err.Error(), "jobs.txt") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func FuzzTables(f *testing.F) { fuzz(f, "csv", "ecsv", "xlsx", "optw") }
func FuzzJSON(f *testing.F)   { fuzz(f, "json", "yaml") }

func FuzzSetupsAndResults(f *testing.F) {
	for _, seed := range []string{"from,to,setup\na,b,1h", ",a,b\na,0,1\nb,2,0", "id,start,end\na,8:00,8:05",
		`{"objective": 1, "schedule": [{"id": "a", "start": "08:00:00.5", "window": 0}]}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		const tasks = header + "a,5,1,8:00,9:00\nb,5,1,8:00,9:00"
		path := testkit.File(t, "other", content)
		if in, err := read(tasks, Options{Setups: path}); err == nil && len(in.Setups) != 2 {
			t.Errorf("got the setups %v", in.Setups)
		}
		in, err := read(tasks, Options{})
		testkit.Must(t, err)
		if prize, err := VerifyFile(path, in, Options{}); err == nil && prize > 2 {
			t.Errorf("got a prize of %d", prize)
		}
	})
}
