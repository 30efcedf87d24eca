#include "tests/fuzz/invariants.h"

#include "protocol/mesh.h"

enum {
    MAX_HASTY_TIMERS = 16,
    MAX_FLIGHTS = 32,
};

static double received_w(const struct cw_spectrum *spectrum, double power_w, struct cw_point from,
                         struct cw_point to)
{
    double distance_m = fmax(hypot(from.x_m - to.x_m, from.y_m - to.y_m), 1);
    return power_w / pow(distance_m, spectrum->path_loss_exponent);
}

static double link_delivers_w(const struct fuzz_network *network, uint32_t node,
                              const struct cw_transmission *link, struct cw_point to)
{
    const struct cw_spectrum *spectrum = &network->spectrum;
    return received_w(spectrum, spectrum->max_power_w * link->level / spectrum->power_levels,
                      fuzz_stations[node].at, to);
}

static struct cw_point user_at(const struct fuzz_network *network, const char *id)
{
    const cw_sites *users = &network->world.sites[CW_USERS];
    size_t i = 0;
    while (i < users->count && strcmp(users->items[i].id, id) != 0)
        i++;
    require(i < users->count, "a link to user '%s', who is not there", id);
    return users->items[i].at;
}

static void check_link(const struct fuzz_network *network, uint32_t node,
                       const struct cw_transmission *link)
{
    const struct cw_spectrum *spectrum = &network->spectrum;
    double harm_w = spectrum->interference_threshold_w;
    struct cw_point user = user_at(network, link->user);
    assert_in_range(link->channel, 0, spectrum->channels - 1);
    assert_in_range(link->level, 1, spectrum->power_levels);
    require(link_delivers_w(network, node, link, user) >= spectrum->receive_threshold_w,
            "the link to user %s is too weak", link->user);
    const cw_sites *sites = &network->world.sites[CW_PRIMARY_USERS];
    for (size_t i = 0; i < sites->count; i++)
        require(sites->items[i].channel != link->channel ||
                    link_delivers_w(network, node, link, sites->items[i].at) < harm_w,
                "primary user %s is harmed", sites->items[i].id);
    sites = &network->world.sites[CW_PRIMARY_STATIONS];
    for (size_t i = 0; i < sites->count; i++)
        require(sites->items[i].channel != link->channel ||
                    received_w(spectrum, sites->items[i].power_w, sites->items[i].at, user) <
                        harm_w,
                "user %s is jammed", link->user);
}

static void check_air(const struct fuzz_network *network, uint32_t node)
{
    const cw_transmissions *air = &network->nodes[node].air;
    require(!network->nodes[node].is_leaving || air->count == 0, "on air while leaving");
    for (size_t i = 0; i < air->count; i++) {
        check_link(network, node, &air->items[i]);
        for (size_t j = 0; j < i; j++) {
            assert_int_not_equal(air->items[i].channel, air->items[j].channel);
            assert_string_not_equal(air->items[i].user, air->items[j].user);
        }
    }
}

static bool harms(const struct fuzz_network *network, uint32_t node, const cw_transmissions *others)
{
    const cw_transmissions *air = &network->nodes[node].air;
    for (size_t i = 0; i < air->count; i++) {
        for (size_t j = 0; j < others->count; j++) {
            const struct cw_transmission *own = &air->items[i], *other = &others->items[j];
            if (strcmp(own->user, other->user) == 0 ||
                (own->channel == other->channel &&
                 link_delivers_w(network, node, own, user_at(network, other->user)) >=
                     network->spectrum.interference_threshold_w))
                return true;
        }
    }
    return false;
}

static bool has_clash(const struct fuzz_network *network)
{
    for (uint32_t a = 0; a < FUZZ_NODES; a++)
        for (uint32_t b = 0; b < FUZZ_NODES; b++)
            if (a != b && harms(network, a, &network->nodes[b].air))
                return true;
    return false;
}

void fuzz_check_rivals(const struct fuzz_network *network)
{
    if (!network->has_lied && !network->has_other_peers && isinf(network->settings.reclaim_after_s))
        require(!has_clash(network), "rivals clash at %.6f s", cw_time_to_s(network->now));
}

