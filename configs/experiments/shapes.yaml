# From sizes to kinds of work: where does `general` save time, under the tree and under auto?
# It has never seen sky, budget or imaging. Quick kinds get more instances.
out: ../../runs/experiments/shapes
runs: ../../runs/experiments/cache
time-limit: 3s
sets:
  - {name: ovens-20, family: ovens, tasks: 20, count: 20, first-seed: 4000000}
  - {name: ovens-25, family: ovens, tasks: 25, count: 20, first-seed: 4000000}
  - {name: crew-25, family: crew, tasks: 25, count: 60, first-seed: 4000000}
  - {name: queue-25, family: queue, tasks: 25, count: 40, first-seed: 4000000}
  - {name: imaging-25, family: imaging, tasks: 25, count: 40, first-seed: 4000000}
  - {name: budget-30, family: budget, tasks: 30, count: 20, first-seed: 4000000}
  - {name: accept-20, family: accept, tasks: 20, count: 20, first-seed: 4000000}
  - {name: changeover-20, family: changeover, tasks: 20, count: 20, first-seed: 4000000}
  - {name: sky-30, family: sky, tasks: 30, count: 20, first-seed: 4000000}
  - {name: rooms-30, family: rooms, tasks: 30, count: 100, first-seed: 4000000}
  - {name: firm-30, family: firm, tasks: 30, count: 100, first-seed: 4000000}
  - {name: avionics-20, family: avionics, tasks: 20, count: 100, first-seed: 4000000}
variants:
  - {name: hooker, search: tree, strengthen: hooker}
  - {name: gnn, search: tree, strengthen: gnn}
  - {name: auto-plain, method: auto, without: network}
  - {name: auto, method: auto, baseline: auto-plain}
plots: [time]
