// Builds a sweep's page.

import { html, note, pageElement, section } from "../page/dom.js";
import { count, counted } from "../page/format.js";
import { table } from "../page/table.js";
import { hideTooltip } from "../page/tooltip.js";
import { curvesSection } from "./curves.js";
import { estimateText, inUnits, rangeOfRuns, readSummary } from "./summary.js";

/**
 * @typedef {import("./summary.js").Summary} Summary
 * @typedef {import("./summary.js").Figure} Figure
 * @typedef {import("./summary.js").SweepPoint} SweepPoint
 */

const HEADLINE_FIGURES = 4;

/** @param {string} label @param {string} value @param {string} detail */
function sweepCard(label, value, detail, tone = "") {
    return html("div", { class: "card" }, html("dt", {}, label),
        html("dd", { class: `value ${tone}` }, value), html("dd", { class: "note" }, detail));
}

/** @param {Summary} summary @param {Figure} figure */
function rangeCard(summary, figure) {
    const { points } = summary, estimates = points.flatMap(each => each.figures[figure.name] || []);
    const means = estimates.map(({ mean }) => mean);
    if (points.length === 1)
        return sweepCard(figure.axis.title, estimateText(figure, estimates[0]),
            `the mean of ${counted(estimates[0].runs, "run")}`);
    const ends = new Set([Math.min(...means), Math.max(...means)].map(v => inUnits(figure, v, 3)));
    return sweepCard(figure.axis.title, [...ends].join(" to "), "range of the means");
}

/** @param {Summary} summary @param {Figure[]} figures */
function sweepHeadline(summary, figures) {
    const { problem, algorithm, runs, answered, points } = summary;
    const facts = [
        problem ? `solve ${problem}` : `${summary.backend} backend`,
        ...algorithm ? [`${algorithm} algorithm`] : [],
        `seeds ${summary.seeds}`,
        ...summary.settings,
    ];
    const size = `${counted(runs / points.length, "seed")} × ${counted(points.length, "setting")}`;
    return html("section", { id: "headline" }, note(facts.join(" · ")),
        html("dl", { class: "figures" },
            sweepCard(problem ? "Runs solved" : "Runs that converged",
                `${count(answered)} of ${count(runs)}`, size, answered === runs ? "good" : "bad"),
            ...figures.filter(figure => !figure.is_share).slice(0, HEADLINE_FIGURES)
                .map(figure => rangeCard(summary, figure))),
        note("Bands, bars and ± are 95% confidence intervals of the mean over the seeds, by " +
            "Student's t." + (problem || answered === runs
            ? "" : " Convergence time counts only the runs that converged.")));
}

/** @param {Summary} summary @param {Figure[]} changing @param {Figure[]} steady */
function meansSection(summary, changing, steady) {
    const values = steady.map(figure =>
        `${figure.axis.title}: ${inUnits(figure, rangeOfRuns(summary, figure)[0])}`);
    return section("means", "Means",
        table(summary.points, [
            ...summary.keys.map((key, i) => ({
                title: key.label, cell: (/** @type {SweepPoint} */ point) => point.values[i],
            })),
            ...changing.map(figure => ({
                title: figure.axis.title,
                number: true,
                cell: (/** @type {SweepPoint} */ point) =>
                    estimateText(figure, point.figures[figure.name]),
            })),
        ]),
        ...values.length ? [note(`The same in every run. ${values.join(" · ")}`)] : []);
}

function showSweep() {
    const summary = readSummary();
    const ranges = summary.figures.map(figure => rangeOfRuns(summary, figure));
    const present = summary.figures.filter((_, i) => ranges[i][0] <= ranges[i][1]);
    const changing = summary.figures.filter((_, i) => ranges[i][0] < ranges[i][1]);
    const shown = changing.length ? changing : present;
    pageElement("main").append(
        sweepHeadline(summary, shown),
        ...summary.keys.map((_, key) => curvesSection(summary, shown, key)),
        meansSection(summary, shown, present.filter(figure => !shown.includes(figure))));
    addEventListener("scroll", hideTooltip);
}

showSweep();
