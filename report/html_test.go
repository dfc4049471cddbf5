package report_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"testing"
	"time"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
	"prizecut/report"
	"prizecut/solver"
)

// probe uses the page as a person would, and leaves what it saw in the title.
const probe = `<script>
const seen = {clashes: 0, clipped: 0};
function inspect() {
  const boxes = [...document.querySelectorAll(".text")].map(e => [e.getBoundingClientRect(), e.closest(".pane, .ruler").getBoundingClientRect()]);
  boxes.forEach(([a, frame], i) => {
    seen.clipped += a.left < frame.left || a.right > frame.right || a.top < frame.top - 1 || a.bottom > frame.bottom + 1;
    seen.clashes += boxes.slice(0, i).filter(([b]) => a.left < b.right - 0.5 && b.left < a.right - 0.5 && a.top < b.bottom && b.top < a.bottom).length;
  });
}
const point = (type, t, more) => lanes.canvas.dispatchEvent(new PointerEvent(type, {bubbles: true,
  clientX: lanes.canvas.getBoundingClientRect().left + lanes.x(t), clientY: lanes.canvas.getBoundingClientRect().top + 13, ...more}));
seen.lanes = [...document.querySelectorAll("#lanes .name")].map(e => e.textContent);
seen.shares = [...document.querySelectorAll("#lanes .share")].filter(e => /^\d+%$/.test(e.textContent)).length;
seen.lines = document.querySelectorAll("polyline[points*=',']").length;
const first = runsOn[0][0].task.run;
point("pointermove", (first.start + first.end) / 2);
seen.tip = tip.hidden ? "" : tip.textContent;
for (let i = 0; i < 6; i++) { inspect(); $("zoom-in").click(); }
seen.zoom = Math.round(axis.fit / view.length);
seen.labels = document.querySelectorAll(".on-bar").length;
seen.ticks = $("axis").children.length;
const from = view.from, middle = from + view.length / 2;
point("pointerdown", middle);
point("pointermove", middle - view.length / 4, {buttons: 1});
seen.panned = Math.round(100 * (view.from - from) / view.length);
inspect();
$("find").value = "<SCRIPT>";
$("find").dispatchEvent(new Event("input"));
$("find").dispatchEvent(new KeyboardEvent("keydown", {key: "Enter"}));
inspect();
seen.found = $("count").textContent;
seen.detail = $("detail").textContent;
seen.windows = $("detail").querySelectorAll("tr").length - 1;
seen.nodes = document.querySelectorAll("*").length;
seen.planted = document.querySelectorAll("img").length + (window.planted ?? 0);
document.title = JSON.stringify(seen);
</script>`

type sight struct {
	Clashes, Clipped, Shares, Lines, Zoom, Labels, Ticks, Panned, Windows, Nodes, Planted int
	Lanes                                                                                 []string
	Tip, Found, Detail                                                                    string
}

func browse(t *testing.T, page string) (seen sight) {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		testkit.Missing(t, "chromium")
	}
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--user-data-dir=" + t.TempDir(), "--window-size=1300,1000", "--dump-dom",
		"file://" + testkit.File(t, "page.html", page+probe)}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	dom, err := exec.CommandContext(t.Context(), browser, args...).Output()
	testkit.Must(t, err)
	title := regexp.MustCompile(`<title>(.*?)</title>`).FindSubmatch(dom)[1]
	testkit.Must(t, json.Unmarshal([]byte(html.UnescapeString(string(title))), &seen))
	return seen
}

func TestPageInABrowser(t *testing.T) {
	const hostile = `"></i></script><script>window.planted=1</script><img src=x>`
	for family, tasks := range map[string]int{"contacts": 300, "network": 10_000} {
		in, err := generate.Instance(family, tasks, 1)
		testkit.Must(t, err)
		in.Name, in.Tasks[0].Label, in.Tasks[0].Prize, in.Tasks[0].Modes = hostile+"name", hostile, 0, nil
		in.Units = problem.Units{Kind: problem.Date, Zone: time.UTC}
		result, err := solver.Solve(t.Context(), in, solver.Options{Gap: 0.5})
		testkit.Must(t, err)
		var page bytes.Buffer
		testkit.Must(t, report.HTML(&page, report.Report{Instance: in, Result: result}))
		if regexp.MustCompile(`https?:|<link|<script [^>]*src`).Match(page.Bytes()) {
			t.Error("the page refers to something outside it")
		}
		seen := browse(t, page.String())
		lanes := min(len(in.Machines), 20)
		if seen.Clashes+seen.Clipped+seen.Planted > 0 || len(seen.Lanes) < lanes ||
			!slices.Equal(seen.Lanes[:lanes], in.Machines[:lanes]) || seen.Shares < lanes ||
			seen.Lines != 2 || seen.Zoom != 64 || seen.Labels == 0 || seen.Ticks < 3 || seen.Panned != 25 ||
			seen.Nodes > 2000 ||
			seen.Found != fmt.Sprint("1 of ", tasks) || seen.Windows != len(in.Tasks[0].Windows) {
			t.Errorf("%s: saw %+v", family, seen)
		}
		testkit.Holds(t, seen.Tip, "Runs from 1970-01-", "on "+in.Machines[0])
		testkit.Holds(t, seen.Detail, hostile, "Left out: it has no prize to gain")
	}
}
