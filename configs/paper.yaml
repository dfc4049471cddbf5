# The paper's Algorithms 1 and 3, and nothing more.
instances: [../examples/frame.json]
method: benders
search: loop
strengthen: gnn
threads: 1
time-limit: 10m
