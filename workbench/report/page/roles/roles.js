// The roles that have a view. To add one, write its file and list it here and in module.mk.

import { viewCover } from "./cover.js";
import { viewCluster } from "./cluster.js";
import { viewRelays } from "./relay.js";

/** @type {import("./view.js").RoleViewer[]} */
const ROLE_VIEWERS = [
    viewRelays,
    viewCover,
    viewCluster,
];

/**
 * The views of all of a run's roles, as one.
 * @param {import("../run.js").Run} run @param {import("../clock.js").Clock} clock
 * @returns {import("./view.js").RoleView}
 */
export function viewRoles(run, clock) {
    const views = ROLE_VIEWERS.flatMap(viewer => viewer(run, clock) || []);
    return {
        cards: views.flatMap(view => view.cards),
        overlays: views.flatMap(view => view.overlays),
        sections: views.flatMap(view => view.sections),
        dress: world => views.forEach(view => view.dress(world)),
        moments_s: views.flatMap(view => view.moments_s),
    };
}
