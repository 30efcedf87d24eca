"""cellweave solve frames"""

from programs import SOURCE, ProgramTest

EXAMPLE = SOURCE / "examples" / "frames.yaml"


class Frames(ProgramTest):
    def play(self, *options, **keys):
        keys = {"duration_s": 3, **keys}
        changes = [word for key in keys for word in ("--set", f"frames.{key}={keys[key]}")]
        return self.cellweave_json("solve", "frames", EXAMPLE, *changes, *options)["frames"]

    def test_the_scheduler_beats_random_picks_on_the_same_traffic(self):
        kkt, baseline = self.play(), self.play("--algorithm", "random")
        self.assertGreater(kkt["throughput_bps"], 2 * baseline["throughput_bps"])
        for kind in "voice", "video":
            self.assertEqual(kkt[kind]["packets"], baseline[kind]["packets"])
            self.assertLess(kkt[kind]["drop_rate"], 0.01)
        self.assertEqual(kkt, self.play())

    def test_half_duplex_routes_keep_their_calls(self):
        routes = self.play("--svg", "map.svg", hops=3)
        self.assertLess(routes["voice"]["drop_rate"], 0.01)
        self.assertIn("with both", (self.folder / "map.svg").read_text())

    def test_calls_are_limited_and_refused_where_they_do_not_fit(self):
        few = self.play(voice_calls=2, video_calls=0, duration_s=0.1)
        self.assertEqual((few["voice_calls"], few["video"]["drop_rate"]), (2, None))
        far = self.play(shortest_link_m=5000, longest_link_m=5000, duration_s=0.1)
        self.assertEqual(far["voice_calls"], 0)

    def test_the_defaults_are_the_papers_and_a_source_can_change_in_part(self):
        keys = self.cellweave_json("check", EXAMPLE, "--set", "frames.video.rate_bps=1e6")["frames"]
        self.assertEqual((keys["subcarriers"], keys["voice"]["off_s"]), (100, 1.35))
        self.assertEqual((keys["video"]["rate_bps"], keys["video"]["delay_bound_ms"]), (1e6, 75))

    def test_an_error_names_the_key(self):
        done = self.cellweave("check", EXAMPLE, "--set", "frames.longest_link_m=5", status=2)
        self.assertIn("frames.longest_link_m: is 5", done.stderr)
