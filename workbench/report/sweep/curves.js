// Every figure against one varied key, with a choice of what the other keys do.

import { button, html, section } from "../page/dom.js";
import { counted } from "../page/format.js";
import { drawBandedPlot } from "./plot.js";
import { estimateText, inUnits, pointAt } from "./summary.js";

/**
 * @typedef {import("./summary.js").Summary} Summary
 * @typedef {import("./summary.js").Figure} Figure
 *
 * @typedef {object} View
 * @property {number} across the key along x
 * @property {number | null} curvesBy the key with a curve for each value
 * @property {number[]} choices the value at which each other key is held
 * @property {string} scale of y: "auto", "linear" or "log"
 */

/**
 * @param {Summary} summary @param {View} view @param {Figure} figure @param {number} series
 * @returns {import("./plot.js").PlotPoint[]}
 */
function curvePoints(summary, { across, curvesBy, choices }, figure, series) {
    const { divisor, title } = figure.axis;
    return summary.keys[across].axis.positions.flatMap((x, step) => {
        const point = pointAt(summary,
            choices.map((held, key) => key === across ? step : key === curvesBy ? series : held));
        const estimate = point.figures[figure.name];
        if (!estimate) return [];
        const { mean, runs, min, max } = estimate, half = estimate.ci95 || 0;
        const high = Math.min(mean + half, figure.is_share ? 1 : Infinity);
        const details = [
            `${title}: ${estimateText(figure, estimate)}`,
            `${counted(runs, "run")}, from ${inUnits(figure, min)} to ${inUnits(figure, max)}`,
            ...summary.keys.map((key, i) => `${key.label} = ${point.values[i]}`),
        ];
        return [
            { x, y: mean / divisor, low: (mean - half) / divisor, high: high / divisor, details },
        ];
    }).sort((a, b) => a.x - b.x);
}

/** @param {SVGSVGElement} picture @param {string} name */
function downloadPicture(picture, name) {
    // XML has no way to write most control characters.
    const text = new XMLSerializer().serializeToString(picture).replace(/[^ -\ufffd]/g, " ");
    const href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
    html("a", { href, download: `${name.replace(/[^\w.-]/g, "_")}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {Summary} summary @param {View} view @param {Figure} figure */
function plotFigure(summary, view, figure) {
    const { keys } = summary, { across, curvesBy } = view;
    const curves = (curvesBy === null ? [""] : keys[curvesBy].values).map(
        (name, series) => ({ name, points: curvePoints(summary, view, figure, series) }));
    if (!curves.some(curve => curve.points.length)) return [];
    const held = keys.flatMap(({ label, values }, i) =>
        i === across || i === curvesBy ? [] : [`${label} = ${values[view.choices[i]]}`]);
    const picture = drawBandedPlot({
        across: keys[across].axis,
        title: figure.axis.title,
        isLog: (view.scale === "auto" ? figure.axis.scale : view.scale) === "log",
        held: held.join(", "),
        legend: curvesBy === null ? null : keys[curvesBy].label,
        curves,
    });
    const save = () => downloadPicture(picture, `${figure.name}-by-${keys[across].name}`);
    const caption = html("figcaption", {}, figure.label, button("Download SVG", save));
    return [html("figure", { class: "plot", "data-figure": figure.name }, caption, picture)];
}

/**
 * @param {string} label @param {string[]} options @param {number} chosen
 * @param {(position: number) => void} choose
 */
function chooser(label, options, chosen, choose) {
    const select = html("select", {}, ...options.map(option => html("option", {}, option)));
    select.selectedIndex = chosen;
    select.addEventListener("change", () => choose(select.selectedIndex));
    return html("label", {}, `${label} `, select);
}

/** @param {Summary} summary @param {View} view @param {() => void} redraw */
function viewControls({ keys }, view, redraw) {
    const others = keys.map((_, i) => i).filter(i => i !== view.across);
    const holders = others.length < 2 ? [] : others.map(key =>
        chooser(keys[key].label, keys[key].values, 0, position => {
            view.choices[key] = position;
            redraw();
        }));
    const showHeld = () => holders.forEach((each, i) => each.hidden = others[i] === view.curvesBy);
    const curves = chooser("A curve for each", others.map(key => keys[key].label),
        others.findIndex(key => key === view.curvesBy), position => {
            view.curvesBy = others[position];
            showHeld();
            redraw();
        });
    const scale = chooser("Scale", ["as fits", "linear", "logarithmic"], 0, position => {
        view.scale = ["auto", "linear", "log"][position];
        redraw();
    });
    showHeld();
    return html("div", { class: "row" }, ...holders.length ? [curves, ...holders] : [], scale);
}

/** @param {Summary} summary @param {Figure[]} figures @param {number} across */
export function curvesSection(summary, figures, across) {
    const { label, axis } = summary.keys[across];
    const choices = summary.keys.map(() => 0);
    const view = { across, curvesBy: axis.curves_by, choices, scale: "auto" };
    const plots = html("div", { class: "plots" });
    const redraw = () =>
        plots.replaceChildren(...figures.flatMap(figure => plotFigure(summary, view, figure)));
    redraw();
    return section(`key-${across}`, `Against ${label}`, viewControls(summary, view, redraw), plots);
}
