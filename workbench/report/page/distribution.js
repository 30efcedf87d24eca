// Cumulative distributions: of one set of values, and of others to compare with it.

import { linear, roundStep, ticks } from "./axis.js";
import { html, pointerIn, setAttributes, svg } from "./dom.js";
import { percent } from "./format.js";
import { hideTooltip, showTooltip } from "./tooltip.js";

/**
 * @typedef {object} Distribution
 * @property {string} title
 * @property {{name: string, values: number[]}[]} series each ascending, and not empty. A value
 *     that the axis cannot show, such as 0 on a logarithmic one, lies to the left of it
 * @property {boolean} isLogarithmic
 * @property {(value: number) => string} format
 */

const FRAME = { left: 44, right: 36, top: 8, bottom: 208, height: 232 };
const TICK_PX = 70; // at least

/**
 * By nearest rank.
 * @param {number[]} values ascending @param {number} share
 */
export function percentile(values, share) {
    return values[Math.max(0, Math.ceil(share * values.length) - 1)];
}

/**
 * Round places on the axis, of which the first and last are its ends.
 * @param {number[]} places @param {boolean} isLogarithmic @param {number} most steps
 */
function axisAround(places, isLogarithmic, most) {
    const low = places.reduce((a, b) => Math.min(a, b), places[0] || 0);
    const high = places.reduce((a, b) => Math.max(a, b), low);
    if (isLogarithmic && 3 * (high - low) + 2 <= most) {
        const round = ticks([Math.floor(low) - 1, Math.ceil(high) + 1], 1)
            .flatMap(power => [1, 2, 5].map(factor => power + Math.log10(factor)));
        return round.filter((_, i) => round[i + 1] >= low && round[i - 1] <= high);
    }
    const step = Math.max(1, roundStep(2.5 * (high - low + 1) / most));
    return ticks([(Math.ceil(low / step) - 1) * step, (Math.floor(high / step) + 1) * step], step);
}

/**
 * A staircase with at most one step a pixel.
 * @param {number[]} xs @param {(share: number) => number} toY @param {number} right
 */
function staircase(xs, toY, right) {
    const steps = new Map(xs.map((x, i) =>
        [Math.round(Math.max(FRAME.left, x)), toY((i + 1) / xs.length)]));
    return `M${FRAME.left},${toY(0)}${[...steps].map(([x, y]) => `H${x}V${y}`).join("")}H${right}`;
}

/** @param {Distribution} distribution */
export function distributionChart({ title, series, isLogarithmic, format }) {
    const placeOf = isLogarithmic ? Math.log10 : Number;
    const valueOf = (/** @type {number} */ place) => isLogarithmic ? 10 ** place : place;
    const places = series.flatMap(({ values }) => values.map(placeOf)).filter(isFinite);
    const toY = linear([0, 1], [FRAME.bottom, FRAME.top]);
    const plot = svg("svg", { height: FRAME.height, role: "img", "aria-label": title });
    const cursor = svg("rect", { class: "cursor", y: FRAME.top, height: FRAME.bottom - FRAME.top });
    const figure = html("figure", { class: "chart" }, html("figcaption", {}, title), plot,
        html("div", { class: "row key" },
            ...series.map(({ name }, i) => html("span", { class: i ? "other" : "" }, name))));
    let range = [0, 1], right = 0;

    function draw() {
        right = figure.clientWidth - FRAME.right;
        const steps = Math.max(2, (right - FRAME.left) / TICK_PX);
        const marks = axisAround(places, isLogarithmic, steps);
        range = [marks[0], marks[marks.length - 1]];
        const toX = linear(range, [FRAME.left, right]);
        plot.replaceChildren(
            ...ticks([0, 1], 0.25).map(y => svg("g", {},
                svg("line", { class: "grid", x1: FRAME.left, x2: right, y1: toY(y), y2: toY(y) }),
                svg("text", { x: FRAME.left - 8, y: toY(y) + 4, "text-anchor": "end" },
                    `${100 * y}%`))),
            ...marks.map(x => svg("g", {},
                svg("line", { class: "grid", x1: toX(x), x2: toX(x), y1: toY(0), y2: toY(1) }),
                svg("text", { x: toX(x), y: FRAME.bottom + 18, "text-anchor": "middle" },
                    format(valueOf(x))))),
            ...series.map(({ values }, i) => svg("path", {
                class: i ? "line other" : "line",
                d: staircase(values.map(value => toX(placeOf(value))), toY, right),
            })).reverse(),
            cursor);
    }
    plot.addEventListener("pointermove", event => {
        const x = Math.max(FRAME.left, Math.min(pointerIn(event, plot).x, right));
        const most = valueOf(linear([FRAME.left, right], range)(x));
        setAttributes(cursor, { x, width: 1 });
        showTooltip(event, [`At most ${format(most)}`, ...series.map(({ name, values }) =>
            `${name}: ${percent(values.filter(value => value <= most).length, values.length)}`)]);
    });
    plot.addEventListener("pointerleave", () => {
        setAttributes(cursor, { width: 0 });
        hideTooltip();
    });
    new ResizeObserver(draw).observe(figure);
    return figure;
}
