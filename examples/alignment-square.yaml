# Table 6.4 of Guo's thesis.
format: 2
backhaul: {bandwidth_hz: 1e6, relay_power_w: 1, noise_w: 1e-6, path_loss_exponent: 2,
           sinr_threshold_db: 13.0102}   # a link needs 2e-5 W, and one of just that counts
nodes:
  - {id: n1, x_m: 120, y_m: 420, roles: [relay]}
  - {id: n2, x_m: 220, y_m: 310, roles: [relay]}
  - {id: n3, x_m: 450, y_m: 310, roles: [relay]}
  - {id: n4, x_m: 650, y_m: 720, roles: [relay]}
  - {id: n5, x_m: 450, y_m: 700, roles: [relay]}
  - {id: n6, x_m: 620, y_m: 280, roles: [relay]}
  - {id: n7, x_m: 380, y_m: 490, roles: [relay]}
  - {id: n8, x_m: 210, y_m: 670, roles: [relay]}
  - {id: n9, x_m: 550, y_m: 510, roles: [relay]}
  - {id: n10, x_m: 200, y_m: 500, roles: [relay]}
alignment:
  interference_threshold_w: 5e-6
  sessions: [{from: n1, to: n9}, {from: n2, to: n8}, {from: n4, to: n6}]
