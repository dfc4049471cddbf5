# The loop with a general-purpose subproblem solver, as in the paper.
out: ../../runs/experiments/mip
runs: ../../runs/experiments/cache
time-limit: 20s
sets:
  - {name: avionics-15, family: avionics, tasks: 15, count: 100, first-seed: 4000000}
  - {name: avionics-20, family: avionics, tasks: 20, count: 100, first-seed: 4000000}
variants:
  - {name: hooker, search: loop, strengthen: hooker, subproblem: mip}
  - {name: gnn, search: loop, strengthen: gnn, subproblem: mip}
plots: [time]
