# One of two stations that share four channels. Run each in a terminal of its own:
#
#   build/cellweaved examples/by-hand/west.yaml
#   build/cellweaved examples/by-hand/east.yaml
format: 2
node: {id: west, x_m: 0, y_m: 0}
listen: 127.0.0.1:7401
insecure: true  # for a first try on loopback; docs/reference/daemon.md adds keys
peers:
  - id: east
    address: 127.0.0.1:7402
spectrum: {air: exclusive, channels: 4, channel_width_hz: 1e6, power_levels: 5, max_power_w: 1,
           noise_w: 5e-12, path_loss_exponent: 3.5, receive_threshold_w: 1e-10,
           interference_threshold_w: 1e-11}
users:
  - {id: farm, x_m: 150, y_m: 120}
  - {id: school, x_m: 250, y_m: -80}
