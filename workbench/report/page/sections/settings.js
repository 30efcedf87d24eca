// The scenario's settings, under the keys that --set takes.

import { html } from "../dom.js";
import { table } from "../table.js";

/** @param {import("../run.js").Run} run */
export function settingsSection({ scenario, result }) {
    const groups = Object.entries(scenario).filter(([group, settings]) =>
        typeof settings === "object" && !Array.isArray(settings) &&
        (group !== "backhaul" || "relay" in result));
    const rows = groups.flatMap(([group, settings]) =>
        Object.entries(settings || {}).map(([key, value]) => ({ key: `${group}.${key}`, value })));
    if (!rows.length) return null;
    return html("details", { id: "settings", class: "card" },
        html("summary", {}, html("h2", {}, "Settings")),
        table(rows, [
            { title: "Key", cell: row => row.key },
            {
                title: "Value",
                cell: ({ value }) => typeof value === "string" ? value : JSON.stringify(value),
            },
        ]));
}
