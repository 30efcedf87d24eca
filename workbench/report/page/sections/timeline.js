// Throughput against its bound, and messages, over time, with the scenario's events marked.

import { lineChart } from "../chart.js";
import { html, note, section } from "../dom.js";
import { bitRate, counted, percent, prefixed } from "../format.js";
import { overTime } from "../views/view.js";

/**
 * A chart from zero at time 0, or a sentence if it never leaves zero.
 * @param {import("../chart.js").Chart} chart @param {string} otherwise
 */
function chartOr(chart, otherwise) {
    if (chart.points.some(([, y]) => y > 0))
        return lineChart({ ...chart, points: [[0, 0], ...chart.points] });
    return html("figure", {}, html("figcaption", {}, chart.title), note(otherwise));
}

const BOUND_MEANINGS = {
    optimum: "The dashed line is the optimum, proven",
    prices: "The dashed line is an upper bound from prices on interference, not the optimum,",
    no_interference: "The dashed line is an upper bound that ignores interference, as the " +
        "network is too large for a quick better one. It may be far above the optimum, and is",
};

/** @param {import("../run.js").Bound} bound */
function boundName({ kind }) {
    return kind === "optimum" ? "optimum" : kind === "prices" ? "upper bound" : "loose bound";
}

/**
 * What share of a bound a throughput is. The bound is in whole bits a second.
 * @param {number} rate_bps @param {import("../run.js").Bound} bound
 */
export function shareOfBound(rate_bps, bound) {
    const whole_bps = bound.throughput_bps, isAll = Math.abs(rate_bps - whole_bps) <= 1;
    return `${percent(isAll ? whole_bps : rate_bps, whole_bps)} of the ${boundName(bound)}`;
}

/** @param {import("../run.js").Bound} bound @param {import("../run.js").Result} result */
function boundNote(bound, { events }) {
    return html("p", { id: "bound", class: "note" },
        `${BOUND_MEANINGS[bound.kind]} for the world as it stands at the end.` +
        (events.length ? " It is faint before the last event, where it may not hold." : ""));
}

/** @param {import("../run.js").Run} run @param {import("../clock.js").Clock} clock */
export function timelineSection({ result, history }, clock) {
    const bound = history.bound && history.bound.throughput_bps > 0 ? history.bound : undefined;
    const from = result.events.reduce((last_s, { at_s }) => Math.max(last_s, at_s), 0);
    const throughput = chartOr({
        ...overTime(result, clock),
        level: bound && {
            y: bound.throughput_bps,
            from,
            label: `${boundName(bound)}${from ? " at the end" : ""}: ` +
                bitRate(bound.throughput_bps),
        },
        title: "Throughput",
        points: result.timeline.throughput,
        steps: true,
        formatY: bitRate,
        describe: (rate_bps, time_s) => bitRate(rate_bps) +
            (bound && time_s >= from ? `, ${shareOfBound(rate_bps, bound)}` : ""),
    }, "Nothing went on air.");
    const messages = chartOr({
        ...overTime(result, clock),
        title: "Messages sent so far",
        points: result.timeline.traffic,
        steps: false,
        formatY: total => prefixed(total, ""),
        describe: total => counted(Math.round(total), "message"),
    }, "No messages were sent.");
    if (bound && throughput.classList.contains("chart"))
        throughput.append(boundNote(bound, result));

    const element = section("timeline", "Over time", ...result.cells ? [throughput] : [], messages);
    if (element.querySelector(".chart"))
        element.append(note("Drag across a chart to zoom in. Click it to set the map's time."));
    return element;
}
