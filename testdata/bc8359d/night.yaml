name: night
tasks:
  - {id: a, duration: 40.5, prize: 70, windows: [[0, 90], [200, 260]], required: true}
  - {id: b, duration: 35, prize: 2.25, windows: [[20, null]], resource: {name: lens, before: 30}}
  - {id: c, duration: 60, windows: [[10, 100]], resource: {name: lens, after: 4}}
