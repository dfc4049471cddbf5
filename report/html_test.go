package report_test

import (
	"bytes"
	"context"
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"regexp"
	"testing"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
	"prizecut/report"
	"prizecut/solver"
)

// probe uses the page as a person would, and leaves what it saw in the title.
const probe = `<script>
const run = document.querySelector("#in .run"), seen = {};
seen.rows = document.querySelectorAll("#in .row, #out .row").length;
seen.lanes = document.querySelectorAll("#lanes .row").length;
seen.planted = document.querySelectorAll("img").length + (window.planted ?? 0);
seen.lines = document.querySelectorAll("polyline[points*=',']").length;
run.dispatchEvent(new MouseEvent("mousemove", {bubbles: true}));
seen.tip = tip.hidden ? "" : tip.textContent;
const width = ruler.offsetWidth;
for (let i = 0; i < 3; i++) $("zoom-in").click();
seen.zoom = Math.round(ruler.offsetWidth / width);
seen.ticks = ruler.children.length;
$("find").value = "<SCRIPT>";
$("find").dispatchEvent(new Event("input"));
seen.found = [...document.querySelectorAll("#in .row:not([hidden]) .label, #out .row:not([hidden]) .label")].map(e => e.textContent);
document.title = JSON.stringify(seen);
</script>`

func TestPageInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		testkit.Missing(t, "chromium")
	}
	const hostile = `"></i><script>window.planted=1</script><img src=x>`
	in, err := generate.Instance("dense", 1000, 1)
	testkit.Must(t, err)
	in.Name, in.Tasks[0].ID = hostile+"name", hostile
	result, err := solver.Solve(t.Context(), in, solver.Options{Gap: 0.2})
	testkit.Must(t, err)
	var page bytes.Buffer
	testkit.Must(t, report.HTML(&page, report.Report{Instance: in, Result: result}))
	if regexp.MustCompile(`https?:|<link|<script [^>]*src`).Match(page.Bytes()) {
		t.Error("the page refers to something outside it")
	}

	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--user-data-dir=" + t.TempDir(), "--window-size=1200,900", "--dump-dom", "file://" + testkit.File(t, "page.html", page.String()+probe)}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	dom, err := exec.CommandContext(t.Context(), browser, args...).Output()
	testkit.Must(t, err)
	var seen struct {
		Rows, Lanes, Planted, Lines, Zoom, Ticks int
		Tip                                      string
		Found                                    []string
	}
	title := regexp.MustCompile(`<title>(.*?)</title>`).FindSubmatch(dom)[1]
	testkit.Must(t, json.Unmarshal([]byte(html.UnescapeString(string(title))), &seen))
	if seen.Rows != 1000 || seen.Lanes != 3 || seen.Planted != 0 || seen.Lines != 2 || seen.Zoom != 8 || seen.Ticks < 4 || len(seen.Found) != 1 || seen.Found[0] != hostile {
		t.Errorf("saw %+v", seen)
	}
	testkit.Holds(t, seen.Tip, in.Tasks[result.Schedule[0].Task].ID+", prize")
}

func ExampleCSV() {
	in := &problem.Instance{Name: "day", Tasks: []problem.Task{{ID: "=1+1", Duration: 5, Prize: 3, Windows: []problem.Window{{Release: 2, Deadline: 9}}}}}
	result, err := solver.Solve(context.Background(), in, solver.Options{})
	if err == nil {
		err = report.CSV(os.Stdout, report.Report{Instance: in, Result: result})
	}
	if err != nil {
		panic(err)
	}
	// Output:
	// instance,id,start,end,window,prize,resource,note
	// day,'=1+1,2,7,0,3,,
}
