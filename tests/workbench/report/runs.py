"""Made-up scenarios and results. The plans need not obey the radio model."""

# Every link at level 3 carries 2.5 Mbit/s, however long it is.
SPECTRUM = dict(
    channels=8,
    channel_width_hz=2.5e6,
    power_levels=3,
    max_power_w=1,
    noise_w=1,
    path_loss_exponent=0,
    receive_threshold_w=0.1,
)


def site(name, x_m, y_m, **more):
    return {"id": name, "x_m": x_m, "y_m": y_m, **more}


def link(station, user, channel):
    return dict(station=station, user=user, channel=channel, power_level=3, rate_bps=2.5e6)


def volume(messages, **more):
    return {"messages": messages, "bytes": 100 * messages, "wire_bytes": 240 * messages, **more}


def scenario(nodes, **more):
    lists = dict(users=[], primary_stations=[], primary_users=[], links=[], events=[])
    nodes = [{**node, "roles": ["cell"]} for node in nodes]
    return {"format": 1, "spectrum": SPECTRUM, "nodes": nodes, **lists, **more}


def result(world, links=(), each=100, **more):
    """A run of 10 s that converges at 0.5 s, in which each agent sends `each` messages."""
    messages = each * len(world["nodes"])
    fifth, throughput_bps = messages // 5, sum(one["rate_bps"] for one in links)
    return {
        "format": 1,
        "backend": "sim",
        "seed": 7,
        "agents": len(world["nodes"]),
        "converged": True,
        "convergence_s": 0.5,
        "duration_s": 10,
        "cells": {
            "algorithm": "greedy",
            "throughput_bps": throughput_bps,
            "users_served": len(links),
            "links": list(links),
        },
        "traffic": volume(
            messages,
            by_type={"heartbeat": volume(fifth), "records": volume(4 * fifth), "deny": volume(0)},
            by_phase={
                "converging": volume(4 * fifth, duration_s=0.5),
                "idle": volume(fifth, duration_s=9.5),
            },
            by_agent=[volume(each, id=node["id"]) for node in world["nodes"]],
        ),
        "safety": {"clash_s": 0, "reclaim_clash_s": 0, "false_verdicts": 0},
        "events": [],
        "timeline": {
            "throughput": [[0.2, throughput_bps / 2], [0.5, throughput_bps]],
            "traffic": [[0.5, 4 * fifth, 400 * fifth], [10, messages, 100 * messages]],
        },
        **more,
    }


def history(world, outcome, **more):
    """The result's links go on air at 0.5 s."""
    links = outcome["cells"]["links"]
    on_air = {node["id"]: [500_000, position] for position, node in enumerate(world["nodes"])}
    for user, one in enumerate(links):
        on_air[one["station"]] += [user, one["channel"], one["power_level"], one["rate_bps"]]
    still = {"changes": [], "moments": None}
    return {
        "users": [one["user"] for one in links],
        "links": {**still, "changes": list(on_air.values())},
        "hops": still,
        "clusters": still,
        "movers": {"total": 0, "shown": []},
        **more,
    }


def village():
    """Two stations 1 km apart, and a user served by each. The middle is (500, 0)."""
    world = scenario(
        [site("west", 0, 0), site("east", 1000, 0)],
        users=[site("ann", 200, 200), site("bob", 800, -200), site("eve", 500, 100)],
        primary_stations=[site("tower", 300, -150, channel=5, power_w=2)],
        links=[{"a": "west", "b": "east"}],
    )
    return world, result(world, [link("west", "ann", 0), link("east", "bob", 1)])


def city(side, channels):
    """A square of stations, each with eight users and serving half of them."""
    nodes = [site(f"b{i}", i % side * 100, i // side * 100) for i in range(side * side)]
    users, links = [], []
    for node in nodes:
        for turn in range(8):
            offset = 40 * 1j ** (turn / 2)
            name = f"u{len(users)}"
            users.append(site(name, node["x_m"] + offset.real, node["y_m"] + offset.imag))
            if turn % 2:
                links.append(link(node["id"], name, len(links) % channels))
    world = scenario(nodes, users=users)
    return world, result(world, links)
