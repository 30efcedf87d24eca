// A map of the last plan on shared air, shaded by its coverage or by users' links.

import { linear } from "../../../../workbench/report/page/axis.js";
import { Clock } from "../../../../workbench/report/page/clock.js";
import { percentile } from "../../../../workbench/report/page/distribution.js";
import { html, note, section } from "../../../../workbench/report/page/dom.js";
import { count, prefixed } from "../../../../workbench/report/page/format.js";
import { MapView } from "../../../../workbench/report/page/map/view.js";

/**
 * @typedef {import("../../../../workbench/report/page/map/camera.js").Point} Point
 * @typedef {import("../../../../workbench/report/page/map/draw.js").Painter} Painter
 * @typedef {import("../../../../workbench/report/page/world.js").World} World
 * @typedef {Point & {step_m: number, columns: number, rows: number}} Grid from its south-west
 *
 * @typedef {object} Coverage with a grid, row by row from the south, or with spots
 * @property {Grid} [grid]
 * @property {Point[]} [spots]
 * @property {(number | null)[]} signal_dbm null where no radio is heard
 * @property {(number | null)[]} sinr_db
 *
 * @typedef {object} Shading
 * @property {string} label
 * @property {(number | null)[]} [area] by square or spot
 * @property {Map<string, number>} [users] by id
 * @property {number} step the ends of the colours' range are multiples of it
 * @property {(value: number) => string} format
 */

// Viridis: it rises evenly in lightness, and so is readable under colour blindness and in grey.
const RAMP = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

/** @param {number} share from 0 to 1, or beyond */
function rampColour(share) {
    const at = Math.max(0, Math.min(share, 1)) * (RAMP.length - 1);
    const low = Math.min(Math.floor(at), RAMP.length - 2);
    return RAMP[low].map((from, i) => Math.round(from + (at - low) * (RAMP[low + 1][i] - from)));
}

/**
 * Round ends that hold all but the outliers.
 * @param {Shading} shading
 */
function rangeOf({ area, users = new Map(), step }) {
    const values = (area || [...users.values()]).flatMap(value => value === null ? [] : value)
        .filter(isFinite).sort((a, b) => a - b);
    const low = Math.floor((percentile(values, 0.01) || 0) / step) * step;
    const high = Math.ceil((percentile(values, 0.98) || 0) / step) * step;
    return [low, Math.max(high, low + step)];
}

/**
 * @param {Grid} grid @param {(number[] | null)[]} colours
 * @returns {(painter: Painter) => void}
 */
function gridPainter({ x_m, y_m, step_m, columns, rows }, colours) {
    const image = html("canvas", { width: columns, height: rows });
    const pixels = new ImageData(columns, rows);
    for (const [i, colour] of colours.entries()) {
        const pixel = (rows - 1 - Math.floor(i / columns)) * columns + i % columns;
        if (colour) pixels.data.set([...colour, 255], 4 * pixel);
    }
    /** @type {CanvasRenderingContext2D} */ (image.getContext("2d")).putImageData(pixels, 0, 0);
    const corner = { x_m, y_m: y_m + rows * step_m };
    return ({ context, camera }) => {
        const step = step_m * camera.px_per_m;
        context.imageSmoothingEnabled = false;
        context.drawImage(image, camera.x(corner), camera.y(corner), columns * step, rows * step);
    };
}

/** @param {Grid} grid @param {Point} point @returns {number} its square, or -1 */
function squareAt({ x_m, y_m, step_m, columns, rows }, point) {
    const column = Math.floor((point.x_m - x_m) / step_m);
    const row = Math.floor((point.y_m - y_m) / step_m);
    return column < 0 || column >= columns || row < 0 || row >= rows ? -1 : row * columns + column;
}

/**
 * @param {Point[]} spots @param {(number[] | null)[]} colours
 * @returns {(painter: Painter) => void}
 */
function spotPainter(spots, colours) {
    return ({ context, camera, size }) => {
        for (const [i, spot] of spots.entries()) {
            if (!colours[i] || !camera.sees(spot)) continue;
            context.fillStyle = `rgb(${colours[i]})`;
            context.beginPath();
            context.arc(camera.x(spot), camera.y(spot), 9 * size, 0, 2 * Math.PI);
            context.fill();
        }
    };
}

