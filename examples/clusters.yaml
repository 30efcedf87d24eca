# A street of mesh routers that form clusters, share 100 subcarriers and schedule their calls:
#   cellweave run examples/clusters.yaml [--backend sim]
# Each sends voice, video and data to its nearest neighbour. A head is killed, and comes back.
format: 2
seed: 1
nodes: {generate: grid, count: 36, columns: 12, spacing_m: 70, jitter_m: 15, prefix: m, roles: [cluster]}
duration_s: 25
events:
  - {at_s: 9, kill: m15}
  - {at_s: 17, restart: m15}
