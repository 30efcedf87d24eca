// Load per agent: what each sent, the busiest first.

import { linear, roundStep, ticks } from "../axis.js";
import { html, note, pointerIn, section, svg } from "../dom.js";
import { bytes, count, counted, prefixed, rounded } from "../format.js";
import { table } from "../table.js";
import { hideTooltip, showTooltip } from "../tooltip.js";
import { VOLUME_COLUMNS } from "./traffic.js";

/** @typedef {import("../run.js").Traffic["by_agent"]} Agents */

const LOAD_PLOT = { left: 78, right: 22, top: 12, bottom: 152, height: 176 };
const BUSIEST_AGENTS = 5;

/**
 * One path, however many agents there are.
 * @param {Agents} agents @param {number} width
 */
function drawLoad(agents, width) {
    const { left, top, bottom } = LOAD_PLOT, right = width - LOAD_PLOT.right;
    const highest = agents[0].bytes || 1, stepY = roundStep(Math.max(highest / 2.5, 1));
    const rangeY = [0, Math.ceil(highest / stepY) * stepY];
    const toX = linear([0, agents.length], [left, right]), toY = linear(rangeY, [bottom, top]);
    const room = toX(1) - left, bar = room > 4 ? 0.85 * room : room;
    const bars =
        agents.map((agent, i) => `M${toX(i)},${bottom}V${toY(agent.bytes)}h${bar}V${bottom}`);
    const isRoomy = agents.every(({ id }) => 7.5 * id.length <= room);
    /** @param {number} x @param {string} anchor @param {string} text */
    const label = (x, anchor, text) =>
        svg("text", { x, y: bottom + 18, "text-anchor": anchor }, text);
    return [
        ...ticks(rangeY, stepY).map(y => svg("g", {},
            svg("line", { class: "grid", x1: left, x2: right, y1: toY(y), y2: toY(y) }),
            svg("text", { x: left - 8, y: toY(y) + 4, "text-anchor": "end" }, prefixed(y, "B")))),
        svg("path", { class: "bars", d: bars.join("") }),
        ...isRoomy ? agents.map(({ id }, i) => label(toX(i) + bar / 2, "middle", id))
            : [label(left, "start", "busiest"), label(right, "end", "quietest")],
    ];
}

/** @param {Agents} agents the busiest first */
function loadChart(agents) {
    const title = `Bytes sent by each of ${counted(agents.length, "agent")}`;
    const plot = svg("svg", { height: LOAD_PLOT.height, role: "img", "aria-label": title });
    const figure = html("figure", { class: "chart load" }, html("figcaption", {}, title), plot);
    plot.addEventListener("pointermove", event => {
        const right = figure.clientWidth - LOAD_PLOT.right;
        const toRank = linear([LOAD_PLOT.left, right], [0, agents.length]);
        const agent = agents[Math.floor(toRank(pointerIn(event, plot).x))];
        if (!agent) return hideTooltip();
        showTooltip(event,
            [agent.id, `${bytes(agent.bytes)} in ${counted(agent.messages, "message")}`]);
    });
    plot.addEventListener("pointerleave", hideTooltip);
    new ResizeObserver(() => plot.replaceChildren(...drawLoad(agents, figure.clientWidth)))
        .observe(figure);
    return figure;
}

/** @param {import("../run.js").Run} run */
export function loadSection({ result: { traffic } }) {
    if (!traffic.messages) return null;
    const agents = [...traffic.by_agent].sort((a, b) => b.bytes - a.bytes);
    const mean = traffic.bytes / agents.length;
    return section("load", "Load per agent", loadChart(agents),
        note(`The mean is ${bytes(mean)} in ${count(traffic.messages / agents.length)} messages, ` +
            `and the busiest agent sent ${rounded(agents[0].bytes / (mean || 1), 2)} times that.`),
        table(agents.slice(0, BUSIEST_AGENTS),
            [{ title: "Busiest agents", cell: row => row.id }, ...VOLUME_COLUMNS]));
}
