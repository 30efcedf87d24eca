// A map of the world at a clock's time, which can be panned, zoomed and pointed at.

import { button, html, pointerIn } from "../dom.js";
import { hideTooltip, showTooltip } from "../tooltip.js";
import { allPlaces, everySite, worldAt } from "../world.js";
import { Camera } from "./camera.js";
import { paintHighlight, paintMap, showsPlace } from "./draw.js";
import { followGestures } from "./gestures.js";
import { describePlace, placeNear } from "./inspect.js";
import { SymbolLegend, showScale } from "./legend.js";
import { onThemeChange } from "./symbols.js";

/**
 * @typedef {import("../world.js").Place} Place
 * @typedef {import("../run.js").Run} Run
 * @typedef {import("../clock.js").Clock} Clock
 * @typedef {Pick<import("../views/view.js").RoleView, "overlays" | "dress">} Dressing
 */

const PLACES_AROUND_A_FIND = 300;

export class MapView {
    /** @param {Run} run @param {Dressing} roles @param {Clock} clock */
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
        /** @type {import("./draw.js").Layers} */
        this.layers = { control: false, radio: true, unserved: true, channel: null, overlays };
        this.repaintDue = false;
        /** @type {Place | undefined} */
        this.found = undefined;

        this.canvas = html("canvas", { tabindex: 0, role: "img", "aria-label": "Map of the run" });
        this.highlight = html("canvas", { class: "highlight" });
        this.scale = html("div", { class: "scale" });
        this.scale.hidden = Boolean(run.scenario.positions_estimated);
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

    /** @param {Partial<import("./draw.js").Layers>} layers */
    show(layers) {
        Object.assign(this.layers, layers);
        this.changed();
    }

    /** @param {MouseEvent} event */
    hover(event) {
        const pixel = pointerIn(event, this.canvas);
        const place = placeNear(this.places, this.camera, pixel,
            each => showsPlace(this.layers, each));
        this.inspect(place);
        const lines = place ? [] : this.layers.overlays.flatMap(
            ({ describe }) => describe ? describe(this.camera.pointAt(pixel)) : []);
        if (lines.length) showTooltip(event, lines);
    }

    /** @param {Place | undefined} place */
    inspect(place) {
        paintHighlight(this.highlight, this.camera, place || this.found, this.layers);
        if (!place) return hideTooltip();
        const { left, top } = this.canvas.getBoundingClientRect();
        showTooltip({ clientX: left + this.camera.x(place), clientY: top + this.camera.y(place) },
            describePlace(place, this.run));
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
