// Gathers the views that scenes have added, and stands in for those that have none.

import { rounded } from "../format.js";
import { figureCard, VIEWERS } from "./view.js";

/**
 * A card for each figure that a scene declares.
 * @param {import("../run.js").Result} result @param {Record<string, string>} labels by path
 * @returns {import("./view.js").RoleView}
 */
function plainView(result, labels) {
    const cards = Object.entries(labels).flatMap(([path, label]) => {
        const value = path.split(".").reduce((/** @type {any} */ at, key) => at && at[key], result);
        return typeof value === "number" ? [figureCard(label, `${rounded(value, 4)}`, [])] : [];
    });
    return { cards, overlays: [], sections: [], dress() {}, moments_s: [] };
}

/**
 * The views of all of a run's roles, as one.
 * @param {import("../run.js").Run} run @param {import("../clock.js").Clock} clock
 * @returns {import("./view.js").RoleView}
 */
export function viewRoles(run, clock) {
    const { figures = {} } = /** @type {{figures?: Record<string, any>}} */ (run.history);
    const views = Object.keys(run.result).flatMap(name => {
        const viewer = VIEWERS.get(name), labels = figures[name];
        if (viewer) return viewer(run, clock) || [];
        return labels ? plainView(run.result, labels) : [];
    });
    return {
        cards: views.flatMap(view => view.cards),
        overlays: views.flatMap(view => view.overlays),
        sections: views.flatMap(view => view.sections),
        dress: world => views.forEach(view => view.dress(world)),
        moments_s: views.flatMap(view => view.moments_s),
        channels: views.flatMap(view => view.channels || []),
        notes: views.flatMap(view => view.notes || []),
    };
}
