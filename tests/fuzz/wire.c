/* The wire decoder. A packet that it accepts encodes to one that it accepts, and its records leave
 * a table within its limits. The input is a count of edits, those edits, and a packet. */
#include "protocol/topology.h"
#include "tests/fuzz/invariants.h"

enum {
    MAX_EDITS = 3,
    GENUINE_SEEDS = 64,
};

static void check_encoding(const Cw__Wire__Packet *packet, struct cw_arena *arena)
{
    struct cw_bytes first = cw_wire_encode(arena, &packet->base);
    const Cw__Wire__Packet *again = cw_wire_decode(arena, &cw__wire__packet__descriptor, first);
    require(again, "a packet does not decode once encoded");
    struct cw_bytes second = cw_wire_encode(arena, &again->base);
    assert_int_equal(second.size, first.size);
    assert_memory_equal(second.data, first.data, first.size);
}

static void check_merging(const Cw__Wire__Packet *packet)
{
    struct cw_tli tli;
    struct cw_topology topology = {0};
    cw_tli_init(&tli, "self", 1);
    tli.self->scope = 2;
    CW_PUSH(tli.self->edges, (struct cw_edge){cw_tli_enter_peer(&tli, "a"), CW_LINK_UP});
    for (size_t i = 0; i < packet->n_records; i++) {
        struct cw_entry *entry = cw_tli_enter(&tli, packet->records[i]->id);
        uint64_t stamps = tli.stamps;
        if (entry && entry != tli.self &&
            cw_tli_merge(&tli, entry, packet->records[i]) != CW_MERGED)
            assert_int_equal(tli.stamps, stamps);
    }
    cw_topology_update(&topology, &tli);
    assert_in_range(tli.self->radius, tli.self->scope, CW_MAX_HOPS);
    cw_tli_sweep(&tli, 0);
    fuzz_check_table(&tli);
    cw_topology_free(&topology);
    cw_tli_free(&tli);
}

static void run(struct cw_bytes input)
{
    struct fuzz_edit edits[MAX_EDITS];
    size_t count = fuzz_take(&input) % (MAX_EDITS + 1);
    for (size_t i = 0; i < count; i++)
        edits[i] = fuzz_take_edit(&input);
    fuzz_buffer edited = {0};
    fuzz_append(&edited, input.data, input.size);
    for (size_t i = 0; i < count; i++)
        fuzz_tamper(&edited, edits[i]);

    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Wire__Packet *packet =
        cw_wire_decode_packet(&arena, count ? fuzz_bytes(&edited) : input);
    if (packet && packet->version == CW_WIRE_VERSION) {
        check_encoding(packet, &arena);
        check_merging(packet);
    }
    cw_arena_close(&arena);
    free(edited.items);
}

/* The first packets of real agents. */
static bool make_seed(size_t number, fuzz_buffer *seed)
{
    struct fuzz_network network;
    fuzz_network_init(&network, (uint8_t)number, 1);
    while (network.sent <= number)
        fuzz_network_advance(&network, CW_NEVER);
    const fuzz_buffer *packet = &network.history[number].bytes;
    const uint8_t edit[] = {1, (uint8_t)(7 * number), (uint8_t)(number / 2), 0, (uint8_t)number};
    fuzz_append(seed, number % 2 ? edit : (const uint8_t[]){0}, number % 2 ? sizeof edit : 1);
    fuzz_append(seed, packet->items, packet->count);
    fuzz_network_free(&network);
    return number < GENUINE_SEEDS;
}

const struct fuzz_target fuzz_wire = {"wire", run, make_seed};
