// Curves with error bands, as an SVG element that also stands alone as a file. Curves differ in
// colour, mark and dashes.

import { setAttributes, svg } from "../page/dom.js";
import { hideTooltip, showTooltip } from "../page/tooltip.js";
import { PLOT_LETTER_PX, cutShort, figureScale, keyScale } from "./scales.js";

/**
 * @typedef {{x: number, y: number, low: number, high: number, details: string[]}} PlotPoint
 * @typedef {{name: string, points: PlotPoint[]}} Curve its points are in order of x
 * @typedef {import("./scales.js").PlotScale} PlotScale
 *
 * @typedef {object} Plot
 * @property {import("./summary.js").Key["axis"]} across
 * @property {string} title of y
 * @property {boolean} isLog
 * @property {string} held the values of the keys that do not change here; may be empty
 * @property {string | null} legend its title
 * @property {Curve[]} curves with at least one point among them
 */

const FRAME = { width: 420, left: 62, right: 408, top: 10, bottom: 230, height: 274, row: 17 };
const SAMPLE_PX = 28;
const REACH_PX = 40;

// Okabe and Ito's colours.
const CURVE_COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#c9b800"];
const CURVE_DASHES = ["none", "6 3", "2 3", "8 3 2 3"];
const CURVE_MARKS = [
    "m-3.3 0a3.3 3.3 0 1 0 6.6 0a3.3 3.3 0 1 0-6.6 0",
    "m-3-3h6v6h-6z",
    "m0-4.5l4 7.5h-8z",
    "m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z",
    "m-4-3l1-1 3 3 3-3 1 1-3 3 3 3-1 1-3-3-3 3-1-1 3-3z",
];

/** @param {number} series */
function curvePen(series) {
    const colour = CURVE_COLOURS[series % CURVE_COLOURS.length];
    const dashes = CURVE_DASHES[series % CURVE_DASHES.length];
    const stroke = { fill: "none", stroke: colour, "stroke-width": 1.6 };
    return {
        /** @param {string} d */
        line: d => svg("path", { class: "line", d, ...stroke, "stroke-dasharray": dashes }),
        /** @param {string} d */
        band: d => svg("path", { class: "band", d, fill: colour, "fill-opacity": 0.2 }),
        /** @param {string} d */
        bar: d => svg("path", { class: "bar", d, ...stroke, "stroke-width": 1 }),
        /** @param {number} x @param {number} y */
        mark: (x, y) => svg("path", {
            class: "mark", d: `M${x} ${y}${CURVE_MARKS[series % CURVE_MARKS.length]}`, fill: colour,
        }),
    };
}

/**
 * Curves stand side by side within a category.
 * @param {Plot} plot @param {PlotScale} across @param {PlotScale} up
 * @returns {PlotPoint[][]}
 */
function curvesInPixels({ across: { scale }, curves }, across, up) {
    return curves.map(({ points }, series) => points.map(({ x, y, low, high, details }) => ({
        x: across.toPixel(
            scale === "category" ? x + 0.6 * ((series + 0.5) / curves.length - 0.5) : x),
        y: up.toPixel(y),
        low: up.toPixel(low),
        high: up.toPixel(high),
        details,
    })));
}

/** @param {PlotPoint[]} points @param {number} series @param {boolean} isCategory */
function drawSeries(points, series, isCategory) {
    const pen = curvePen(series);
    const edge = (/** @type {"y" | "low" | "high"} */ side) =>
        points.map(point => `${point.x},${point[side]}`);
    const spread = isCategory || points.length < 2
        ? points.map(({ x, low, high }) => pen.bar(`M${x - 4} ${low}h8h-4V${high}h-4h8`))
        : [
            pen.band(`M${[...edge("high"), ...edge("low").reverse()].join(" ")}z`),
            pen.line(`M${edge("y").join(" ")}`),
        ];
    return svg("g", { class: "series" }, ...spread, ...points.map(({ x, y }) => pen.mark(x, y)));
}

