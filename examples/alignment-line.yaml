# Table 6.3 of Guo's thesis. At the chapter's 1 W nobody reaches n5; that takes 2.5 W.
format: 2
backhaul: {bandwidth_hz: 1e6, relay_power_w: 1, noise_w: 1e-6, path_loss_exponent: 2,
           sinr_threshold_db: 13.0102}   # a link needs 2e-5 W, and one of just that counts
nodes:
  - {id: n1, x_m: 230, y_m: 0, roles: [relay]}
  - {id: n2, x_m: 460, y_m: 0, roles: [relay]}
  - {id: n3, x_m: 190, y_m: 0, roles: [relay]}
  - {id: n4, x_m: 50, y_m: 0, roles: [relay]}
  - {id: n5, x_m: 810, y_m: 0, roles: [relay]}
  - {id: n6, x_m: 420, y_m: 0, roles: [relay]}
  - {id: n7, x_m: 390, y_m: 0, roles: [relay]}
alignment:
  interference_threshold_w: 5e-6
  sessions: [{from: n1, to: n5}, {from: n6, to: n4}]
