// Cells on shared air: the score, the stations' radios, and the primary users' margins.

import { lineChart } from "../../../../workbench/report/page/chart.js";
import { html, note, section } from "../../../../workbench/report/page/dom.js";
import {
    NO_VALUE, bitRate, count, counted, decibels, percent, prefixed,
} from "../../../../workbench/report/page/format.js";
import { inGroups } from "../../../../workbench/report/page/history.js";
import { paintLabels } from "../../../../workbench/report/page/map/draw.js";
import { channelStyle } from "../../../../workbench/report/page/map/symbols.js";
import { addMovers, trailOverlay } from "../../../../workbench/report/page/movers.js";
import { table } from "../../../../workbench/report/page/table.js";
import { figureCard, overTime } from "../../../../workbench/report/page/views/view.js";
import { worldAt } from "../../../../workbench/report/page/world.js";
import { coverageSection } from "./view_coverage.js";
import { describeRadio, momentAt, putPlanOnAir, readMoment } from "./view_moments.js";
import { usersSection } from "./view_users.js";

/**
 * @typedef {import("../../../../workbench/report/page/run.js").Run} Run
 * @typedef {import("../../../../workbench/report/page/run.js").Cells} Cells
 * @typedef {import("../../../../workbench/report/page/world.js").World} World
 * @typedef {import("../../../../workbench/report/page/views/view.js").Overlay} Overlay
 *
 * @typedef {object} Ending the last plan, and what it is held against
 * @property {World} world
 * @property {import("./view_moments.js").Plan} plan
 * @property {import("./view_moments.js").Plan} baseline
 * @property {string} baselineName
 * @property {{id: string, isReachable: boolean, demand_bps: number}[]} users
 */

const MOST_RATE_LABELS = 60;

/** @param {Ending} ending */
function marginCards({ world, plan }) {
    const margins_db = [...plan.margins.values()].map(margin => margin.margin_db);
    if (!margins_db.length) return [];
    const over = margins_db.filter(margin_db => margin_db < 0).length;
    return [figureCard("Least primary margin",
        decibels(margins_db.reduce((a, b) => Math.min(a, b))),
        [`${count(over)} of ${count(world.places.primary_user.size)} over the limit`],
        over ? "bad" : "good")];
}

/** @param {Cells} cells @param {Ending} ending */
function airCards({ throughput_bps, fairness_index }, ending) {
    const { plan, baseline, baselineName, users } = ending;
    const reachable = users.filter(user => user.isReachable).length;
    const served = [...plan.links.values()].filter(link => link.rate_bps > 0).length;
    const times = (plan.score_bps / baseline.score_bps).toFixed(2);
    return [
        figureCard("Score", bitRate(plan.score_bps), ["geometric mean of users' rates",
            ...baseline.score_bps ? [`${times} times ${baselineName}`] : []]),
        figureCard("Throughput", bitRate(throughput_bps),
            fairness_index == null ? [] : [`Jain's fairness ${fairness_index.toFixed(3)}`]),
        figureCard("Users served", count(served), [
            reachable ? `${percent(served, reachable)} of ${count(reachable)} in reach`
                : "none is in reach",
            ...users.length > reachable ? [`${count(users.length - reachable)} out of reach`] : [],
        ], served < reachable ? "bad" : ""),
        ...marginCards(ending),
    ];
}

/**
 * Round each station, or across a sector's beam, an arc for each radio. Power makes it thicker.
 * @param {number} levels
 * @returns {Overlay}
 */
function radioOverlay(levels) {
    return {
        label: "Radios",
        isOverLinks: true,
        points: [],
        paint({ context, camera, theme, size, channel: only }, { nodes }) {
            context.lineCap = "butt";
            context.fillStyle = theme("card");
            const onAir = nodes.filter(node => node.radios && camera.sees(node));
            for (const node of onAir) {
                context.beginPath();
                context.arc(camera.x(node), camera.y(node), 18 * size, 0, 2 * Math.PI);
                if (node.antenna && node.antenna.beamwidth_deg) context.fill();
            }
            for (const node of onAir) {
                const { radios = [], antenna = {} } = node;
                const span = Math.min(1.5 * (antenna.beamwidth_deg || 360), 360) * Math.PI / 180;
                const start = ((antenna.azimuth_deg || 0) - 90) * Math.PI / 180 - span / 2;
                for (const [i, { channel, power_level }] of radios.entries()) {
                    if (only != null && channel !== only) continue;
                    context.strokeStyle = theme(channelStyle(channel).colour);
                    context.lineWidth = (2 + 8 * power_level / levels) * size;
                    context.beginPath();
                    context.arc(camera.x(node), camera.y(node), 9 * size + context.lineWidth / 2,
                        start + span * i / radios.length, start + span * (i + 1) / radios.length);
                    context.stroke();
                }
            }
        },
    };
}

/** @type {Overlay} */
const RATE_OVERLAY = {
    label: "Users' rates, when zoomed in",
    isOverLinks: true,
    points: [],
    paint(painter, { radio }) {
        const { camera, channel } = painter;
        const users = radio.filter(link => camera.sees(link.to) &&
            (channel == null || link.channel === channel)).map(link => link.to);
        if (users.length <= MOST_RATE_LABELS)
            paintLabels(painter, users, user => prefixed(user.links[0].rate_bps, "bit/s", 2));
    },
};

