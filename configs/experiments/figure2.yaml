# Figure 2: instances solved over subproblems, time and rounds.
out: ../../runs/experiments/figure2
runs: ../../runs/experiments/cache
time-limit: 20s
sets:
  - {name: avionics-20, family: avionics, tasks: 20, count: 100, first-seed: 4000000}
  - {name: avionics-25, family: avionics, tasks: 25, count: 100, first-seed: 4000000}
variants:
  - {name: hooker, search: loop, strengthen: hooker}
  - {name: gnn, search: loop, strengthen: gnn}
  - {name: random, search: loop, strengthen: random}
  - {name: sorted, search: loop, strengthen: sorted}
plots: [subproblems, time, rounds]
