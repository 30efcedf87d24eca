#include "node/daemon/discovery/resolver.h"

#include "node/daemon/discovery/lookup.h"
#include "node/host/clock.h"

#define TENDING_INTERVAL CW_SECOND
#define GATHERING (50 * CW_MILLISECOND) /* for the beacons from a peer's other addresses */

struct cw_peer_search {
    cw_time again_at, patience; /* of looking up its name */
    bool is_under_way, is_complained_of;
    struct cw_discovered discovered;
};

static bool has_name(const struct cw_peer_config *peer)
{
    return *peer->address && !cw_address_is_numeric(peer->address);
}

static bool is_in_touch(const struct cw_resolver *resolver, size_t peer)
{
    const struct cw_agent *agent = resolver->runner->agent;
    return agent && cw_agent_mesh(agent)->tli.self->edges.items[peer].state == CW_LINK_UP;
}

static size_t find_peer(const struct cw_config *config, const char *id)
{
    size_t peer = 0;
    while (peer < config->peers.count && strcmp(config->peers.items[peer].id, id) != 0)
        peer++;
    return peer;
}

const char *cw_resolver_address(const struct cw_resolver *resolver, size_t peer)
{
    return (resolver->numeric ? resolver->numeric : resolver->config)->peers.items[peer].address;
}

/* Only the list of peers is its own. */
static struct cw_config *copy_of(const struct cw_config *config)
{
    struct cw_config *copy = cw_clone(config, 1, sizeof *config);
    copy->peers.items =
        cw_clone(config->peers.items, config->peers.count, sizeof *copy->peers.items);
    return copy;
}

static void free_copy(struct cw_config *copy)
{
    if (copy)
        free(copy->peers.items);
    free(copy);
}

/* An address that works is never replaced, so a false beacon or answer breaks no link. */
static void try_address(struct cw_resolver *resolver, size_t peer, const char *address,
                        bool is_news)
{
    const char *present = cw_resolver_address(resolver, peer);
    if (strcmp(present, address) == 0 || (*present && is_in_touch(resolver, peer)))
        return;
    struct cw_peer_config *entry = &resolver->numeric->peers.items[peer];
    snprintf(entry->address, sizeof entry->address, "%s", address);
    if (is_news)
        cw_log_info(resolver->runner->log, "%s is at %s", entry->id, address);
    cw_transport_redial(resolver->transport, (uint32_t)peer);
}

/* Where a peer's beacons may supply its address. */
static struct cw_discovered *discovered(const struct cw_resolver *resolver, size_t peer)
{
    return *resolver->config->peers.items[peer].address ? NULL
                                                        : &resolver->searches[peer].discovered;
}

static void hear_beacon(void *context, const struct cw_sighting *sighting)
{
    struct cw_resolver *resolver = context;
    struct cw_discovery *discovery = &resolver->discovery;
    size_t peer = find_peer(resolver->config, sighting->id);
    bool is_listed = peer < resolver->config->peers.count;
    cw_time now = cw_clock_now();
    if (strcmp(sighting->id, resolver->config->node.id) != 0)
        cw_discovery_note(discovery, sighting, is_listed);
    if (!is_listed || is_in_touch(resolver, peer))
        return;
    if (discovered(resolver, peer) &&
        cw_discovery_hear(discovery, discovered(resolver, peer), sighting,
                          cw_resolver_address(resolver, peer), now)) {
        cw_time_lower(&resolver->tend_at, now + GATHERING);
        cw_loop_wake_by(resolver->runner->loop, resolver->tend_at);
    }
    if (resolver->runner->agent && sighting->interface == discovery->beacon.interface.index)
        cw_runner_step(resolver->runner,
                       (struct cw_input){.kind = CW_INPUT_HEARD, .peer = (uint32_t)peer});
}

static void follow_beacons(struct cw_resolver *resolver, cw_time now)
{
    const struct cw_config *config = resolver->config;
    struct cw_discovery *discovery = &resolver->discovery;
    bool is_searching = false;
    for (size_t peer = 0; peer < config->peers.count; peer++)
        is_searching |= !is_in_touch(resolver, peer);
    if (!resolver->listener.any.sa_family)
        cw_endpoint_parse(cw_transport_address(resolver->transport), &resolver->listener);
    if (now >= resolver->announce_at) {
        resolver->announce_at = now + TENDING_INTERVAL;
        cw_beacon_tend(&discovery->beacon, config, &resolver->listener, is_searching, now);
    }
    cw_time_lower(&resolver->tend_at, resolver->announce_at);
    for (size_t peer = 0; peer < config->peers.count; peer++) {
        struct cw_discovered *found = discovered(resolver, peer);
        if (!found)
            continue;
        const struct cw_candidate_address *next =
            cw_discovery_tend(discovery, found, config, peer, is_in_touch(resolver, peer), now);
        if (next) {
            char address[CW_ADDRESS_SIZE];
            cw_endpoint_format(&next->address, address);
            try_address(resolver, peer, address, next->turn == CW_FIRST_TURN);
        }
    }
}

