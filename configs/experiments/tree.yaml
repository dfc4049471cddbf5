# Does the network save time under the tree?
out: ../../runs/experiments/tree
runs: ../../runs/experiments/cache
time-limit: 20s
sets:
  - {name: avionics-20, family: avionics, tasks: 20, count: 100, first-seed: 4000000}
  - {name: avionics-25, family: avionics, tasks: 25, count: 40, first-seed: 4000000}
  - {name: dense-30, family: dense, tasks: 30, count: 20, first-seed: 4000000}
variants:
  - {name: hooker, search: tree, strengthen: hooker}
  - {name: always, search: tree, strengthen: gnn, network: always}
  - {name: adaptive, search: tree, strengthen: gnn, network: adaptive}
plots: [time]
