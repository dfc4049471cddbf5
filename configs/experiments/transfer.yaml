# Each model on other sizes and families, under the tree. The public OPTW files are not in this
# repository; docs/formats.md says where they come from.
out: ../../runs/experiments/transfer
runs: ../../runs/experiments/cache
time-limit: 2s
sets:
  - {name: avionics-10, family: avionics, tasks: 10, count: 10, first-seed: 4000000}
  - {name: avionics-15, family: avionics, tasks: 15, count: 10, first-seed: 4000000}
  - {name: avionics-20, family: avionics, tasks: 20, count: 10, first-seed: 4000000}
  - {name: avionics-25, family: avionics, tasks: 25, count: 10, first-seed: 4000000}
  - {name: avionics-30, family: avionics, tasks: 30, count: 10, first-seed: 4000000}
  - {name: avionics-40, family: avionics, tasks: 40, count: 10, first-seed: 4000000}
  - {name: avionics-50, family: avionics, tasks: 50, count: 10, first-seed: 4000000}
  - {name: dense-20, family: dense, tasks: 20, count: 10, first-seed: 4000000}
  - {name: matrix-15, family: matrix, tasks: 15, count: 10, first-seed: 4000000}
  - {name: optw, instances: ["../../../shared/optw/*c101.txt", "../../../shared/optw/*105.txt"]}
variants:
  - {name: hooker, search: tree, strengthen: hooker}
  - {name: n10, search: tree, strengthen: gnn, model: n10, network: always}
  - {name: n15, search: tree, strengthen: gnn, model: n15, network: always}
  - {name: n20, search: tree, strengthen: gnn, model: n20, network: always}
  - {name: n25, search: tree, strengthen: gnn, model: n25, network: always}
