{
  "format": 1,
  "node": {"id": "roof", "x_m": 60, "y_m": 100, "roles": ["cluster"]},
  "listen": "127.0.0.1:7415",
  "insecure": false,
  "peers": [
    {"id": "north", "address": "127.0.0.1:7414", "public_keys": ["V4XG$E9zn9WfG(p&*]>J{8#XkRRcSYsQ7?Ziy5<4"]}
  ],
  "spectrum": {"channels": 3, "channel_width_hz": 1000000, "power_levels": 5, "max_power_w": 1, "noise_w": 5e-12, "path_loss_exponent": 3.5, "receive_threshold_w": 1e-10, "interference_threshold_w": 1e-11, "interference_margin_db": 0},
  "backhaul": {"bandwidth_hz": 1000000, "relay_power_w": 2, "user_power_w": 0.2, "noise_w": 3.16e-12, "path_loss_exponent": 3.76, "gain_at_1_m": 1, "sinr_threshold_db": 5, "packets_per_s": 4, "packet_bytes": 512, "retries": 3, "queue_packets": 50},
  "agent": {"cell_algorithm": "cooperative", "joint_moves": 1, "fairness": "none", "turn_s": 2, "scope_hops": 1, "reclaim_after_s": 30, "heartbeat_s": 1.2, "batch_ms": 1, "quiet_ms": 24, "routing": "flow", "routing_effort": 0.1, "backups": true, "schedule": false, "prediction": true, "route_every_s": 2, "forget_after_s": 604800, "save_every_s": 60, "cover": {"square_m": 100, "range_m": 170, "beacon_range_m": "auto", "first_column": 0, "first_row": 0, "columns": 1, "rows": 1, "search_every_s": 60, "replace_early": true, "speed_mps": 15, "sense_every_s": 1}, "cluster": {"radius_m": 120, "interference_m": 200, "keepers": 3, "hysteresis": 0.1, "data_bps": 100000, "poll_ms": 200, "lease_s": 1.5, "scheduler": "kkt", "utility": "throughput", "admission": true, "reserve_peak": true, "headroom": 2, "subcarriers": 4, "subcarrier_width_hz": 1000000, "slots": 4, "control_slots": 2, "slot_ms": 5, "max_power_w": 0.008, "max_subcarrier_bps": 1000000, "noise_w": 1e-12, "interference_w": 1e-10, "frequency_hz": 1900000000, "antenna_height_m": 10}},
  "users": [],
  "primary_stations": [],
  "primary_users": [],
  "key_file": "node.key",
  "state_file": "state.json",
  "control_socket": "control.sock"
}
