# Two vans leave the depot from eight on, and are back by five. Each takes half an hour for lunch, at a time that suits its route.
machines:
  - {id: gas, from: {x: 0, y: 0}, to: {x: 0, y: 0}, release: "08:00", deadline: "17:00", cost: 120,
     closed: [{release: "11:30", deadline: "14:00", duration: 30min}]}
  - {id: general, from: {x: 0, y: 0}, to: {x: 0, y: 0}, release: "08:00", deadline: "17:00", cost: 80,
     closed: [{release: "11:30", deadline: "14:00", duration: 30min}]}
# A minute of driving costs 1. Beyond seven hours away from the depot, each minute costs 2.
setup_cost: 1
limits: [{of: span, per: machine, max: 7h, penalty: 2}]
