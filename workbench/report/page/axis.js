// Round numbers for axes and scale bars.

/**
 * The largest of 1, 2 or 5 times a power of ten that is within a limit.
 * @param {number} limit
 */
export function roundStep(limit) {
    const power = 10 ** Math.floor(Math.log10(limit));
    return power * ([5, 2].find(factor => factor * power <= limit) || 1);
}

/**
 * The multiples of a step in a range.
 * @param {number[]} range @param {number} step
 */
export function ticks([low, high], step) {
    const first = Math.ceil(low / step - 1e-9), last = Math.floor(high / step + 1e-9);
    return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * Maps one range on to another.
 * @param {number[]} from @param {number[]} to
 */
export function linear(from, to) {
    const slope = (to[1] - to[0]) / (from[1] - from[0]);
    return (/** @type {number} */ value) => to[0] + (value - from[0]) * slope;
}
