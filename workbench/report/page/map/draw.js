// Paints the world on a canvas, which copes with tens of thousands of users where SVG would not.

import { GLYPHS, blankCanvas, channelOf, channelStyle, currentTheme, glyphOf,
    paintGlyph, placesByGlyph } from "./symbols.js";

/**
 * @typedef {import("../world.js").Place} Place
 * @typedef {import("../world.js").World} World
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {object} Layers
 * @property {boolean} control
 * @property {boolean} radio
 * @property {boolean} unserved
 * @property {number | null} channel the only one to show
 * @property {import("../views/view.js").Overlay[]} overlays
 * @typedef {{context: CanvasRenderingContext2D, camera: Camera,
 *            theme: import("./symbols.js").Theme, size: number,
 *            channel?: number | null}} Painter
 */

const MOST_LABELS = 70;

/** @param {Layers} layers @param {number | undefined} channel */
function showsChannel(layers, channel) {
    return layers.channel === null || channel === undefined || channel === layers.channel;
}

/** @param {Layers} layers @param {Place} place */
export function showsPlace(layers, place) {
    if (glyphOf(place) === GLYPHS.unserved) return layers.unserved && layers.channel === null;
    return showsChannel(layers, channelOf(place));
}

/** @param {Painter} painter @param {{from: Place, to: Place}} link */
export function paintLine({ context, camera }, { from, to }) {
    if (!camera.sees(from, to)) return;
    context.beginPath();
    context.moveTo(camera.x(from), camera.y(from));
    context.lineTo(camera.x(to), camera.y(to));
    context.stroke();
}

/** @param {Painter} painter @param {World["control"]} links */
function paintControl(painter, links) {
    const { context, theme, size } = painter;
    context.strokeStyle = theme("faint");
    context.lineWidth = Math.max(0.3, 0.8 * size);
    for (const link of links) paintLine(painter, link);
}

/**
 * A link that is cut gets a bar across it, and one that carries one way an arrowhead.
 * @param {Painter} painter @param {World["control"]} links
 */
function paintFaults(painter, links) {
    const { context, camera, theme, size } = painter;
    context.save();
    context.strokeStyle = theme("bad");
    for (const link of links) {
        if (link.forth && link.back) continue;
        const [from, to] = link.back ? [link.to, link.from] : [link.from, link.to];
        context.lineWidth = Math.max(0.5, size);
        context.setLineDash([2, 5]);
        paintLine(painter, link);
        context.lineWidth = Math.max(1, 2.5 * size);
        context.setLineDash([]);
        if (camera.sees(from, to))
            paintBarbs(painter, from, to, 0.5, link.forth || link.back ? 0.6 : Math.PI / 2);
    }
    context.restore();
}

/**
 * Two strokes that point back from a place on a line.
 * @param {Painter} painter @param {Place} from @param {Place} to
 * @param {number} along from 0 to 1 @param {number} spread in radians
 */
export function paintBarbs({ context, camera, size }, from, to, along, spread) {
    const right = camera.x(to) - camera.x(from), down = camera.y(to) - camera.y(from);
    const x = camera.x(from) + along * right, y = camera.y(from) + along * down;
    const angle = Math.atan2(down, right), barb = 8 * size;
    context.beginPath();
    for (const turn of [-spread, spread]) {
        context.moveTo(x, y);
        context.lineTo(x - barb * Math.cos(angle + turn), y - barb * Math.sin(angle + turn));
    }
    context.stroke();
}

/** @param {Painter} painter @param {World["radio"]} links */
function paintRadio(painter, links) {
    const { context, camera, theme, size } = painter;
    context.save();
    context.lineCap = "butt";
    context.lineWidth = Math.max(0.8, 2 * size);
    for (const link of links) {
        if (!camera.sees(link.from, link.to)) continue;
        const { colour, dash } = channelStyle(link.channel);
        context.strokeStyle = theme(colour);
        context.setLineDash(dash);
        paintLine(painter, link);
    }
    context.restore();
}

/** @param {Painter} painter @param {Place} place @param {string} shade */
function paintShaded({ context, camera, theme, size }, place, shade) {
    context.save();
    context.beginPath();
    context.arc(camera.x(place), camera.y(place), Math.max(1.2, 4.5 * size), 0, 2 * Math.PI);
    context.fillStyle = shade;
    context.fill();
    context.strokeStyle = theme("ink");
    context.lineWidth = 0.7 * size;
    if (size > 0.4) context.stroke();
    context.restore();
}

