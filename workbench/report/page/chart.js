// A line chart that fits its width, reads out under the pointer, and zooms to a dragged range.

import { linear, roundStep, ticks } from "./axis.js";
import { button, html, pointerIn, setAttributes, svg } from "./dom.js";
import { hideTooltip, showTooltip } from "./tooltip.js";

/**
 * @typedef {object} Chart
 * @property {string} title
 * @property {number[][]} points [x, y] in order of x; at least one, and no y below 0
 * @property {boolean} steps whether a value holds until the next point
 * @property {number[]} range of x; not empty
 * @property {{x: number, label: string, detail: string}[]} marks in order of x
 * @property {(x: number) => string} formatX
 * @property {(y: number) => string} formatY for the axis
 * @property {(y: number, x: number) => string} describe for the tooltip
 * @property {import("./clock.js").Clock} [clock] shown as a line, and set by a click
 * @property {{y: number, from: number, label: string}} [level] a dashed line to compare with,
 *     faint before the x `from`
 *
 * @typedef {(value: number) => number} Scale
 */

const PLOT = { left: 78, right: 22, top: 24, bottom: 204, height: 228 };
const LETTER_PX = 7;
const NEAR_PX = 5;

/** @param {Chart} chart @param {number} x */
function valueAt({ points, steps }, x) {
    const next = points.findIndex(point => point[0] > x);
    if (next < 0) return points[points.length - 1][1];
    if (next === 0) return points[0][1];
    const [x0, y0] = points[next - 1], [x1, y1] = points[next];
    return steps ? y0 : linear([x0, x1], [y0, y1])(x);
}

/** @param {Chart} chart @param {number[]} range @param {Scale} toX @param {Scale} toY */
function drawCurve(chart, [low, high], toX, toY) {
    const inside = chart.points.filter(([x]) => x > low && x < high);
    const moves = [...inside, [high, valueAt(chart, high)]].map(
        ([x, y]) => chart.steps ? `H${toX(x)}V${toY(y)}` : `L${toX(x)},${toY(y)}`);
    const line = `M${toX(low)},${toY(valueAt(chart, low))}${moves.join("")}`;
    return [
        svg("path", { class: "area", d: `${line}V${PLOT.bottom}H${toX(low)}Z` }),
        svg("path", { class: "line", d: line }),
    ];
}

/**
 * Crowded marks shrink to ticks without labels, so that the curve stays in sight.
 * @param {Chart} chart @param {number[]} range @param {Scale} toX @param {number} width
 */
function drawMarks(chart, [low, high], toX, width) {
    const inside = chart.marks.filter(({ x }) => x >= low && x <= high);
    const byPixel = new Map(inside.reverse().map(mark => [Math.round(toX(mark.x)), mark]));
    const end = byPixel.size > width / 20 ? PLOT.top + 4 : PLOT.bottom;
    let free = 0;
    return [...byPixel].reverse().map(([x, { label }]) => {
        const mark = svg("g", { class: "mark" },
            svg("line", { x1: x, x2: x, y1: PLOT.top - 5, y2: end }));
        const size = label.length * LETTER_PX;
        const left = Math.min(x - size / 2, width - size);
        if (left >= free) {
            const anchor = { x: left + size / 2, y: PLOT.top - 9, "text-anchor": "middle" };
            mark.append(svg("text", anchor, label));
            free = left + size + LETTER_PX;
        }
        return mark;
    });
}

/**
 * @param {NonNullable<Chart["level"]>} level @param {Scale} toX @param {Scale} toY
 * @param {number} right
 */
function drawLevel({ y: value, from, label }, toX, toY, right) {
    const x = Math.max(PLOT.left, Math.min(toX(from), right)), y = toY(value);
    return svg("g", { class: "level" },
        svg("line", { x1: x, x2: right, y1: y, y2: y }),
        svg("line", { x1: PLOT.left, x2: x, y1: y, y2: y, opacity: 0.25 }),
        svg("text", { x: right - 4, y: y - 5, "text-anchor": "end" }, label));
}

