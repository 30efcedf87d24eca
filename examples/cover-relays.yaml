# Relays drive out of a depot after 40 responders. One is lost, and comes back.
# Time runs about 20 times as fast as it would: a round of work takes 3 s.
format: 2
seed: 1
disaster:
  square_m: 100
  range_m: 170
  columns: 7
  rows: 7
  responders: 40
  start: [[0, 0], [6, 6]]
  index: [3, 8]
  round_s: 3
nodes: {generate: grid, count: 12, columns: 4, spacing_m: 15, roles: [cover], prefix: r}
agent:
  heartbeat_s: 0.3
  cover: {search_every_s: 3}
events:
  - {at_s: 12.5, kill: r11}
  - {at_s: 20, restart: r11}
duration_s: 30
