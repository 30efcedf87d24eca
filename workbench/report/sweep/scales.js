// Where a plot's values fall, and its ticks.

import { linear, roundStep, ticks } from "../page/axis.js";
import { rounded } from "../page/format.js";

/**
 * @typedef {object} PlotScale
 * @property {(value: number) => number} toPixel what lies beyond the scale is put at its end
 * @property {{value: number, text: string}[]} marks
 */

export const PLOT_LETTER_PX = 7;
const PLOT_INSET_PX = 12;

/** @param {string} text @param {number} most */
export function cutShort(text, most) {
    const letters = [...text];
    return letters.length > most ? `${letters.slice(0, most).join("")}…` : text;
}

/** @param {number[]} range @param {number[]} pixels @param {boolean} isLog */
function pixelMap([low, high], pixels, isLog) {
    const warp = isLog ? Math.log : Number;
    const map = linear([warp(low), warp(high)], pixels);
    return (/** @type {number} */ value) =>
        Math.round(10 * map(warp(Math.min(Math.max(value, low), high)))) / 10;
}

/** @param {number} value */
function numberMark(value) {
    const isTiny = value !== 0 && Math.abs(value) < 1e-4;
    return { value, text: isTiny ? `${Number(value.toPrecision(7))}` : rounded(value + 0, 7) };
}

/** @param {number[]} range */
function roundMarks(range) {
    return ticks(range, roundStep((range[1] - range[0]) / 3)).map(numberMark);
}

/** @param {number[]} range */
function logMarks([low, high]) {
    const factors = high / low < 500 ? [1, 2, 5] : [1];
    const powers = [Math.floor(Math.log10(low)), Math.log10(high)];
    return ticks(powers, Math.ceil((powers[1] - powers[0]) / 10))
        .flatMap(power => factors.map(factor => factor * 10 ** power))
        .filter(value => value >= low && value <= high).map(numberMark);
}

/**
 * @param {import("./summary.js").Key["axis"]} axis @param {number[]} pixels
 * @returns {PlotScale}
 */
export function keyScale(axis, [left, right]) {
    const range = [Math.min(...axis.positions), Math.max(...axis.positions)];
    const toPixel = axis.scale === "category"
        ? pixelMap([range[0] - 0.5, range[1] + 0.5], [left, right], false)
        : pixelMap(range, [left + PLOT_INSET_PX, right - PLOT_INSET_PX], axis.scale === "log");
    if (axis.scale === "linear") return { toPixel, marks: roundMarks(range) };
    const letters = Math.max(Math.floor((right - left) / PLOT_LETTER_PX / axis.ticks.length), 8);
    let freeFrom = -Infinity;
    const marks = axis.positions
        .map((value, i) => ({ value, text: cutShort(axis.ticks[i], letters - 1) }))
        .sort((a, b) => a.value - b.value)
        .filter(({ value, text }) => {
            const half = Math.min(text.length, letters - 1) * PLOT_LETTER_PX / 2;
            if (toPixel(value) - half < freeFrom) return false;
            freeFrom = toPixel(value) + half + 2;
            return true;
        });
    return { toPixel, marks };
}

/**
 * A linear scale includes 0, so that differences look as large as they are. A logarithmic one
 * follows an interval down to a tenth of its mean.
 * @param {{y: number, low: number, high: number}[]} points at least one
 * @param {boolean} wantsLog granted if every value is above 0
 * @param {number[]} pixels
 * @returns {PlotScale}
 */
export function figureScale(points, wantsLog, pixels) {
    const least = Math.min(...points.map(({ y, low }) => y < 0 ? low : y));
    const most = Math.max(0, ...points.map(({ high }) => high));
    if (wantsLog && least > 0) {
        const floors = points.map(({ y, low }) => Math.min(y / 1.6, Math.max(low, y / 10)));
        const range = [Math.min(...floors), most * 1.6];
        return { toPixel: pixelMap(range, pixels, true), marks: logMarks(range) };
    }
    const room = 0.06 * (most - Math.min(least, 0)) || 1;
    const range = [least < 0 ? least - room : 0, most + room];
    return { toPixel: pixelMap(range, pixels, false), marks: roundMarks(range) };
}
