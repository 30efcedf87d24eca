/* A station on shared air beside a peer whose sections and offers are any bytes, or with any bytes
 * for a reading. It never sends above its allowance. */
#include "node/roles/cell/role.h"
#include "node/roles/cell/shared/shared.pb-c.h"
#include "tests/fuzz/target.h"
#include "tests/node/fixture.h"

enum {
    CLAIM = 4, /* kinds, and the topic of grants */
    PROFILE,
    HOLDING,
    PLAN,
    OFFER,
    READING,
    INPUTS = READING - CLAIM + 1,
};

static const struct cw_spectrum spectrum = {.channels = 3,
                                            .power_levels = 2,
                                            .channel_width_hz = 1e6,
                                            .max_power_w = 1,
                                            .noise_w = 1e-12,
                                            .path_loss_exponent = 3,
                                            .receive_threshold_w = 1e-9,
                                            .carrier_sense_w = 1e-9,
                                            .interference_threshold_w = 1e-9,
                                            .steering = true};

/* Both stations know of a primary user that leaves them nothing of channel 0. */
static struct bench *start_pair(bool is_wifi)
{
    struct bench *bench = bench_new("ab");
    bench->may_clash = true;
    CW_PUSH(bench->surroundings.sites[CW_PRIMARY_USERS],
            (struct cw_site){.id = "p", .at = {50, 0}});
    for (size_t i = 0; i < bench->count; i++) {
        struct cw_agent_options *options = &bench->nodes[i].options;
        options->spectrum = spectrum;
        options->spectrum.air = is_wifi ? CW_AIR_WIFI : CW_AIR_SCHEDULED;
        cw_cell_settings(&options->settings)->cell_algorithm = CW_CELL_COOPERATIVE;
    }
    bench_start(bench, "ab");
    bench_feed(bench, 'a', CW_ROLE_CELL, &((Cw__Cell__Reading)CW__CELL__READING__INIT).base);
    bench_feed(bench, 'b', CW_ROLE_CELL, &((Cw__Cell__Reading)CW__CELL__READING__INIT).base);
    return bench;
}

/* A message with no known fields keeps all that it is given. */
static void publish(struct bench *bench, uint32_t kind, struct cw_bytes bytes)
{
    static const ProtobufCMessageDescriptor opaque = {.magic = PROTOBUF_C__MESSAGE_DESCRIPTOR_MAGIC,
                                                      .sizeof_message = sizeof(ProtobufCMessage)};
    CW_SCOPED_ARENA(arena);
    const ProtobufCMessage *message = cw_wire_decode(&arena, &opaque, bytes);
    if (message)
        cw_tli_publish(&bench_mesh(bench, 'b')->tli, kind, message);
}

static void grant(struct bench *bench, struct cw_bytes offer)
{
    struct cw_mesh *mesh = bench_mesh(bench, 'b');
    const struct cw_entry *leader = bench_entry(bench, 'b', "a");
    CW_SCOPED_ARENA(arena);
    const Cw__Wire__Claim *claim = cw_wire_decode(
        &arena, &cw__wire__claim__descriptor, cw_section_bytes(cw_entry_section(leader, CLAIM)));
    Cw__Wire__Grant note = CW__WIRE__GRANT__INIT;
    note.claimant_incarnation = leader->version.incarnation;
    note.number = claim->number;
    note.granter_incarnation = mesh->tli.self->version.incarnation;
    note.offer = cw_wire_data(offer);
    if (claim->number != 0)
        cw_mesh_send(mesh, leader, CLAIM, &note.base);
}

/* The first byte says what the rest is, and on which air. */
static void run(struct cw_bytes input)
{
    uint8_t choice = fuzz_take(&input);
    uint32_t kind = CLAIM + choice / 2 % INPUTS;
    struct bench *bench = start_pair(choice % 2);
    if (kind == READING)
        bench_step(bench, 'a', (struct cw_input){.kind = CW_INPUT_READING, .message = input});
    for (int i = 0; i < 100; i++) {
        if (kind == OFFER)
            grant(bench, input);
        else if (kind != READING)
            publish(bench, kind, input);
        bench_run(bench, 0.001);
        require(!(bench_node(bench, 'a')->channels & 1), "a sends on the primary user's channel");
    }
    bench_free(bench);
}

/* The sections that the peer really has, and a small offer and reading. */
static bool make_seed(size_t number, fuzz_buffer *seed)
{
    if (number >= 2 * (size_t)INPUTS)
        return false;
    struct bench *bench = start_pair(number % 2);
    bench_run(bench, 0.1);
    uint32_t kind = CLAIM + (uint32_t)number / 2;
    CW_SCOPED_ARENA(arena);
    struct cw_bytes bytes =
        cw_section_bytes(cw_entry_section(bench_mesh(bench, 'b')->tli.self, kind));
    Cw__Shared__Offer__Station heard = CW__SHARED__OFFER__STATION__INIT, *stations = &heard;
    Cw__Shared__Holding radios = CW__SHARED__HOLDING__INIT;
    Cw__Shared__Offer offer = CW__SHARED__OFFER__INIT;
    Cw__Cell__Reading__User user = CW__CELL__READING__USER__INIT, *listed = &user;
    Cw__Cell__Reading__Users users = CW__CELL__READING__USERS__INIT;
    Cw__Cell__Reading reading = CW__CELL__READING__INIT;
    radios.n_channels = radios.n_levels = 1;
    radios.channels = radios.levels = (uint32_t[]){1};
    heard.max_power_w = 1;
    heard.radios = &radios;
    offer.joins = true;
    offer.n_stations = users.n_users = 1;
    offer.stations = &stations;
    user.id = "u";
    user.loss_db = 60;
    users.users = &listed;
    reading.users = &users;
    if (kind >= OFFER)
        bytes = cw_wire_encode(&arena, kind == OFFER ? &offer.base : &reading.base);
    CW_PUSH(*seed, (uint8_t)number);
    fuzz_append(seed, bytes.data, bytes.size);
    bench_free(bench);
    return true;
}

const struct fuzz_target fuzz_shared_air = {"shared_air", run, make_seed};
