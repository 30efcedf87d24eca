// Throughput and messages over time, with the scenario's events marked.

import { lineChart } from "../chart.js";
import { html, note, section } from "../dom.js";
import { bitRate, counted, prefixed } from "../format.js";
import { overTime } from "../roles/view.js";

/**
 * A chart from zero at time 0, or a sentence if it never leaves zero.
 * @param {import("../chart.js").Chart} chart @param {string} otherwise
 */
function chartOr(chart, otherwise) {
    if (chart.points.some(([, y]) => y > 0))
        return lineChart({ ...chart, points: [[0, 0], ...chart.points] });
    return html("figure", {}, html("figcaption", {}, chart.title), note(otherwise));
}

/** @param {import("../run.js").Run} run */
export function timelineSection({ result }) {
    const throughput = chartOr({
        ...overTime(result),
        title: "Throughput",
        points: result.timeline.throughput,
        steps: true,
        formatY: bitRate,
        describe: bitRate,
    }, "Nothing went on air.");
    const messages = chartOr({
        ...overTime(result),
        title: "Messages sent so far",
        points: result.timeline.traffic,
        steps: false,
        formatY: total => prefixed(total, ""),
        describe: total => counted(Math.round(total), "message"),
    }, "No messages were sent.");

    const element = section("timeline", "Over time", ...result.cells ? [throughput] : [], messages);
    if (element.querySelector(".chart")) element.append(note("Drag across a chart to zoom in."));
    return element;
}
