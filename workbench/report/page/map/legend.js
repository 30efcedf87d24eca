// The map's keys: symbols, channels and scale.

import { roundStep } from "../axis.js";
import { button, html, setAttributes, svg } from "../dom.js";
import { count } from "../format.js";
import { GLYPHS, blankCanvas, channelStyle, currentTheme, onThemeChange, paintGlyph,
    placesByGlyph } from "./symbols.js";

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

/** Lists and counts the symbols in use. */
export class SymbolLegend {
    constructor() {
        this.element = html("div", { class: "row symbols" });
        this.samples = new Map(Object.values(GLYPHS).map(glyph => [glyph, glyphSample(glyph)]));
    }

    /** @param {Place[]} places @param {import("../world.js").ControlLink[]} control */
    show(places, control) {
        /** @param {Node | string} sample @param {string} label @param {number} total */
        const entry = (sample, label, total) =>
            total ? [html("span", {}, sample, `${label}: ${count(total)}`)] : [];
        /** @param {string} sign @param {string} label @param {number} ways that they carry */
        const faults = (sign, label, ways) => entry(html("span", { class: "bad" }, sign), label,
            control.filter(({ forth, back }) => +forth + +back === ways).length);
        this.element.replaceChildren(
            ...[...placesByGlyph(places)].flatMap(([glyph, own]) =>
                entry(this.samples.get(glyph) || "", glyph.label, own.length)),
            ...faults("··|··", "Links cut", 0), ...faults("··>··", "One-way links", 1));
    }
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
 * A button for each channel.
 * @param {number[]} used in any order, with repeats
 * @param {(channel: number | null) => void} choose
 */
export function channelLegend(used, choose) {
    const buttons = [...new Set(used)].sort((a, b) => a - b).map(channel => {
        const title = `Show channel ${channel} alone`;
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
