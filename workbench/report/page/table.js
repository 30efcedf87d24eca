// Tables. A long one shows its first rows until asked for the rest.

import { button, html } from "./dom.js";
import { count } from "./format.js";

const FIRST_ROWS = 25;

/**
 * @template T
 * @param {T[]} rows
 * @param {{title: string, number?: boolean, cell: (row: T) => Node | string}[]} columns
 */
export function table(rows, columns) {
    const styles = columns.map(column => ({ class: column.number ? "number" : "text" }));
    const titles = columns.map((column, i) => html("th", styles[i], column.title));
    const body = html("tbody");
    const element = html("div", { class: "scroll" },
        html("table", {}, html("thead", {}, html("tr", {}, ...titles)), body));

    /** @param {T} row */
    const add = row => body.append(
        html("tr", {}, ...columns.map((column, i) => html("td", styles[i], column.cell(row)))));
    rows.slice(0, FIRST_ROWS).forEach(add);
    if (rows.length > FIRST_ROWS) {
        const more = button(`Show all ${count(rows.length)}`, () => {
            rows.slice(FIRST_ROWS).forEach(add);
            more.remove();
        });
        element.append(more);
    }
    return element;
}

/** @param {number} part @param {number} whole */
export function shareBar(part, whole) {
    const style = `width: ${whole ? 100 * part / whole : 0}%`;
    return html("div", { class: "share" }, html("div", { style }));
}
