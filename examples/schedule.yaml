# The 40 nodes of table 4.1 in Thulasiraman's thesis, with the radio of examples/routes.yaml.
format: 2
seed: 1
backhaul: {bandwidth_hz: 1e6, relay_power_w: 3.16, user_power_w: 0.25, noise_w: 1e-11,
           path_loss_exponent: 3, gain_at_1_m: 0.002, packet_bytes: 500}
nodes:
  - {id: base, x_m: 450, y_m: 450, roles: [gateway]}
  - {generate: uniform, count: 15, width_m: 900, prefix: r, roles: [relay]}
# So long a pause spreads the users evenly, and keeps them still in a run.
mobility: {model: random-waypoint, count: 25, x_m: 0, y_m: 0, width_m: 900, pause_s: 1e6}
duration_s: 30
planning: {routing: mcf-ropt, subcarriers: 256, period_s: 1}
