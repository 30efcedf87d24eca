// How channels and places look, on the map and in its legend.

/**
 * @typedef {import("../world.js").Place} Place
 * @typedef {(name: string) => string} Theme gives a colour of page.css
 * @typedef {object} Glyph
 * @property {string} label
 * @property {number} radius in pixels, at full size
 * @property {number[][][] | null} strokes lines through points of the unit square; null: a circle
 * @property {boolean} solid
 * @property {string} colour unless the place has a channel
 */

const COLOURS = 8;
const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3]];

const TRIANGLE = [[[0, -1.1], [1, 0.75], [-1, 0.75], [0, -1.1]]];
const CROSS = [[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]];
const BARS = [[[-0.5, -1], [-0.5, 1]], [[0.5, -1], [0.5, 1]]];
const SQUARE = [[[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]];
const STRUCK = [...TRIANGLE, [[-1.3, 1.1], [1.3, -1.1]]];
const DIAMOND = [[[0, -1], [1, 0], [0, 1], [-1, 0], [0, -1]]];

/**
 * In the order of painting.
 * @type {Record<string, Glyph>}
 */
export const GLYPHS = {
    unserved:
        { label: "Users not served", radius: 2.4, strokes: null, solid: false, colour: "faint" },
    served: { label: "Users served", radius: 3.2, strokes: null, solid: true, colour: "muted" },
    relayed: { label: "Fixed users", radius: 3.2, strokes: null, solid: true, colour: "muted" },
    spot: { label: "Surveyed spots", radius: 0.5, strokes: null, solid: true, colour: "muted" },
    responder: { label: "Responders", radius: 2.4, strokes: null, solid: true, colour: "ink" },
    mover: { label: "Moving users", radius: 3.2, strokes: null, solid: true, colour: "channel-1" },
    primary_user:
        { label: "Primary users", radius: 6, strokes: DIAMOND, solid: false, colour: "muted" },
    primary_station:
        { label: "Primary stations", radius: 5, strokes: SQUARE, solid: true, colour: "muted" },
    running: { label: "Stations", radius: 6, strokes: TRIANGLE, solid: true, colour: "ink" },
    gateway: { label: "Gateways", radius: 6, strokes: SQUARE, solid: true, colour: "ink" },
    post: { label: "Relays in use", radius: 7, strokes: TRIANGLE, solid: true, colour: "accent" },
    lookout: { label: "Lookouts", radius: 6, strokes: DIAMOND, solid: true, colour: "good" },
    wait: { label: "Spare relays", radius: 5, strokes: TRIANGLE, solid: false, colour: "muted" },
    cutOff: { label: "Cut off", radius: 6, strokes: STRUCK, solid: false, colour: "bad" },
    paused: { label: "Paused", radius: 5, strokes: BARS, solid: false, colour: "bad" },
    left: { label: "Left", radius: 6, strokes: TRIANGLE, solid: false, colour: "bad" },
    killed: { label: "Killed", radius: 5, strokes: CROSS, solid: false, colour: "bad" },
};

/** @param {Place} place */
export function glyphOf(place) {
    if (place.state !== "running") return GLYPHS[place.state];
    if (place.isCutOff) return GLYPHS.cutOff;
    if (place.glyph) return GLYPHS[place.glyph];
    if (place.kind === "user") return place.links.length ? GLYPHS.served : GLYPHS.unserved;
    if (place.kind !== "node") return GLYPHS[place.kind];
    return (place.roles || []).includes("gateway") ? GLYPHS.gateway : GLYPHS.running;
}

/**
 * Every glyph, in the order of painting.
 * @param {Place[]} places
 */
export function placesByGlyph(places) {
    const byGlyph = new Map(Object.values(GLYPHS).map(glyph => [glyph, places.slice(0, 0)]));
    for (const place of places) (byGlyph.get(glyphOf(place)) || []).push(place);
    return byGlyph;
}

/** @param {Place} place */
export function channelOf(place) {
    return place.kind === "user" && place.links.length ? place.links[0].channel : place.channel;
}

/**
 * Past eight channels the colours come round again with other dashes.
 * @param {number} channel
 */
export function channelStyle(channel) {
    return {
        colour: `channel-${channel % COLOURS}`,
        dash: DASHES[Math.floor(channel / COLOURS) % DASHES.length],
    };
}

/** @returns {Theme} */
export function currentTheme() {
    const style = getComputedStyle(document.documentElement);
    const known = new Map();
    return name => {
        if (!known.has(name)) known.set(name, style.getPropertyValue(`--${name}`));
        return known.get(name);
    };
}

/**
 * Calls back when the colours change.
 * @param {() => void} repaint
 */
export function onThemeChange(repaint) {
    matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", repaint);
}

/**
 * Clears a canvas, and gives a context that counts in CSS pixels and is sharp on any screen.
 * @param {HTMLCanvasElement} canvas @param {number} width @param {number} height
 */
export function blankCanvas(canvas, width, height) {
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineCap = context.lineJoin = "round";
    return context;
}

/**
 * Paints in the context's colours.
 * @param {CanvasRenderingContext2D} context @param {Glyph} glyph
 * @param {number} x @param {number} y @param {number} size 1 is full size
 */
export function paintGlyph(context, glyph, x, y, size) {
    const radius = glyph.radius * size;
    if (radius < 1) {
        // At this size any shape is a speck, and a rectangle is by far the quickest.
        context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
        return;
    }
    context.beginPath();
    if (!glyph.strokes) context.arc(x, y, radius, 0, 2 * Math.PI);
    for (const stroke of glyph.strokes || []) {
        context.moveTo(x + stroke[0][0] * radius, y + stroke[0][1] * radius);
        for (const [right, down] of stroke) context.lineTo(x + right * radius, y + down * radius);
    }
    context.lineWidth = Math.max(0.7, radius / 2.7);
    if (glyph.solid) context.fill();
    else context.stroke();
}
