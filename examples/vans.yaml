# Two vans leave the depot at eight, break for lunch, and are back by five. A minute of driving costs 1.
machines:
  - {id: gas, from: {x: 0, y: 0}, to: {x: 0, y: 0}, release: "08:00", deadline: "17:00", closed: [["12:00", "12:30"]]}
  - {id: general, from: {x: 0, y: 0}, to: {x: 0, y: 0}, release: "08:00", deadline: "17:00", closed: [["12:00", "12:30"]]}
setup_rule: next
setup_cost: 1
