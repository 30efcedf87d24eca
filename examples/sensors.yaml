# Five battery-powered relays between 20 sensors and a base station, after chapter 2 of Guo's
# thesis. docs/reference/keys.md lists the radio's keys, whose defaults apply here.
#   cellweave solve sensors examples/sensors.yaml --svg sensors.svg
format: 2
seed: 1
sensors:
  base: {x_m: 0, y_m: 0}
  # An arc, or else a list such as [{id: e0, x_m: 40, y_m: 5}, ...]
  nodes: {count: 20, radius_m: 40, depth_m: 10, angle_deg: 60, layout: random}
  relays: 5
  energy_j: 2e-5
