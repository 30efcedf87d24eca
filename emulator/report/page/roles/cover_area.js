// The disaster area at one moment, with a slider through the run.

import { button, html, svg } from "../dom.js";
import { count, counted, moment, prefixed } from "../format.js";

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
 * @typedef {{left: number, top: number, width: number, height: number}} AreaView in hundredths
 */

const AREA_SQUARE = 100;
const AREA_FRAME_MS = 120;
const AREA_STATES = new Map([["p", "post"], ["l", "lookout"], ["w", "wait"], ["d", "down"]]);
const AREA_KEY = new Map([
    ["index", "Work left"],
    ["busy", "Busy square"],
    ["responder", "Responder"],
    ["post", "Relay in use, with its range"],
    ["lookout", "Lookout"],
    ["wait", "Spare"],
    ["down", "Down"],
]);

/** @param {number[]} numbers */
export function inPairs(numbers, times = 1) {
    return Array.from({ length: numbers.length / 2 },
        (_, i) => [times * numbers[2 * i], times * numbers[2 * i + 1]]);
}

/** @param {CoverArea} area @returns {AreaView} */
function areaView({ columns, rows, frames, range_m, square_m }) {
    const points = frames.flatMap(({ busy, relays }) =>
        [...inPairs(busy, AREA_SQUARE), ...inPairs(relays)]);
    if (columns) points.push([0, 0], [(columns - 1) * AREA_SQUARE, (rows - 1) * AREA_SQUARE]);
    const [[left, right], [bottom, top]] = [0, 1].map(axis => [
        points.reduce((least, point) => Math.min(least, point[axis]), Infinity),
        points.reduce((most, point) => Math.max(most, point[axis]), -Infinity) + AREA_SQUARE,
    ]);
    const margin = Math.min(AREA_SQUARE * range_m / square_m, Math.max(right - left, top - bottom));
    return {
        left: left - margin,
        top: top + margin,
        width: right - left + 2 * margin,
        height: top - bottom + 2 * margin,
    };
}

/** @param {CoverArea} area @param {CoverFrame} frame @param {AreaView} view */
function drawIndices({ columns, rows, block, frames }, { indices }, view) {
    const across = Math.ceil(columns / block), most = Math.max(1, ...frames[0].indices);
    const isRoomy = block === 1 && Math.max(view.width, view.height) <= 25 * AREA_SQUARE;
    return indices.flatMap((index, i) => {
        const column = i % across * block, row = Math.floor(i / across) * block;
        const width = Math.min(block, columns - column) * AREA_SQUARE;
        const height = Math.min(block, rows - row) * AREA_SQUARE;
        const x = column * AREA_SQUARE - view.left, y = view.top - row * AREA_SQUARE - height;
        const shade = 0.4 * index / most;
        return [
            svg("rect", { class: "index", x, y, width, height, "fill-opacity": shade }),
            ...isRoomy && index ? [svg("text", { x: x + 7, y: y + 26 }, count(index))] : [],
        ];
    });
}

/**
 * @param {CoverArea} area @param {CoverFrame} frame @param {AreaView} view
 * @param {string[]} ids of the relays
 */
function drawArea(area, frame, view, ids) {
    const extent = Math.max(view.width, view.height);
    const range = Math.min(AREA_SQUARE * area.range_m / area.square_m, 2 * extent);
    const centre = (/** @type {number[]} */ [x, y]) => ({ cx: x - view.left, cy: view.top - y });
    const relays = inPairs(frame.relays).map((at, i) =>
        ({ at: centre(at), id: ids[i], state: AREA_STATES.get(frame.states[i]) || "down" }));
    const inUse = relays.filter(({ state }) => state === "post");
    return [
        ...drawIndices(area, frame, view),
        ...inUse.map(({ at }) => svg("circle", { class: "disc", ...at, r: range })),
        ...inPairs(frame.busy, AREA_SQUARE).map(([x, y]) => svg("rect", {
            class: "busy",
            x: x - view.left,
            y: view.top - y - AREA_SQUARE,
            width: AREA_SQUARE,
            height: AREA_SQUARE,
        })),
        ...inPairs(frame.responders).map(at =>
            svg("circle", { class: "responder", ...centre(at), r: extent / 260 })),
        ...[...relays.filter(({ state }) => state !== "post"), ...inUse].map(({ at, id, state }) =>
            svg("circle", { class: state, ...at, r: extent / 100 }, svg("title", {}, id))),
    ];
}

/** @param {CoverArea} area */
function areaKey({ square_m }) {
    const swatch = { x: 1, y: 1, width: 12, height: 12, "fill-opacity": 0.3 };
    return html("div", { class: "row" },
        ...[...AREA_KEY].map(([name, label]) => html("span", {},
            svg("svg", { width: 14, height: 14, "aria-hidden": "true" },
                ["index", "busy"].includes(name) ?
                    svg("rect", { class: name, ...swatch }) :
                    svg("circle", { class: name, cx: 7, cy: 7, r: name === "responder" ? 3 : 5 })),
            label)),
        html("span", { class: "note" }, `A square is ${prefixed(square_m, "m")} wide.`));
}

/**
 * It opens on the frame with the most busy squares.
 * @param {CoverArea} area @param {string[]} ids of the relays
 */
export function coverAreaFigure(area, ids) {
    const { frames } = area, view = areaView(area), last = frames.length - 1;
    const picture = svg("svg", {
        class: "picture",
        viewBox: `0 0 ${view.width} ${view.height}`,
        role: "img",
        "aria-label": "The area",
    });
    const slider = html("input", { type: "range", min: 0, max: last, "aria-label": "Time" });
    const status = html("output"), play = button("Play", () => setPlaying(!timer));
    let timer = 0;

    /** @param {number} position */
    function show(position) {
        const frame = frames[position], inUse = frame.states.split("p").length - 1;
        slider.value = `${position}`;
        status.textContent = `${moment(frame.t_s)}: ` +
            `${counted(frame.busy.length / 2, "busy square")}, ${counted(inUse, "relay")} in use`;
        picture.replaceChildren(...drawArea(area, frame, view, ids));
    }
    /** @param {boolean} isPlaying */
    function setPlaying(isPlaying) {
        clearInterval(timer);
        play.textContent = isPlaying ? "Pause" : "Play";
        if (isPlaying && slider.valueAsNumber === last) show(0);
        timer = !isPlaying ? 0 : window.setInterval(() =>
            slider.valueAsNumber < last ? show(slider.valueAsNumber + 1) : setPlaying(false),
        AREA_FRAME_MS);
    }
    slider.addEventListener("input", () => show(slider.valueAsNumber));
    const sizes = frames.map(({ busy }) => busy.length);
    show(sizes.lastIndexOf(Math.max(...sizes)));
    return html("figure", { class: "stack cover-area" },
        html("div", { class: "row" }, play, slider, status), picture, areaKey(area));
}
