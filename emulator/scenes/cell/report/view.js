// Cells: their figures, and on shared air what view_air.js adds.

import { bitRate, count, percent } from "../../../../workbench/report/page/format.js";
import { inGroups } from "../../../../workbench/report/page/history.js";
import { shareOfBound } from "../../../../workbench/report/page/sections/timeline.js";
import { addView, figureCard } from "../../../../workbench/report/page/views/view.js";
import { worldAt } from "../../../../workbench/report/page/world.js";
import { viewSharedAir } from "./view_air.js";

/**
 * @param {import("../../../../workbench/report/page/run.js").Cells} cells @param {number} users
 * @param {import("../../../../workbench/report/page/run.js").Bound} [bound]
 */
function cellCards(cells, users, bound) {
    const { throughput_bps, sinr_throughput_bps, users_served, fairness_index } = cells;
    const rates = bound && bound.throughput_bps ? [shareOfBound(throughput_bps, bound)] : [];
    if (users_served) rates.push(`${bitRate(throughput_bps / users_served)} per user served`);
    if (sinr_throughput_bps != null) rates.push(`${bitRate(sinr_throughput_bps)} by SINR`);
    const shares = [users ? `${percent(users_served, users)} of ${count(users)}` : "no users"];
    if (fairness_index != null) shares.push(`Jain's fairness ${fairness_index.toFixed(3)}`);
    return [
        figureCard("Throughput", bitRate(throughput_bps), rates),
        figureCard("Users served", count(users_served), shares),
    ];
}

/** @type {import("../../../../workbench/report/page/views/view.js").RoleViewer} */
function viewCells(run, clock) {
    const { cells } = run.result, { links, bound } = run.history;
    const { air } = /** @type {{air?: import("./view_moments.js").Air}} */ (run.history);
    if (!cells) return null;
    if (air) return viewSharedAir(run, cells, air, clock);
    const channels = new Set();
    for (const change of links.changes)
        for (const [, channel] of inGroups(change.slice(2), 4)) channels.add(channel);
    return {
        cards: cellCards(cells, worldAt(run, clock.end_s).places.user.size, bound),
        overlays: [],
        sections: [],
        dress() {},
        moments_s: [],
        channels: [...channels],
    };
}

addView("cells", viewCells);
