// What a role with a section of its own in the result adds to the page.

/**
 * @typedef {import("../run.js").Run} Run
 * @typedef {import("../world.js").World} World
 *
 * @typedef {object} Overlay a layer of the map, under the nodes
 * @property {string} label
 * @property {import("../map/camera.js").Point[]} points that the whole view must hold
 * @property {(painter: import("../map/draw.js").Painter) => void} paint
 *
 * @typedef {object} RoleView
 * @property {HTMLElement[]} cards for the headline
 * @property {Overlay[]} overlays
 * @property {HTMLElement[]} sections
 *
 * @typedef {(run: Run, world: World) => RoleView | null} RoleViewer null if the run has no such
 *     role. It is called before the map is made, and may move the world's nodes.
 */

import { html } from "../dom.js";
import { moment, rounded, words } from "../format.js";

/** @param {string} label @param {string} value @param {string[]} details */
export function figureCard(label, value, details, tone = "") {
    return html("div", { class: "card" }, html("dt", {}, label),
        html("dd", { class: `value ${tone}` }, value),
        ...details.map(detail => html("dd", { class: "note" }, detail)));
}

/**
 * The parts of a chart whose x is the run's time, with its events marked.
 * @param {import("../run.js").Result} result
 */
export function overTime(result) {
    return {
        range: [0, result.duration_s || 1],
        formatX: (/** @type {number} */ time_s) => `${rounded(time_s, 9)} s`,
        marks: result.events.map(({ at_s, event, subject }) => ({
            x: at_s,
            label: words(event),
            detail: `${moment(at_s)}: ${words(event)} ${subject || ""}`,
        })),
    };
}
