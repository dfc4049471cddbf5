machines:
  - id: telescope
    closed: [[2027-03-16 21:00, 2027-03-18 12:00]]
limits:
  - {of: time, group: A, max: 6h}
  - {of: time, group: B, max: 8h}
  - {of: time, per: group, min: 2h, penalty: 0.05}   # for each minute short