/** @param {Ending} ending */
function stationsSection({ world, plan }) {
    const rows = world.nodes.flatMap((node, position) =>
        (node.roles || []).includes("cell") ? { node, position, users: 0, total_bps: 0 } : []);
    const byPosition = new Map(rows.map(row => [row.position, row]));
    for (const { station, rate_bps } of plan.links.values()) {
        const row = byPosition.get(station);
        if (!row) continue;
        row.users++;
        row.total_bps += rate_bps;
    }
    return section("stations", "Stations at the end", table(rows, [
        { title: "Station", cell: row => row.node.id },
        {
            title: "Radios: channel and power",
            cell: ({ position }) =>
                (plan.radios.get(position) || []).map(describeRadio).join(", ") || "Off air",
        },
        { title: "Users", number: true, cell: row => count(row.users) },
        { title: "Throughput", number: true, cell: row => bitRate(row.total_bps) },
    ]));
}

/** @param {Ending} ending */
function primariesSection({ world, plan, baseline, baselineName }) {
    /** @param {string} id */
    const order = id => (plan.margins.get(id) || { margin_db: Number.MAX_VALUE }).margin_db;
    /** @param {Ending["plan"]} of @param {string} id */
    function marginIn(of, id) {
        const own = of.margins.get(id);
        return !own ? NO_VALUE
            : html("span", { class: own.margin_db < 0 ? "bad" : "" }, decibels(own.margin_db));
    }
    /** @param {string} id */
    function sumAt(id) {
        const margin = plan.margins.get(id);
        return margin ? decibels(margin.sum_dbm, "dBm") : "nothing";
    }
    const users = [...world.places.primary_user.values()].sort((a, b) => order(a.id) - order(b.id));
    return section("primaries", "Primary users at the end",
        note("The margin is how far the sum of all radios on a primary user's channel stays " +
            "under the interference threshold."),
        table(users, [
            { title: "Primary user", cell: user => user.id },
            { title: "Channel", number: true, cell: user => `${user.channel}` },
            { title: "Gets", number: true, cell: user => sumAt(user.id) },
            { title: "Margin", number: true, cell: user => marginIn(plan, user.id) },
            {
                title: `Margin under ${baselineName}`,
                number: true,
                cell: user => marginIn(baseline, user.id),
            },
        ]));
}

/**
 * @param {Run} run @param {import("./view_moments.js").Air} air
 * @param {import("../../../../workbench/report/page/clock.js").Clock} clock
 */
function scoreSection({ result, history }, { baseline }, clock) {
    const from = history.movers.total ? clock.end_s
        : result.events.reduce((last_s, { at_s }) => Math.max(last_s, at_s), 0);
    const y = baseline.moment.score_bps;
    return section("score", "Score over time", lineChart({
        ...overTime(result, clock),
        title: "Geometric mean of the rates of the users in reach",
        points: [[0, 0], ...result.timeline.score || []],
        steps: true,
        level: { y, from, label: `${baseline.name} at the end: ${bitRate(y)}` },
        formatY: bitRate,
        describe: bitRate,
    }));
}

/** @param {import("./view_moments.js").Air} air */
function replayNotes({ moments, is_thinned, omits_faint }) {
    return [
        note("The arcs round a station are its radios, thicker for more power. Those of a " +
            "sector lie in its direction."),
        ...!is_thinned ? [] : [html("p", { class: "note thinned" },
            `The history of the air is thinned to ${counted(moments.length, "moment")}.`)],
        ...!omits_faint || moments.length === 1 ? [] : [note("Before the last moment, only a " +
            "user's 32 to 128 loudest stations count towards its SINR.")],
    ];
}

/**
 * @param {Run} run @param {Cells} cells @param {import("./view_moments.js").Air} air
 * @param {import("../../../../workbench/report/page/clock.js").Clock} clock
 * @returns {import("../../../../workbench/report/page/views/view.js").RoleView}
 */
export function viewSharedAir(run, cells, air, clock) {
    const { history, scenario, result } = run;
    /** @param {World} world */
    function dress(world) {
        addMovers(history, clock.end_s, world);
        putPlanOnAir(readMoment(air, momentAt(air, world.time_s)), world);
    }
    /** @type {Ending} */
    const ending = {
        world: worldAt(run, clock.end_s),
        plan: readMoment(air, air.moments[air.moments.length - 1]),
        baseline: readMoment(air, air.baseline.moment),
        baselineName: air.baseline.name,
        users: inGroups(air.users, 3).map(([user, reach, demand_bps]) =>
            ({ id: air.ids[user], isReachable: reach > 0, demand_bps })),
    };
    const hasUsers = ending.users.some(user => user.isReachable);
    const hasTrails = history.movers.total > 0 && !("relay" in result);
    return {
        cards: airCards(cells, ending),
        overlays: [
            ...hasTrails ? [trailOverlay(history, clock.end_s || 1, "faint")] : [],
            radioOverlay((scenario.spectrum || {}).power_levels),
            RATE_OVERLAY,
        ],
        sections: [
            ...air.coverage ? [coverageSection(run, air.coverage, ending.plan, dress)] : [],
            ...hasUsers ? [usersSection(cells.algorithm, air.baseline, ending)] : [],
            stationsSection(ending),
            ...ending.world.places.primary_user.size ? [primariesSection(ending)] : [],
            ...hasUsers ? [scoreSection(run, air, clock)] : [],
        ],
        dress,
        moments_s: air.moments.map(moment => moment.time_s),
        channels: air.moments.flatMap(({ radios }) =>
            [...new Set(inGroups(radios, 4).map(([, channel]) => channel))]),
        notes: replayNotes(air),
    };
}
