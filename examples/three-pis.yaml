# Three base stations on three machines, sharing four channels: see docs/guide/deploy.md.
format: 2
spectrum: {air: exclusive, channels: 4, channel_width_hz: 1e6, power_levels: 5, max_power_w: 1,
           noise_w: 5e-12, path_loss_exponent: 3.5, receive_threshold_w: 1e-10,
           interference_threshold_w: 1e-11}
nodes:
  - {id: pi1, x_m: 0, y_m: 0}
  - {id: pi2, x_m: 1000, y_m: 0}
  - {id: pi3, x_m: 500, y_m: 850}
users:
  - {id: farm, x_m: 150, y_m: 80}
  - {id: school, x_m: 230, y_m: -120}
  - {id: clinic, x_m: 820, y_m: 60}
  - {id: mill, x_m: 760, y_m: -140}
  - {id: harbour, x_m: 480, y_m: 620}
  - {id: camp, x_m: 640, y_m: 1050}
primary_users:
  - {id: television, x_m: 500, y_m: 1500, channel: 0}
hosts:
  nodes:
    - {id: pi1, address: 192.0.2.1}
    - {id: pi2, address: 192.0.2.2}
    - {id: pi3, address: 192.0.2.3}