/** @param {string} unit @returns {(value: number) => string} */
function inUnit(unit) {
    return value => `${count(value).replace("-", "−")} ${unit}`;
}

/**
 * @param {Coverage} coverage @param {(number[] | null)[]} colours
 * @returns {import("../../../../workbench/report/page/views/view.js").Overlay}
 */
function areaOverlay({ grid, spots = [], signal_dbm, sinr_db }, colours) {
    return {
        label: "Coverage",
        points: [],
        paint: grid ? gridPainter(grid, colours) : spotPainter(spots, colours),
        describe(point) {
            const square = grid ? squareAt(grid, point) : -1;
            if (square < 0) return [];
            const sinr = sinr_db[square], signal = signal_dbm[square];
            return sinr === null || signal === null ? ["No radio is heard here"]
                : [`SINR ${inUnit("dB")(sinr)}`, `Signal ${inUnit("dBm")(signal)}`];
        },
    };
}

/**
 * @param {Coverage} coverage @param {import("./view_moments.js").Plan} plan
 * @returns {Shading[]}
 */
function shadingsOf({ signal_dbm, sinr_db }, { links }) {
    return [
        { label: "SINR", area: sinr_db, step: 10, format: inUnit("dB") },
        { label: "Signal", area: signal_dbm, step: 10, format: inUnit("dBm") },
        {
            label: "Users' rates",
            users: new Map([...links].map(([id, link]) => [id, Math.log10(link.rate_bps)])),
            step: 0.1,
            format: power => prefixed(10 ** power, "bit/s", 2),
        },
        {
            label: "Users' SINR",
            users: new Map([...links].map(([id, link]) => [id, link.sinr_db])),
            step: 10,
            format: inUnit("dB"),
        },
    ];
}

/** @param {Shading} shading @param {number[]} range */
function rampKey({ format }, [low, high]) {
    const style = `background: linear-gradient(90deg, ${RAMP.map(colour => `rgb(${colour})`)})`;
    return [
        html("div", { class: "colours", style }),
        html("div", { class: "values" }, ...[low, (low + high) / 2, high].map(
            (value, i) => html("span", {}, ["≤ ", "", "≥ "][i] + format(value)))),
    ];
}

/** @param {Coverage} coverage */
function coverageNote({ grid, spots = [] }) {
    const where = grid
        ? `From the propagation model, in squares of ${prefixed(grid.step_m, "m", 2)}`
        : `The gains are measured, so this is known only at ${count(spots.length)} surveyed spots`;
    return note(`${where}: what one more user would get from its best radio while all radios are ` +
        "busy. Blank is under the receive threshold.");
}

/**
 * @param {import("../../../../workbench/report/page/run.js").Run} run @param {Coverage} coverage
 * @param {import("./view_moments.js").Plan} plan @param {(world: World) => void} dress
 */
export function coverageSection(run, coverage, plan, dress) {
    const view = new MapView(run, { overlays: [], dress }, new Clock(run.result.duration_s));
    view.canvas.setAttribute("aria-label", "Map of coverage");
    const key = html("div", { class: "ramp" }), places = view.places;
    const meaning = coverageNote(coverage);
    /** @param {Shading} shading */
    function shade(shading) {
        const { area, users } = shading, range = rangeOf(shading), share = linear(range, [0, 1]);
        const colours = (area || []).map(value => value === null ? null : rampColour(share(value)));
        for (const user of view.world.places.user.values()) {
            const value = users && users.get(user.id);
            user.shade = value === undefined ? undefined : `rgb(${rampColour(share(value))})`;
            user.glyph = area && user.links.length ? "spot" : undefined;
        }
        view.places = area && coverage.grid ? places.filter(({ kind }) => kind !== "user") : places;
        meaning.hidden = !area;
        key.replaceChildren(...rampKey(shading, range));
        view.show({ radio: false, overlays: area ? [areaOverlay(coverage, colours)] : [] });
    }
    const shadings = shadingsOf(coverage, plan);
    const choices = shadings.map((shading, i) => {
        const choice = html("input", { type: "radio", name: "shading", autocomplete: "off" });
        choice.checked = i === 0;
        choice.addEventListener("change", () => shade(shading));
        return html("label", {}, choice, shading.label);
    });
    shade(shadings[0]);
    return section("coverage", "Coverage at the end",
        html("div", { class: "row map-tools" }, ...choices), view.element, key, meaning);
}
