# The tree with a general-purpose subproblem solver.
out: ../../runs/experiments/tree-mip
runs: ../../runs/experiments/cache
time-limit: 20s
sets:
  - {name: avionics-20, family: avionics, tasks: 20, count: 100, first-seed: 4000000}
variants:
  - {name: hooker, search: tree, strengthen: hooker, subproblem: mip}
  - {name: always, search: tree, strengthen: gnn, subproblem: mip, network: always}
  - {name: adaptive, search: tree, strengthen: gnn, subproblem: mip, network: adaptive}
plots: [time]