static void take_answer(void *context, struct cw_job *job)
{
    struct cw_resolver *resolver = context;
    const struct cw_lookup *lookup = (const struct cw_lookup *)job;
    size_t peer = find_peer(resolver->config, lookup->id);
    if (peer < resolver->config->peers.count &&
        strcmp(resolver->config->peers.items[peer].address, lookup->name) == 0) {
        struct cw_peer_search *search = &resolver->searches[peer];
        search->is_under_way = false;
        search->patience = CW_MIN(CW_MAX(2 * search->patience, CW_FIRST_TURN), CW_LONGEST_TURN);
        search->again_at = cw_clock_now() + search->patience;
        if (!lookup->failure)
            try_address(resolver, peer, lookup->address, true);
        else if (!search->is_complained_of)
            cw_log_warning(resolver->runner->log, "cannot look up %s for %s: %s; trying on",
                           lookup->name, lookup->id, lookup->failure);
        search->is_complained_of = lookup->failure != NULL;
    }
    job->release(job);
    resolver->tend_at = 0;
    cw_loop_wake_by(resolver->runner->loop, 0);
}

/* The peer whose name has waited longest to be looked up; the count of peers for none. */
static size_t next_to_look_up(struct cw_resolver *resolver, cw_time now)
{
    size_t count = resolver->config->peers.count, next = count;
    for (size_t peer = 0; peer < count; peer++) {
        struct cw_peer_search *search = &resolver->searches[peer];
        if (is_in_touch(resolver, peer))
            search->patience = 0;
        else if (!search->is_under_way && search->again_at <= now &&
                 has_name(&resolver->config->peers.items[peer]) &&
                 (next == count || search->again_at < resolver->searches[next].again_at))
            next = peer;
    }
    return next;
}

static void look_up_names(struct cw_resolver *resolver, cw_time now)
{
    const struct cw_config *config = resolver->config;
    for (size_t i = 0; i < CW_LOOKUPS_AT_ONCE; i++) {
        struct cw_worker *worker = &resolver->workers[i];
        size_t peer = next_to_look_up(resolver, now);
        if (peer == config->peers.count || cw_worker_is_busy(worker))
            continue;
        resolver->searches[peer].is_under_way = true;
        worker->on_done = take_answer;
        worker->context = resolver;
        cw_worker_start(worker, resolver->runner->loop,
                        cw_lookup_new(&config->peers.items[peer],
                                      cw_resolver_address(resolver, peer),
                                      resolver->listen[0] == '['));
    }
}

void cw_resolver_tend(struct cw_resolver *resolver, cw_time now)
{
    if (!resolver->numeric)
        return;
    if (now >= resolver->tend_at) {
        resolver->tend_at = now + TENDING_INTERVAL;
        look_up_names(resolver, now);
        if (*resolver->config->discovery.interface)
            follow_beacons(resolver, now);
    }
    cw_loop_wake_by(resolver->runner->loop, resolver->tend_at);
}

/* Keeps what has been found for the peers whose entries still say the same. */
static struct cw_config *carry_over(struct cw_resolver *resolver, const struct cw_config *config,
                                    struct cw_peer_search *searches)
{
    const struct cw_config *old = resolver->config;
    struct cw_config *numeric = copy_of(config);
    memcpy(numeric->listen, resolver->listen, sizeof numeric->listen);
    for (size_t i = 0; i < config->peers.count; i++) {
        struct cw_peer_config *peer = &numeric->peers.items[i];
        size_t was = old ? find_peer(old, peer->id) : 0;
        if (resolver->searches && old && was < old->peers.count &&
            strcmp(old->peers.items[was].address, peer->address) == 0) {
            memcpy(peer->address, cw_resolver_address(resolver, was), CW_ADDRESS_SIZE);
            searches[i].discovered = resolver->searches[was].discovered;
            resolver->searches[was].discovered = (struct cw_discovered){0};
        } else if (has_name(peer)) {
            peer->address[0] = '\0';
        }
    }
    return numeric;
}

static void free_searches(struct cw_resolver *resolver)
{
    for (size_t i = 0; resolver->searches && i < resolver->config->peers.count; i++)
        cw_candidates_clear(&resolver->searches[i].discovered.candidates);
    free(resolver->searches);
}

bool cw_resolver_configure(struct cw_resolver *resolver, const struct cw_config *config,
                           const struct cw_keypair *keys, struct cw_error *error)
{
    if (!resolver->config && !cw_lookup_listener(config->listen, resolver->listen, error))
        return false;
    bool has_work = *config->discovery.interface || strcmp(config->listen, resolver->listen) != 0;
    for (size_t i = 0; i < config->peers.count; i++)
        has_work |= has_name(&config->peers.items[i]);
    struct cw_peer_search *searches =
        has_work ? cw_alloc(config->peers.count, sizeof *searches) : NULL;
    struct cw_config *numeric = has_work ? carry_over(resolver, config, searches) : NULL;
    free_searches(resolver);
    resolver->searches = searches;
    resolver->config = config;
    struct cw_beacon *beacon = &resolver->discovery.beacon;
    beacon->loop = resolver->runner->loop;
    beacon->log = resolver->runner->log;
    beacon->hear = hear_beacon;
    beacon->context = resolver;
    resolver->tend_at = 0;
    cw_loop_wake_by(resolver->runner->loop, 0);
    bool is_taken =
        cw_transport_configure(resolver->transport, numeric ? numeric : config, keys, error);
    free_copy(resolver->numeric);
    resolver->numeric = numeric;
    return is_taken;
}

void cw_resolver_free(struct cw_resolver *resolver)
{
    cw_beacon_close(&resolver->discovery.beacon);
    for (size_t i = 0; i < CW_LOOKUPS_AT_ONCE; i++)
        cw_worker_close(&resolver->workers[i]);
    free_copy(resolver->numeric);
    free_searches(resolver);
}
