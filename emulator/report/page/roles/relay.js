// Relays and gateways: routes and tracks on the map, and what became of the packets.

import { lineChart } from "../chart.js";
import { note, section } from "../dom.js";
import { count, counted, duration, percent, rounded } from "../format.js";
import { shareBar, table } from "../table.js";
import { figureCard, overTime } from "./view.js";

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
 * @property {{node: string, next: string, share: number}[]} routes
 * @property {{user: string, points: number[][]}[]} tracks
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

/**
 * @param {Relay} relay @param {import("../world.js").World} world
 * @returns {import("./view.js").Overlay}
 */
function routeOverlay({ routes }, { places }) {
    return {
        label: "Next hops",
        points: [],
        paint({ context, camera, theme, size }) {
            context.strokeStyle = theme("channel-0");
            for (const { node, next, share } of routes) {
                const from = places.node.get(node), to = places.node.get(next);
                if (!from || !to || !camera.sees(from, to)) continue;
                const x = camera.x(from), y = camera.y(from);
                const right = camera.x(to) - x, down = camera.y(to) - y;
                const angle = Math.atan2(down, right), barb = 8 * size;
                context.lineWidth = (0.7 + 2 * share) * size;
                context.beginPath();
                context.moveTo(x, y);
                context.lineTo(x + right, y + down);
                for (const turn of [-0.45, 0.45]) {
                    context.moveTo(x + 0.62 * right, y + 0.62 * down);
                    context.lineTo(x + 0.62 * right - barb * Math.cos(angle + turn),
                        y + 0.62 * down - barb * Math.sin(angle + turn));
                }
                context.stroke();
            }
        },
    };
}

/** @param {Relay} relay @returns {import("./view.js").Overlay} */
function trackOverlay({ tracks }) {
    const paths = tracks.map(({ points }) => points.map(([x_m, y_m]) => ({ x_m, y_m })));
    return {
        label: `Latest tracks of ${counted(tracks.length, "user")}`,
        points: paths.flat(),
        paint({ context, camera, theme }) {
            context.strokeStyle = context.fillStyle = theme("channel-1");
            context.lineWidth = 1;
            for (const path of paths) {
                const end = path[path.length - 1];
                context.beginPath();
                for (const point of path) context.lineTo(camera.x(point), camera.y(point));
                context.stroke();
                context.beginPath();
                context.arc(camera.x(end), camera.y(end), 3, 0, 2 * Math.PI);
                context.fill();
            }
        },
    };
}

/** @param {Relay} relay @param {import("../run.js").Result} result */
function packetSection({ packets }, result) {
    const drops = Object.entries(packets.dropped).filter(([, total]) => total > 0);
    const lost = drops.reduce((sum, [, total]) => sum + total, 0);
    const chart = lineChart({
        ...overTime(result),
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

/** @type {import("./view.js").RoleViewer} */
export function viewRelays({ result }, world) {
    const { relay } = /** @type {{relay?: Relay}} */ (result);
    if (!relay) return null;
    const unattached = new Set(relay.unattached);
    for (const user of world.places.user.values())
        user.relayed = !result.cells && !unattached.has(user.id);
    return {
        cards: relayCards(relay),
        overlays: [...relay.tracks.length ? [trackOverlay(relay)] : [], routeOverlay(relay, world)],
        sections: relay.packets.sent ? [packetSection(relay, result)] : [],
    };
}
