// Moving users, on the map.

import { newPlace } from "./world.js";

/** @typedef {import("./run.js").History} History */

const TRAIL_SHARE = 0.15; // of the run

/**
 * The last stretch of a path, which ends where the mover is; empty while it is absent.
 * @param {(number[] | null)[]} path @param {number} share of the run that has gone
 */
function trailOf(path, share) {
    const exact = share * (path.length - 1), step = Math.floor(exact);
    const last = path[step], next = path[step + 1] || last;
    if (!last || !next) return [];
    const past = path.slice(Math.max(0, step - Math.ceil(TRAIL_SHARE * path.length)), step + 1);
    const now = last.map((from, axis) => Math.round(from + (exact - step) * (next[axis] - from)));
    const trail = /** @type {number[][]} */ ([...past.slice(past.lastIndexOf(null) + 1), now]);
    return trail.map(([x_m, y_m]) => ({ x_m, y_m }));
}

/**
 * @param {History} history
 * @param {number} end_s
 * @returns {import("./views/view.js").Overlay}
 */
export function trailOverlay({ movers }, end_s, colour = "channel-1") {
    return {
        label: "Users' trails",
        points: movers.shown.flatMap(({ path }) =>
            path.flatMap(at => at ? [{ x_m: at[0], y_m: at[1] }] : [])),
        paint({ context, camera, theme }, { time_s }) {
            context.strokeStyle = theme(colour);
            context.lineWidth = 1;
            for (const { path } of movers.shown) {
                context.beginPath();
                for (const point of trailOf(path, time_s / end_s))
                    context.lineTo(camera.x(point), camera.y(point));
                context.stroke();
            }
        },
    };
}

/**
 * Puts those that are present into the world, unless they are there, and returns them.
 * @param {History} history @param {number} end_s @param {import("./world.js").World} world
 */
export function addMovers({ movers }, end_s, { places, time_s }) {
    return movers.shown.flatMap(({ id, path }) => {
        const at = trailOf(path, time_s / (end_s || 1)).pop();
        if (!at || places.user.has(id)) return [];
        const user = newPlace("user", { id, ...at });
        places.user.set(id, user);
        return user;
    });
}
