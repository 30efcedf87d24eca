#include "tests/fuzz/network.h"

#include "node/config/keys.h"
#include "node/roles/cell/role.h"
#include "protocol/mesh.h"
#include "tests/fuzz/invariants.h"

#define DELAY (5 * CW_MILLISECOND)

/* A station serves users up to 720 m away, and harms others' up to 1,390 m. */
const struct cw_node fuzz_stations[FUZZ_NAMES] = {
    {.id = "a", .at = {0, 0}, .roles = 1U << CW_ROLE_CELL},
    {.id = "b", .at = {900, 0}, .roles = 1U << CW_ROLE_CELL},
    {.id = "c", .at = {1800, 0}, .roles = 1U << CW_ROLE_CELL},
    {.id = "d", .at = {900, 900}, .roles = 1U << CW_ROLE_CELL},
};

static const struct cw_spectrum spectrum = {
    .channels = 3,
    .power_levels = 4,
    .channel_width_hz = 1e6,
    .max_power_w = 1,
    .noise_w = 5e-12,
    .path_loss_exponent = 3.5,
    .receive_threshold_w = 1e-10,
    .interference_threshold_w = 1e-11,
};

/* Through the table of keys, so that the settings not named here have their defaults. */
static struct cw_settings choose_settings(uint8_t algorithm, uint8_t variant)
{
    char text[256];
    snprintf(text, sizeof text,
             "{cell_algorithm: %s, reclaim_after_s: %s, batch_ms: %d, scope_hops: %d, "
             "fairness: %s, quiet_ms: 40}",
             cw_cell_algorithm_names[algorithm % CW_CELL_EXCLUSIVE_ALGORITHMS],
             variant & 2 ? "3" : "never", !(variant & 4), variant & 9 ? 2 : 1,
             (variant & 48) == 48 ? "round-robin" : "none");
    struct cw_document document;
    struct cw_settings settings = {0};
    struct cw_error error;
    require(cw_document_parse((struct cw_bytes){(uint8_t *)text, strlen(text)}, "settings",
                              sizeof text, &document, &error),
            "%s", error.message);
    struct cw_place root = cw_place_root(&document, NULL);
    require(cw_schema_read(cw_keys_agent, &root, &settings, &error), "%s", error.message);
    cw_document_free(&document);
    return settings;
}

void fuzz_network_init(struct fuzz_network *network, uint8_t algorithm, uint8_t variant)
{
    static const struct cw_point users[] = {{-400, 0},   {200, 100},  {450, 0},   {800, -200},
                                            {1100, 300}, {1400, -50}, {1900, 80}, {2300, 200}};
    *network = (struct fuzz_network){.settings = choose_settings(algorithm, variant),
                                     .spectrum = spectrum,
                                     .is_chain = variant & 1};
    for (uint32_t i = 0; i < CW_COUNT(users); i++)
        fuzz_network_place(network, CW_USERS, i, &users[i], 0);
    for (uint32_t node = 0; node < FUZZ_NODES; node++)
        fuzz_network_start(network, node, false);
}

void fuzz_network_free(struct fuzz_network *network)
{
    for (size_t node = 0; node < FUZZ_NODES; node++) {
        cw_agent_free(network->nodes[node].agent);
        free(network->nodes[node].air.items);
    }
    for (size_t i = 0; i < network->flying.count; i++)
        free(network->flying.items[i].bytes.items);
    for (size_t i = 0; i < FUZZ_HISTORY; i++)
        free(network->history[i].bytes.items);
    free(network->flying.items);
    cw_surroundings_free(&network->world);
    cw_update_free(&network->update);
}

static void launch(struct fuzz_network *network, uint32_t from, const struct cw_message *message)
{
    struct fuzz_packet packet = {from, network->nodes[from].peers[message->peer],
                                 network->now + DELAY, .bytes = {0}};
    if (packet.to >= FUZZ_NODES || network->cuts >> (from * FUZZ_NODES + packet.to) & 1)
        return;
    struct cw_bytes bytes = cw_outbox_bytes(&network->update.outbox, message);
    fuzz_append(&packet.bytes, bytes.data, bytes.size);
    if (network->lies_left > 0 && message->type <= CW_MESSAGE_NOTE) {
        network->lies_left--;
        network->has_lied = true;
        fuzz_tamper(&packet.bytes, network->lie);
    }
    CW_PUSH(network->flying, packet);
    struct fuzz_packet *kept = &network->history[network->sent++ % FUZZ_HISTORY];
    free(kept->bytes.items);
    *kept = (struct fuzz_packet){from, packet.to, 0, .bytes = {0}};
    fuzz_append(&kept->bytes, packet.bytes.items, packet.bytes.count);
}

static void step(struct fuzz_network *network, uint32_t position, struct cw_input input)
{
    struct fuzz_node *node = &network->nodes[position];
    struct cw_update *update = &network->update;
    if (!node->agent)
        return;
    input.now = network->now;
    network->steps++;
    cw_agent_step(node->agent, &input, update);
    bool is_hasty = input.kind == CW_INPUT_TIMER && update->deadline < input.now + CW_MILLISECOND;
    node->hasty_timers = is_hasty ? node->hasty_timers + 1 : 0;
    node->deadline = update->deadline;
    node->is_settled = update->is_settled;
    network->has_new_links = read_links(update, &node->air);
    fuzz_check_step(network, position, input.kind);
    for (size_t i = 0; i < update->outbox.messages.count; i++)
        launch(network, position, &update->outbox.messages.items[i]);
    if (update->is_finished)
        fuzz_network_kill(network, position);
}

