# Table 2: each model's precision and recall on its test instances.
out: ../../runs/experiments/table2
runs: ../../runs/experiments/cache
time-limit: 20s
sets:
  - {name: avionics-10, family: avionics, tasks: 10, count: 5000, first-seed: 3000000, model: n10}
  - {name: avionics-15, family: avionics, tasks: 15, count: 2000, first-seed: 3000000, model: n15}
  - {name: avionics-20, family: avionics, tasks: 20, count: 400, first-seed: 3000000, model: n20}
  - {name: avionics-25, family: avionics, tasks: 25, count: 100, first-seed: 3000000, model: n25}
