// The cluster role: clusters on the map, their subcarriers, and what became of calls and data.

import { lineChart } from "../../../workbench/report/page/chart.js";
import { section } from "../../../workbench/report/page/dom.js";
import { NO_VALUE, bitRate, count, counted, duration, moment, prefixed,
    rounded } from "../../../workbench/report/page/format.js";
import { trackAt } from "../../../workbench/report/page/history.js";
import { paintLine } from "../../../workbench/report/page/map/draw.js";
import { table } from "../../../workbench/report/page/table.js";
import { bandGrid, clusterColour, clusterKey, clusterName, frameSection } from "./view_frame.js";
import { settlingSection } from "../../../workbench/report/page/views/settling.js";
import { addView, figureCard, overTime } from "../../../workbench/report/page/views/view.js";

/**
 * @typedef {object} Cluster
 * @property {string | null} head
 * @property {number} x_m
 * @property {number} y_m
 * @property {string[]} members
 * @property {number} demand_bps
 * @property {number[]} subcarriers
 * @property {{from: string, to: string, cells: number[][]}[]} links
 *
 * @typedef {{throughput_bps: number, delay_ms: number | null, drop_rate: number | null,
 *            calls?: number, admitted?: number}} TrafficClass
 *
 * @typedef {object} Mesh
 * @property {string} scheduler
 * @property {number} subcarriers
 * @property {number} slots
 * @property {number} radius_m
 * @property {number} throughput_bps
 * @property {TrafficClass} voice
 * @property {TrafficClass} video
 * @property {TrafficClass} data
 * @property {number[][]} timeline
 * @property {{clashes: number, uncoordinated_clash_s: number, reclaim_clash_s: number}} safety
 * @property {{at_s: number, head: string, members: number, new_head_s: number | null,
 *             service_s: number | null}[]} failovers
 * @property {Cluster[]} clusters
 *
 * @typedef {import("../../../workbench/report/page/run.js").Track} Track
 * @typedef {import("../../../workbench/report/page/world.js").World} World
 * @typedef {import("../../../workbench/report/page/world.js").Place} Place
 * @typedef {import("../../../workbench/report/page/map/camera.js").Point} Point
 */

/** @param {number | null} value @param {(value: number) => string} format */
function meshFigure(value, format) {
    return value === null ? NO_VALUE : format(value);
}

/** @param {Mesh} mesh */
function meshCards({ clusters, subcarriers, safety, throughput_bps, scheduler }) {
    const kept = clusters.reduce((sum, cluster) => sum + cluster.subcarriers.length, 0);
    const details = [`each subcarrier used ${rounded(kept / subcarriers)} times`,
        `${count(safety.clashes)} ${safety.clashes === 1 ? "clash" : "clashes"}`];
    if (safety.reclaim_clash_s)
        details.push(`${duration(safety.reclaim_clash_s)} of clashes after a reclaim`);
    if (safety.uncoordinated_clash_s)
        details.push(`${duration(safety.uncoordinated_clash_s)} of clashes with no control path`);
    return [
        figureCard("Clusters", count(clusters.length), details, safety.clashes ? "bad" : ""),
        figureCard("Mesh throughput", bitRate(throughput_bps), [`${scheduler} scheduler`]),
    ];
}

/**
 * The clusters at the world's time, as their members see them.
 * @param {Track} track @param {World} world
 */
function clustersIn(track, { nodes, time_s }) {
    /** @type {Map<string, {head?: Place, x_m: number, y_m: number, members: Place[]}>} */
    const clusters = new Map();
    for (const { node, numbers } of trackAt(track, time_s)) {
        if (!numbers.length || ["killed", "left"].includes(nodes[node].state)) continue;
        const [head, x_cm, y_cm] = numbers;
        const cluster = clusters.get(`${numbers}`) ||
            { head: nodes[head], x_m: x_cm / 100, y_m: y_cm / 100, members: nodes.slice(0, 0) };
        cluster.members.push(nodes[node]);
        clusters.set(`${numbers}`, cluster);
    }
    return [...clusters.values()];
}

/**
 * A cluster keeps its colour while it keeps its centre, and ends with that of the tables.
 * @param {Mesh} mesh @param {Track} track
 */
function colourByCentre({ clusters }, { changes }) {
    /** @param {Point} centre */
    const key = ({ x_m, y_m }) => `${Math.round(100 * x_m)} ${Math.round(100 * y_m)}`;
    const positions = new Map(clusters.map((cluster, position) => [key(cluster), position]));
    for (const [, , , x_cm, y_cm] of changes)
        if (!positions.has(`${x_cm} ${y_cm}`)) positions.set(`${x_cm} ${y_cm}`, positions.size);
    return (/** @type {Point} */ centre) => clusterColour(positions.get(key(centre)) || 0);
}

/**
 * @param {Mesh} mesh
 * @param {Track} track
 * @returns {import("../../../workbench/report/page/views/view.js").Overlay}
 */
