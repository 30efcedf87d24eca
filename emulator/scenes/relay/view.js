// Relays and gateways: routes and moving users on the map, and what became of the packets.

import { lineChart } from "../../../workbench/report/page/chart.js";
import { note, section } from "../../../workbench/report/page/dom.js";
import {
    count, counted, duration, percent, rounded,
} from "../../../workbench/report/page/format.js";
import { inGroups, trackAt } from "../../../workbench/report/page/history.js";
import { paintBarbs, paintLine } from "../../../workbench/report/page/map/draw.js";
import { addMovers, trailOverlay } from "../../../workbench/report/page/movers.js";
import { shareBar, table } from "../../../workbench/report/page/table.js";
import { settlingSection } from "../../../workbench/report/page/views/settling.js";
import { addView, figureCard, overTime } from "../../../workbench/report/page/views/view.js";

/**
 * @typedef {object} Relay
 * @property {string} routing
 * @property {boolean} prediction
 * @property {{sent: number, delivered: number, in_flight: number, mean_delay_s: number,
 *             p95_delay_s: number, mean_hops: number, dropped: Record<string, number>,
 *             timeline: number[][]}} packets
 * @property {{count: number, hits: number, models_ahead: number}} handovers
 * @property {{messages_per_packet: number | null}} overhead
 * @property {number} route_changes
 * @property {number} fallbacks
 * @property {number} loops
 * @property {string[]} unattached
 *
 * @typedef {import("../../../workbench/report/page/run.js").History} History
 * @typedef {import("../../../workbench/report/page/world.js").World} World
 * @typedef {import("../../../workbench/report/page/world.js").Place} Place
 */

const DROP_MEANINGS = new Map([
    ["no_relay", "No relay in the user's range"],
    ["no_route", "At a relay with no next hop"],
    ["queue", "A queue was full"],
    ["retries", "Every attempt on a hop failed"],
    ["dead_node", "At a relay that was down or cut off"],
    ["looped", "Went round in a loop"],
]);

/** @param {Relay} relay */
function relayCards(relay) {
    const { packets, handovers, overhead, prediction, routing, route_changes, loops } = relay;
    const cards = [figureCard("Route changes", count(route_changes),
        [`${routing} routing`, `${count(relay.fallbacks)} to a backup`, counted(loops, "loop")],
        loops ? "bad" : "")];
    if (packets.sent) {
        cards.push(figureCard("Delivered",
            percent(packets.delivered, packets.sent - packets.in_flight), [
                `of ${counted(packets.sent, "packet")}`,
                `${rounded(overhead.messages_per_packet || 0, 2)} control messages for each`,
            ]));
        cards.push(figureCard("Mean delay", duration(packets.mean_delay_s), [
            `95% within ${duration(packets.p95_delay_s)}`,
            `over ${rounded(packets.mean_hops, 2)} hops`,
        ]));
    }
    if (handovers.count && prediction)
        cards.push(figureCard("Handovers predicted", percent(handovers.hits, handovers.count), [
            `of ${count(handovers.count)}`,
            `the model was ahead of ${percent(handovers.models_ahead, handovers.count)}`,
        ]));
    return cards;
}

/** @param {History} history @param {World} world */
function hopsIn({ hops }, { nodes, time_s }) {
    return trackAt(hops, time_s).flatMap(({ node, numbers }) => inGroups(numbers, 2)
        .map(([next, percentage]) => ({ from: nodes[node], to: nodes[next], percentage })))
        .filter(({ from }) => from.state === "running" || from.state === "paused");
}

/**
 * The nodes from which next hops lead to a gateway, over nodes that run and links that carry.
 * @param {History} history @param {World} world
 */
