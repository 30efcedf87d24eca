"""Seeded faults against cover relays. COVER_SEEDS=FIRST:END runs other seeds."""

import os

from fleet import FleetTest, ordeal

OBEYS_A_LOST_PLAN = 1455  # the planner restarts, and only one relay has seen its plan


class CampaignTest(FleetTest):
    def test_plans_take_turns_and_cover_returns(self):
        seeds = range(*map(int, os.environ.get("COVER_SEEDS", "0:16").split(":")))
        for seed in [*seeds, OBEYS_A_LOST_PLAN]:
            with self.subTest(seed=seed):
                content, is_safe = ordeal(seed)
                outcome = self.play(content)
                self.assertEqual(outcome.faults if is_safe else [], [])
                self.require_cover(outcome, outcome.cover["steps"][-1]["optimum"])
