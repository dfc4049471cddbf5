# A small Figure 2 and 3, which ends within about two minutes.
out: ../../runs/experiments/quick
time-limit: 5s
sets:
  - {name: avionics-15, family: avionics, tasks: 15, count: 30, first-seed: 4000000}
  - {name: avionics-20, family: avionics, tasks: 20, count: 10, first-seed: 4000000}
variants:
  - {name: hooker, search: loop, strengthen: hooker}
  - {name: gnn, search: loop, strengthen: gnn}
  - {name: random, search: loop, strengthen: random}
  - {name: sorted, search: loop, strengthen: sorted}
plots: [subproblems, time, rounds, bounds]
