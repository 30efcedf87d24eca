// What was run, and the figures that sum it up.

import { html, note } from "../dom.js";
import { bitRate, bytes, count, counted, duration, moment, percent, quotient } from "../format.js";
import { figureCard } from "../roles/view.js";

/** @typedef {import("../run.js").Result} Result */

/** @param {Result} result */
function convergenceCard({ converged, convergence_s, duration_s, cells }) {
    if (!converged)
        return figureCard("Converged", "No", [`stopped at ${moment(duration_s)}`], "bad");
    return figureCard("Converged in", duration(convergence_s || 0),
        [cells ? "the last change on air" : "the last change before it settled"], "good");
}

/** @param {import("../run.js").Cells} cells @param {number} users */
function cellCards(cells, users) {
    const { throughput_bps, sinr_throughput_bps, users_served, fairness_index } = cells;
    const rates = [];
    if (users_served) rates.push(`${bitRate(throughput_bps / users_served)} per user served`);
    if (sinr_throughput_bps != null) rates.push(`${bitRate(sinr_throughput_bps)} by SINR`);
    const shares = [users ? `${percent(users_served, users)} of ${count(users)}` : "no users"];
    if (fairness_index != null) shares.push(`Jain's fairness ${fairness_index.toFixed(3)}`);
    return [
        figureCard("Throughput", bitRate(throughput_bps), rates),
        figureCard("Users served", count(users_served), shares),
    ];
}

/** @param {Result} result */
function trafficCards({ traffic, agents }) {
    return [
        figureCard("Messages", count(traffic.messages),
            [`${quotient(traffic.messages, agents, count)} per agent`]),
        figureCard("Bytes", bytes(traffic.bytes), [
            `${quotient(traffic.bytes, agents, bytes)} per agent`,
            `about ${bytes(traffic.wire_bytes)} on the wire`,
        ]),
    ];
}

/**
 * @param {import("../run.js").Run} run @param {import("../world.js").World} world
 * @param {HTMLElement[]} roleCards
 */
export function headlineSection({ result, seed }, world, roleCards) {
    const facts = [
        counted(result.agents, "agent"),
        ...result.cells ? [`${result.cells.algorithm} algorithm`] : [],
        `${result.backend} backend`,
        `seed ${seed}`,
        `ran for ${duration(result.duration_s)}`,
    ];
    return html("section", { id: "headline" }, note(facts.join(" · ")),
        html("dl", { class: "figures" },
            convergenceCard(result),
            ...result.cells ? cellCards(result.cells, world.places.user.size) : [],
            ...roleCards,
            ...trafficCards(result)));
}
