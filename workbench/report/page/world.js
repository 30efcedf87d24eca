// What stands where, and in what state, at one moment of a run.

import { inGroups, trackAt } from "./history.js";

/**
 * @typedef {import("./run.js").Site} Site
 * @typedef {"node" | "user" | "primary_station" | "primary_user"} Kind
 * @typedef {"running" | "paused" | "killed" | "left"} State
 *
 * @typedef {object} Condition
 * @property {Kind} kind
 * @property {State} state
 * @property {RadioLink[]} links
 * @property {number} [group] of a node's partition
 * @property {boolean} [isCutOff] none of a node's control links carries both ways
 * @property {string} [glyph] a role's own symbol for it
 * @property {string} [shade] a CSS colour that stands for a value, in place of its symbol
 * @property {{channel: number, power_level: number}[]} [radios] on shared air, if it has any
 * @property {string[]} [notes] a role's lines for its tooltip
 *
 * @typedef {Site & Condition} Place
 * @typedef {import("./run.js").CellLink & {from: Place, to: Place}} RadioLink
 * @typedef {{from: Place, to: Place, forth: boolean, back: boolean}} ControlLink and whether
 *     faults let it carry each way
 * @typedef {Record<Kind, Map<string, Place>>} Places
 *
 * @typedef {object} World
 * @property {number} time_s
 * @property {Places} places
 * @property {Place[]} nodes in the scenario's order
 * @property {RadioLink[]} radio
 * @property {ControlLink[]} control
 *
 * @typedef {Map<string, Set<string>>} Cuts the nodes that each cannot send to
 */

/**
 * What an event makes of a node.
 * @param {State} state @param {string} event
 * @returns {State}
 */
function stateAfter(state, event) {
    switch (event) {
    case "kill": return "killed";
    case "leave": return "left";
    case "restart": return "running";
    case "pause": return state === "running" ? "paused" : state;
    case "resume": return state === "paused" ? "running" : state;
    default: return state;
    }
}

/** @param {Kind} kind @param {Site} site @returns {Place} */
export function newPlace(kind, { id, x_m, y_m, roles, channel, power_w, antenna }) {
    return { id, x_m, y_m, roles, channel, power_w, antenna, kind, state: "running", links: [] };
}

/** @param {Kind} kind @param {Site[]} sites */
function placesById(kind, sites = []) {
    return new Map(sites.map(site => [site.id, newPlace(kind, site)]));
}

/** @param {Places} places @param {string} key @param {any} value */
function applyEvent(places, key, value) {
    const node = places.node.get(value);
    if (node) node.state = stateAfter(node.state, key);

    const change = /^(add|move|remove)_(user|primary_user|primary_station)$/.exec(key);
    if (!change) return;
    const kind = /** @type {Kind} */ (change[2]);
    if (change[1] === "remove") places[kind].delete(value);
    else places[kind].set(value.id, newPlace(kind, { ...places[kind].get(value.id), ...value }));
}

/** @param {Places} places @param {Cuts} cuts @param {string} key @param {any} value */
function applyLinkFault(places, cuts, key, value) {
    /** @param {string} from @param {string} to */
    const cut = (from, to) => cuts.set(from, (cuts.get(from) || new Set()).add(to));
    if (key === "heal") cuts.clear();
    if (key === "heal" || key === "partition")
        for (const node of places.node.values()) node.group = undefined;
    if (key === "partition")
        for (const [group, ids] of value.entries())
            for (const id of ids) Object.assign(places.node.get(id) || {}, { group });
    if (key === "cut" || key === "one_way") {
        cut(value[0], value[1]);
        cut(value[1], value[0]);
    }
    if (key === "one_way") (cuts.get(value[0]) || new Set()).delete(value[1]);
}

/** @param {import("./run.js").Scenario} scenario @param {Places} places @param {Cuts} cuts */
function controlLinks({ links = [] }, places, cuts) {
    /** @param {Place} from @param {Place} to */
    function carries(from, to) {
        const lost = cuts.get(from.id);
        return from.group === to.group && !(lost && lost.has(to.id));
    }
    /** @type {ControlLink[]} */
    const control = [];
    for (const { a, b } of links) {
        const from = places.node.get(a), to = places.node.get(b);
        if (!from || !to) continue;
        const forth = carries(from, to), back = carries(to, from);
        control.push({ from, to, forth, back });
        for (const end of [from, to]) end.isCutOff = end.isCutOff !== false && !(forth && back);
    }
    return control;
}

/** @param {import("./run.js").Run} run @param {World} world */
function putOnAir({ history }, world) {
    for (const { node, numbers } of trackAt(history.links, world.time_s)) {
        const from = world.nodes[node];
        // A thinned history may tell of a death late.
        if (from.state === "killed") continue;
        for (const [user, channel, power_level, rate_bps] of inGroups(numbers, 4)) {
            const to = world.places.user.get(history.users[user]);
            if (!to) continue;
            const link =
                { station: from.id, user: to.id, channel, power_level, rate_bps, from, to };
            for (const list of [world.radio, from.links, to.links]) list.push(link);
        }
    }
}

/** @param {import("./run.js").Run} run @param {number} time_s @returns {World} */
export function worldAt(run, time_s) {
    const { scenario } = run;
    const places = {
        node: placesById("node", scenario.nodes),
        user: placesById("user", scenario.users),
        primary_station: placesById("primary_station", scenario.primary_stations),
        primary_user: placesById("primary_user", scenario.primary_users),
    };
    /** @type {Cuts} */
    const cuts = new Map();
    for (const event of scenario.events || []) {
        if (event.at_s > time_s) break;
        for (const [key, value] of Object.entries(event)) {
            applyEvent(places, key, value);
            applyLinkFault(places, cuts, key, value);
        }
    }
    const control = controlLinks(scenario, places, cuts);
    /** @type {World} */
    const world = { time_s, places, nodes: [...places.node.values()], radio: [], control };
    putOnAir(run, world);
    return world;
}

/**
 * Every site that is ever on the map, at each place that it takes.
 * @param {import("./run.js").Scenario} scenario
 * @returns {Site[]}
 */
export function everySite({ nodes, users, primary_stations, primary_users, events = [] }) {
    const later = events.flatMap(Object.values).filter(value => value.x_m !== undefined);
    return [nodes, users, primary_stations, primary_users, later].flatMap(sites => sites || []);
}

/**
 * Nodes come first.
 * @param {World} world
 */
export function allPlaces(world) {
    return Object.values(world.places).flatMap(places => [...places.values()]);
}
