// Cover relays: the area on the map, and how the fleet compares with the central optimum.

import { linear, roundStep, ticks } from "../../../workbench/report/page/axis.js";
import { lineChart } from "../../../workbench/report/page/chart.js";
import { html, note, section, svg } from "../../../workbench/report/page/dom.js";
import {
    count, counted, duration, moment, NO_VALUE, percent, prefixed, rounded,
} from "../../../workbench/report/page/format.js";
import { table } from "../../../workbench/report/page/table.js";
import { areaOverlays, dressArea } from "./view_area.js";
import { addView, figureCard, overTime } from "../../../workbench/report/page/views/view.js";

/**
 * @typedef {{t_s: number, busy: number, covered: number, in_use: number,
 *            optimum: number}} CoverStep
 *
 * @typedef {object} Cover
 * @property {{last: number, most: number, mean: number | null}} in_use
 * @property {number | null} covered_share
 * @property {number} driven_m
 * @property {number} plans
 * @property {number | null} cleared_s
 * @property {{steps: number, ratio: number | null, worst_ratio: number | null, most_needed: number,
 *             covered_steps: number, short_steps: number, unproven_steps: number}} optimum
 * @property {{node: string, at_s: number, planned_after_s: number | null,
 *             covered_after_s: number | null}[]} losses
 * @property {{id: string, state: string, x_m: number, y_m: number}[]} relays
 * @property {CoverStep[]} steps
 * @property {number[][]} timeline
 * @property {import("./view_area.js").CoverArea} area
 */

const STEP_PLOT = { left: 78, right: 22, top: 14, bottom: 174, height: 198 };

/** @param {Cover} cover */
function coverCards({ in_use, covered_share, driven_m, plans, optimum, relays }) {
    const driven = figureCard("Driven", prefixed(driven_m, "m"),
        [`under ${counted(plans, "plan")}`]);
    if (!optimum.steps) return [driven];
    const rival = optimum.unproven_steps ? "a central search" : "the optimum";
    const steps = counted(optimum.steps, "step");
    const shortage = `too few at ${count(optimum.short_steps)} of ${steps}`;
    return [
        figureCard("Relays in use", `${rounded(in_use.mean || 0, 2)} of ${relays.length}`,
            optimum.short_steps ? [shortage, `up to ${optimum.most_needed} were needed`] :
                [`${in_use.most} at most`, `${(optimum.ratio || 0).toFixed(2)} times ${rival}`],
            optimum.short_steps ? "bad" : ""),
        figureCard("Responder-time covered", percent(covered_share || 0, 1), [
            `all squares at ${count(optimum.covered_steps)} of ${steps}`,
        ]),
        driven,
    ];
}

/** @param {CoverStep[]} steps @param {number} end_s @param {number} width */
function drawCoverSteps(steps, end_s, width) {
    const { left, top, bottom } = STEP_PLOT, right = width - STEP_PLOT.right;
    const highest = Math.max(...steps.map(step => Math.max(step.in_use, step.optimum)));
    const stepY = roundStep(Math.max(highest / 2.5, 1));
    const rangeY = [0, Math.ceil(highest / stepY) * stepY];
    const toX = linear([0, end_s], [left, right]), toY = linear(rangeY, [bottom, top]);
    const stepX = roundStep(end_s / Math.max(1.5, (right - left) / 150));
    return [
        ...ticks(rangeY, stepY).map(y => svg("g", {},
            svg("line", { class: "grid", x1: left, x2: right, y1: toY(y), y2: toY(y) }),
            svg("text", { x: left - 8, y: toY(y) + 4, "text-anchor": "end" }, count(y)))),
        ...ticks([0, end_s], stepX).map(x => svg("text",
            { x: toX(x), y: bottom + 18, "text-anchor": "middle" }, `${rounded(x, 9)} s`)),
        ...steps.map(({ t_s, busy, covered, in_use, optimum }, i) => {
            const x1 = toX(i ? steps[i - 1].t_s : 0), x2 = toX(t_s);
            const gap = Math.min((x2 - x1) / 8, 2), y = toY(in_use);
            return svg("g", { class: "step" },
                svg("title", {}, `${moment(t_s)}: ${in_use} in use, optimum ${optimum}; ` +
                    `${covered} of ${counted(busy, "busy square")} covered`),
                svg("rect", { x: x1 + gap, y, width: x2 - x1 - 2 * gap, height: bottom - y }),
                svg("line", { x1, x2, y1: toY(optimum), y2: toY(optimum) }));
        }),
    ];
}

/** @param {CoverStep[]} steps @param {number} end_s */
function coverStepChart(steps, end_s) {
    const title = "Relays in use at the end of each step (bars), and the central optimum (lines)";
    const plot = svg("svg", { height: STEP_PLOT.height, role: "img", "aria-label": title });
    const figure = html("figure", { class: "chart cover-steps" },
        html("figcaption", {}, title), plot);
    const draw = () => plot.replaceChildren(...drawCoverSteps(steps, end_s, figure.clientWidth));
    new ResizeObserver(draw).observe(figure);
    return figure;
}

/** @param {Cover["losses"]} losses */
function coverLossTable(losses) {
    const after = (/** @type {number | null} */ time_s) =>
        time_s === null ? NO_VALUE : duration(time_s);
    return table(losses, [
        { title: "Lost relay", cell: loss => loss.node },
        { title: "At", number: true, cell: loss => moment(loss.at_s) },
        { title: "New plan after", number: true, cell: loss => after(loss.planned_after_s) },
        { title: "All covered after", number: true, cell: loss => after(loss.covered_after_s) },
    ]);
}

/** @param {Cover} cover @param {ReturnType<typeof overTime>} axis */
function coverSection({ steps, timeline, losses, cleared_s }, axis) {
    const points = timeline.filter(([, , people]) => people > 0)
        .map(([time_s, , people, reached]) => [time_s, 100 * reached / people]);
    return section("cover", "Relays and coverage",
        ...steps.length ? [coverStepChart(steps, axis.range[1])] : [note("No square was busy.")],
        ...points.length ? [lineChart({
            ...axis,
            title: "Responders within range of a relay",
            points,
            steps: true,
            formatY: share => `${rounded(share)}%`,
            describe: share => `${rounded(share)}% in range`,
        })] : [],
        ...cleared_s === null ? [] : [note(`The area was cleared at ${moment(cleared_s)}.`)],
        ...losses.length ? [coverLossTable(losses)] : []);
}

/** @type {import("../../../workbench/report/page/views/view.js").RoleViewer} */
function viewCover({ result }, clock) {
    const { cover } = /** @type {{cover?: Cover}} */ (result);
    if (!cover) return null;
    const { area, relays } = cover;
    return {
        cards: coverCards(cover),
        overlays: areaOverlays(area),
        sections: [coverSection(cover, overTime(result, clock))],
        dress: world => dressArea(area, relays.map(({ id }) => id), world),
        moments_s: area.frames.map(({ t_s }) => t_s),
    };
}

addView("cover", viewCover);
