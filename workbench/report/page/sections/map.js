// The map that replays the run, with its controls.

import { html, note, section } from "../dom.js";
import { count } from "../format.js";
import { momentsOf } from "../history.js";
import { channelLegend } from "../map/legend.js";
import { Player } from "../map/player.js";
import { MapView } from "../map/view.js";
import { hideTooltip } from "../tooltip.js";

/**
 * @typedef {import("../run.js").Run} Run
 * @typedef {import("../clock.js").Clock} Clock
 * @typedef {import("../views/view.js").Overlay} Overlay
 * @typedef {import("../views/view.js").RoleView} RoleView
 */

/**
 * @param {string} name @param {string} label
 * @param {boolean} isOn @param {(isOn: boolean) => void} turn
 */
function toggle(name, label, isOn, turn) {
    const box = html("input", { type: "checkbox", name, autocomplete: "off" });
    box.checked = isOn;
    box.addEventListener("change", () => turn(box.checked));
    return html("label", {}, box, label);
}

/** @param {MapView} view @param {"control" | "unserved"} layer @param {string} label */
function layerToggle(view, layer, label) {
    return toggle(layer, label, view.layers[layer], isOn => view.show({ [layer]: isOn }));
}

/** @param {MapView} view @param {Overlay[]} all */
function overlayToggles(view, all) {
    return all.map(own => toggle("overlay", own.label, true, isOn => view.show({
        overlays: all.filter(each => each === own ? isOn : view.layers.overlays.includes(each)),
    })));
}

/** @param {MapView} view */
function finder(view) {
    const box = html("input", { type: "search", placeholder: "Find an id", "aria-label": "Id" });
    box.addEventListener("input", () => {
        box.setCustomValidity("");
        if (!box.value) view.find("");
    });
    box.addEventListener("keydown", event => {
        if (event.key !== "Enter" || view.find(box.value) || !box.value) return;
        box.setCustomValidity("Nothing on the map has this id.");
        box.reportValidity();
    });
    box.addEventListener("blur", hideTooltip);
    return box;
}

/**
 * Says what was left out to keep the file small.
 * @param {import("../run.js").History} history
 */
function thinningNotes({ links, hops, clusters, movers }) {
    const tracks = Object.entries({ links, "next hops": hops, clusters });
    return [
        ...tracks.flatMap(([name, { moments }]) => moments === null ? [] :
            `The history of ${name} is thinned to ${count(moments)} moments, evenly spread over ` +
            "its changes. The map is exact at each of them."),
        ...movers.shown.length === movers.total ? [] :
            [`The map shows ${count(movers.shown.length)} of ${count(movers.total)} moving users.`],
    ].map(text => html("p", { class: "note thinned" }, text));
}

/** @param {Run} run @param {RoleView} roles @param {Clock} clock */
export function mapSection(run, roles, clock) {
    const { result, history } = run;
    const view = new MapView(run, roles, clock);
    const licensed = view.sites.flatMap(({ channel }) => channel === undefined ? [] : channel);
    const player = new Player(clock, result.events, momentsOf(run, roles.moments_s));
    view.canvas.addEventListener("keydown", event => player.press(event));
    player.slider.addEventListener("keydown", event => player.press(event));
    return section("map", "Replay",
        html("div", { class: "row map-tools" },
            layerToggle(view, "control", `Control links (${count(view.world.control.length)})`),
            ...result.cells ? [layerToggle(view, "unserved", "Users not served")] : [],
            ...overlayToggles(view, roles.overlays),
            finder(view)),
        channelLegend([...roles.channels || [], ...licensed], channel => view.show({ channel })),
        player.element,
        view.element,
        view.legend.element,
        ...run.scenario.positions_estimated ? [note("The scenario gives no positions. This " +
            "layout is estimated from the gains, so it has no scale and no north.")] : [],
        ...thinningNotes(history),
        ...roles.notes || [],
        note("Drag to pan. Click the map, then scroll or pinch to zoom. " +
            (result.cells ? "Click a channel to see it alone. " : "") +
            "On the map or the slider, Space plays and pauses, comma and full stop step from " +
            "change to change, and Page Up and Page Down from event to event." +
            (result.events.length ? " Marks: × a fault, + a repair, • another event." : "")));
}
