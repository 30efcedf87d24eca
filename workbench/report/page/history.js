// Reads the run's history at any moment.

/**
 * The numbers of each node's latest change, by the node's position.
 * @param {import("./run.js").Track} track @param {number} time_s
 */
export function trackAt({ changes }, time_s) {
    const time_us = Math.round(1e6 * time_s);
    /** @type {Map<number, number[]>} */
    const latest = new Map();
    for (const change of changes) {
        if (change[0] > time_us) break;
        latest.set(change[1], change);
    }
    return [...latest.values()].map(change => ({ node: change[1], numbers: change.slice(2) }));
}

/** @param {number[]} numbers @param {number} size */
export function inGroups(numbers, size) {
    return Array.from({ length: numbers.length / size },
        (_, i) => numbers.slice(size * i, size * (i + 1)));
}

/**
 * When anything happened, in order, with the run's start and end.
 * @param {import("./run.js").Run} run @param {number[]} more_s
 */
export function momentsOf({ history: { links, hops, clusters }, result }, more_s) {
    const all = new Set([0, result.duration_s, ...more_s, ...result.events.map(e => e.at_s)]);
    for (const { changes } of [links, hops, clusters])
        for (const [time_us] of changes) all.add(time_us / 1e6);
    return [...all].filter(time_s => time_s <= result.duration_s).sort((a, b) => a - b);
}
