# Fifteen Wi-Fi access points share three channels on one floor of 100 m by 60 m. Each chooses a
# channel and a power, and each client joins the loudest. The rates are those of one 802.11n stream.
format: 2
seed: 1
spectrum:
  air: wifi
  channels: 3
  channel_width_hz: 20e6
  power_levels: 6
  power_step_db: 3
  max_power_dbm: 20
  noise_dbm: -95
  receive_threshold_dbm: -82
  carrier_sense_dbm: -82
  rates: [{sinr_db: 4, bps: 6.5e6}, {sinr_db: 7, bps: 13e6}, {sinr_db: 9, bps: 19.5e6},
          {sinr_db: 12, bps: 26e6}, {sinr_db: 16, bps: 39e6}, {sinr_db: 20, bps: 52e6},
          {sinr_db: 21, bps: 58.5e6}, {sinr_db: 22, bps: 65e6}]
propagation: {model: log-distance, frequency_hz: 2.4e9, exponent: 3.8, shadowing_db: 4}
nodes: {generate: grid, count: 15, columns: 5, spacing_m: 20, jitter_m: 4, prefix: ap}
users:
  - {generate: uniform, count: 60, prefix: desk}
  - {generate: hot_spots, count: 30, spots: 3, radius_m: 4, prefix: guest}
