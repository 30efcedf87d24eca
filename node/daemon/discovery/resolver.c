#include "node/daemon/discovery/resolver.h"

#include "node/daemon/discovery/lookup.h"
#include "node/host/clock.h"
#include "protocol/mesh.h"

#define TENDING_INTERVAL CW_SECOND
#define GATHERING (50 * CW_MILLISECOND) /* for the beacons from a peer's other addresses */

struct cw_search {
    cw_time again_at, patience; /* of looking up its name */
    bool is_under_way, is_complained_of;
    struct cw_discovered discovered;
};

static bool has_name(const struct cw_peer_config *peer)
{
    return *peer->address && !cw_address_is_numeric(peer->address);
}

static bool is_in_touch(const struct cw_directory *directory, size_t peer)
{
    const struct cw_agent *agent = directory->driver->agent;
    return agent && cw_agent_mesh(agent)->tli.self->edges.items[peer].state == CW_LINK_UP;
}

static size_t find_peer(const struct cw_config *config, const char *id)
{
    size_t peer = 0;
    while (peer < config->peers.count && strcmp(config->peers.items[peer].id, id) != 0)
        peer++;
    return peer;
}

const char *cw_directory_address(const struct cw_directory *directory, size_t peer)
{
    return (directory->numeric ? directory->numeric : directory->config)->peers.items[peer].address;
}

/* Only the list of peers is its own. */
static struct cw_config *copy_of(const struct cw_config *config)
{
    struct cw_config *copy = cw_clone(config, 1, sizeof *config);
    copy->peers.items =
        cw_clone(config->peers.items, config->peers.count, sizeof *copy->peers.items);
    return copy;
}

static bool hand_over(struct cw_directory *directory, struct cw_config *numeric,
                      struct cw_error *error)
{
    bool is_taken =
        !directory->transport ||
        cw_transport_configure(directory->transport, numeric ? numeric : directory->config,
                               directory->keys, error);
    if (directory->numeric)
        free(directory->numeric->peers.items);
    free(directory->numeric);
    directory->numeric = numeric;
    return is_taken;
}

/* An address that works is never replaced, so a false beacon or answer breaks no link. */
static void try_address(struct cw_directory *directory, size_t peer, const char *address,
                        bool is_news)
{
    const char *present = cw_directory_address(directory, peer);
    if (strcmp(present, address) == 0 || (*present && is_in_touch(directory, peer)))
        return;
    struct cw_config *numeric = copy_of(directory->numeric);
    snprintf(numeric->peers.items[peer].address, CW_ADDRESS_SIZE, "%s", address);
    if (is_news)
        cw_log_info(directory->driver->log, "%s is at %s", numeric->peers.items[peer].id, address);
    struct cw_error error;
    if (!hand_over(directory, numeric, &error))
        cw_log_warning(directory->driver->log, "%s", error.message);
}

/* Where a peer's beacons may supply its address. */
static struct cw_discovered *discovered(const struct cw_directory *directory, size_t peer)
{
    return *directory->config->peers.items[peer].address ? NULL
                                                         : &directory->searches[peer].discovered;
}

static void hear_beacon(void *context, const struct cw_sighting *sighting)
{
    struct cw_directory *directory = context;
    struct cw_discovery *discovery = &directory->discovery;
    size_t peer = find_peer(directory->config, sighting->id);
    bool is_listed = peer < directory->config->peers.count;
    cw_time now = cw_clock_now();
    if (strcmp(sighting->id, directory->config->node.id) != 0)
        cw_discovery_note(discovery, sighting, is_listed);
    if (!is_listed || is_in_touch(directory, peer))
        return;
    if (discovered(directory, peer) &&
        cw_discovery_hear(discovery, discovered(directory, peer), sighting,
                          cw_directory_address(directory, peer), now)) {
        cw_time_lower(&directory->tend_at, now + GATHERING);
        cw_loop_wake_by(directory->driver->loop, directory->tend_at);
    }
    if (directory->driver->agent && sighting->interface == discovery->beacon.interface.index)
        cw_driver_step(directory->driver,
                       (struct cw_input){.kind = CW_INPUT_HEARD, .peer = (uint32_t)peer});
}

static void follow_beacons(struct cw_directory *directory, cw_time now)
{
    const struct cw_config *config = directory->config;
    struct cw_discovery *discovery = &directory->discovery;
    bool is_searching = false;
    for (size_t peer = 0; peer < config->peers.count; peer++)
        is_searching |= !is_in_touch(directory, peer);
    if (!directory->listener.any.sa_family)
        cw_endpoint_parse(cw_transport_address(directory->transport), &directory->listener);
    if (now >= directory->announce_at) {
        directory->announce_at = now + TENDING_INTERVAL;
        cw_beacon_tend(&discovery->beacon, config, &directory->listener, is_searching, now);
    }
    cw_time_lower(&directory->tend_at, directory->announce_at);
    for (size_t peer = 0; peer < config->peers.count; peer++) {
        struct cw_discovered *found = discovered(directory, peer);
        if (!found)
            continue;
        const struct cw_candidate *next =
            cw_discovery_tend(discovery, found, config, peer, is_in_touch(directory, peer), now);
        if (next) {
            char address[CW_ADDRESS_SIZE];
            cw_endpoint_format(&next->address, address);
            try_address(directory, peer, address, next->turn == CW_FIRST_TURN);
        }
    }
}

