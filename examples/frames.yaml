# Cheng and Zhuang's simulation: cellweave solve frames examples/frames.yaml [--algorithm random]
# `cellweave check examples/frames.yaml --json` shows every key with its default.
format: 2
seed: 1
frames:
  links: 15
  duration_s: 30
