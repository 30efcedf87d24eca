// The map's keys: symbols, channels and scale.

import { roundStep } from "../axis.js";
import { button, html, setAttributes, svg } from "../dom.js";
import { count, counted } from "../format.js";
import { GLYPHS, blankCanvas, channelStyle, currentTheme, glyphOf, onThemeChange,
    paintGlyph } from "./symbols.js";

/** @typedef {import("../world.js").Place} Place */

const SCALE_BAR_PX = 140;

/** @param {import("./symbols.js").Glyph} glyph */
function glyphSample(glyph) {
    const canvas = html("canvas");
    function paint() {
        const context = blankCanvas(canvas, 18, 18);
        context.fillStyle = context.strokeStyle = currentTheme()(glyph.colour);
        paintGlyph(context, glyph, 9, 9, 1);
    }
    paint();
    onThemeChange(paint);
    return canvas;
}

/**
 * Lists and counts the symbols in use.
 * @param {Place[]} places
 */
export function symbolLegend(places) {
    const legend = html("div", { class: "row symbols" });
    for (const glyph of Object.values(GLYPHS)) {
        const total = places.filter(place => glyphOf(place) === glyph).length;
        if (total)
            legend.append(html("span", {}, glyphSample(glyph), `${glyph.label}: ${count(total)}`));
    }
    return legend;
}

/** @param {number} channel */
function channelSample(channel) {
    const { colour, dash } = channelStyle(channel);
    return svg("svg", { width: 26, height: 4 }, svg("path", {
        d: "M0,2H26",
        style: `stroke: var(--${colour})`,
        "stroke-width": 4,
        "stroke-dasharray": dash.join(" ") || "none",
    }));
}

/**
 * A button for each channel that a link or a primary uses.
 * @param {import("../world.js").RadioLink[]} links @param {Place[]} places
 * @param {(channel: number | null) => void} choose
 */
export function channelLegend(links, places, choose) {
    /** @type {Map<number, number>} */
    const totals = new Map();
    for (const { channel } of places) if (channel !== undefined) totals.set(channel, 0);
    for (const { channel } of links) totals.set(channel, (totals.get(channel) || 0) + 1);

    const buttons = [...totals].sort((a, b) => a[0] - b[0]).map(([channel, total]) => {
        const title = `Channel ${channel}: ${counted(total, "link")}`;
        const own = button(channelSample(channel), () => {
            const chosen = own.getAttribute("aria-pressed") !== "true";
            for (const each of buttons)
                setAttributes(each, { "aria-pressed": `${chosen && each === own}` });
            choose(chosen ? channel : null);
        }, { title, "aria-label": title, "aria-pressed": "false" });
        own.append(`${channel}`);
        return own;
    });
    const legend = html("div", { class: "row channels" }, "Channel\u00a0", ...buttons);
    legend.hidden = !buttons.length;
    return legend;
}

/** @param {HTMLElement} scale @param {import("./camera.js").Camera} camera */
export function showScale(scale, camera) {
    const length_m = roundStep(SCALE_BAR_PX / camera.px_per_m);
    scale.replaceChildren(length_m < 1000 ? `${count(length_m)} m` : `${count(length_m / 1000)} km`,
        html("div", { class: "bar", style: `width: ${length_m * camera.px_per_m}px` }));
}
