# Section 5.4.1 of Guo's thesis: four stations share 100 km by 100 km with a primary network.
format: 2
seed: 1
spectrum: {air: exclusive, channels: 4, channel_width_hz: 1e6, power_levels: 5, max_power_w: 0.05,
           noise_w: 5e-11, path_loss_exponent: 2, receive_threshold_w: 1e-10,
           interference_threshold_w: 1e-11}
nodes:
  - {id: b1, x_m: 25000, y_m: 25000}
  - {id: b2, x_m: 25000, y_m: 75000}
  - {id: b3, x_m: 75000, y_m: 25000}
  - {id: b4, x_m: 75000, y_m: 75000}
users: {generate: uniform, count: 20, width_m: 100000}
primary_stations:  # table 5.3
  - {id: pb1, x_m: 95970, y_m: 75130, channel: 0, power_w: 0.02}
  - {id: pb2, x_m: 58530, y_m: 50600, channel: 1, power_w: 0.02}
  - {id: pb3, x_m: 34040, y_m: 25510, channel: 2, power_w: 0.02}
  - {id: pb4, x_m: 22380, y_m: 69910, channel: 3, power_w: 0.02}
primary_users:  # table 5.4; each listens to its nearest primary station
  - {id: pu1, x_m: 65570, y_m: 50600, channel: 1}
  - {id: pu2, x_m: 13570, y_m: 63180, channel: 3}
  - {id: pu3, x_m: 84910, y_m: 67690, channel: 0}
  - {id: pu4, x_m: 33400, y_m: 74620, channel: 3}
  - {id: pu5, x_m: 57870, y_m: 49710, channel: 1}
  - {id: pu6, x_m: 85770, y_m: 82350, channel: 0}
  - {id: pu7, x_m: 94310, y_m: 69480, channel: 0}
  - {id: pu8, x_m: 39220, y_m: 31710, channel: 2}
  - {id: pu9, x_m: 65550, y_m: 55020, channel: 1}
  - {id: pu10, x_m: 27120, y_m: 23440, channel: 2}
