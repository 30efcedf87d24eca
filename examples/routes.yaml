# A relay-enhanced cell as in chapter 3 of Thulasiraman's thesis: a base station in the middle of
# 900 m by 900 m, relays at 35 dBm and users at 24 dBm. The thesis gives no gain at 1 m; this one lets
# a user reach 251 m and a relay 585 m.
format: 2
seed: 1
backhaul: {bandwidth_hz: 1e6, relay_power_w: 3.16, user_power_w: 0.25, noise_w: 1e-11,
           path_loss_exponent: 3, gain_at_1_m: 0.002, packet_bytes: 500}
nodes:
  - {id: base, x_m: 450, y_m: 450, roles: [gateway]}
  - {generate: grid, count: 6, width_m: 900, jitter_m: 60, prefix: r, roles: [relay]}
# So long a pause spreads the users evenly, and keeps them still in a run.
mobility: {model: random-waypoint, count: 40, x_m: 0, y_m: 0, width_m: 900, pause_s: 1e6}
duration_s: 30
