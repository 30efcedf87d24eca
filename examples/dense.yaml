# 36 stations about 1 km apart contend for 8 channels. Everything else scales with nodes.count.
format: 2
seed: 1
spectrum: {air: exclusive, channels: 8, channel_width_hz: 1e6, power_levels: 5, max_power_w: 1,
           noise_w: 5e-12, path_loss_exponent: 3.5, receive_threshold_w: 1e-10,
           interference_threshold_w: 1e-11}
nodes: {generate: grid, count: 36, spacing_m: 1000, jitter_m: 250}
users: {generate: uniform, per_node: 8}
primary_stations: {generate: uniform, per_node: 0.125, power_w: 1}
primary_users: {generate: around, per_node: 0.25, radius_m: 400}
