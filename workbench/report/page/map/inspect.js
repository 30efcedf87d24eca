// Finds the place under the pointer, and says what is known of it.

import { bitRate, bytes, counted, prefixed, rounded } from "../format.js";
import { GLYPHS, glyphOf } from "./symbols.js";

/** @typedef {import("../world.js").Place} Place */

const REACH_PX = 14;
const SECTOR_AHEAD_PX = 8; // so that each sector of one mast can be picked
const KIND_NAMES = {
    node: "Station",
    user: "User",
    primary_station: "Primary station",
    primary_user: "Primary user",
};

/**
 * Among equals, the first.
 * @param {Place[]} places @param {import("./camera.js").Camera} camera
 * @param {{x: number, y: number}} pixel @param {(place: Place) => boolean} isShown
 */
export function placeNear(places, camera, pixel, isShown) {
    let nearest, least = REACH_PX ** 2;
    for (const place of places) {
        const { azimuth_deg = 0, beamwidth_deg = 0 } = place.antenna || {};
        const angle = azimuth_deg * Math.PI / 180;
        const ahead = beamwidth_deg ? SECTOR_AHEAD_PX : 0;
        const square = (camera.x(place) + ahead * Math.sin(angle) - pixel.x) ** 2 +
            (camera.y(place) - ahead * Math.cos(angle) - pixel.y) ** 2;
        if (square < least && isShown(place)) [nearest, least] = [place, square];
    }
    return nearest;
}

/** @param {Place} node @param {import("../run.js").Result} result */
function describeNode(node, result) {
    const total_bps = node.links.reduce((sum, link) => sum + link.rate_bps, 0);
    const sent = result.traffic.by_agent.find(agent => agent.id === node.id);
    return [
        `Roles: ${(node.roles || []).join(", ") || "none"}`,
        ...sent ? [`Sent ${counted(sent.messages, "message")}, ${bytes(sent.bytes)} in all`] : [],
        ...!result.cells ? [] : [node.links.length || node.radios
            ? `Serves ${counted(node.links.length, "user")}, ${bitRate(total_bps)}` : "Off air"],
    ];
}

/**
 * The lines of a tooltip.
 * @param {Place} place @param {import("../run.js").Run} run
 */
export function describePlace(place, { result, scenario }) {
    const state = place.state !== "running" ? ` (${place.state})`
        : place.isCutOff ? " (cut off)" : "";
    const lines = [
        `${place.glyph === "responder" ? "Responder" : KIND_NAMES[place.kind]} ${place.id}${state}`,
    ];
    if (!scenario.positions_estimated)
        lines.push(`x ${rounded(place.x_m, 8)} m, y ${rounded(place.y_m, 8)} m`);
    if (place.kind === "node") lines.push(...describeNode(place, result));
    if (glyphOf(place) === GLYPHS.unserved) lines.push("Not served");
    lines.push(...place.notes || []);
    if (place.channel !== undefined) lines.push(`Channel ${place.channel}`);
    if (place.power_w !== undefined) lines.push(`Power ${prefixed(place.power_w, "W")}`);
    for (const link of [...place.links].sort((a, b) => a.channel - b.channel)) {
        const other = place === link.from ? `to ${link.user}` : `from ${link.station}`;
        lines.push(`Channel ${link.channel} ${other}: ` +
            `level ${link.power_level}, ${bitRate(link.rate_bps)}`);
    }
    return lines;
}
