// How a role converges: the share of its running nodes that have what they need, over time.

import { lineChart } from "../chart.js";
import { note, section } from "../dom.js";
import { count, rounded } from "../format.js";
import { worldAt } from "../world.js";
import { overTime } from "./view.js";

/**
 * @typedef {object} Goal
 * @property {string} role
 * @property {string} title
 * @property {import("../run.js").Track} track whose changes bear on it
 * @property {(world: import("../world.js").World) => Set<import("../world.js").Place>} whoHasIt
 */

const SETTLING_NODES = 100000; // judged, at all moments together
const LEAST_SETTLING_MOMENTS = 30;

/**
 * @param {import("../run.js").Run} run @param {import("../clock.js").Clock} clock
 * @param {Goal} goal
 */
export function settlingSection(run, clock, { role, title, track, whoHasIt }) {
    const { agents, events } = run.result;
    const changes_s = track.changes.map(([time_us]) => time_us / 1e6);
    const all_s = [...new Set([0, ...changes_s, ...events.map(({ at_s }) => at_s)])]
        .sort((a, b) => a - b);
    const most = Math.max(LEAST_SETTLING_MOMENTS, SETTLING_NODES / (agents + events.length));
    const stride = Math.ceil(all_s.length / most);
    const judged_s = all_s.filter((_, i) => i % stride === 0 || i === all_s.length - 1);
    const points = judged_s.map(time_s => {
        const world = worldAt(run, time_s), having = whoHasIt(world);
        const running = world.nodes.filter(({ state, roles = [] }) =>
            state === "running" && roles.includes(role));
        const served = running.filter(node => having.has(node));
        return [time_s, 100 * served.length / (running.length || 1)];
    });
    const chart = lineChart({
        ...overTime(run.result, clock),
        title,
        points,
        steps: true,
        formatY: share => `${rounded(share)}%`,
        describe: share => `${rounded(share)}% of those running`,
    });
    return section(`${role}-settling`, "Convergence", chart, ...stride === 1 ? [] :
        [note(`Judged at ${count(points.length)} of ${count(all_s.length)} moments of change.`)]);
}
