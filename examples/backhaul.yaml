# A relay beside the gateway fails. Those behind it fall back on their backups at once, and the
# gateway then plans again: two disjoint paths for each relay by RI3M, in a spatial TDMA frame.
format: 2
nodes:
  - {generate: grid, count: 20, columns: 5, spacing_m: 550, jitter_m: 60, roles: [relay], prefix: r}
  - {id: gateway, x_m: 550, y_m: 1100, roles: [gateway]}
mobility: {model: random-waypoint, count: 24, speed_mps: [1, 10]}
agent: {routing: ri3m, schedule: true, route_every_s: 5}
events:
  - {at_s: 8, kill: r12}
duration_s: 20
