# Out of distribution, from sizes to kinds of work: where does `general` save time under the tree?
# It has never seen sky or orders. Quick kinds get more instances.
out: ../../runs/experiments/shapes
runs: ../../runs/experiments/cache
time-limit: 5s
sets:
  - {name: accept-20, family: accept, tasks: 20, count: 40, first-seed: 4000000}
  - {name: changeover-20, family: changeover, tasks: 20, count: 40, first-seed: 4000000}
  - {name: rooms-30, family: rooms, tasks: 30, count: 200, first-seed: 4000000}
  - {name: strips-30, family: strips, tasks: 30, count: 20, first-seed: 4000000}
  - {name: busy-30, family: busy, tasks: 30, count: 20, first-seed: 4000000}
  - {name: firm-30, family: firm, tasks: 30, count: 100, first-seed: 4000000}
  - {name: passes-30, family: passes, tasks: 30, count: 200, first-seed: 4000000}
  - {name: due-30, family: due, tasks: 30, count: 20, first-seed: 4000000}
  - {name: knapsack-30, family: knapsack, tasks: 30, count: 20, first-seed: 4000000}
  - {name: avionics-20, family: avionics, tasks: 20, count: 200, first-seed: 4000000}
  - {name: dense-20, family: dense, tasks: 20, count: 200, first-seed: 4000000}
  - {name: matrix-20, family: matrix, tasks: 20, count: 200, first-seed: 4000000}
  - {name: lines-16, family: lines, tasks: 16, count: 20, first-seed: 4000000}
  - {name: network-15, family: network, tasks: 15, count: 20, first-seed: 4000000}
  - {name: sky-30, family: sky, tasks: 30, count: 20, first-seed: 4000000}
  - {name: orders-30, family: orders, tasks: 30, count: 200, first-seed: 4000000}
variants:
  - {name: hooker, search: tree, strengthen: hooker}
  - {name: always, search: tree, strengthen: gnn, network: always}
  - {name: adaptive, search: tree, strengthen: gnn, network: adaptive}
plots: [time]
