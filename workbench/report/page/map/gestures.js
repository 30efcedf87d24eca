// Moves the camera by mouse, touch and keyboard.

import { pointerIn } from "../dom.js";

/** @typedef {import("./camera.js").Camera} Camera */

const KEY_STEP_PX = 60;

/** @type {Map<string, (camera: Camera) => void>} */
const KEYS = new Map([
    ["ArrowLeft", camera => camera.pan(KEY_STEP_PX, 0)],
    ["ArrowRight", camera => camera.pan(-KEY_STEP_PX, 0)],
    ["ArrowUp", camera => camera.pan(0, KEY_STEP_PX)],
    ["ArrowDown", camera => camera.pan(0, -KEY_STEP_PX)],
    ["+", camera => camera.magnify(2)],
    ["=", camera => camera.magnify(2)],
    ["-", camera => camera.magnify(0.5)],
    ["0", camera => camera.fit()],
]);

/**
 * One pointer pans; two pinch.
 * @param {HTMLElement} surface @param {Camera} camera @param {() => void} moved
 */
function followDrags(surface, camera, moved) {
    /** @type {Map<number, {x: number, y: number}>} */
    const held = new Map();
    surface.addEventListener("pointerdown", event => {
        if (event.button) return;
        held.set(event.pointerId, pointerIn(event, surface));
        surface.setPointerCapture(event.pointerId);
    });
    surface.addEventListener("pointermove", event => {
        const before = held.get(event.pointerId), now = pointerIn(event, surface);
        if (!before) return;
        held.delete(event.pointerId);
        const [other] = held.values();
        held.set(event.pointerId, now);
        if (other) {
            const [from, to] = [before, now].map(at => Math.hypot(at.x - other.x, at.y - other.y));
            camera.magnify(Math.max(to, 1) / Math.max(from, 1), other);
        } else {
            camera.pan(now.x - before.x, now.y - before.y);
        }
        moved();
    });
    surface.addEventListener("pointerup", event => held.delete(event.pointerId));
    surface.addEventListener("pointercancel", event => held.delete(event.pointerId));
}

/** @param {HTMLElement} surface @param {Camera} camera @param {() => void} moved */
export function followGestures(surface, camera, moved) {
    followDrags(surface, camera, moved);
    surface.addEventListener("wheel", event => {
        // Someone scrolling down the page must not get caught in the map.
        if (!event.ctrlKey && document.activeElement !== surface) return;
        event.preventDefault();
        const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 30);
        camera.magnify(2 ** (-pixels / 200), pointerIn(event, surface));
        moved();
    }, { passive: false });
    surface.addEventListener("dblclick", event => {
        camera.magnify(2, pointerIn(event, surface));
        moved();
    });
    surface.addEventListener("keydown", event => {
        const action = KEYS.get(event.key);
        if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
        event.preventDefault();
        action(camera);
        moved();
    });
}