static void take_answer(void *context, struct cw_job *job)
{
    struct cw_directory *directory = context;
    const struct cw_lookup *lookup = (const struct cw_lookup *)job;
    size_t peer = find_peer(directory->config, lookup->id);
    if (peer < directory->config->peers.count &&
        strcmp(directory->config->peers.items[peer].address, lookup->name) == 0) {
        struct cw_search *search = &directory->searches[peer];
        search->is_under_way = false;
        search->patience = CW_MIN(CW_MAX(2 * search->patience, CW_FIRST_TURN), CW_LONGEST_TURN);
        search->again_at = cw_clock_now() + search->patience;
        if (!lookup->failure)
            try_address(directory, peer, lookup->address, true);
        else if (!search->is_complained_of)
            cw_log_warning(directory->driver->log, "cannot look up %s for %s: %s; trying on",
                           lookup->name, lookup->id, lookup->failure);
        search->is_complained_of = lookup->failure != NULL;
    }
    job->release(job);
    directory->tend_at = 0;
    cw_loop_wake_by(directory->driver->loop, 0);
}

/* The peer whose name has waited longest to be looked up; the count of peers for none. */
static size_t next_to_look_up(struct cw_directory *directory, cw_time now)
{
    size_t count = directory->config->peers.count, next = count;
    for (size_t peer = 0; peer < count; peer++) {
        struct cw_search *search = &directory->searches[peer];
        if (is_in_touch(directory, peer))
            search->patience = 0;
        else if (!search->is_under_way && search->again_at <= now &&
                 has_name(&directory->config->peers.items[peer]) &&
                 (next == count || search->again_at < directory->searches[next].again_at))
            next = peer;
    }
    return next;
}

static void look_up_names(struct cw_directory *directory, cw_time now)
{
    const struct cw_config *config = directory->config;
    for (size_t i = 0; i < CW_LOOKUPS_AT_ONCE; i++) {
        struct cw_worker *worker = &directory->workers[i];
        size_t peer = next_to_look_up(directory, now);
        if (peer == config->peers.count || cw_worker_is_busy(worker))
            continue;
        directory->searches[peer].is_under_way = true;
        worker->on_done = take_answer;
        worker->context = directory;
        cw_worker_start(worker, directory->driver->loop,
                        cw_lookup_new(&config->peers.items[peer],
                                      cw_directory_address(directory, peer),
                                      directory->listen[0] == '['));
    }
}

void cw_directory_tend(struct cw_directory *directory, cw_time now)
{
    if (!directory->numeric)
        return;
    if (now >= directory->tend_at) {
        directory->tend_at = now + TENDING_INTERVAL;
        look_up_names(directory, now);
        if (*directory->config->discovery.interface)
            follow_beacons(directory, now);
    }
    cw_loop_wake_by(directory->driver->loop, directory->tend_at);
}

/* Keeps what has been found for the peers whose entries still say the same. */
static struct cw_config *carry_over(struct cw_directory *directory, const struct cw_config *config,
                                    struct cw_search *searches)
{
    const struct cw_config *old = directory->config;
    struct cw_config *numeric = copy_of(config);
    memcpy(numeric->listen, directory->listen, sizeof numeric->listen);
    for (size_t i = 0; i < config->peers.count; i++) {
        struct cw_peer_config *peer = &numeric->peers.items[i];
        size_t was = old ? find_peer(old, peer->id) : 0;
        if (directory->searches && old && was < old->peers.count &&
            strcmp(old->peers.items[was].address, peer->address) == 0) {
            memcpy(peer->address, cw_directory_address(directory, was), CW_ADDRESS_SIZE);
            searches[i].discovered = directory->searches[was].discovered;
            directory->searches[was].discovered = (struct cw_discovered){0};
        } else if (has_name(peer)) {
            peer->address[0] = '\0';
        }
    }
    return numeric;
}

static void free_searches(struct cw_directory *directory)
{
    for (size_t i = 0; directory->searches && i < directory->config->peers.count; i++)
        cw_candidates_clear(&directory->searches[i].discovered.candidates);
    free(directory->searches);
}

bool cw_directory_configure(struct cw_directory *directory, const struct cw_config *config,
                            const struct cw_keypair *keys, struct cw_error *error)
{
    if (!directory->config && !cw_lookup_listener(config->listen, directory->listen, error))
        return false;
    bool has_work = *config->discovery.interface || strcmp(config->listen, directory->listen) != 0;
    for (size_t i = 0; i < config->peers.count; i++)
        has_work |= has_name(&config->peers.items[i]);
    struct cw_search *searches = has_work ? cw_alloc(config->peers.count, sizeof *searches) : NULL;
    struct cw_config *numeric = has_work ? carry_over(directory, config, searches) : NULL;
    free_searches(directory);
    directory->searches = searches;
    directory->config = config;
    directory->keys = keys;
    struct cw_beacon *beacon = &directory->discovery.beacon;
    beacon->loop = directory->driver->loop;
    beacon->log = directory->driver->log;
    beacon->hear = hear_beacon;
    beacon->context = directory;
    directory->tend_at = 0;
    cw_loop_wake_by(directory->driver->loop, 0);
    return hand_over(directory, numeric, error);
}

void cw_directory_free(struct cw_directory *directory)
{
    cw_beacon_close(&directory->discovery.beacon);
    for (size_t i = 0; i < CW_LOOKUPS_AT_ONCE; i++)
        cw_worker_close(&directory->workers[i]);
    directory->transport = NULL;
    hand_over(directory, NULL, NULL);
    free_searches(directory);
}
