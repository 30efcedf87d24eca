# A mesh of 24 relays, each with its own traffic, and two gateways. It has the 12 channels of chapter
# 5 of Thulasiraman's thesis, and the default radio, with which a relay reaches 1,013 m.
format: 2
seed: 1
nodes:
  - {id: west, x_m: 600, y_m: 1200, roles: [gateway]}
  - {id: east, x_m: 3000, y_m: 1200, roles: [gateway]}
  - {generate: grid, count: 24, columns: 6, spacing_m: 600, jitter_m: 200, prefix: r, roles: [relay]}
planning: {channels: 12, demand_bps: 1e6}