uint32_t fuzz_network_usual_peers(const struct fuzz_network *network, uint32_t node)
{
    return network->is_chain && node != 1 ? 1U << 1 : ((1U << FUZZ_NODES) - 1) & ~(1U << node);
}

static void list_peers(struct fuzz_network *network, uint32_t position, uint32_t names,
                       uint32_t first, const char *ids[FUZZ_NAMES])
{
    struct fuzz_node *node = &network->nodes[position];
    node->peer_count = 0;
    for (uint32_t i = 0; i < FUZZ_NAMES; i++) {
        uint32_t peer = (first + i) % FUZZ_NAMES;
        if (peer != position && names >> peer & 1) {
            ids[node->peer_count] = fuzz_stations[peer].id;
            node->peers[node->peer_count++] = peer;
        }
    }
}

void fuzz_network_set_peers(struct fuzz_network *network, uint32_t node, uint32_t names,
                            uint32_t first)
{
    const char *ids[FUZZ_NAMES];
    uint32_t usual = fuzz_network_usual_peers(network, node);
    network->has_other_peers |= (names & usual) != usual;
    list_peers(network, node, names, first, ids);
    step(network, node,
         (struct cw_input){CW_INPUT_PEERS, .peers = ids,
                           .peer_count = network->nodes[node].peer_count});
}

void fuzz_network_start(struct fuzz_network *network, uint32_t position, bool has_state_file)
{
    struct fuzz_node *node = &network->nodes[position];
    const char *ids[FUZZ_NAMES];
    fuzz_network_kill(network, position);
    list_peers(network, position, fuzz_network_usual_peers(network, position), 0, ids);
    struct cw_agent_options options = {.node = fuzz_stations[position],
                                       .settings = network->settings,
                                       .spectrum = network->spectrum,
                                       .peers = ids,
                                       .peer_count = node->peer_count,
                                       .seed = ++network->starts,
                                       .lives = has_state_file ? node->lives + 1 : 0};
    node->agent = cw_agent_new(&options, network->now);
    step(network, position,
         (struct cw_input){CW_INPUT_FACTS, .facts.surroundings = &network->world});
}

void fuzz_network_kill(struct fuzz_network *network, uint32_t position)
{
    struct fuzz_node *node = &network->nodes[position];
    if (node->agent)
        node->lives = (uint32_t)(cw_agent_mesh(node->agent)->tli.self->version.incarnation >> 32);
    cw_agent_free(node->agent);
    node->agent = NULL;
    node->air.count = 0;
    node->is_leaving = false;
}

void fuzz_network_leave(struct fuzz_network *network, uint32_t node)
{
    network->nodes[node].is_leaving = true;
    step(network, node, (struct cw_input){.kind = CW_INPUT_LEAVE});
}

void fuzz_network_place(struct fuzz_network *network, enum cw_site_kind kind, uint32_t number,
                        const struct cw_point *at, uint32_t channel)
{
    cw_sites *sites = &network->world.sites[kind];
    struct cw_site site = {.channel = channel, .power_w = 0.1};
    snprintf(site.id, sizeof site.id, "%u", number);
    size_t kept = 0;
    for (size_t i = 0; i < sites->count; i++)
        if (strcmp(sites->items[i].id, site.id) != 0)
            sites->items[kept++] = sites->items[i];
    sites->count = kept;
    if (at) {
        site.at = *at;
        CW_PUSH(*sites, site);
    }
    for (uint32_t node = 0; node < FUZZ_NODES; node++)
        step(network, node,
             (struct cw_input){CW_INPUT_FACTS, .facts.surroundings = &network->world});
    fuzz_check_rivals(network);
}

void fuzz_network_deliver(struct fuzz_network *network, const struct fuzz_packet *packet)
{
    const struct fuzz_node *node = &network->nodes[packet->to];
    uint32_t peer = 0;
    while (peer < node->peer_count && node->peers[peer] != packet->from)
        peer++;
    step(network, packet->to,
         (struct cw_input){CW_INPUT_MESSAGE, .peer = peer, .message = fuzz_bytes(&packet->bytes)});
}

struct fuzz_packet fuzz_network_catch(struct fuzz_network *network, size_t position)
{
    struct fuzz_packet *flying = network->flying.items, packet = flying[position];
    memmove(flying + position, flying + position + 1,
            (--network->flying.count - position) * sizeof *flying);
    return packet;
}

bool fuzz_network_advance(struct fuzz_network *network, cw_time limit)
{
    cw_time soonest = CW_NEVER;
    size_t packet = SIZE_MAX;
    uint32_t timer = FUZZ_NODES;
    for (size_t i = 0; i < network->flying.count; i++)
        if (network->flying.items[i].due < soonest)
            soonest = network->flying.items[packet = i].due;
    for (uint32_t i = 0; i < FUZZ_NODES; i++)
        if (network->nodes[i].agent && network->nodes[i].deadline < soonest)
            soonest = network->nodes[timer = i].deadline;
    network->now = CW_MAX(network->now, CW_MIN(soonest, limit));
    if (soonest > limit)
        return false;
    if (timer < FUZZ_NODES) {
        step(network, timer, (struct cw_input){.kind = CW_INPUT_TIMER});
    } else {
        struct fuzz_packet caught = fuzz_network_catch(network, packet);
        fuzz_network_deliver(network, &caught);
        free(caught.bytes.items);
    }
    return true;
}
