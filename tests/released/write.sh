#!/usr/bin/env bash
# Has a release write the files that test_stored.py opens: write.sh ITS_BUILD_DIR NEW_FOLDER.
# The keys in them guard nothing.
set -euo pipefail
build=$(realpath "$1")
mkdir "$2"
cd "$2"
PATH=$build:$PATH

cellweave check --json - >scenario.json <<'END'
spectrum: {channels: 3, channel_width_hz: 1e6, power_levels: 5, max_power_w: 1, noise_w: 5e-12,
           path_loss_exponent: 3.5, receive_threshold_w: 1e-10, interference_threshold_w: 1e-11}
nodes:
  - {id: west, x_m: 0, y_m: 0, roles: [cell, gateway]}
  - {id: east, x_m: 700, y_m: 0, roles: [cell, relay]}
  - {id: van, x_m: 0, y_m: 50, roles: [cover]}
  - {id: north, x_m: 0, y_m: 100, roles: [cluster]}
  - {id: roof, x_m: 60, y_m: 100, roles: [cluster]}
users: [{id: farm, x_m: 100, y_m: 50}, {id: mill, x_m: 600, y_m: -50}]
primary_users: [{id: television, x_m: 350, y_m: 300, channel: 0}]
disaster: {square_m: 100, range_m: 170, busy: [[0, 0]]}
agent: {cluster: {subcarriers: 4}}
events: [{at_s: 0.5, kill: east}, {at_s: 0.7, restart: east}]
duration_s: 5
hosts:
  state_file: state.json
  control_socket: control.sock
  nodes:
    - {id: west, address: 127.0.0.1:7411}
    - {id: east, address: 127.0.0.1:7412}
    - {id: van, address: 127.0.0.1:7413}
    - {id: north, address: 127.0.0.1:7414}
    - {id: roof, address: 127.0.0.1:7415}
END
cellweave run scenario.json --backend sim --out run
cellweave convert run --out converted.geojson
cellweave sweep scenario.json --seeds 1..2 --out sweep
rm sweep/report.html
printf 'id,lat,lon\na,51.50,7.40\nb,51.51,7.40\n' | cellweave import - --users 2 --out imported.json

# A relay that has seen a user keeps a model of it in its state file.
cellweave export scenario.json --out nodes
cellweaved nodes/east/cellweaved.yaml &
until cellweavectl --socket nodes/east/control.sock fix walker 690 10; do sleep 0.1; done
cellweavectl --socket nodes/east/control.sock leave
wait
