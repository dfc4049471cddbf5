package report

import (
	"embed"
	"fmt"
	"html/template"
	"io"
)

//go:embed page
var pageFiles embed.FS

// A page is what page.html shows.
type page struct {
	Title, Headline, Summary string
	Remarks                  []string
	Limits                   []pageLimit
	MoreLimits               int
	Chart                    *chart
	Plan                     plan
	Style                    template.CSS
	Script                   template.JS
}

// HTML writes the report as one page that needs nothing else: a lane for each machine, each task's
// windows, the rules, and prize and bound over time. It prints as a chart and a table of times.
func HTML(w io.Writer, r Report) error {
	in := r.Instance
	p := page{Title: in.Name, Headline: r.headline(), Remarks: append(r.termWords(), r.unfinished()...),
		Chart: newChart(r), Plan: r.plan(),
		Summary: fmt.Sprintf("%d of %d tasks scheduled in %.3f s", countTasks(r.shown()), len(in.Tasks),
			r.Result.Stats.Elapsed.Seconds())}
	p.Limits, p.MoreLimits = r.pageLimits()
	if r.Result.Closest != nil {
		p.Remarks = append(p.Remarks, "Shown below, "+r.shortfall())
	}
	if r.Forced != nil {
		p.Remarks = append(p.Remarks, r.cost())
	}
	p.Style = template.CSS(pageText("page.css"))                                                         //nolint:gosec // our own file
	p.Script = template.JS(pageText("time.js", "pane.js", "plan.js", "words.js", "print.js", "page.js")) //nolint:gosec // our own files
	return template.Must(template.ParseFS(pageFiles, "page/page.html")).Execute(w, p)
}

func pageText(names ...string) (text string) {
	for _, name := range names {
		data, _ := pageFiles.ReadFile("page/" + name) // it is embedded
		text += string(data)
	}
	return text
}