function clusterOverlay(mesh, track) {
    const { clusters, radius_m } = mesh, colourOf = colourByCentre(mesh, track);
    return {
        label: "Clusters, and lines to their heads",
        points: clusters.flatMap(({ x_m, y_m }) => [-radius_m, radius_m]
            .map(offset => ({ x_m: x_m + offset, y_m: y_m + offset }))),
        paint(painter, world) {
            const { context, camera, theme, size } = painter;
            /** @param {Point} at @param {number} radius_px */
            const circle = (at, radius_px) => {
                context.beginPath();
                context.arc(camera.x(at), camera.y(at), radius_px, 0, 2 * Math.PI);
            };
            for (const cluster of clustersIn(track, world)) {
                context.strokeStyle = context.fillStyle = theme(colourOf(cluster));
                context.globalAlpha = 0.1;
                circle(cluster, radius_m * camera.px_per_m);
                context.fill();
                context.globalAlpha = 1;
                for (const place of cluster.members) {
                    const isHead = place === cluster.head;
                    circle(place, (isHead ? 15 : 10) * size);
                    context.lineWidth = (isHead ? 5 : 1.5) * size;
                    context.stroke();
                    if (cluster.head) paintLine(painter, { from: place, to: cluster.head });
                }
            }
        },
    };
}

/** @param {Track} track @param {World} world */
function dressClusters(track, world) {
    for (const { head, members } of clustersIn(track, world))
        for (const place of members) {
            const part = place === head ? "Head of" : "In";
            const under = place === head ? "" : head ? ` under ${head.id}` : " with no head";
            place.notes = [...place.notes || [], `${part} a cluster of ${members.length}${under}`];
        }
}

/** @param {Mesh} mesh */
function clusterSection(mesh) {
    const rows = mesh.clusters.map((cluster, position) => ({ ...cluster, position }));
    return section("clusters", "Clusters", table(rows, [
        { title: "Head", cell: row => clusterKey(row.position, clusterName(row)) },
        { title: "Nodes", number: true, cell: row => count(row.members.length) },
        { title: "Demand", number: true, cell: row => bitRate(row.demand_bps) },
        { title: "Subcarriers", number: true, cell: row => count(row.subcarriers.length) },
        {
            title: "Per Mbit/s of demand",
            number: true,
            cell: ({ subcarriers, demand_bps }) =>
                demand_bps ? rounded(1e6 * subcarriers.length / demand_bps) : NO_VALUE,
        },
    ]), bandGrid(mesh));
}

/** @param {Mesh} mesh @param {ReturnType<typeof overTime>} axis */
function callSection({ voice, video, data, timeline }, axis) {
    const rows = Object.entries({ Voice: voice, Video: video, Data: data })
        .map(([name, figures]) => ({ name, ...figures }));
    const chart = !timeline.length ? [] : [lineChart({
        ...axis,
        title: "Throughput of all links",
        points: timeline,
        steps: true,
        formatY: rate_bps => prefixed(rate_bps, "bit/s"),
        describe: bitRate,
    })];
    return section("calls", "Calls and data", table(rows, [
        { title: "Class", cell: row => row.name },
        {
            title: "Admitted",
            number: true,
            cell: ({ calls, admitted }) =>
                calls ? `${count(admitted || 0)} of ${counted(calls, "call")}` : NO_VALUE,
        },
        { title: "Throughput", number: true, cell: row => bitRate(row.throughput_bps) },
        {
            title: "Mean delay",
            number: true,
            cell: row => meshFigure(row.delay_ms, delay_ms => `${rounded(delay_ms)} ms`),
        },
        {
            title: "Dropped",
            number: true,
            cell: row => meshFigure(row.drop_rate, rate => `${(100 * rate).toFixed(2)}%`),
        },
    ]), ...chart);
}

/** @param {Mesh} mesh */
function failoverSection({ failovers }) {
    return section("failovers", "Lost heads", table(failovers, [
        { title: "Head", cell: row => row.head },
        { title: "Lost at", number: true, cell: row => moment(row.at_s) },
        { title: "Members", number: true, cell: row => count(row.members) },
        { title: "A head in", number: true, cell: row => meshFigure(row.new_head_s, duration) },
        { title: "Service in", number: true, cell: row => meshFigure(row.service_s, duration) },
    ]));
}

/** @type {import("../../../workbench/report/page/views/view.js").RoleViewer} */
function viewCluster(run, clock) {
    const { result, history } = run;
    const mesh = /** @type {{cluster?: Mesh}} */ (result).cluster;
    if (!mesh) return null;
    return {
        cards: meshCards(mesh),
        overlays: [clusterOverlay(mesh, history.clusters)],
        dress: world => dressClusters(history.clusters, world),
        moments_s: [],
        sections: [
            settlingSection(run, clock, {
                role: "cluster",
                title: "Nodes under a head that is running, on their side of any partition",
                track: history.clusters,
                whoHasIt: world => new Set(clustersIn(history.clusters, world).flatMap(
                    ({ head, members }) => members.filter(({ group }) =>
                        head && head.state === "running" && head.group === group))),
            }),
            ...mesh.clusters.length ? [clusterSection(mesh), frameSection(mesh)] : [],
            callSection(mesh, overTime(result, clock)),
            ...mesh.failovers.length ? [failoverSection(mesh)] : [],
        ],
    };
}

addView("cluster", viewCluster);