static void check_outbox(const struct cw_outbox *outbox, uint32_t peer_count)
{
    for (size_t i = 0; i < outbox->messages.count; i++) {
        const struct cw_message *message = &outbox->messages.items[i];
        struct cw_arena arena;
        cw_arena_open(&arena);
        const Cw__Wire__Packet *packet =
            cw_wire_decode_packet(&arena, cw_outbox_bytes(outbox, message));
        require(packet && packet->version == CW_WIRE_VERSION, "sent a malformed %s of %zu bytes",
                cw_message_type_names[message->type], message->size);
        assert_true(message->peer < peer_count);
        cw_arena_close(&arena);
    }
    for (size_t i = 0; i < outbox->notices.count; i++)
        assert_true(cw_id_is_valid(outbox->notices.items[i].subject));
}

void fuzz_check_table(const struct cw_tli *tli)
{
    size_t total = 0;
    assert_in_range(tli->slots.count, 1, CW_MAX_ENTRIES + FUZZ_NAMES);
    for (size_t slot = 0; slot < tli->slots.count; slot++) {
        const struct cw_entry *entry = tli->slots.items[slot];
        if (!entry)
            continue;
        size_t bytes = 0;
        for (size_t i = 0; i < entry->sections.count; i++)
            bytes += entry->sections.items[i].size;
        assert_in_range(bytes, 0, CW_MAX_RECORD_BYTES);
        assert_in_range(entry->sections.count, 0, CW_MAX_SECTIONS);
        assert_in_range(entry->edges.count, 0, CW_MAX_EDGES);
        total += bytes;
    }
    assert_int_equal(total, tli->bytes);
}

static void check_memory(const struct cw_mesh *mesh)
{
    size_t slots = mesh->tli.slots.count;
    fuzz_check_table(&mesh->tli);
    for (size_t i = 0; i < mesh->neighbours.count; i++) {
        const struct cw_neighbour *neighbour = &mesh->neighbours.items[i];
        assert_in_range(neighbour->notes.queue.count, 0, CW_MAX_QUEUED_NOTES);
        assert_in_range(neighbour->notes.bytes, 0, CW_MAX_QUEUED_NOTE_BYTES);
        assert_in_range(neighbour->session.flights.count, 0, MAX_FLIGHTS);
        assert_in_range(neighbour->feed.queue.count, 0, slots);
        assert_in_range(neighbour->feed.parcels.count, 0, slots * MAX_FLIGHTS);
    }
}

void fuzz_check_step(const struct fuzz_network *network, uint32_t position,
                     enum cw_input_kind cause)
{
    const struct fuzz_node *node = &network->nodes[position];
    require(node->hasty_timers <= MAX_HASTY_TIMERS, "the deadline of %s spins at %.6f s",
            fuzz_stations[position].id, cw_time_to_s(network->now));
    check_outbox(&network->update.outbox, node->peer_count);
    check_memory(cw_agent_mesh(node->agent));
    if (network->has_new_links || cause == CW_INPUT_FACTS || cause == CW_INPUT_LEAVE)
        check_air(network, position);
    /* The others may be about to sense the same change. */
    if (network->has_new_links && cause != CW_INPUT_FACTS)
        fuzz_check_rivals(network);
}

static bool holds_record_of(const struct fuzz_node *node, const struct fuzz_node *owner)
{
    const struct cw_entry *original = cw_agent_mesh(owner->agent)->tli.self;
    const struct cw_entry *copy = cw_tli_find(&cw_agent_mesh(node->agent)->tli, original->key);
    return copy && copy->version.incarnation == original->version.incarnation &&
           copy->version.sequence == original->version.sequence &&
           (copy == original || copy->presence == CW_ALIVE);
}

const char *fuzz_find_unrest(const struct fuzz_network *network)
{
    for (uint32_t a = 0; a < FUZZ_NODES; a++)
        for (uint32_t b = 0; b < FUZZ_NODES; b++)
            if (!holds_record_of(&network->nodes[a], &network->nodes[b]))
                return "a record is stale, or its owner is taken for dead";
    for (uint32_t node = 0; node < FUZZ_NODES; node++)
        if (!network->nodes[node].is_settled)
            return "a node is not settled";
    return has_clash(network) ? "rivals clash" : NULL;
}
