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
 * @param {import("../run.js").Run} run @param {import("../world.js").World} world
 * @returns {import("./view.js").RoleView}
 */
export function viewRoles(run, world) {
    const views = ROLE_VIEWERS.flatMap(viewer => viewer(run, world) || []);
    return {
        cards: views.flatMap(view => view.cards),
        overlays: views.flatMap(view => view.overlays),
        sections: views.flatMap(view => view.sections),
    };
}
