# Benders with the network, on an instance that needs cuts. A key is the name of a flag.
instances: [../examples/frame.json] # relative to this file; globs work
method: benders
search: tree
strengthen: gnn
network: always
time-limit: 60s
models: # the first that is large enough; a name is a built-in model, a path your own. Without this table, general
  - {max-tasks: 12, model: n10}
  - {max-tasks: 17, model: n15}
  - {max-tasks: 22, model: n20}
  - {model: n25}
