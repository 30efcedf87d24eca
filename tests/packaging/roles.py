"""For each role: a small network, what its radios would tell it, and a judge of its decisions."""

import itertools
import json
import math

from network import cellweave, converge, wait_for
from programs import SOURCE


def place(site):
    return site["x_m"], site["y_m"]


def wait_for_actions(network, is_right, what):
    """The latest actions of every node, once they are right."""

    def look():
        actions = {node: network.ask(node, "plan")["actions"] for node in network.nodes}
        return is_right(actions) and actions

    return wait_for(look, what)


class Cells:
    name = "cell"
    least_share = 0.9  # of the simulator's throughput

    @property
    def scenario(self):
        return cellweave(
            "check", SOURCE / "examples/dense.yaml", "--set=nodes.count=9", "--set=format=1"
        )

    def feed(self, network, node):
        """Its users are in its configuration."""

    def judge(self, network):
        world = converge(network.path, network.ask)
        assert {network.build_of(node) for node, _ in world.links()} == set(network.commands)
        simulated = cellweave("run", network.path, "--backend=sim", "--out", network.folder / "sim")
        share = world.throughput_bps() / simulated["cells"]["throughput_bps"]
        assert share >= self.least_share, share
        return f"{len(world.links())} links with no clash, at {share:.1%} of the simulator's plan"


class Relays:
    name = "relay and gateway"
    spacing_m = 400
    scenario = {
        "nodes": [
            {"id": "gateway", "x_m": 0, "y_m": 0, "roles": ["gateway"]},
            *({"id": f"r{i}", "x_m": 400 * i, "y_m": 0, "roles": ["relay"]} for i in range(1, 5)),
        ],
        "users": [{"id": "walker", "x_m": 1600, "y_m": 20}],
        "agent": {"heartbeat_s": 0.4},
    }

    def feed(self, network, node):
        for other, site in network.nodes.items():
            if math.dist(place(site), place(network.nodes[node])) == self.spacing_m:
                network.ask(node, "link-quality", other, 1e-7)

    def walk(self, network, user):
        """Along the chain and back. Returns whether a model has gone ahead to every node."""
        before = []
        for node in [*network.nodes, *list(network.nodes)[-2::-1]]:
            network.ask(node, "fix", user, network.nodes[node]["x_m"], 20, *before)
            for left in before:
                network.ask(left, "departed", user)
            before = [node]
        network.ask(before[0], "departed", user)
        return all(f'"model", "user": "{user}"' in network.log(node) for node in network.nodes)

    def judge(self, network):
        chain = list(network.nodes)

        def lead_to_the_gateway(actions):
            routes = [actions[node].get("route", {}).get("hops") for node in chain[1:]]
            return routes == [[{"node": node, "share": 1}] for node in chain[:-1]]

        wait_for_actions(network, lead_to_the_gateway, "routes")
        user = f"commuter-{network.turns['gateway']}"
        wait_for(lambda: self.walk(network, user), "models to go ahead of a user")
        return f"{len(chain) - 1} routes reach the gateway, and a user's model goes ahead of it"


class Cover:
    name = "cover"
    square_m, range_m = 100, 170
    busy = [(0, 0), (5, 0), (0, 5), (5, 5)]  # no relay can cover two
    scenario = {
        "disaster": {"square_m": square_m, "range_m": range_m, "busy": busy},
        "nodes": {"generate": "grid", "count": 5, "spacing_m": 15, "roles": ["cover"]},
        "agent": {"heartbeat_s": 0.4, "cover": {"beacon_range_m": 2000}},
    }

    def feed(self, network, node):
        x_m, y_m = place(network.nodes[node])
        reading = {
            "at": {"x_m": x_m, "y_m": y_m},
            "squares": list(itertools.chain(*self.busy)),
            "relays": [other for other in network.nodes if other != node],
        }
        network.ask(node, "reading", "cover", "-", input=json.dumps(reading))

    def covers(self, post, square):
        sides = [(index * self.square_m, (index + 1) * self.square_m) for index in square]
        corners = itertools.product(*sides)
        return all(math.dist(place(post), corner) < self.range_m + 0.1 for corner in corners)

    def judge(self, network):
        def cover_each_square_once(actions):
            duties = [action.get("duty", {}) for action in actions.values()]
            posts = [duty for duty in duties if duty.get("event") == "post"]
            counts = {sum(self.covers(post, square) for post in posts) for square in self.busy}
            return counts == {1}

        wait_for_actions(network, cover_each_square_once, "posts")
        return f"each of {len(self.busy)} squares has one relay"


class Clusters:
    name = "cluster"
    subcarriers = 12
    places = {"a": 0, "b": 50, "c": 300, "d": 350}  # two clusters that interfere
    receivers = {"a": "b", "b": "a", "c": "d", "d": "c"}
    scenario = {
        "nodes": [{"id": i, "x_m": x, "y_m": 0, "roles": ["cluster"]} for i, x in places.items()],
        "agent": {"heartbeat_s": 0.4, "cluster": {"subcarriers": subcarriers}},
    }

    def feed(self, network, node):
        load = {"to": self.receivers[node], "voice": {"asked_bps": 32000}, "data": True}
        reading = {"loads": [{**load, "gains_per_w": [1e5] * self.subcarriers}]}
        network.ask(node, "reading", "cluster", "-", input=json.dumps(reading))

    def judge(self, network):
        def in_use(actions, nodes):
            links = [link for node in nodes for link in actions[node]["send"]["links"]]
            return {i for link in links for slot in link["slots"] for i in slot["subcarriers"]}

        def share_the_band(actions):
            heads = {node: actions[node].get("send", {}).get("head") for node in actions}
            return (
                all(heads[node] and heads[node] == heads[to] for node, to in self.receivers.items())
                and all(in_use(actions, node) for node in actions)
                and sorted([*in_use(actions, "ab"), *in_use(actions, "cd")])
                == list(range(self.subcarriers))
            )

        wait_for_actions(network, share_the_band, "schedules")
        return f"two clusters split {self.subcarriers} subcarriers, and every node sends"


ROLES = [Cells(), Relays(), Cover(), Clusters()]