/** @param {Plot} plot @param {PlotScale} across @param {PlotScale} up */
function drawAxes(plot, across, up) {
    const { left, right, top, bottom, row } = FRAME, centred = { "text-anchor": "middle" };
    const notches = across.marks.map(({ value }) => `M${across.toPixel(value)} ${bottom}v4`);
    const rules = up.marks.map(({ value }) => `M${left} ${up.toPixel(value)}H${right}`);
    const frame = `M${left} ${top}V${bottom}H${right}${notches.join("")}`;
    return [
        svg("path", { class: "grid", d: rules.join(""), stroke: "#e4e4e4" }),
        svg("path", { class: "frame", d: frame, fill: "none", stroke: "#222" }),
        ...up.marks.map(({ value, text }) =>
            svg("text", { x: left - 6, y: up.toPixel(value) + 4, "text-anchor": "end" }, text)),
        ...across.marks.map(({ value, text }) =>
            svg("text", { x: across.toPixel(value), y: bottom + row, ...centred }, text)),
        svg("text", { x: (left + right) / 2, y: bottom + 2 * row + 2, ...centred },
            cutShort(plot.across.title, 52)),
        svg("text", {
            x: -(top + bottom) / 2, y: 14, transform: "rotate(-90)", ...centred,
            "font-size": plot.title.length > 34 ? 9 : 12,
        }, cutShort(plot.title, 52)),
    ];
}

/** @param {Plot} plot */
function drawHeading({ held, legend, curves }) {
    const heading = svg("g", { class: "legend" });
    let x = FRAME.width, y = 0;
    if (held)
        heading.append(
            svg("text", { x: 4, y: y += FRAME.row, "font-size": 10 }, cutShort(held, 72)));
    if (legend === null) return { heading, height: y };
    heading.append(svg("text", { x: FRAME.left, y: y += FRAME.row }, cutShort(legend, 52)));
    curves.forEach((curve, series) => {
        const name = cutShort(curve.name, 45), pen = curvePen(series);
        const width = SAMPLE_PX + 8 + PLOT_LETTER_PX * name.length;
        if (x + width > FRAME.width) [x, y] = [FRAME.left, y + FRAME.row];
        heading.append(pen.line(`M${x} ${y - 4}h${SAMPLE_PX}`), pen.mark(x + SAMPLE_PX / 2, y - 4),
            svg("text", { x: x + SAMPLE_PX + 4, y }, name));
        x += width + 4;
    });
    return { heading, height: y };
}

/** @param {SVGSVGElement} picture @param {SVGGElement} body @param {PlotPoint[]} points */
function readOutNearest(picture, body, points) {
    picture.addEventListener("pointermove", event => {
        const at = new DOMPoint(event.clientX, event.clientY)
            .matrixTransform((body.getScreenCTM() || new DOMMatrix()).inverse());
        const gap = (/** @type {PlotPoint} */ { x, y }) => Math.hypot(x - at.x, y - at.y);
        const nearest = points.reduce((best, point) => gap(point) < gap(best) ? point : best);
        if (gap(nearest) < REACH_PX) showTooltip(event, nearest.details);
        else hideTooltip();
    });
    picture.addEventListener("pointerleave", hideTooltip);
}

/** @param {Plot} plot */
export function drawBandedPlot(plot) {
    const across = keyScale(plot.across, [FRAME.left, FRAME.right]);
    const up = figureScale(plot.curves.flatMap(curve => curve.points), plot.isLog,
        [FRAME.bottom, FRAME.top]);
    const curves = curvesInPixels(plot, across, up), { heading, height } = drawHeading(plot);
    const body = svg("g", { transform: `translate(0 ${height})` }, ...drawAxes(plot, across, up),
        ...curves.map((points, i) => drawSeries(points, i, plot.across.scale === "category")));
    const size = { width: FRAME.width, height: FRAME.height + height };
    const picture = svg("svg", { ...size, viewBox: `0 0 ${size.width} ${size.height}` },
        svg("rect", { class: "paper", ...size, fill: "#fff" }), heading, body);
    readOutNearest(picture, body, curves.flat());
    return setAttributes(picture, {
        "font-family": "Helvetica, Arial, sans-serif",
        "font-size": 12,
        fill: "#222",
        role: "img",
        "aria-label": `${plot.title} against ${plot.across.title}`,
    });
}
