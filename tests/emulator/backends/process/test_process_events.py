"""Every scenario event, on real daemons. A run ends when it has converged after its last event, so
each case judges that end, and none depends on how quickly it came."""

import triangle
from emulation import EmulationTest, scenario

ONE_CHANNEL = {**triangle.SPECTRUM, "channels": 1}


def events(*actions):
    return [{"at_s": 0.3 * (i + 1), **action} for i, action in enumerate(actions)]


class Nodes(EmulationTest):
    def test_kill(self):
        agent = {"reclaim_after_s": 0.5}
        outcome = self.play(scenario("ab", agent, events=events({"kill": "b"})))
        self.assertEqual(list(outcome.served), ["ua"])
        self.assertEqual([event["peer"] for event in outcome.of("reclaim")], ["b"])
        killed_at = outcome.of("kill")[0]["t_s"]
        self.assertFalse([e for e in outcome.events if e["node"] == "b" and e["t_s"] > killed_at])

    def test_restart_of_the_dead_and_of_the_living(self):
        actions = events({"kill": "a"}, {"restart": "a"}, {"restart": "c"})
        outcome = self.play(scenario(events=actions))
        self.assertEqual(len(outcome.served), 3)
        restarted_at = outcome.of("restart")[-1]["t_s"]
        again = [e for e in outcome.of("transmit") if e["node"] == "c" and e["t_s"] > restarted_at]
        self.assertTrue(again[-1]["links"])

    def test_leave(self):
        outcome = self.play(scenario(events=events({"leave": "b"})))
        self.assertNotIn("ub", outcome.served)
        told = outcome.of("left") + outcome.of("absent")  # the latter, if it had hardly arrived
        self.assertEqual({event["node"] + event["peer"] for event in told}, {"ab", "cb"})

    def test_pause(self):
        outcome = self.play(scenario(events=events({"pause": "b"})))
        self.assertEqual(outcome.broken_links(), {"ab", "cb"})

    def test_what_changed_in_a_pause_is_sensed_on_resuming(self):
        actions = events({"pause": "b"}, {"add_user": triangle.user("new", 1)}, {"resume": "b"})
        outcome = self.play(scenario("ab", events=actions))
        self.assertEqual(outcome.served["new"][0], "b")
        on_air_at = [e["t_s"] for e in outcome.of("transmit") if "new" in str(e["links"])]
        self.assertGreater(on_air_at[0], outcome.of("resume")[0]["t_s"])

    def test_all_at_one_moment(self):
        actions = "pause restart leave restart pause leave kill restart pause kill restart".split()
        outcome = self.play(scenario(events=[{"at_s": 0, action: "a"} for action in actions]))
        self.assertEqual(len(outcome.served), 3)


class Links(EmulationTest):
    def after(self, *actions):
        return self.play(scenario(agent={"scope_hops": 2}, events=events(*actions)))

    def test_partition(self):
        outcome = self.after({"partition": [["a"], ["b", "c"]]})
        self.assertEqual(outcome.broken_links(), {"ab", "ba", "ac", "ca"})

    def test_cut(self):
        outcome = self.after({"cut": ["a", "b"]})
        self.assertEqual((outcome.broken_links(), len(outcome.served)), ({"ab", "ba"}, 3))

    def test_one_way(self):
        outcome = self.after({"one_way": ["a", "b"]})
        self.assertEqual((outcome.broken_links(), len(outcome.served)), ({"ab", "ba"}, 3))

    def test_heal(self):
        actions = [
            {"at_s": 0, "partition": [["a"], ["b"]]},
            {"at_s": 0.2, "add_user": triangle.user("new", 0)},
            {"at_s": 1, "heal": True},
        ]
        outcome = self.play(scenario("ab", events=actions))
        self.assertEqual((outcome.broken_links(), len(outcome.served)), (set(), 3))


class Sites(EmulationTest):
    def test_users_appear_move_and_go(self):
        actions = events(
            {"add_user": triangle.user("new", 2)},
            {"remove_user": "ub"},
            {"move_user": triangle.user("ua", 1)},
        )
        nodes = scenario()["nodes"]
        served = self.play(scenario("ab", nodes=nodes, events=actions)).served
        self.assertEqual({user: at[0] for user, at in served.items()}, {"new": "c", "ua": "b"})

    def check_primary(self, kind, **keys):
        primary = {**triangle.place("p", 0, 300), "channel": 0, **keys}
        listed = {f"{kind}s": [primary]}
        for before, action, served in [
            ({}, {f"add_{kind}": primary}, []),
            (listed, {f"move_{kind}": {"id": "p", "x_m": 90000}}, ["ua"]),
            (listed, {f"remove_{kind}": "p"}, ["ua"]),
        ]:
            content = scenario("a", spectrum=ONE_CHANNEL, events=events(action), **before)
            self.assertEqual(list(self.play(content).served), served, action)

    def test_primary_users_appear_move_and_go(self):
        self.check_primary("primary_user")

    def test_primary_stations_appear_move_and_go(self):
        self.check_primary("primary_station", power_w=1)
