// The scenario's events, and how long the network took to recover from each.

import { note, section } from "../dom.js";
import { NO_VALUE, duration, moment, words } from "../format.js";
import { table } from "../table.js";

/** @param {import("../run.js").Run} run */
export function eventsSection({ result }) {
    if (!result.events.length) return null;
    const element = section("events", "Events", table(result.events, [
        { title: "Time", cell: row => moment(row.at_s) },
        { title: "Event", cell: row => words(row.event) },
        { title: "Subject", cell: row => row.subject || "" },
        {
            title: "Recovery",
            number: true,
            cell: row => row.recovery_s === null ? NO_VALUE : duration(row.recovery_s),
        },
    ]));
    if (result.events.some(row => row.recovery_s === null))
        element.append(note("A dash means that no recovery was measured."));
    return element;
}
