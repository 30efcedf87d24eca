# Forty people walk and drive among nine small cells on scheduled air, each asking for 4 Mbit/s.
format: 2
seed: 1
spectrum: {air: scheduled, channels: 3, channel_width_hz: 5e6, power_levels: 5, power_step_db: 3,
           max_power_dbm: 30, noise_dbm: -100, receive_threshold_dbm: -95}
propagation: {model: 3gpp-umi, frequency_hz: 3.5e9, shadowing_db: 4}
nodes: {generate: grid, count: 9, spacing_m: 200, antenna_height_m: 10}
mobility: {model: random-waypoint, count: 40, speed_mps: [1, 12], demand_bps: 4e6}
duration_s: 60