/** @param {Chart} chart @param {number[]} range @param {number} width */
function drawPlot(chart, range, width) {
    const right = width - PLOT.right;
    const highest = chart.points.reduce((most, [, y]) => Math.max(most, y),
        chart.level ? 1.1 * chart.level.y : 0) || 1;
    const stepY = roundStep(Math.max(highest / 2.5, 1));
    const rangeY = [0, Math.ceil(highest / stepY) * stepY];
    const stepX = roundStep((range[1] - range[0]) / Math.max(1.5, (right - PLOT.left) / 150));
    const toX = linear(range, [PLOT.left, right]), toY = linear(rangeY, [PLOT.bottom, PLOT.top]);
    return [
        ...ticks(rangeY, stepY).map(y => svg("g", {},
            svg("line", { class: "grid", x1: PLOT.left, x2: right, y1: toY(y), y2: toY(y) }),
            svg("text", { x: PLOT.left - 8, y: toY(y) + 4, "text-anchor": "end" },
                chart.formatY(y)))),
        ...ticks(range, stepX).map(x => svg("text",
            { x: toX(x), y: PLOT.bottom + 18, "text-anchor": "middle" }, chart.formatX(x))),
        ...drawMarks(chart, range, toX, width),
        ...drawCurve(chart, range, toX, toY),
        ...chart.level ? [drawLevel(chart.level, toX, toY, right)] : [],
    ];
}

/** @param {Chart} chart @param {number} x @param {number} reach how far to look for marks */
function readOut(chart, x, reach) {
    const near = chart.marks.filter(mark => Math.abs(mark.x - x) <= reach);
    const shownX = Number(x.toFixed(Math.min(20, Math.max(0, 1 - Math.floor(Math.log10(reach))))));
    return [
        chart.describe(valueAt(chart, shownX), shownX),
        `at ${chart.formatX(shownX)}`,
        ...near.map(mark => mark.detail),
    ];
}

/** @param {Chart} chart */
export function lineChart(chart) {
    const plot = svg("svg", { height: PLOT.height, role: "img", "aria-label": chart.title });
    const cursor = svg("rect", { class: "cursor", y: PLOT.top, height: PLOT.bottom - PLOT.top });
    const hand = svg("line", { class: "hand", y1: PLOT.top, y2: PLOT.bottom });
    const reset = button("Zoom out", () => show(chart.range));
    const figure = html("figure", { class: "chart" },
        html("figcaption", {}, chart.title), reset, plot);
    let range = chart.range, width = 0;
    /** @type {number | null} */
    let dragStart = null;

    /** @param {number[]} wanted */
    function show(wanted) {
        range = wanted;
        width = figure.clientWidth;
        reset.hidden = range === chart.range;
        plot.replaceChildren(...drawPlot(chart, range, width), hand, cursor);
        showTime();
    }
    function showTime() {
        const time_s = chart.clock ? chart.clock.time_s : range[1];
        const x = linear(range, [PLOT.left, width - PLOT.right])(time_s);
        const visibility = time_s >= range[0] && time_s < range[1] ? "visible" : "hidden";
        setAttributes(hand, { x1: x, x2: x, visibility });
    }
    function leave() {
        dragStart = null;
        setAttributes(cursor, { width: 0 });
        hideTooltip();
    }
    /** @param {number} pixel */
    const fromX = pixel => linear([PLOT.left, figure.clientWidth - PLOT.right], range)(pixel);
    /** @param {PointerEvent} event */
    const pixelOf = event =>
        Math.max(PLOT.left, Math.min(pointerIn(event, plot).x, figure.clientWidth - PLOT.right));

    plot.addEventListener("pointerdown", event => {
        if (event.button) return;
        dragStart = pixelOf(event);
        plot.setPointerCapture(event.pointerId);
    });
    plot.addEventListener("pointermove", event => {
        const pixel = pixelOf(event), start = dragStart === null ? pixel : dragStart;
        setAttributes(cursor, { x: Math.min(start, pixel), width: Math.abs(pixel - start) + 1 });
        showTooltip(event, readOut(chart, fromX(pixel), fromX(NEAR_PX) - fromX(0)));
    });
    plot.addEventListener("pointerup", event => {
        const pixel = pixelOf(event);
        if (dragStart !== null && Math.abs(pixel - dragStart) > NEAR_PX) {
            const [low, high] = [dragStart, pixel].map(fromX).sort((a, b) => a - b);
            show([low, Math.max(high, low + (chart.range[1] - chart.range[0]) * 1e-6)]);
        } else if (dragStart !== null && chart.clock) {
            chart.clock.set(fromX(pixel));
        }
        leave();
    });
    plot.addEventListener("pointerleave", leave);
    if (chart.clock) chart.clock.follow(showTime);
    new ResizeObserver(() => show(range)).observe(figure);
    return figure;
}
