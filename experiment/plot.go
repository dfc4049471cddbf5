package experiment

import (
	"io"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"prizecut/internal/util/atomicfile"
	"prizecut/solver"
)

// plot draws plots.png, with a row for each set and a column for each plot.
func (e Experiment) plot(dir string, runs [][][]run) error {
	if len(e.Plots) == 0 {
		return nil
	}
	panels := make([][]*plot.Plot, len(e.Sets))
	for s, set := range e.Sets {
		for _, name := range e.Plots {
			p := plot.New()
			p.Title.Text, p.X.Scale, p.X.Tick.Marker = set.Name, plot.LogScale{}, plot.LogTicks{Prec: -1}
			grid := plotter.NewGrid()
			grid.Vertical.Width, grid.Horizontal.Width = 0.1, 0.1
			p.Add(grid)
			if name == "bounds" {
				e.drawBounds(p, runs[s])
			} else {
				e.drawSolved(p, name, runs[s])
			}
			panels[s] = append(panels[s], p)
		}
	}
	if len(e.Plots) == 1 { // side by side, in full rows
		across := min(len(panels), 4)
		all := slices.Concat(panels...)
		panels = slices.Collect(slices.Chunk(append(all, make([]*plot.Plot, (across-len(all)%across)%across)...),
			across))
	}
	tiles := draw.Tiles{Rows: len(panels), Cols: len(panels[0]), PadX: 14, PadY: 14, PadTop: 6, PadBottom: 6,
		PadLeft: 6, PadRight: 10}
	image := vgimg.New(vg.Length(300*tiles.Cols), vg.Length(230*tiles.Rows))
	for i, row := range plot.Align(panels, tiles, draw.New(image)) {
		for j, canvas := range row {
			if p := panels[i][j]; p != nil {
				p.Draw(canvas)
			}
		}
	}
	return atomicfile.Write(filepath.Join(dir, "plots.png"), func(w io.Writer) error {
		_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
		return err
	})
}

func line(variant int, points plotter.XYs) *plotter.Line {
	return &plotter.Line{XYs: points, StepStyle: plotter.PostStep,
		LineStyle: draw.LineStyle{Color: plotutil.DarkColors[variant%len(plotutil.DarkColors)], Width: 1.3}}
}

// drawSolved is Figures 2 and 4: how many instances are solved within each amount of a measure.
func (e Experiment) drawSolved(p *plot.Plot, name string, runs [][]run) {
	least := 1.0
	if p.X.Label.Text, p.Y.Label.Text = name, "instances solved"; name == "time" {
		p.X.Label.Text, least = "time (s)", 1e-3
	}
	for v, variant := range e.Variants {
		var amounts []float64
		for _, r := range runs[v] {
			if r.solved() {
				amounts = append(amounts, max(measures[name](r), least))
			}
		}
		slices.Sort(amounts)
		points := plotter.XYs{{X: least}}
		for i, amount := range amounts {
			points = append(points, plotter.XY{X: amount, Y: float64(i + 1)})
		}
		p.Add(line(v, points))
		p.Legend.Add(variant.Name, line(v, points))
	}
	p.X.Max, p.Y.Max, p.Legend.Top, p.Legend.Left = max(p.X.Max, 10*least), float64(len(runs[0])), true, true
}

// drawBounds is Figure 3: the mean distance of bound and prize from the best prize that any variant found.
func (e Experiment) drawBounds(p *plot.Plot, runs [][]run) {
	p.X.Label.Text, p.Y.Label.Text = "time (s)", "bound and prize, % from the best prize"
	best, longest := make([]float64, len(runs[0])), 0.02
	for _, variant := range runs {
		for i, r := range variant {
			best[i], longest = max(best[i], float64(r.Result.Objective), 1), max(longest, seconds(r))
		}
	}
	for v, variant := range e.Variants {
		var bounds, prizes plotter.XYs
		for t := 0.01; t < 1.1*longest; t *= 1.1 {
			var bound, prize float64
			for i, r := range runs[v] {
				at := stateAt(r.Result, t)
				bound, prize = bound+float64(at.Bound)/best[i]-1, prize+float64(at.Objective)/best[i]-1
			}
			percent := 100 / float64(len(best))
			bounds, prizes = append(bounds, plotter.XY{X: t, Y: percent * bound}),
				append(prizes, plotter.XY{X: t, Y: percent * prize})
		}
		dashed := line(v, prizes)
		dashed.Dashes = []vg.Length{3, 2}
		p.Add(line(v, bounds), dashed)
		p.Legend.Add(variant.Name, line(v, bounds))
	}
}

func stateAt(result solver.Result, seconds float64) solver.Progress {
	state := solver.Progress{Bound: result.Bound}
	for i, p := range result.History {
		if i == 0 || p.Elapsed.Seconds() <= seconds {
			state = p
		}
	}
	return state
}
