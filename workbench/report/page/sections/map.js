// The map that replays the run, with its controls.

import { button, html, note, pointerIn, section } from "../dom.js";
import { count } from "../format.js";
import { momentsOf } from "../history.js";
import { Camera } from "../map/camera.js";
import { paintHighlight, paintMap, showsPlace } from "../map/draw.js";
import { followGestures } from "../map/gestures.js";
import { describePlace, placeNear } from "../map/inspect.js";
import { SymbolLegend, channelLegend, showScale } from "../map/legend.js";
import { Player } from "../map/player.js";
import { onThemeChange } from "../map/symbols.js";
import { hideTooltip, showTooltip } from "../tooltip.js";
import { allPlaces, everySite, worldAt } from "../world.js";

/**
 * @typedef {import("../world.js").Place} Place
 * @typedef {import("../run.js").Run} Run
 * @typedef {import("../clock.js").Clock} Clock
 * @typedef {import("../views/view.js").Overlay} Overlay
 * @typedef {import("../views/view.js").RoleView} RoleView
 */

const PLACES_AROUND_A_FIND = 300;

class MapView {
    /** @param {Run} run @param {RoleView} roles @param {Clock} clock */
    constructor(run, roles, clock) {
        const { overlays } = roles;
        this.run = run;
        this.roles = roles;
        this.clock = clock;
        this.world = this.worldNow();
        this.places = allPlaces(this.world);
        this.sites = everySite(run.scenario);
        this.camera = new Camera([...this.sites, ...overlays.flatMap(({ points }) => points)]);
        this.legend = new SymbolLegend();
        this.legend.show(this.places, this.world.control);
        /** @type {import("../map/draw.js").Layers} */
        this.layers = { control: false, unserved: true, channel: null, overlays };
        this.repaintDue = false;
        /** @type {Place | undefined} */
        this.found = undefined;

        this.canvas = html("canvas", { tabindex: 0, role: "img", "aria-label": "Map of the run" });
        this.highlight = html("canvas", { class: "highlight" });
        this.scale = html("div", { class: "scale" });
        this.element = html("div", { class: "map" },
            this.canvas, this.highlight, this.scale, zoomButtons(this));

        followGestures(this.canvas, this.camera, () => this.changed());
        this.canvas.addEventListener("pointermove", event => event.buttons || this.hover(event));
        this.canvas.addEventListener("click", event => this.hover(event));
        this.canvas.addEventListener("pointerleave", () => this.inspect(undefined));
        clock.follow(() => this.changed());
        onThemeChange(() => this.paint());
        new ResizeObserver(() => this.paint()).observe(this.element);
    }

    /** The world at the clock's time, with what the roles add to it. */
    worldNow() {
        const world = worldAt(this.run, this.clock.time_s);
        this.roles.dress(world);
        return world;
    }

    catchUp() {
        if (this.world.time_s === this.clock.time_s) return;
        this.world = this.worldNow();
        this.places = allPlaces(this.world);
        if (this.found) this.found = this.world.places[this.found.kind].get(this.found.id);
        this.legend.show(this.places, this.world.control);
    }

    paint() {
        this.catchUp();
        this.camera.resize(this.element.clientWidth, this.element.clientHeight);
        paintMap(this.canvas, this.camera, this.world, this.places, this.layers);
        paintHighlight(this.highlight, this.camera, this.found, this.layers);
        showScale(this.scale, this.camera);
    }

    /** Repaints once, however many changes come within a frame. */
    changed() {
        hideTooltip();
        if (this.repaintDue) return;
        this.repaintDue = true;
        requestAnimationFrame(() => {
            this.repaintDue = false;
            this.paint();
        });
    }

    /** @param {Partial<import("../map/draw.js").Layers>} layers */
    show(layers) {
        Object.assign(this.layers, layers);
        this.changed();
    }

    /** @param {MouseEvent} event */
    hover(event) {
        this.inspect(placeNear(this.places, this.camera, pointerIn(event, this.canvas),
            place => showsPlace(this.layers, place)));
    }

    /** @param {Place | undefined} place */
    inspect(place) {
        paintHighlight(this.highlight, this.camera, place || this.found, this.layers);
        if (!place) return hideTooltip();
        const { left, top } = this.canvas.getBoundingClientRect();
        showTooltip({ clientX: left + this.camera.x(place), clientY: top + this.camera.y(place) },
            describePlace(place, this.run.result));
    }

    /**
     * Goes to the place with this id, and says whether there is one.
     * @param {string} id
     */
    find(id) {
        this.found = this.places.find(place => place.id === id);
        if (this.found) {
            const zoom = Math.sqrt(this.places.length / PLACES_AROUND_A_FIND);
            this.camera.centre = this.found;
            this.camera.magnify(Math.max(1, zoom / this.camera.zoom));
            this.paint();
        }
        this.inspect(this.found);
        return Boolean(this.found);
    }
}

/** @param {MapView} view */
function zoomButtons(view) {
    /** @param {string} label @param {string} title @param {() => void} move */
    const control = (label, title, move) => button(label, () => {
        move();
        view.changed();
    }, { title, "aria-label": title });
    return html("div", { class: "map-buttons" },
        control("+", "Zoom in", () => view.camera.magnify(2)),
        control("−", "Zoom out", () => view.camera.magnify(0.5)),
        control("Fit", "Fit the whole map", () => view.camera.fit()));
}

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
    const player = new Player(clock, result.events, momentsOf(run, roles.moments_s));
    view.canvas.addEventListener("keydown", event => player.press(event));
    player.slider.addEventListener("keydown", event => player.press(event));
    return section("map", "Replay",
        html("div", { class: "row map-tools" },
            layerToggle(view, "control", `Control links (${count(view.world.control.length)})`),
            ...result.cells ? [layerToggle(view, "unserved", "Users not served")] : [],
            ...overlayToggles(view, roles.overlays),
            finder(view)),
        channelLegend(history.links, view.sites, channel => view.show({ channel })),
        player.element,
        view.element,
        view.legend.element,
        ...thinningNotes(history),
        note("Drag to pan. Click the map, then scroll or pinch to zoom. " +
            (result.cells ? "Click a channel to see it alone. " : "") +
            "On the map or the slider, Space plays and pauses, comma and full stop step from " +
            "change to change, and Page Up and Page Down from event to event." +
            (result.events.length ? " Marks: × a fault, + a repair, • another event." : "")));
}
