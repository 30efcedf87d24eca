// The disaster area on the map: its squares, the responders, and the relays as they drive.

import { count, prefixed } from "../../../workbench/report/page/format.js";
import { inGroups } from "../../../workbench/report/page/history.js";
import { newPlace } from "../../../workbench/report/page/world.js";

/**
 * @typedef {object} CoverFrame
 * @property {number} t_s
 * @property {number[]} indices of the blocks, row by row
 * @property {number[]} busy column, row, column, row...
 * @property {number[]} responders x, y, x, y... in hundredths of a square
 * @property {number[]} relays likewise
 * @property {string} states a letter for each relay
 *
 * @typedef {object} CoverArea
 * @property {number} square_m
 * @property {number} range_m
 * @property {number} columns
 * @property {number} rows
 * @property {number} block
 * @property {CoverFrame[]} frames
 *
 * @typedef {import("../../../workbench/report/page/map/draw.js").Painter} Painter
 */

const AREA_PARTS = 100; // of a square
const AREA_DUTIES = new Map([["p", "post"], ["l", "lookout"], ["w", "wait"]]);
const ROOM_FOR_AN_INDEX_PX = 28;

/**
 * The latest frame at a time, and the next.
 * @param {CoverArea} area @param {number} time_s
 */
function framesAt({ frames }, time_s) {
    const next = frames.findIndex(({ t_s }) => t_s > time_s);
    const last = frames[next < 0 ? frames.length - 1 : Math.max(0, next - 1)];
    return [last, frames[next] || last];
}

/** @param {CoverArea} area @param {number[]} numbers @param {number} parts of a square */
function areaPoints({ square_m }, numbers, parts) {
    return inGroups(numbers, 2)
        .map(([x, y]) => ({ x_m: x * square_m / parts, y_m: y * square_m / parts }));
}

/**
 * Relays glide from frame to frame.
 * @param {CoverArea} area @param {string[]} ids of the relays
 * @param {import("../../../workbench/report/page/world.js").World} world
 */
export function dressArea(area, ids, { places, time_s }) {
    const [frame, next] = framesAt(area, time_s);
    const share = next === frame ? 0 : (time_s - frame.t_s) / (next.t_s - frame.t_s);
    const between =
        frame.relays.map((from, i) => Math.round(from + share * (next.relays[i] - from)));
    areaPoints(area, between, AREA_PARTS).forEach((at, i) => Object.assign(
        places.node.get(ids[i]) || {}, at, { glyph: AREA_DUTIES.get(frame.states[i]) || "wait" }));
    areaPoints(area, frame.responders, AREA_PARTS).forEach((at, i) => {
        const id = `#${i + 1}`;
        places.user.set(id, { ...newPlace("user", { id, ...at }), glyph: "responder" });
    });
}

/**
 * The box of some squares on the screen: x, y, width and height.
 * @param {Painter} painter @param {CoverArea} area @param {number[]} squares likewise
 * @returns {[number, number, number, number]}
 */
function squaresBox({ camera }, { square_m }, [column, row, across = 1, up = 1]) {
    const corner = { x_m: column * square_m, y_m: (row + up) * square_m };
    const side = square_m * camera.px_per_m;
    return [camera.x(corner), camera.y(corner), across * side, up * side];
}

/** @param {Painter} painter @param {CoverArea} area @param {CoverFrame} frame */
function paintIndices(painter, area, { indices }) {
    const { context, theme } = painter, { columns, rows, block, frames } = area;
    const across = Math.ceil(columns / block), most = Math.max(1, ...frames[0].indices);
    context.font = "11px system-ui, sans-serif";
    context.strokeStyle = theme("rule");
    context.fillStyle = theme("muted");
    indices.forEach((index, i) => {
        const column = i % across * block, row = Math.floor(i / across) * block;
        const box = squaresBox(painter, area,
            [column, row, Math.min(block, columns - column), Math.min(block, rows - row)]);
        context.globalAlpha = 0.25 * index / most;
        context.fillRect(...box);
        context.globalAlpha = 1;
        context.strokeRect(...box);
        if (index && box[2] >= ROOM_FOR_AN_INDEX_PX)
            context.fillText(count(index), box[0] + 4, box[1] + 13);
    });
}

/** @param {Painter} painter @param {CoverArea} area @param {CoverFrame} frame */
function paintBusy(painter, area, { busy }) {
    const { context, theme } = painter;
    context.strokeStyle = context.fillStyle = theme("channel-1");
    context.lineWidth = 2;
    for (const square of inGroups(busy, 2)) {
        const box = squaresBox(painter, area, square);
        context.globalAlpha = 0.3;
        context.fillRect(...box);
        context.globalAlpha = 1;
        context.strokeRect(...box);
    }
}

/**
 * @param {Painter} painter
 * @param {number} range_m
 * @param {import("../../../workbench/report/page/world.js").Place[]} nodes
 */
function paintRanges({ context, camera, theme }, range_m, nodes) {
    context.strokeStyle = context.fillStyle = theme("accent");
    for (const node of nodes) {
        if (node.glyph !== "post" || node.state === "killed" || node.state === "left") continue;
        context.beginPath();
        context.arc(camera.x(node), camera.y(node), range_m * camera.px_per_m, 0, 2 * Math.PI);
        context.globalAlpha = 0.08;
        context.fill();
        context.globalAlpha = 1;
        context.stroke();
    }
}

/**
 * @param {CoverArea} area
 * @returns {import("../../../workbench/report/page/views/view.js").Overlay[]}
 */
export function areaOverlays(area) {
    const { columns, rows, frames, range_m } = area;
    /** @type {import("../../../workbench/report/page/views/view.js").Overlay} */
    const indices = {
        label: "Work left (grey)",
        points: areaPoints(area, [0, 0, columns, rows], 1),
        paint: (painter, { time_s }) => paintIndices(painter, area, framesAt(area, time_s)[0]),
    };
    const corners = frames.flatMap(({ busy }) => [...busy, ...busy.map(side => side + 1)]);
    return [...columns ? [indices] : [], {
        label: `Busy squares (outlined, ${prefixed(area.square_m, "m")})`,
        points: areaPoints(area, corners, 1),
        paint: (painter, { time_s }) => paintBusy(painter, area, framesAt(area, time_s)[0]),
    }, {
        label: "Relays' ranges",
        points: areaPoints(area, frames.flatMap(({ relays }) => relays), AREA_PARTS),
        paint: (painter, { nodes }) => paintRanges(painter, range_m, nodes),
    }];
}