function routedIn(history, world) {
    /** @type {Map<Place, Place[]>} */
    const senders = new Map(world.nodes.map(node => [node, []]));
    const broken = new Set(world.control.flatMap(({ from, to, forth, back }) =>
        [...forth ? [] : [`${from.id}\n${to.id}`], ...back ? [] : [`${to.id}\n${from.id}`]]));
    for (const { from, to } of hopsIn(history, world))
        if (to.state === "running" && !broken.has(`${from.id}\n${to.id}`))
            (senders.get(to) || []).push(from);
    const routed = new Set(world.nodes.filter(({ roles = [] }) => roles.includes("gateway")));
    for (const node of routed) for (const sender of senders.get(node) || []) routed.add(sender);
    return routed;
}

/**
 * @param {History} history
 * @returns {import("../../../workbench/report/page/views/view.js").Overlay}
 */
function routeOverlay(history) {
    return {
        label: "Next hops",
        points: [],
        paint(painter, world) {
            const { context, camera, theme, size } = painter;
            context.strokeStyle = theme("channel-0");
            for (const hop of hopsIn(history, world)) {
                if (!camera.sees(hop.from, hop.to)) continue;
                context.lineWidth = (0.7 + hop.percentage / 50) * size;
                paintLine(painter, hop);
                paintBarbs(painter, hop.from, hop.to, 0.62, 0.45);
            }
        },
    };
}

/**
 * @param {import("../../../workbench/report/page/run.js").Run} run
 * @param {Relay} relay
 * @param {World} world
 */
function dressRelays({ history, result }, { unattached }, world) {
    const users = world.places.user, lost = new Set(unattached);
    // Only the end's attachments are known.
    const isLost = (/** @type {string} */ id) => world.time_s === result.duration_s && lost.has(id);
    for (const user of result.cells ? [] : users.values())
        user.glyph = isLost(user.id) ? "unserved" : "relayed";
    for (const user of addMovers(history, result.duration_s, world))
        user.glyph = isLost(user.id) ? "unserved" : "mover";
    for (const { from, to, percentage } of hopsIn(history, world))
        from.notes = [...from.notes || [], `Next hop ${to.id}: ${percentage}%`];
}

/** @param {Relay} relay @param {ReturnType<typeof overTime>} axis */
function packetSection({ packets }, axis) {
    const drops = Object.entries(packets.dropped).filter(([, total]) => total > 0);
    const lost = drops.reduce((sum, [, total]) => sum + total, 0);
    const chart = lineChart({
        ...axis,
        title: "Packets delivered, by when they were sent",
        points: packets.timeline.filter(([, sent]) => sent > 0)
            .map(([time_s, sent, delivered]) => [time_s, 100 * delivered / sent]),
        steps: true,
        formatY: share => `${rounded(share)}%`,
        describe: share => `${rounded(share)}% delivered`,
    });
    return section("packets", "Users' packets", chart, !lost ? note("None was lost.") :
        table(drops, [
            { title: "Lost because", cell: ([cause]) => DROP_MEANINGS.get(cause) || cause },
            { title: "Packets", number: true, cell: ([, total]) => count(total) },
            { title: "Share of the lost", cell: ([, total]) => shareBar(total, lost) },
        ]));
}

/** @type {import("../../../workbench/report/page/views/view.js").RoleViewer} */
function viewRelays(run, clock) {
    const { result, history } = run, { relay } = /** @type {{relay?: Relay}} */ (result);
    if (!relay) return null;
    return {
        cards: relayCards(relay),
        overlays: [
            ...history.movers.total ? [trailOverlay(history, result.duration_s || 1)] : [],
            routeOverlay(history),
        ],
        sections: [
            settlingSection(run, clock, {
                role: "relay",
                title: "Relays with a working route to a gateway",
                track: history.hops,
                whoHasIt: world => routedIn(history, world),
            }),
            ...relay.packets.sent ? [packetSection(relay, overTime(result, clock))] : [],
        ],
        dress: world => dressRelays(run, relay, world),
        moments_s: [],
    };
}

addView("relay", viewRelays);
