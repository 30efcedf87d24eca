# A cluster of six routers that forward to the gateway g, on 12 subcarriers in 4 slots:
#   cellweave solve cluster examples/cluster.yaml --svg frame.svg
# a and b relay, so they cannot send in the slots in which they receive.
format: 2
cluster:
  slots: 4
  subcarrier_width_hz: 1e6
  links:
    - {id: a-g, from: a, to: g, max_power_w: 0.008, min_rate_bps: 8e6,
       gain_to_noise_per_w: [2423, 980, 4538, 1515, 619, 4621, 22504, 14505, 13040, 2258, 6924, 2915]}
    - {id: b-g, from: b, to: g, max_power_w: 0.008, min_rate_bps: 6e6,
       gain_to_noise_per_w: [1137, 674, 1448, 15743, 10594, 9860, 9670, 1290, 2225, 5917, 7898, 11572]}
    - {id: c-a, from: c, to: a, max_power_w: 0.008, min_rate_bps: 4e6,
       gain_to_noise_per_w: [5302, 227, 2328, 2785, 1763, 489, 1604, 234, 6818, 5015, 1983, 893]}
    - {id: d-a, from: d, to: a, max_power_w: 0.008, min_rate_bps: 2e6,
       gain_to_noise_per_w: [3593, 1274, 3210, 2826, 1065, 802, 1370, 846, 264, 546, 2512, 66]}
    - {id: e-b, from: e, to: b, max_power_w: 0.008, min_rate_bps: 4e6,
       gain_to_noise_per_w: [95, 1969, 658, 1530, 1274, 840, 11813, 435, 1065, 453, 2003, 647]}
    - {id: f-g, from: f, to: g, max_power_w: 0.008, min_rate_bps: 0,
       gain_to_noise_per_w: [5278, 16490, 4640, 9812, 28160, 1277, 763, 3119, 17386, 11468, 3253, 4825]}
