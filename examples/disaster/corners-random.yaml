# Figure 4.10 of Guo's thesis: responders start in four corners, and indices are drawn.
format: 2
seed: 1
disaster:
  square_m: 100
  range_m: 170
  columns: 10
  rows: 10
  responders: 100
  start: [[0, 0], [9, 0], [0, 9], [9, 9]]
  index: [5, 15]
  work_per_round: 1
  round_s: 60
