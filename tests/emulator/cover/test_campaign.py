"""Seeded faults against cover relays. COVER_SEEDS=FIRST:END runs other seeds."""

import os

from fleet import FleetTest, ordeal

OBEYS_A_LOST_PLAN = 1455  # the planner restarts, and only one relay has seen its plan
HEARS_A_PLAN_LATE = 70  # fails unless the claimant waits for every promise


class CampaignTest(FleetTest):
    def test_plans_take_turns_and_cover_returns(self):
        seeds = range(*map(int, os.environ.get("COVER_SEEDS", "0:16").split(":")))
        for seed in [*seeds, OBEYS_A_LOST_PLAN, HEARS_A_PLAN_LATE]:
            with self.subTest(seed=seed):
                content, is_safe = ordeal(seed)
                outcome = self.play(content)
                self.assertEqual(outcome.faults if is_safe else [], [])
                self.require_cover(outcome, outcome.cover["steps"][-1]["optimum"])
