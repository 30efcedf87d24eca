// The cluster role: clusters on the map, their subcarriers, and what became of calls and data.

import { lineChart } from "../chart.js";
import { section } from "../dom.js";
import { NO_VALUE, bitRate, count, counted, duration, moment, prefixed,
    rounded } from "../format.js";
import { table } from "../table.js";
import { bandGrid, clusterColour, clusterKey, clusterName, frameSection } from "./cluster_frame.js";
import { figureCard, overTime } from "./view.js";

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
 * @param {Mesh} mesh @param {import("../world.js").World} world
 * @returns {import("./view.js").Overlay}
 */
function clusterOverlay({ clusters, radius_m }, { places }) {
    return {
        label: "Clusters and their heads",
        points: clusters.flatMap(({ x_m, y_m }) => [-radius_m, radius_m]
            .map(offset => ({ x_m: x_m + offset, y_m: y_m + offset }))),
        paint({ context, camera, theme, size }) {
            /** @param {import("../map/camera.js").Point} at @param {number} radius_px */
            const circle = (at, radius_px) => {
                context.beginPath();
                context.arc(camera.x(at), camera.y(at), radius_px, 0, 2 * Math.PI);
            };
            clusters.forEach((cluster, position) => {
                context.strokeStyle = context.fillStyle = theme(clusterColour(position));
                context.globalAlpha = 0.1;
                circle(cluster, camera.x({ ...cluster, x_m: cluster.x_m + radius_m }) -
                    camera.x(cluster));
                context.fill();
                context.globalAlpha = 1;
                for (const id of cluster.members) {
                    const place = places.node.get(id);
                    if (!place) continue;
                    circle(place, (id === cluster.head ? 15 : 10) * size);
                    context.lineWidth = (id === cluster.head ? 5 : 2) * size;
                    context.stroke();
                }
            });
        },
    };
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

/** @param {Mesh} mesh @param {import("../run.js").Result} result */
function callSection({ voice, video, data, timeline }, result) {
    const rows = Object.entries({ Voice: voice, Video: video, Data: data })
        .map(([name, figures]) => ({ name, ...figures }));
    const chart = !timeline.length ? [] : [lineChart({
        ...overTime(result),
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

/** @type {import("./view.js").RoleViewer} */
export function viewCluster({ result }, world) {
    const mesh = /** @type {{cluster?: Mesh}} */ (result).cluster;
    if (!mesh) return null;
    return {
        cards: meshCards(mesh),
        overlays: [clusterOverlay(mesh, world)],
        sections: [
            ...mesh.clusters.length ? [clusterSection(mesh), frameSection(mesh)] : [],
            callSection(mesh, result),
            ...mesh.failovers.length ? [failoverSection(mesh)] : [],
        ],
    };
}
