# A cell the size of scenario I of Lin et al.: 22 subscribers and 40 candidate sites, drawn at random
# within 1 km of the station, with the paper's powers and band.
format: 2
placement:
  relays: 6
  bandwidth_hz: 20e6
  station_power_w: 1
  relay_power_w: 0.5
  noise_w: 1e-9
  path_loss_exponent: 3
  station: {x_m: 0, y_m: 0}
  candidates:
    - {id: c0, x_m: 612, y_m: 689}
    - {id: c1, x_m: 44, y_m: -510}
    - {id: c2, x_m: -674, y_m: 19}
    - {id: c3, x_m: -515, y_m: -725}
    - {id: c4, x_m: 162, y_m: 108}
    - {id: c5, x_m: 340, y_m: -568}
    - {id: c6, x_m: 8, y_m: -110}
    - {id: c7, x_m: -801, y_m: 286}
    - {id: c8, x_m: 129, y_m: 964}
    - {id: c9, x_m: 163, y_m: -117}
    - {id: c10, x_m: 729, y_m: 118}
    - {id: c11, x_m: 577, y_m: -232}
    - {id: c12, x_m: 136, y_m: 640}
    - {id: c13, x_m: 471, y_m: 87}
    - {id: c14, x_m: -654, y_m: 269}
    - {id: c15, x_m: 52, y_m: 486}
    - {id: c16, x_m: 133, y_m: 669}
    - {id: c17, x_m: -44, y_m: 171}
    - {id: c18, x_m: 392, y_m: -638}
    - {id: c19, x_m: -276, y_m: -343}
    - {id: c20, x_m: 927, y_m: -43}
    - {id: c21, x_m: 422, y_m: 401}
    - {id: c22, x_m: -151, y_m: -832}
    - {id: c23, x_m: 603, y_m: -254}
    - {id: c24, x_m: 396, y_m: -719}
    - {id: c25, x_m: -253, y_m: 726}
    - {id: c26, x_m: 681, y_m: -620}
    - {id: c27, x_m: -770, y_m: -26}
    - {id: c28, x_m: 489, y_m: 108}
    - {id: c29, x_m: 190, y_m: -620}
    - {id: c30, x_m: 346, y_m: 658}
    - {id: c31, x_m: -239, y_m: -788}
    - {id: c32, x_m: -471, y_m: 472}
    - {id: c33, x_m: -882, y_m: -47}
    - {id: c34, x_m: -626, y_m: -83}
    - {id: c35, x_m: -198, y_m: 13}
    - {id: c36, x_m: 809, y_m: 227}
    - {id: c37, x_m: 769, y_m: -81}
    - {id: c38, x_m: -332, y_m: 262}
    - {id: c39, x_m: -991, y_m: -14}
  subscribers:
    - {id: s0, x_m: -905, y_m: -230, demand_bps: 640e3}
    - {id: s1, x_m: -974, y_m: -85, demand_bps: 260e3}
    - {id: s2, x_m: -560, y_m: 147, demand_bps: 500e3}
    - {id: s3, x_m: 297, y_m: -82, demand_bps: 480e3}
    - {id: s4, x_m: 406, y_m: -855, demand_bps: 650e3}
    - {id: s5, x_m: 272, y_m: -698, demand_bps: 620e3}
    - {id: s6, x_m: -336, y_m: 168, demand_bps: 490e3}
    - {id: s7, x_m: -472, y_m: -222, demand_bps: 710e3}
    - {id: s8, x_m: -641, y_m: 61, demand_bps: 450e3}
    - {id: s9, x_m: -787, y_m: -194, demand_bps: 340e3}
    - {id: s10, x_m: -328, y_m: 88, demand_bps: 530e3}
    - {id: s11, x_m: 348, y_m: 708, demand_bps: 260e3}
    - {id: s12, x_m: 271, y_m: -861, demand_bps: 700e3}
    - {id: s13, x_m: -31, y_m: 925, demand_bps: 670e3}
    - {id: s14, x_m: 281, y_m: 162, demand_bps: 570e3}
    - {id: s15, x_m: 20, y_m: -563, demand_bps: 110e3}
    - {id: s16, x_m: -450, y_m: -449, demand_bps: 180e3}
    - {id: s17, x_m: 406, y_m: 636, demand_bps: 150e3}
    - {id: s18, x_m: -123, y_m: 850, demand_bps: 220e3}
    - {id: s19, x_m: -316, y_m: 649, demand_bps: 420e3}
    - {id: s20, x_m: -520, y_m: 450, demand_bps: 120e3}
    - {id: s21, x_m: 739, y_m: 602, demand_bps: 230e3}
