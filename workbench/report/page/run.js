// The three documents that the page carries, and their shapes.

import { pageElement } from "./dom.js";

/**
 * @typedef {{id: string, x_m: number, y_m: number, roles?: string[], channel?: number,
 *            power_w?: number, antenna?: {azimuth_deg?: number, beamwidth_deg?: number}}} Site
 *
 * @typedef {object} Scenario
 * @property {Record<string, number>} [spectrum]
 * @property {Record<string, unknown>} [network]
 * @property {Record<string, unknown>} [agent]
 * @property {boolean} [positions_estimated]
 * @property {Site[]} [nodes]
 * @property {Site[]} [users]
 * @property {Site[]} [primary_stations]
 * @property {Site[]} [primary_users]
 * @property {{a: string, b: string}[]} [links]
 * @property {({at_s: number} & Record<string, any>)[]} [events]
 */

/**
 * @typedef {{station: string, user: string, channel: number, power_level: number,
 *            rate_bps: number}} CellLink
 * @typedef {{algorithm: string, throughput_bps: number, users_served: number, links: CellLink[],
 *            fairness_index?: number | null, sinr_throughput_bps?: number | null}} Cells
 * @typedef {{messages: number, bytes: number, wire_bytes: number}} Volume
 * @typedef {Volume & {by_type: Record<string, Volume>, by_agent: (Volume & {id: string})[],
 *                     by_phase: Record<string, Volume & {duration_s: number}>}} Traffic
 * @typedef {{at_s: number, event: string, subject: string | null,
 *            recovery_s: number | null}} Outcome
 *
 * @typedef {object} Result
 * @property {string} backend
 * @property {number} agents
 * @property {boolean} converged
 * @property {number | null} convergence_s
 * @property {number} duration_s
 * @property {Cells} [cells]
 * @property {Traffic} traffic
 * @property {Record<string, number>} safety
 * @property {{count: number, worst_ratio: number, over_limit: {id: string}[]}} [primary_users]
 * @property {Outcome[]} events
 * @property {{throughput: number[][], traffic: number[][], score?: number[][]}} timeline
 */

/**
 * @typedef {object} Track how one thing about each node changed
 * @property {number[][]} changes [microseconds, node, numbers...]; each replaces the node's last
 * @property {number | null} moments how many are left, if it has been thinned
 *
 * @typedef {{kind: "optimum" | "prices" | "no_interference", throughput_bps: number}} Bound
 *
 * @typedef {object} History from history.c. Nodes are positions in the scenario
 * @property {string[]} users
 * @property {Track} links a position in `users`, a channel, a level and a rate for each link
 * @property {Track} hops a node and a percentage of the traffic for each next hop
 * @property {Track} clusters the head or -1, and the centre's x and y in cm; nothing if in none
 * @property {{total: number, shown: {id: string, path: (number[] | null)[]}[]}} movers a path
 *     has [x_m, y_m] at even steps from the run's start to its end, or null while absent
 * @property {Bound} [bound] of the world at the end
 */

/** @typedef {{scenario: Scenario, result: Result, history: History, seed: string}} Run */

/** @returns {Run} */
export function readRun() {
    const result = pageElement("#result").textContent || "";
    // A seed can have more digits than a JavaScript number keeps.
    const seed = /"seed"\s*:\s*"?(\d+)/.exec(result);
    return {
        scenario: JSON.parse(pageElement("#scenario").textContent || ""),
        result: JSON.parse(result),
        history: JSON.parse(pageElement("#history").textContent || ""),
        seed: seed ? seed[1] : "unknown",
    };
}
