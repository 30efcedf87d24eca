# Figure 6.2 of Guo's thesis: two paths of three hops from n1 to n6. Each link is 500 m long and
# carries 1 Mbit/s, and every sender disturbs every receiver. Alignment lifts 1/3 to 1/2 Mbit/s.
format: 2
backhaul: {bandwidth_hz: 1e6, relay_power_w: 0.25, noise_w: 1e-6, path_loss_exponent: 2,
           sinr_threshold_db: -3}
nodes:
  - {id: n1, x_m: 0, y_m: 0, roles: [relay]}
  - {id: n2, x_m: 300, y_m: 400, roles: [relay]}
  - {id: n3, x_m: 800, y_m: 400, roles: [relay]}
  - {id: n4, x_m: 300, y_m: -400, roles: [relay]}
  - {id: n5, x_m: 800, y_m: -400, roles: [relay]}
  - {id: n6, x_m: 1100, y_m: 0, roles: [relay]}
alignment:
  interference_threshold_w: 1e-7
  sessions: [{from: n1, to: n6}]
