// Control traffic by message type and by phase.

import { html, note, section } from "../dom.js";
import { bytes, count, duration, percent, quotient, words } from "../format.js";
import { shareBar, table } from "../table.js";

/** @typedef {import("../run.js").Traffic} Traffic @typedef {import("../run.js").Volume} Volume */

/** @type {{title: string, number: boolean, cell: (row: Volume) => string}[]} */
export const VOLUME_COLUMNS = [
    { title: "Messages", number: true, cell: row => count(row.messages) },
    { title: "Bytes", number: true, cell: row => bytes(row.bytes) },
    { title: "On the wire", number: true, cell: row => bytes(row.wire_bytes) },
];

/** @template {Volume} T @param {T[]} rows */
function busiestFirst(rows) {
    return rows.filter(row => row.messages).sort((a, b) => b.messages - a.messages);
}

/** @param {Traffic} traffic */
function typeTable(traffic) {
    const rows = Object.entries(traffic.by_type).map(([name, volume]) => ({ name, ...volume }));
    return table(busiestFirst(rows), [
        { title: "Type", cell: row => row.name },
        ...VOLUME_COLUMNS,
        { title: "Share", number: true, cell: row => percent(row.messages, traffic.messages) },
        { title: "", cell: row => shareBar(row.messages, traffic.messages) },
    ]);
}

/** @param {Traffic} traffic @param {number} agents */
function phaseTable(traffic, agents) {
    /** @param {keyof Volume} key @param {(value: number) => string} format */
    const rate = (key, format) => (/** @type {[string, Volume & {duration_s: number}]} */ row) =>
        quotient(row[1][key], row[1].duration_s * agents, format);
    return table(Object.entries(traffic.by_phase), [
        { title: "Phase", cell: ([name]) => words(name) },
        { title: "Lasted", number: true, cell: ([, phase]) => duration(phase.duration_s) },
        { title: "Messages", number: true, cell: rate("messages", count) },
        { title: "Bytes", number: true, cell: rate("bytes", bytes) },
        { title: "On the wire", number: true, cell: rate("wire_bytes", bytes) },
    ]);
}

/** @param {import("../run.js").Run} run */
export function trafficSection({ result: { traffic, agents } }) {
    if (!traffic.messages) return null;
    return section("traffic", "Control traffic",
        typeTable(traffic),
        html("h3", {}, "Per agent and second"),
        phaseTable(traffic, agents),
        note("Every message counts on every hop. " +
            "“On the wire” is an estimate that adds encryption and TCP/IP headers."));
}
