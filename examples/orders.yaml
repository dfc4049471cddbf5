# The mixer was last cleaned for white.
machines: [{id: mixer, from: white, release: "06:00", deadline: "14:00"}]
# A minute of cleaning costs 2. Each change also wastes some paint, and most on the way to a lighter colour.
setup_cost: 2
setup_costs:
  white: {yellow: 5, red: 5, black: 5}
  yellow: {white: 20, red: 5, black: 5}
  red: {white: 60, yellow: 40, black: 5}
  black: {white: 120, yellow: 90, red: 50}
# The mixer is wanted for other work afterwards, so each minute until the last order ends costs 1.
makespan_cost: 1
