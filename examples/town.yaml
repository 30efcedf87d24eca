# Twelve masts with three sectors each share six channels in a town, on scheduled air. Two of the
# channels belong to licensed links, whose receivers stand at the edge of the town.
format: 2
seed: 2
spectrum: {air: scheduled, channels: 6, channel_width_hz: 5e6, power_levels: 8, power_step_db: 3,
           max_power_dbm: 33, noise_dbm: -100, receive_threshold_dbm: -100,
           interference_threshold_dbm: -100}
propagation: {model: 3gpp-uma, frequency_hz: 3.5e9, line_of_sight: never, shadowing_db: 6}
nodes:
  - {generate: grid, count: 12, columns: 4, spacing_m: 500, prefix: n, antenna_height_m: 25,
     antenna: {gain_dbi: 15, beamwidth_deg: 65, azimuth_deg: 0}}
  - {generate: grid, count: 12, columns: 4, spacing_m: 500, prefix: se, antenna_height_m: 25,
     antenna: {gain_dbi: 15, beamwidth_deg: 65, azimuth_deg: 120}}
  - {generate: grid, count: 12, columns: 4, spacing_m: 500, prefix: sw, antenna_height_m: 25,
     antenna: {gain_dbi: 15, beamwidth_deg: 65, azimuth_deg: 240}}
users:
  - {generate: uniform, count: 216}
  - {generate: hot_spots, count: 72, spots: 3, radius_m: 120, prefix: h}
primary_stations:
  - {id: studio, x_m: -300, y_m: 1300, channel: 0, power_dbm: 30}
  - {id: harbour, x_m: 2300, y_m: 200, channel: 1, power_dbm: 30}
primary_users:
  - {id: theatre, x_m: -200, y_m: 1000, channel: 0}
  - {id: stadium, x_m: -150, y_m: 1500, channel: 0}
  - {id: crane, x_m: 2200, y_m: 450, channel: 1}
  - {id: ferry, x_m: 2250, y_m: 0, channel: 1}
agent: {scope_hops: 3}  # sectors carry far: within two hops, a plan misses some of their victims
