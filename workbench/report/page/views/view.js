// What a role with a section of its own in the result adds to the page.

/**
 * @typedef {import("../run.js").Run} Run
 * @typedef {import("../world.js").World} World
 * @typedef {import("../clock.js").Clock} Clock
 *
 * @typedef {object} Overlay a layer of the map, under the nodes
 * @property {string} label
 * @property {boolean} [isOverLinks]
 * @property {import("../map/camera.js").Point[]} points that the whole view must hold
 * @property {(painter: import("../map/draw.js").Painter, world: World) => void} paint
 * @property {(point: import("../map/camera.js").Point) => string[]} [describe] for a tooltip
 *
 * @typedef {object} RoleView
 * @property {HTMLElement[]} cards for the headline
 * @property {Overlay[]} overlays
 * @property {HTMLElement[]} sections
 * @property {(world: World) => void} dress adds, moves and describes places, at the world's time
 * @property {number[]} moments_s when its part of the map changes, beyond the history's tracks
 * @property {number[]} [channels] that it ever has on air
 * @property {HTMLElement[]} [notes] to go under the map
 *
 * @typedef {(run: Run, clock: Clock) => RoleView | null} RoleViewer null if the run lacks the role
 */

import { html } from "../dom.js";
import { rounded, words } from "../format.js";
import { describeEvent } from "../map/player.js";

/** @type {Map<string, RoleViewer>} */
export const VIEWERS = new Map();

/**
 * A scene's view.js calls this, with the name of its section in a result.
 * @param {string} name @param {RoleViewer} viewer
 */
export function addView(name, viewer) {
    VIEWERS.set(name, viewer);
}

/** @param {string} label @param {string} value @param {string[]} details */
export function figureCard(label, value, details, tone = "") {
    return html("div", { class: "card" }, html("dt", {}, label),
        html("dd", { class: `value ${tone}` }, value),
        ...details.map(detail => html("dd", { class: "note" }, detail)));
}

/**
 * The parts of a chart whose x is the run's time, with its events marked.
 * @param {import("../run.js").Result} result @param {Clock} clock
 */
export function overTime(result, clock) {
    return {
        clock,
        range: [0, result.duration_s || 1],
        formatX: (/** @type {number} */ time_s) => `${rounded(time_s, 9)} s`,
        marks: result.events.map(outcome => ({
            x: outcome.at_s,
            label: words(outcome.event.replace(/^(add|move|remove)_.*/, "$1")),
            detail: describeEvent(outcome),
        })),
    };
}
