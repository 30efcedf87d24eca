// What was run, and the figures that sum it up.

import { html, note } from "../dom.js";
import { bytes, count, counted, duration, moment, quotient } from "../format.js";
import { figureCard } from "../views/view.js";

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

/** @param {import("../run.js").Run} run @param {HTMLElement[]} roleCards */
export function headlineSection({ result, seed }, roleCards) {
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
            ...roleCards,
            ...trafficCards(result),
        ]));
}
