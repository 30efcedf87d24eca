"""Judge events.jsonl by the radio rules alone, sharing no code with the product."""

import math

SITES = ("users", "primary_users", "primary_stations")


class World:
    """A scenario as `cellweave check --json` prints it, and what is on air."""

    def __init__(self, scenario):
        self.spectrum = scenario["spectrum"]
        self.nodes = {node["id"]: node for node in scenario["nodes"]}
        self.sites = {
            kind: {site["id"]: dict(site) for site in scenario.get(kind, [])} for kind in SITES
        }
        self.air = {node: [] for node in self.nodes}

    def received_w(self, power_w, source, place):
        distance = math.dist((source["x_m"], source["y_m"]), (place["x_m"], place["y_m"]))
        return power_w * max(distance, 1) ** -self.spectrum["path_loss_exponent"]

    def delivered_w(self, node, link, place):
        share = link["power_level"] / self.spectrum["power_levels"]
        return self.received_w(share * self.spectrum["max_power_w"], self.nodes[node], place)

    def links(self):
        return [(node, link) for node, links in self.air.items() for link in links]

    def faults_of(self, node, link):
        harm_w, channel = self.spectrum["interference_threshold_w"], link["channel"]
        user = self.sites["users"].get(link["user"])
        if not user or self.delivered_w(node, link, user) < self.spectrum["receive_threshold_w"]:
            yield "does not reach its user"
            return
        for victim in self.sites["primary_users"].values():
            if victim["channel"] == channel and self.delivered_w(node, link, victim) >= harm_w:
                yield f"harms {victim['id']}"
        for tower in self.sites["primary_stations"].values():
            if tower["channel"] == channel:
                if self.received_w(tower["power_w"], tower, user) >= harm_w:
                    yield f"is drowned by {tower['id']}"
        for rival, other in self.links():
            if other is not link and other["user"] == link["user"]:
                yield f"shares its user with {rival}"
            if other is not link and other["channel"] == channel:
                if rival == node or self.delivered_w(rival, other, user) >= harm_w:
                    yield f"is harmed by {rival}"

    def faults(self):
        return {
            f"{node} to {link['user']} on {link['channel']} {fault}"
            for node, link in self.links()
            for fault in self.faults_of(node, link)
        }

    def primary_interference_w(self):
        """What each primary user gets from all the links on its channel."""
        return {
            name: sum(
                self.delivered_w(node, link, victim)
                for node, link in self.links()
                if link["channel"] == victim["channel"]
            )
            for name, victim in self.sites["primary_users"].items()
        }

    def throughput_bps(self):
        total = 0
        for node, link in self.links():
            signal_w = self.delivered_w(node, link, self.sites["users"][link["user"]])
            total += math.log2(1 + signal_w / self.spectrum["noise_w"])
        return total * self.spectrum["channel_width_hz"]

    def change(self, action, value):
        verb, kind = action.split("_", 1)
        sites = self.sites[kind + "s"]
        if verb == "remove":
            del sites[value]
        else:
            sites.setdefault(value["id"], {}).update(value)


def replay(scenario, events):
    """Return the world at the end, and the faults that agents caused or left standing.

    When a site changes, the links that this breaks are excused while they last, but not to the end.
    """
    world, faults, excused = World(scenario), [], set()
    planned = list(scenario.get("events", []))
    if [event["t_s"] for event in events] != sorted(event["t_s"] for event in events):
        faults.append("events are out of order")
    for event in events:
        name = event["event"]
        if name == "transmit":
            world.air[event["node"]] = event["links"]
            standing = world.faults()
            faults += [f"{event['t_s']}: {fault}" for fault in standing - excused]
            excused &= standing
        elif planned and name in planned[0]:
            value = planned.pop(0)[name]
            if name.startswith(("add_", "move_", "remove_")):
                world.change(name, value)
                excused = world.faults()
    faults += [f"at the end: {fault}" for fault in world.faults()]
    return world, faults + [f"never happened: {event}" for event in planned]
