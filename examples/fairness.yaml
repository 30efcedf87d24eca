# Section 3.5.1 of Guo's thesis: four mesh routers serve 10 users in 100 m by 100 m. The antennas
# and the wavelength give a gain of 0.98946 at 1 m, so its 5 W appear here as 4.9473 W.
format: 2
seed: 1
spectrum: {air: exclusive, channels: 5, channel_width_hz: 1e6, power_levels: 10,
           max_power_w: 4.9473, noise_w: 1e-6, path_loss_exponent: 2, receive_threshold_w: 1e-3,
           interference_threshold_w: 4e-4}
nodes:
  - {id: r1, x_m: 25, y_m: 25}
  - {id: r2, x_m: 25, y_m: 75}
  - {id: r3, x_m: 75, y_m: 75}
  - {id: r4, x_m: 75, y_m: 25}
users: {generate: uniform, count: 10, width_m: 100}