/** @param {Painter} painter @param {Place[]} places */
function paintPlaces(painter, places) {
    const { context, camera, theme, size } = painter;
    for (const [glyph, own] of placesByGlyph(places)) {
        // A node that is down must be seen from any height.
        const ownSize = glyph.colour === "bad" ? Math.max(size, 0.8) : size;
        let inUse = "";
        for (const place of own) {
            const channel = channelOf(place);
            const colour = channel === undefined ? glyph.colour : channelStyle(channel).colour;
            if (colour !== inUse) context.fillStyle = context.strokeStyle = theme(inUse = colour);
            if (place.shade) paintShaded(painter, place, place.shade);
            else paintGlyph(context, glyph, camera.x(place), camera.y(place), ownSize);
        }
    }
}

/**
 * Leaves out a label that would cover another.
 * @param {Painter} painter @param {Place[]} places @param {(place: Place) => string} textOf
 */
export function paintLabels({ context, camera, theme }, places, textOf) {
    context.font = "12px system-ui, sans-serif";
    context.fillStyle = theme("ink");
    context.strokeStyle = theme("card");
    context.lineWidth = 3;
    /** @type {{x: number, y: number, end: number}[]} */
    const taken = [];
    for (const place of places) {
        const x = camera.x(place) + 8, y = camera.y(place) - 5, text = textOf(place);
        const end = x + context.measureText(text).width;
        if (taken.some(box => Math.abs(box.y - y) < 13 && box.x < end && x < box.end)) continue;
        taken.push({ x, y, end });
        context.strokeText(text, x, y);
        context.fillText(text, x, y);
    }
}

/** @param {Painter} painter @param {World} world @param {Layers["overlays"]} overlays */
function paintOverlays(painter, world, overlays) {
    for (const overlay of overlays) {
        painter.context.save();
        overlay.paint(painter, world);
        painter.context.restore();
    }
}

/**
 * @param {HTMLCanvasElement} canvas @param {Camera} camera
 * @param {World} world @param {Place[]} places all of the world's @param {Layers} layers
 */
export function paintMap(canvas, camera, world, places, layers) {
    const context = blankCanvas(canvas, camera.width, camera.height);
    const inView = places.filter(place => camera.sees(place));
    // Symbols shrink as the room for each does.
    const room_px = Math.min(camera.width, camera.height) / Math.sqrt(inView.length + 1);
    const size = Math.max(0.2, Math.min(1, room_px / 26));
    const painter = { context, camera, size, theme: currentTheme(), channel: layers.channel };

    if (layers.control) paintControl(painter, world.control);
    paintOverlays(painter, world, layers.overlays.filter(overlay => !overlay.isOverLinks));
    if (layers.radio)
        paintRadio(painter, world.radio.filter(link => showsChannel(layers, link.channel)));
    paintOverlays(painter, world, layers.overlays.filter(overlay => overlay.isOverLinks));
    paintFaults(painter, world.control);
    paintPlaces(painter, inView.filter(place => showsPlace(layers, place)));
    const nodes = inView.filter(place => place.kind === "node");
    if (nodes.length <= MOST_LABELS && size > 0.6) paintLabels(painter, nodes, node => node.id);
}

/**
 * Rings a place and thickens its links, on a canvas of their own so that the map need not repaint.
 * @param {HTMLCanvasElement} canvas @param {Camera} camera
 * @param {Place | undefined} place @param {Layers} layers
 */
export function paintHighlight(canvas, camera, place, layers) {
    const context = blankCanvas(canvas, camera.width, camera.height);
    if (!place) return;
    const painter = { context, camera, size: 2, theme: currentTheme() };
    paintRadio(painter, place.links.filter(link => showsChannel(layers, link.channel)));
    paintPlaces({ ...painter, size: 1 }, [place]);
    context.strokeStyle = painter.theme("ink");
    context.lineWidth = 1.5;
    context.beginPath();
    context.arc(camera.x(place), camera.y(place), 11, 0, 2 * Math.PI);
    context.stroke();
}
