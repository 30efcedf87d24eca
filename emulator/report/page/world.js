// What stands where, and in what state, at one moment of a run.

/**
 * @typedef {import("./run.js").Site} Site
 * @typedef {import("./run.js").CellLink} CellLink
 * @typedef {"node" | "user" | "primary_station" | "primary_user"} Kind
 * @typedef {"running" | "paused" | "killed" | "left"} State
 * @typedef {Site & {kind: Kind, state: State, links: RadioLink[], relayed?: boolean}} Place
 * @typedef {CellLink & {from: Place, to: Place}} RadioLink
 * @typedef {Record<Kind, Map<string, Place>>} Places
 * @typedef {{places: Places, radio: RadioLink[], control: {from: Place, to: Place}[]}} World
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
function newPlace(kind, site) {
    return { ...site, kind, state: "running", links: [] };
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

/**
 * @param {import("./run.js").Scenario} scenario
 * @param {number} time_s
 * @param {CellLink[]} links those on air at that time
 * @returns {World}
 */
export function worldAt(scenario, time_s, links) {
    const places = {
        node: placesById("node", scenario.nodes),
        user: placesById("user", scenario.users),
        primary_station: placesById("primary_station", scenario.primary_stations),
        primary_user: placesById("primary_user", scenario.primary_users),
    };
    const past = (scenario.events || []).filter(event => event.at_s <= time_s);
    for (const event of past.sort((a, b) => a.at_s - b.at_s))
        for (const [key, value] of Object.entries(event)) applyEvent(places, key, value);

    /** @type {World} */
    const world = { places, radio: [], control: [] };
    for (const link of links) {
        const from = places.node.get(link.station), to = places.user.get(link.user);
        if (!from || !to) continue;
        const joined = { ...link, from, to };
        for (const list of [world.radio, from.links, to.links]) list.push(joined);
    }
    for (const link of scenario.links || []) {
        const from = places.node.get(link.a), to = places.node.get(link.b);
        if (from && to) world.control.push({ from, to });
    }
    return world;
}

/**
 * Nodes come first.
 * @param {World} world
 */
export function allPlaces(world) {
    return Object.values(world.places).flatMap(places => [...places.values()]);
}
