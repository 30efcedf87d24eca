// The safety figures that are not zero.

import { section } from "../dom.js";
import { count, duration, words } from "../format.js";
import { table } from "../table.js";

const SAFETY_MEANINGS = new Map([
    ["clashes", "Clashes that the protocol should have prevented"],
    ["clash_s", "Clashes on air"],
    ["uncoordinated_clash_s", "Clashes between rivals with no control path"],
    ["reclaim_clash_s", "Clashes after reclaiming a silent rival's spectrum"],
    ["sensing_lag_s", "Lag in reacting to a sensed change"],
    ["false_verdicts", "Verdicts that a live peer was down"],
]);

/** @param {import("../run.js").Run} run */
export function safetySection({ result }) {
    const figures = Object.entries(result.safety).filter(([, value]) => value > 0);
    if (!figures.length) return null;
    return section("safety", "Safety", table(figures, [
        { title: "What happened", cell: ([key]) => SAFETY_MEANINGS.get(key) || words(key) },
        {
            title: "Total",
            number: true,
            cell: ([key, value]) => key.endsWith("_s") ? duration(value) : count(value),
        },
    ]));
}
