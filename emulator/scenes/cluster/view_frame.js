// The cluster role: who has which subcarrier, and one frame's cells in time and frequency.

import { html, note, section, svg } from "../../../workbench/report/page/dom.js";
import { count, counted, rounded } from "../../../workbench/report/page/format.js";
import { hideTooltip, showTooltip } from "../../../workbench/report/page/tooltip.js";

/**
 * @typedef {import("./view.js").Mesh} Mesh
 * @typedef {import("./view.js").Cluster} Cluster
 * @typedef {{row: number, subcarrier: number, colour: number, strength: number,
 *            lines: string[]}} GridCell
 */

const GRID = { width: 1000, left: 84, row: 24, foot: 38 };
const GRID_COLOURS = 8;
const MOST_BAND_ROWS = 40;

/** @param {Cluster} cluster */
export function clusterName({ head, members }) {
    return head === null ? `${members[0]} (no head)` : head;
}

/** @param {number} position */
export function clusterColour(position) {
    return `channel-${position % GRID_COLOURS}`;
}

/** @param {number} position @param {string} label */
export function clusterKey(position, label) {
    return html("span", { class: "cluster-key" },
        html("i", { style: `background: var(--${clusterColour(position)})` }), label);
}

/**
 * Rows of subcarriers.
 * @param {string} title @param {string[]} rows @param {number} subcarriers
 * @param {GridCell[]} cells
 */
function subcarrierGrid(title, rows, subcarriers, cells) {
    const step = (GRID.width - GRID.left) / subcarriers, bottom = rows.length * GRID.row;
    const picture = svg("svg", {
        viewBox: `0 0 ${GRID.width} ${bottom + GRID.foot}`, role: "img", "aria-label": title,
    });
    rows.forEach((label, row) => picture.append(
        svg("text", { x: GRID.left - 8, y: (row + 0.65) * GRID.row, "text-anchor": "end" },
            label.length > 10 ? `${label.slice(0, 9)}…` : label),
        svg("rect", {
            class: "idle", x: GRID.left, y: row * GRID.row, width: step * subcarriers,
            height: GRID.row - 2,
        })));
    const every = subcarriers > 200 ? 50 : subcarriers > 30 ? 10 : 1;
    for (let n = 0; n < subcarriers; n += every)
        picture.append(svg("text",
            { x: GRID.left + (n + 0.5) * step, y: bottom + 14, "text-anchor": "middle" }, `${n}`));
    const middle = (GRID.left + GRID.width) / 2;
    picture.append(
        svg("text", { x: middle, y: bottom + 32, "text-anchor": "middle" }, "Subcarrier"));
    for (const { row, subcarrier, colour, strength, lines } of cells) {
        const cell = svg("rect", {
            class: "cell", x: GRID.left + subcarrier * step, y: row * GRID.row, width: 0.9 * step,
            height: GRID.row - 2, style: `fill: var(--${clusterColour(colour)})`,
            "fill-opacity": strength,
        });
        cell.addEventListener("pointermove", event => showTooltip(event, lines));
        cell.addEventListener("pointerleave", hideTooltip);
        picture.append(cell);
    }
    return html("div", { class: "cluster-grid scroll" }, picture);
}

/** @param {Mesh} mesh */
export function bandGrid({ clusters, subcarriers }) {
    const shown = clusters.slice(0, MOST_BAND_ROWS);
    const cells = shown.flatMap((cluster, row) => cluster.subcarriers.map(subcarrier => ({
        row, subcarrier, colour: row, strength: 1,
        lines: [`Cluster of ${clusterName(cluster)}`, `subcarrier ${subcarrier}`],
    })));
    return html("div", {},
        subcarrierGrid("Subcarriers by cluster", shown.map(clusterName), subcarriers, cells),
        note("Clusters that interfere never share a column; distant ones do." +
            (shown.length < clusters.length ? ` These are the first ${shown.length}.` : "")));
}

/** @param {Mesh} mesh @param {Cluster} cluster */
function frameOf({ slots, subcarriers }, { links }) {
    const served = links.filter(link => link.cells.length);
    const most_w = served.flatMap(link => link.cells).reduce((a, cell) => Math.max(a, cell[2]), 0);
    const cells = served.flatMap(({ from, to, cells: own }, colour) =>
        own.map(([row, subcarrier, power_w]) => ({
            row, subcarrier, colour,
            strength: Math.max(0.4, 1 + Math.log10(power_w / most_w) / 6),
            lines: [`${from} → ${to}`, `slot ${row}, subcarrier ${subcarrier}`,
                `${rounded(1000 * power_w)} mW`],
        })));
    const rows = Array.from({ length: slots }, (_, slot) => `Slot ${slot}`);
    return [
        subcarrierGrid("One frame's cells", rows, subcarriers, cells),
        html("p", {}, ...served.map(({ from, to, cells: own }, colour) =>
            clusterKey(colour, `${from} → ${to} (${count(own.length)})`))),
        note(`${counted(cells.length, "cell")} on ${served.length} of ` +
            `${counted(links.length, "link")}. Paler cells have less power.`),
    ];
}

/** @param {Mesh} mesh */
export function frameSection(mesh) {
    const choice = html("select", {}, ...mesh.clusters.map(cluster =>
        html("option", {}, clusterName(cluster))));
    const frame = html("div");
    const show = () => frame.replaceChildren(...frameOf(mesh, mesh.clusters[choice.selectedIndex]));
    const sizes = mesh.clusters.map(cluster => cluster.links.length);
    choice.selectedIndex = sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b)));
    choice.addEventListener("change", show);
    show();
    return section("frame", "The last frame",
        html("p", {}, html("label", {}, "Data slots in the cluster of ", choice)), frame);
}
