# The line was last cleaned for white. Only neighbours need a changeover, and each minute of one costs 2.
machines: [{id: mixer, from: white, release: "06:00", deadline: "14:00"}]
setup_rule: next
setup_cost: 2
