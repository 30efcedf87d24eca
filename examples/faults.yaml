# Six stations on a lossy ladder of links, and what can go wrong with them.
#
#   b3 - b4 - b5
#   |    |    |
#   b0 - b1 - b2
format: 2
seed: 1
spectrum: {air: exclusive, channels: 8, channel_width_hz: 1e6, power_levels: 5, max_power_w: 1,
           noise_w: 5e-12, path_loss_exponent: 3.5, receive_threshold_w: 1e-10,
           interference_threshold_w: 1e-11}
nodes: {generate: grid, count: 6, columns: 3, spacing_m: 1000}
users: {generate: uniform, per_node: 8}
links:
  - {a: b0, b: b1}
  - {a: b1, b: b2}
  - {a: b3, b: b4}
  - {a: b4, b: b5}
  - {a: b0, b: b3}
  - {a: b1, b: b4, loss: 0.2, delay_ms: 30}
  - {a: b2, b: b5}
network: {loss: 0.02, delay_ms: 5, jitter_ms: 2}
agent: {scope_hops: 5, reclaim_after_s: 20}  # a scope wide enough for the way round a fault
events:
  - {at_s: 2, add_primary_user: {id: microphone, x_m: 1400, y_m: 600, channel: 3}}
  - {at_s: 4, kill: b2}
  - {at_s: 12, restart: b2}
  - {at_s: 15, partition: [[b0, b3], [b1, b2, b4, b5]]}
  - {at_s: 17, move_user: {id: u0, x_m: 900, y_m: 1400}}
  - {at_s: 23, heal: true}
  - {at_s: 26, one_way: [b4, b5]}
  - {at_s: 28, remove_primary_user: microphone}
  - {at_s: 31, heal: true}
  - {at_s: 33, leave: b0}
