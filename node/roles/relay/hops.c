#include "node/roles/relay/hops.h"

#include <string.h>

static struct cw_hop_peer *find_peer(const struct cw_hops *hops, uint64_t key)
{
    for (size_t i = 0; i < hops->peers.count; i++)
        if (hops->peers.items[i].key == key)
            return &hops->peers.items[i];
    return NULL;
}

static void hear_installed(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct cw_hops *hops = context;
    struct cw_hop_peer *peer = find_peer(hops, from->key);
    CW_SCOPED_ARENA(arena);
    const Cw__Relay__Installed *note =
        cw_wire_decode(&arena, &cw__relay__installed__descriptor, data);
    if (peer && note && note->sender_incarnation == from->version.incarnation &&
        note->addressee_incarnation == hops->mesh->tli.self->version.incarnation) {
        struct cw_routes_version version = cw_routes_version_decode(note->version);
        if (note->sender_incarnation != peer->said_as ||
            cw_routes_are_newer(version, peer->installed))
            peer->installed = version;
        peer->said_as = note->sender_incarnation;
        peer->said_to = note->addressee_incarnation;
        peer->told_to = note->wants_one ? 0 : peer->told_to;
        hops->revision = 0;
    }
}

/* Keeps the peers in the order of the node's own edges. */
static void match_peers(struct cw_hops *hops)
{
    const struct cw_entry *self = hops->mesh->tli.self;
    bool is_same = hops->peers.count == self->edges.count;
    for (size_t i = 0; is_same && i < self->edges.count; i++)
        is_same = hops->peers.items[i].key == self->edges.items[i].to->key;
    if (is_same)
        return;
    struct cw_hops old = *hops;
    hops->peers.items = cw_alloc(self->edges.count, sizeof *hops->peers.items);
    hops->peers.count = self->edges.count;
    for (size_t i = 0; i < self->edges.count; i++) {
        const struct cw_hop_peer *known = find_peer(&old, self->edges.items[i].to->key);
        hops->peers.items[i] =
            known ? *known : (struct cw_hop_peer){.key = self->edges.items[i].to->key};
    }
    free(old.peers.items);
}

void cw_routes_pass_on(struct cw_mesh *mesh, const Cw__Relay__Routes *routes, size_t first)
{
    Cw__Relay__Routes part = CW__RELAY__ROUTES__INIT;
    part.version = routes->version;
    for (size_t at = first; at < routes->n_routes; at += part.n_routes) {
        const struct cw_entry *to = cw_tli_find(&mesh->tli, routes->routes[at]->key);
        part.routes = &routes->routes[at];
        part.n_routes = 1 + CW_MIN(routes->routes[at]->followers, routes->n_routes - at - 1);
        if (to)
            cw_mesh_send(mesh, to, CW_TOPIC_ROUTES, &part.base);
    }
}

static void take_offer(struct cw_hops *hops, const Cw__Relay__Routes *routes)
{
    const Cw__Relay__Routes__Route *own = routes->routes[0];
    struct cw_hop_set *offered = &hops->offered;
    *offered = (struct cw_hop_set){.version = cw_routes_version_decode(routes->version)};
    offered->count = CW_MIN(CW_MIN(own->n_hops, own->n_percents), CW_MAX_NEXT_HOPS);
    for (size_t i = 0; i < offered->count; i++) {
        offered->keys[i] = own->hops[i];
        offered->percents[i] = CW_MIN(own->percents[i], 100);
    }
    offered->slots = cw_slots_decode(own->slots, offered->count);
    match_peers(hops);
    for (size_t i = 0; i < hops->peers.count; i++) {
        struct cw_hop_peer *peer = &hops->peers.items[i];
        peer->is_upstream = false;
        for (size_t k = 0; k < own->n_upstream; k++)
            peer->is_upstream |= own->upstream[k] == peer->key;
    }
    hops->revision = 0;
}

