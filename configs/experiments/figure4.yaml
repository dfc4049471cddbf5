# Figure 4: each model on 25 tasks. It shares no runs, so that all its times are taken side by side.
out: ../../runs/experiments/figure4
time-limit: 20s
sets:
  - {name: avionics-25, family: avionics, tasks: 25, count: 100, first-seed: 4000000}
variants:
  - {name: hooker, search: loop, strengthen: hooker}
  - {name: n10, search: loop, strengthen: gnn, model: n10}
  - {name: n15, search: loop, strengthen: gnn, model: n15}
  - {name: n20, search: loop, strengthen: gnn, model: n20}
  - {name: n25, search: loop, strengthen: gnn, model: n25}
plots: [subproblems, time, rounds]
