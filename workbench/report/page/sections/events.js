// The scenario's events, and how long the network took to recover from each.

import { button, note, pageElement, section } from "../dom.js";
import { NO_VALUE, duration, moment, words } from "../format.js";
import { table } from "../table.js";

/** @param {import("../run.js").Run} run @param {import("../clock.js").Clock} clock */
export function eventsSection({ result }, clock) {
    if (!result.events.length) return null;
    const jump = (/** @type {number} */ time_s) => button(moment(time_s), () => {
        clock.set(time_s);
        pageElement("#map").scrollIntoView();
    }, { class: "jump", title: "Show on the map" });
    const element = section("events", "Events", table(result.events, [
        { title: "Time", cell: row => jump(row.at_s) },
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
