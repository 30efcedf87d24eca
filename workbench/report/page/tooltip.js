// The page's one tooltip.

import { html, pageElement } from "./dom.js";

const TOOLTIP_LINES = 14;
const TOOLTIP_GAP_PX = 14;

/**
 * @param {{clientX: number, clientY: number}} at
 * @param {string[]} lines the first is the heading
 */
export function showTooltip(at, lines) {
    const tooltip = pageElement("#tooltip");
    const shown = lines.slice(0, TOOLTIP_LINES);
    if (lines.length > shown.length) shown.push(`and ${lines.length - shown.length} more`);
    tooltip.replaceChildren(...shown.map(line => html("div", {}, line)));
    tooltip.hidden = false;

    /** @param {number} from @param {number} size @param {number} room */
    const beside = (from, size, room) => from + TOOLTIP_GAP_PX + size <= room
        ? from + TOOLTIP_GAP_PX : Math.max(0, from - TOOLTIP_GAP_PX - size);
    const { clientWidth, clientHeight } = document.documentElement;
    tooltip.style.left = `${beside(at.clientX, tooltip.offsetWidth, clientWidth)}px`;
    tooltip.style.top = `${beside(at.clientY, tooltip.offsetHeight, clientHeight)}px`;
}

export function hideTooltip() {
    pageElement("#tooltip").hidden = true;
}
