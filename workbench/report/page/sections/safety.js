// The safety figures that are not zero.

import { note, section } from "../dom.js";
import { count, counted, duration, rounded, words } from "../format.js";
import { table } from "../table.js";

const MOST_NAMED = 20;

const SAFETY_MEANINGS = new Map([
    ["clashes", "Clashes that the protocol should have prevented"],
    ["clash_s", "Clashes on air"],
    ["uncoordinated_clash_s", "Clashes between rivals with no control path"],
    ["reclaim_clash_s", "Clashes after reclaiming from a silent rival"],
    ["sensing_lag_s", "Lag in reacting to a sensed change"],
    ["false_verdicts", "Verdicts that a live peer was down"],
    ["clashes_at_end", "Pairs that clash in the last plan"],
    ["primary_users_over_limit", "Primary users over the limit, with interference summed"],
    ["users_unserved", "Users in reach that have no link at the end"],
    ["access_points_off", "Running access points that are off air at the end"],
    ["off_air_s", "Time that running access points were off air, summed"],
    ["shared_posts", "Posts held by two relays"],
    ["superseded_plans", "Plans made or obeyed after a later one"],
    ["routing_loops", "Routing loops"],
    ["hops_out_of_range", "Next hops out of radio range"],
]);

/** @param {import("../run.js").Result} result */
function primaryNotes({ primary_users: users }) {
    if (!users || !users.over_limit.length) return [];
    const over = users.over_limit;
    const names = over.slice(0, MOST_NAMED).map(user => user.id).join(", ");
    const more = over.length > MOST_NAMED ? ` and ${count(over.length - MOST_NAMED)} more` : "";
    return [note("Together, the transmissions of the last plan reach the " +
        `interference threshold at ${count(over.length)} of ` +
        `${counted(users.count, "primary user")}: ${names}${more}. ` +
        `The worst gets ${rounded(users.worst_ratio, 3)} times the threshold.`)];
}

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
    ]), ...primaryNotes(result));
}
