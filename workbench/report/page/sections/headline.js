// What was run, and the figures that sum it up.

import { html, note } from "../dom.js";
import { bitRate, bytes, count, counted, duration, moment, percent, quotient } from "../format.js";
import { figureCard } from "../views/view.js";
import { shareOfBound } from "./timeline.js";

/** @typedef {import("../run.js").Result} Result */

const CARD_PX = 160; // at least
const CARD_GAP_PX = 12;

/** @param {Result} result */
function convergenceCard({ converged, convergence_s, duration_s, cells }) {
    if (!converged)
        return figureCard("Converged", "No", [`stopped at ${moment(duration_s)}`], "bad");
    return figureCard("Converged in", duration(convergence_s || 0),
        [cells ? "the last change on air" : "the last change before it settled"], "good");
}

/**
 * @param {import("../run.js").Cells} cells @param {number} users
 * @param {import("../run.js").Bound} [bound]
 */
function cellCards(cells, users, bound) {
    const { throughput_bps, sinr_throughput_bps, users_served, fairness_index } = cells;
    const rates = bound && bound.throughput_bps ? [shareOfBound(throughput_bps, bound)] : [];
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
 * Rows of cards that differ in length by one at most.
 * @param {HTMLElement[]} cards
 */
function evenRows(cards) {
    const list = html("dl", { class: "figures" }, ...cards);
    function arrange() {
        const fitting = Math.floor((list.clientWidth + CARD_GAP_PX) / (CARD_PX + CARD_GAP_PX));
        const rows = Math.ceil(cards.length / Math.max(1, fitting));
        const short = Math.floor(cards.length / rows);
        const inLongRows = cards.length % rows * (short + 1);
        cards.forEach((card, i) => {
            const inRow = i < inLongRows ? short + 1 : short;
            card.style.flexBasis = `calc(${100 / inRow}% - ${CARD_GAP_PX}px)`;
        });
    }
    new ResizeObserver(() => requestAnimationFrame(arrange)).observe(list);
    return list;
}

/**
 * @param {import("../run.js").Run} run @param {import("../world.js").World} world
 * @param {HTMLElement[]} roleCards
 */
export function headlineSection({ result, history, seed }, world, roleCards) {
    const facts = [
        counted(result.agents, "agent"),
        ...result.cells ? [`${result.cells.algorithm} algorithm`] : [],
        `${result.backend} backend`,
        `seed ${seed}`,
        `ran for ${duration(result.duration_s)}`,
    ];
    return html("section", { id: "headline" }, note(facts.join(" · ")),
        evenRows([
            convergenceCard(result),
            ...result.cells ? cellCards(result.cells, world.places.user.size, history.bound) : [],
            ...roleCards,
            ...trafficCards(result),
        ]));
}
