// Which part of the world the map shows. North is up, and both axes have one scale.

/** @typedef {{x_m: number, y_m: number}} Point */

const MARGIN_PX = 40;
const LEAST_SPAN_M = 10;
const MOST_PX_PER_M = 200;

export class Camera {
    /** @param {Point[]} points what the whole view holds */
    constructor(points) {
        const [west, east] = extent(points.map(point => point.x_m));
        const [south, north] = extent(points.map(point => point.y_m));
        this.middle = { x_m: (west + east) / 2, y_m: (south + north) / 2 };
        this.spanX_m = Math.max(east - west, LEAST_SPAN_M);
        this.spanY_m = Math.max(north - south, LEAST_SPAN_M);
        this.centre = this.middle;
        this.zoom = 1;
        this.width = this.height = 0;
        this.fitted_px_per_m = 1;
    }

    get px_per_m() {
        return this.zoom * this.fitted_px_per_m;
    }

    /** @param {number} width @param {number} height */
    resize(width, height) {
        this.width = width;
        this.height = height;
        this.fitted_px_per_m = Math.min(
            Math.max(width - 2 * MARGIN_PX, 1) / this.spanX_m,
            Math.max(height - 2 * MARGIN_PX, 1) / this.spanY_m);
    }

    fit() {
        this.centre = this.middle;
        this.zoom = 1;
    }

    /** @param {Point} point */
    x(point) {
        return this.width / 2 + (point.x_m - this.centre.x_m) * this.px_per_m;
    }

    /** @param {Point} point */
    y(point) {
        return this.height / 2 - (point.y_m - this.centre.y_m) * this.px_per_m;
    }

    /** @param {{x: number, y: number}} pixel @returns {Point} */
    pointAt({ x, y }) {
        return {
            x_m: this.centre.x_m + (x - this.width / 2) / this.px_per_m,
            y_m: this.centre.y_m - (y - this.height / 2) / this.px_per_m,
        };
    }

    /**
     * Whether any of the box between two points is in view.
     * @param {Point} a @param {Point} b
     */
    sees(a, b = a) {
        const ax = this.x(a), ay = this.y(a), bx = this.x(b), by = this.y(b);
        return Math.max(ax, bx) > -MARGIN_PX && Math.min(ax, bx) < this.width + MARGIN_PX &&
            Math.max(ay, by) > -MARGIN_PX && Math.min(ay, by) < this.height + MARGIN_PX;
    }

    /**
     * Moves the picture by some pixels.
     * @param {number} right @param {number} down
     */
    pan(right, down) {
        this.centre = {
            x_m: this.centre.x_m - right / this.px_per_m,
            y_m: this.centre.y_m + down / this.px_per_m,
        };
    }

    /**
     * Zooms about a pixel, which stays where it is.
     * @param {number} factor
     */
    magnify(factor, { x, y } = { x: this.width / 2, y: this.height / 2 }) {
        this.pan(this.width / 2 - x, this.height / 2 - y);
        this.zoom = Math.max(0.5, Math.min(this.zoom * factor,
            MOST_PX_PER_M / this.fitted_px_per_m));
        this.pan(x - this.width / 2, y - this.height / 2);
    }
}

/** @param {number[]} values */
function extent(values) {
    if (!values.length) return [0, 0];
    return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}
