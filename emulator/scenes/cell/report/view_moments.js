// The moments of a run on shared air, from shared/report.c, and how one is put on the map.

import { bitRate, decibels } from "../../../../workbench/report/page/format.js";
import { inGroups } from "../../../../workbench/report/page/history.js";

/**
 * @typedef {object} Moment Users and primaries are positions in `ids`, and stations in the
 *     scenario's nodes. Decibels are in tenths
 * @property {number} time_s
 * @property {number} score_bps
 * @property {number[]} links a user, station, channel, rate, SINR and signal in dBm for each
 * @property {number[]} radios a station, channel, level and power in dBm for each
 * @property {number[]} margins a primary user, the dBm that it gets and its margin, if it gets any
 *
 * @typedef {object} Air
 * @property {string[]} ids
 * @property {Moment[]} moments in order; at least one
 * @property {boolean} is_thinned
 * @property {boolean} omits_faint before the last moment, faint stations are not summed
 * @property {number[]} users each at the end, whether it is reachable, and its demand or 0
 * @property {{name: string, draws: number, moment: Moment}} baseline
 * @property {import("./view_coverage.js").Coverage | null} coverage
 *
 * @typedef {ReturnType<typeof readMoment>} Plan
 */

/** @param {Air} air @param {Moment} moment */
export function readMoment({ ids }, { score_bps, links, radios, margins }) {
    /** @type {Map<number, {channel: number, power_level: number, power_dbm: number}[]>} */
    const byStation = new Map();
    for (const [station, channel, power_level, power] of inGroups(radios, 4))
        byStation.set(station,
            [...byStation.get(station) || [], { channel, power_level, power_dbm: power / 10 }]);
    return {
        score_bps,
        radios: byStation,
        links: new Map(inGroups(links, 6).map(([user, station, channel, rate_bps, sinr, signal]) =>
            [ids[user],
                { station, channel, rate_bps, sinr_db: sinr / 10, signal_dbm: signal / 10 }])),
        margins: new Map(inGroups(margins, 3).map(([user, sum, margin]) =>
            [ids[user], { sum_dbm: sum / 10, margin_db: margin / 10 }])),
    };
}

/** @param {Air} air @param {number} time_s @returns {Moment} */
export function momentAt({ moments }, time_s) {
    const next = moments.findIndex(moment => moment.time_s > time_s + 5e-7);
    return moments[(next < 0 ? moments.length : next) - 1] ||
        { time_s, score_bps: 0, links: [], radios: [], margins: [] };
}

/** @param {{channel: number, power_dbm: number}} radio */
export function describeRadio({ channel, power_dbm }) {
    return `${channel} at ${decibels(power_dbm, "dBm")}`;
}

/**
 * Gives the world's places their radios, links and margins.
 * @param {Plan} plan @param {import("../../../../workbench/report/page/world.js").World} world
 */
export function putPlanOnAir({ radios, links, margins }, world) {
    for (const [station, own] of radios) {
        // A thinned history may tell of a death late.
        if (["killed", "left"].includes(world.nodes[station].state)) continue;
        const notes = [`On channel ${own.map(describeRadio).join(", ")}`];
        Object.assign(world.nodes[station], { radios: own, notes });
    }
    for (const [user, { station, channel, rate_bps, sinr_db, signal_dbm }] of links) {
        const from = world.nodes[station], to = world.places.user.get(user);
        const radio = (from.radios || []).find(each => each.channel === channel);
        if (!to || !radio) continue;
        const { power_level } = radio;
        const link = { station: from.id, user, channel, power_level, rate_bps, from, to };
        for (const list of [world.radio, from.links, to.links]) list.push(link);
        to.notes = [`Rate ${bitRate(rate_bps)}`,
            `SINR ${decibels(sinr_db)}, signal ${decibels(signal_dbm, "dBm")}`];
    }
    for (const place of world.places.primary_user.values()) {
        const margin = margins.get(place.id);
        place.notes = !margin ? [] : [`Margin ${decibels(margin.margin_db)}`,
            `Gets ${decibels(margin.sum_dbm, "dBm")} from all radios together`];
    }
}