static void hear_routes(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct cw_hops *hops = context;
    CW_SCOPED_ARENA(arena);
    const Cw__Relay__Routes *routes = cw_wire_decode(&arena, &cw__relay__routes__descriptor, data);
    if (routes && routes->n_routes > 0 && routes->routes[0]->key == hops->mesh->tli.self->key &&
        cw_routes_are_newer(cw_routes_version_decode(routes->version), hops->offered.version)) {
        take_offer(hops, routes);
        cw_routes_pass_on(hops->mesh, routes, 1);
    }
    (void)from;
}

void cw_hops_init(struct cw_hops *hops, struct cw_mesh *mesh)
{
    *hops = (struct cw_hops){.mesh = mesh};
    cw_mesh_listen(mesh, (struct cw_listener){CW_TOPIC_INSTALLED, hear_installed, hops});
    cw_mesh_listen(mesh, (struct cw_listener){CW_TOPIC_ROUTES, hear_routes, hops});
}

void cw_hops_free(struct cw_hops *hops)
{
    free(hops->peers.items);
}

/* Whether what a neighbour last said is about the present lives of both. */
static bool has_spoken(const struct cw_hops *hops, size_t position)
{
    const struct cw_entry *self = hops->mesh->tli.self;
    const struct cw_hop_peer *peer = &hops->peers.items[position];
    return peer->said_to == self->version.incarnation &&
           peer->said_as == self->edges.items[position].to->version.incarnation;
}

static bool is_relay(const struct cw_entry *entry)
{
    return cw_entry_section(entry, CW_SECTION_STATION)->stamp != 0;
}

static bool is_introduced(const struct cw_hops *hops)
{
    const struct cw_edge *edges = hops->mesh->tli.self->edges.items;
    for (size_t i = 0; i < hops->peers.count; i++)
        if (edges[i].state != CW_LINK_DOWN &&
            (is_relay(edges[i].to) || !cw_entry_has_record(edges[i].to)) && !has_spoken(hops, i))
            return false;
    return true;
}

enum readiness {
    UNREACHABLE,
    BEHIND,
    READY,
};

static enum readiness readiness_of(const struct cw_hops *hops, const struct cw_hop_set *set,
                                   size_t hop)
{
    const struct cw_hop_peer *peer = find_peer(hops, set->keys[hop]);
    size_t position = peer ? (size_t)(peer - hops->peers.items) : 0;
    const struct cw_edge *edge = peer ? &hops->mesh->tli.self->edges.items[position] : NULL;
    if (!edge || edge->state != CW_LINK_UP || edge->to->has_left)
        return UNREACHABLE;
    return has_spoken(hops, position) && !cw_routes_are_newer(set->version, peer->installed)
               ? READY
               : BEHIND;
}

/* It waits for all of the new hops that it can reach, unless it has nothing to use meanwhile. */
static bool can_install(const struct cw_hops *hops)
{
    size_t counts[READY + 1] = {0};
    for (size_t i = 0; i < hops->offered.count; i++)
        counts[readiness_of(hops, &hops->offered, i)]++;
    if (!cw_routes_are_newer(hops->offered.version, hops->installed.version))
        return false;
    return hops->offered.count == 0 ||
           (counts[READY] > 0 && (counts[BEHIND] == 0 || hops->in_use.count == 0));
}

static bool awaits_word(const struct cw_hops *hops, size_t position)
{
    bool is_behind = false;
    for (size_t i = 0; i < hops->offered.count; i++)
        is_behind |= hops->offered.keys[i] == hops->peers.items[position].key &&
                     readiness_of(hops, &hops->offered, i) == BEHIND;
    return is_behind || !has_spoken(hops, position);
}

