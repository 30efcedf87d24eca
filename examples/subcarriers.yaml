# The 50-node cell of Thulasiraman's chapter 3:
#   cellweave solve subcarriers examples/subcarriers.yaml --svg cell.svg
# `cellweave check examples/subcarriers.yaml --json` shows every key with its default.
format: 2
seed: 1
subcarriers:
  count: 256
  lambda_max: 4
  relays:
    - {id: ne, x_m: 250, y_m: 250}
    - {id: nw, x_m: -250, y_m: 250}
    - {id: sw, x_m: -250, y_m: -250}
    - {id: se, x_m: 250, y_m: -250}
  users: 46   # drawn at random, or a list like that of the relays
