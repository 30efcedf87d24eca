# Commuters drive past 24 relays and a gateway. One relay fails, and comes back.
format: 2
nodes:
  - {generate: grid, count: 24, columns: 6, spacing_m: 500, roles: [relay], prefix: r}
  - {id: gateway, x_m: 1500, y_m: 1000, roles: [gateway]}
mobility: {model: commute, count: 50, speed_mps: [20, 35]}
agent: {save_every_s: 5}
events:
  - {at_s: 10, kill: r14}
  - {at_s: 20, restart: r14}
duration_s: 30
