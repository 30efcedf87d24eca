// The sweep's summary.json, and looking things up in it.

import { pageElement } from "../page/dom.js";
import { NO_VALUE, count, rounded } from "../page/format.js";

/**
 * @typedef {object} Estimate
 * @property {number} runs
 * @property {number} mean
 * @property {number | null} ci95 half the interval's width
 * @property {number} min
 * @property {number} max
 *
 * @typedef {object} Key
 * @property {string} name
 * @property {string} label
 * @property {string[]} values
 * @property {{title: string, scale: string, positions: number[], ticks: string[],
 *     curves_by: number | null}} axis
 *
 * @typedef {object} Figure
 * @property {string} name
 * @property {string} label
 * @property {boolean} is_share
 * @property {{title: string, scale: string, divisor: number}} axis
 *
 * @typedef {{values: string[], figures: Record<string, Estimate | undefined>}} SweepPoint
 *
 * @typedef {object} Summary
 * @property {string | null} backend
 * @property {string | null} problem
 * @property {string | null} algorithm
 * @property {string[]} settings
 * @property {string} seeds
 * @property {number} runs
 * @property {number} answered
 * @property {Key[]} keys
 * @property {Figure[]} figures
 * @property {SweepPoint[]} points the last key changes fastest
 */

/** @returns {Summary} */
export function readSummary() {
    return JSON.parse(pageElement("#summary").textContent || "");
}

/** @param {Summary} summary @param {number[]} choices the position of each key's value */
export function pointAt({ keys, points }, choices) {
    return points[keys.reduce((at, key, i) => at * key.values.length + choices[i], 0)];
}

/**
 * The least and the most of any run; no range at all if none has the figure.
 * @param {Summary} summary @param {Figure} figure
 */
export function rangeOfRuns({ points }, { name }) {
    return points.flatMap(point => point.figures[name] || []).reduce(
        ([low, high], { min, max }) => [Math.min(low, min), Math.max(high, max)],
        [Infinity, -Infinity]);
}

/**
 * In the unit of the figure's axis.
 * @param {Figure} figure @param {number} value
 */
export function inUnits(figure, value, digits = 4) {
    return rounded(value / figure.axis.divisor, digits);
}

/** @param {Figure} figure @param {Estimate | undefined} estimate */
export function estimateText(figure, estimate) {
    if (!estimate) return NO_VALUE;
    const { mean, ci95, runs } = estimate;
    if (figure.is_share) return `${count(Math.round(mean * runs))} of ${count(runs)}`;
    return inUnits(figure, mean) + (ci95 === null ? "" : ` ± ${inUnits(figure, ci95, 2)}`);
}
