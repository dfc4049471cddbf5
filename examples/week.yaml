machines: [telescope]
limits:
  - {of: time, group: A, max: 6h}
  - {of: time, group: B, max: 8h}
  - {of: time, per: group, min: 2h, penalty: 0.05}   # for each minute short
