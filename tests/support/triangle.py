"""Three stations, each with a user that it alone reaches and that both others would harm."""

SPECTRUM = {
    "channels": 3,
    "channel_width_hz": 1e6,
    "power_levels": 5,
    "max_power_w": 1,
    "noise_w": 5e-12,
    "path_loss_exponent": 3.5,
    "receive_threshold_w": 1e-10,
    "interference_threshold_w": 1e-11,
}
DIRECTIONS = [(1, 0), (-0.5, 0.866), (-0.5, -0.866)]


def place(name, corner, radius_m):
    x, y = DIRECTIONS[corner]
    return {"id": name, "x_m": round(x * radius_m), "y_m": round(y * radius_m)}


def station(name, corner):
    return place(name, corner, 550)


def user(name, corner):
    return place(name, corner, 350)
