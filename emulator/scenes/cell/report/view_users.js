// Every user's rate and SINR at the end of a run on shared air, beside a baseline's.

import { distributionChart, percentile } from "../../../../workbench/report/page/distribution.js";
import { html, note, section } from "../../../../workbench/report/page/dom.js";
import { NO_VALUE, bitRate, decibels, prefixed } from "../../../../workbench/report/page/format.js";
import { table } from "../../../../workbench/report/page/table.js";

/**
 * @typedef {import("./view_air.js").Ending} Ending
 * @typedef {{name: string, score_bps: number, rates_bps: number[], sinrs_db: number[]}} Spread
 */

/**
 * Of the users in reach, ascending. One with no link has a rate of 0 and the lowest SINR.
 * @param {string} name @param {Ending["plan"]} plan @param {Ending["users"]} users
 * @returns {Spread}
 */
function spreadOf(name, { links, score_bps }, users) {
    const own = users.filter(user => user.isReachable).map(user => links.get(user.id));
    return {
        name,
        score_bps,
        rates_bps: own.map(link => link ? link.rate_bps : 0).sort((a, b) => a - b),
        sinrs_db: own.map(link => link ? link.sinr_db : -Infinity).sort((a, b) => a - b || 0),
    };
}

/** @param {Spread[]} spreads */
function spreadTable(spreads) {
    /** @param {string} title @param {(spread: Spread) => string} cell */
    const column = (title, cell) => ({ title, number: true, cell });
    /** @param {number} share @returns {(spread: Spread) => string} */
    const rate = share => spread => bitRate(percentile(spread.rates_bps, share));
    /** @param {number} share @returns {(spread: Spread) => string} */
    const sinr = share => spread => {
        const sinr_db = percentile(spread.sinrs_db, share);
        return isFinite(sinr_db) ? decibels(sinr_db) : NO_VALUE;
    };
    return table(spreads, [
        { title: "Plan", cell: spread => spread.name },
        column("Score", spread => bitRate(spread.score_bps)),
        column("Throughput", spread => bitRate(spread.rates_bps.reduce((a, b) => a + b))),
        column("Lowest rate", rate(0)),
        column("5th percentile", rate(0.05)),
        column("Median", rate(0.5)),
        column("SINR, 5th percentile", sinr(0.05)),
        column("SINR, median", sinr(0.5)),
    ]);
}

/** @param {Ending["plan"]} plan @param {string} user */
function rateIn({ links }, user) {
    const link = links.get(user);
    return link ? link.rate_bps : 0;
}

/** @param {Ending} ending */
function userTable({ world, plan, baseline, baselineName, users }) {
    const rows = users.map(user => ({ ...user, link: plan.links.get(user.id) }));
    /** @param {typeof rows[0]} row */
    const order = row => row.isReachable ? rateIn(plan, row.id) : Number.MAX_VALUE;
    /** @param {string} title @param {(link: NonNullable<typeof rows[0]["link"]>) => string} of */
    const column = (title, of) => ({
        title,
        number: true,
        cell: (/** @type {typeof rows[0]} */ { link }) => link ? of(link) : NO_VALUE,
    });
    /** @param {typeof rows[0]} row */
    const demand = row => row.demand_bps ? bitRate(row.demand_bps) : NO_VALUE;
    return table(rows.sort((a, b) => order(a) - order(b)), [
        { title: "User", cell: row => row.id },
        {
            title: "Station",
            cell: ({ link, isReachable }) =>
                link ? world.nodes[link.station].id : isReachable ? "Not served" : "Out of reach",
        },
        column("Channel", link => `${link.channel}`),
        column("Signal", link => decibels(link.signal_dbm, "dBm")),
        column("SINR", link => decibels(link.sinr_db)),
        column("Rate", link => bitRate(link.rate_bps)),
        ...users.some(user => user.demand_bps)
            ? [{ title: "Demand", number: true, cell: demand }] : [],
        {
            title: `Rate under ${baselineName}`,
            number: true,
            cell: row => bitRate(rateIn(baseline, row.id)),
        },
    ]);
}

/** @param {import("./view_moments.js").Air["baseline"]} baseline */
function baselineNote({ name, draws }) {
    const rule = name === "least-used"
        ? "stations start in a random order, and each takes the channel on which it hears fewest " +
            `others${draws > 1 ? ` (the median of ${draws} orders)` : ""}`
        : "every station uses every channel that it has users for";
    return note(`The baseline, ${name}, was not run: it is computed on the true gains of the ` +
        `world at the end. In it ${rule}, at the most power that the primary users' limits allow.`);
}

/**
 * @param {string} algorithm @param {import("./view_moments.js").Air["baseline"]} baseline
 * @param {Ending} ending with some user in reach
 */
export function usersSection(algorithm, baseline, ending) {
    const spreads = [
        spreadOf(`This run (${algorithm})`, ending.plan, ending.users),
        spreadOf(`Baseline (${baseline.name})`, ending.baseline, ending.users),
    ];
    return section("users", "Users at the end",
        html("div", { class: "columns" },
            distributionChart({
                title: "Share of the users in reach with at most this rate",
                series: spreads.map(({ name, rates_bps }) => ({ name, values: rates_bps })),
                isLogarithmic: true,
                format: rate_bps => prefixed(rate_bps, "bit/s"),
            }),
            distributionChart({
                title: "Share with at most this SINR",
                series: spreads.map(({ name, sinrs_db }) => ({ name, values: sinrs_db })),
                isLogarithmic: false,
                format: sinr_db => decibels(sinr_db).replace(".0", ""),
            })),
        spreadTable(spreads),
        baselineNote(baseline),
        ...baseline.name !== "least-used" ? [] : [note("Radios that take turns do not interfere, " +
            "so a plan with much contention can have a high SINR and low rates.")],
        html("h3", {}, "Each user, from the slowest"),
        userTable(ending));
}