/* Notes are lost with a link, so a word that is long in coming is asked for. */
static void tell(struct cw_hops *hops, bool has_installed, cw_time now)
{
    const struct cw_entry *self = hops->mesh->tli.self;
    Cw__Relay__Version version = cw_routes_version_encode(hops->installed.version);
    Cw__Relay__Installed note = CW__RELAY__INSTALLED__INIT;
    note.version = &version;
    note.sender_incarnation = self->version.incarnation;
    hops->deadline = CW_NEVER;
    for (uint32_t i = 0; i < hops->peers.count; i++) {
        struct cw_hop_peer *peer = &hops->peers.items[i];
        struct cw_edge edge = self->edges.items[i];
        if (edge.state == CW_LINK_DOWN || !is_relay(edge.to))
            continue;
        bool is_awaited = awaits_word(hops, i);
        note.addressee_incarnation = edge.to->version.incarnation;
        note.wants_one = is_awaited && peer->ask_at != 0 && now >= peer->ask_at;
        if (!is_awaited || peer->ask_at == 0 || note.wants_one)
            peer->ask_at = is_awaited ? now + hops->mesh->pace.heartbeat / 2 : 0;
        if (is_awaited)
            cw_time_lower(&hops->deadline, peer->ask_at);
        if (note.wants_one || (has_installed && peer->is_upstream) ||
            peer->told_to != note.addressee_incarnation ||
            peer->told_as != note.sender_incarnation) {
            peer->told_to = note.addressee_incarnation;
            peer->told_as = note.sender_incarnation;
            cw_mesh_send_via(hops->mesh, i, edge.to, CW_TOPIC_INSTALLED, &note.base);
        }
    }
}

/* The installed hops that are ready; failing those, the first backup that is. The slots of a hop
 * that is left out go to the first that remains. */
static struct cw_hop_set usable_hops(const struct cw_hops *hops)
{
    const struct cw_hop_set *installed = &hops->installed;
    struct cw_hop_set usable = {0};
    uint32_t position_of[CW_MAX_NEXT_HOPS] = {0};
    for (int takes_backup = 0; takes_backup <= 1; takes_backup++) {
        for (size_t i = 0; i < installed->count && !(takes_backup && usable.count > 0); i++) {
            if ((takes_backup || installed->percents[i] > 0) &&
                readiness_of(hops, installed, i) == READY) {
                position_of[i] = (uint32_t)usable.count;
                usable.keys[usable.count] = installed->keys[i];
                usable.percents[usable.count++] = installed->percents[i];
            }
        }
    }
    if (usable.count > 0)
        usable.slots = installed->slots;
    for (uint32_t i = 0; i < usable.slots.count; i++)
        usable.slots.runs[i].hop = position_of[usable.slots.runs[i].hop];
    return usable;
}

static void announce(const struct cw_hops *hops, struct cw_actions *actions)
{
    const struct cw_hop_set *set = &hops->in_use;
    CW_SCOPED_ARENA(arena);
    Cw__Relay__Action action = CW__RELAY__ACTION__INIT;
    Cw__Relay__Action__Route route = CW__RELAY__ACTION__ROUTE__INIT;
    Cw__Relay__Action__Route__Hop each[CW_MAX_NEXT_HOPS], *list[CW_MAX_NEXT_HOPS];
    uint32_t total = 0;
    for (size_t i = 0; i < set->count; i++)
        total += set->percents[i];
    for (size_t i = 0; i < set->count; i++) {
        cw__relay__action__route__hop__init(list[i] = &each[i]);
        each[i].node = cw_tli_find(&hops->mesh->tli, set->keys[i])->id;
        each[i].share = total ? (float)set->percents[i] / (float)total : 1;
    }
    route.version = hops->installed.version.number;
    route.n_hops = set->count;
    route.hops = list;
    route.is_backup = set->count > 0 && total == 0;
    route.slots = cw_slots_encode(&set->slots, &arena);
    action.route = &route;
    cw_actions_add(actions, CW_ROLE_RELAY, &action.base);
}

cw_time cw_hops_update(struct cw_hops *hops, cw_time now, struct cw_actions *actions)
{
    if (hops->revision == hops->mesh->revision && now < hops->deadline)
        return hops->deadline;
    hops->revision = hops->mesh->revision;
    match_peers(hops);
    hops->is_introduced = hops->is_introduced || is_introduced(hops);
    bool has_installed = hops->is_introduced && can_install(hops);
    if (has_installed)
        hops->installed = hops->offered;
    struct cw_hop_set usable =
        cw_mesh_must_be_silent(hops->mesh) ? (struct cw_hop_set){0} : usable_hops(hops);
    if (memcmp(&usable, &hops->in_use, sizeof usable) != 0) {
        hops->in_use = usable;
        announce(hops, actions);
    }
    tell(hops, has_installed, now);
    return hops->deadline;
}
