// Numbers as people read them, alike in every locale.

export const NO_VALUE = "—";

/** @param {number} value */
export function rounded(value, digits = 3) {
    return value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}

/**
 * Whole if large, as a mean of counts need not be.
 * @param {number} value
 */
export function count(value) {
    return Math.abs(value) < 100 ? rounded(value) : Math.round(value).toLocaleString("en-US");
}

/** @param {number} value @param {string} noun */
export function counted(value, noun) {
    return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/**
 * With an SI prefix from kilo up.
 * @param {number} value @param {string} unit
 */
export function prefixed(value, unit, digits = 3) {
    const prefixes = ["", "k", "M", "G", "T"];
    let power = 0;
    value = Number(value.toPrecision(digits));
    for (; Math.abs(value) >= 1000 && power < prefixes.length - 1; power++) value /= 1000;
    return `${rounded(value, digits)} ${prefixes[power]}${unit}`.trim();
}

/** @param {number} rate_bps */
export function bitRate(rate_bps) {
    return prefixed(rate_bps, "bit/s", 4);
}

/** @param {number} level */
export function decibels(level, unit = "dB") {
    return `${level.toFixed(1).replace("-", "−")} ${unit}`;
}

/** @param {number} size */
export function bytes(size) {
    return prefixed(size, "B");
}

/**
 * A length of time.
 * @param {number} time_s
 */
export function duration(time_s) {
    return time_s > 0 && time_s < 0.9995 ? `${rounded(time_s * 1000)} ms` : `${count(time_s)} s`;
}

/**
 * A moment of the run, to the millisecond.
 * @param {number} time_s
 */
export function moment(time_s) {
    return `${time_s.toLocaleString("en-US", { maximumFractionDigits: 3 })} s`;
}

/**
 * Never rounds up to all.
 * @param {number} part @param {number} whole
 */
export function percent(part, whole) {
    if (!whole) return NO_VALUE;
    return `${Math.min(100 * part / whole, part < whole ? 99.9 : Infinity).toFixed(1)}%`;
}

/** @param {number} total @param {number} divisor @param {(value: number) => string} format */
export function quotient(total, divisor, format) {
    return divisor > 0 ? format(total / divisor) : NO_VALUE;
}

/**
 * A key of a file, as words.
 * @param {string} key
 */
export function words(key) {
    return key.replace(/_/g, " ");
}
