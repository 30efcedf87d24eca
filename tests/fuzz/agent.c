/* The agent's step. Two bytes choose the settings of a network, and the rest is a script of what
 * happens to it: an action's number, then its arguments. At the end every fault is mended, and
 * unless a peer has lied the network must converge. */
#include "common/random.h"
#include "tests/fuzz/invariants.h"

#define TIME_TO_CONVERGE (120 * CW_SECOND)

enum {
    SCRIPT_STEPS = 3000, /* of agents; the rest of a longer script is ignored */
    MENDED_STEPS = 20000,
    RANDOM_SEEDS = 96,
};

typedef void action(struct fuzz_network *network, struct cw_bytes *script);

static uint32_t take_node(struct cw_bytes *script)
{
    return fuzz_take(script) % FUZZ_NODES;
}

/* From a millisecond to a minute. */
static cw_time take_duration(struct cw_bytes *script)
{
    uint8_t byte = fuzz_take(script);
    return (1 + byte % 16) * CW_MILLISECOND << (byte / 16 % 13);
}

static void run_until(struct fuzz_network *network, cw_time limit, uint32_t last_step)
{
    while (network->steps < last_step && fuzz_network_advance(network, limit))
        continue;
}

static void run_steps(struct fuzz_network *network, struct cw_bytes *script)
{
    run_until(network, network->now + CW_SECOND, network->steps + 1 + fuzz_take(script) % 64);
}

static void run_for(struct fuzz_network *network, struct cw_bytes *script)
{
    run_until(network, network->now + take_duration(script), SCRIPT_STEPS);
}

/* Every node stalls, for up to two years. */
static void jump(struct fuzz_network *network, struct cw_bytes *script)
{
    cw_time duration = take_duration(script);
    network->now += fuzz_take(script) < 240 ? duration : duration << 20;
}

static struct fuzz_packet *take_flying(struct fuzz_network *network, struct cw_bytes *script)
{
    size_t choice = fuzz_take(script), count = network->flying.count;
    return count ? &network->flying.items[count - 1 - choice % count] : NULL;
}

static void drop(struct fuzz_network *network, struct cw_bytes *script)
{
    const struct fuzz_packet *packet = take_flying(network, script);
    if (packet)
        free(fuzz_network_catch(network, (size_t)(packet - network->flying.items)).bytes.items);
}

static void delay(struct fuzz_network *network, struct cw_bytes *script)
{
    struct fuzz_packet *packet = take_flying(network, script);
    cw_time duration = take_duration(script);
    if (packet)
        packet->due = network->now + duration;
}

static struct fuzz_packet take_past(struct fuzz_network *network, struct cw_bytes *script)
{
    size_t age = fuzz_take(script) % CW_MIN(network->sent, FUZZ_HISTORY);
    const struct fuzz_packet *past = &network->history[(network->sent - 1 - age) % FUZZ_HISTORY];
    struct fuzz_packet copy = {past->from, past->to, network->now, .bytes = {0}};
    fuzz_append(&copy.bytes, past->bytes.items, past->bytes.count);
    return copy;
}

static void replay(struct fuzz_network *network, struct cw_bytes *script)
{
    struct fuzz_packet packet = take_past(network, script);
    fuzz_network_deliver(network, &packet);
    free(packet.bytes.items);
}

static void cut(struct fuzz_network *network, struct cw_bytes *script)
{
    network->cuts = fuzz_take(script);
}

static void place(struct fuzz_network *network, struct cw_bytes *script)
{
    uint8_t which = fuzz_take(script), channel = fuzz_take(script);
    struct cw_point at;
    at.x_m = 15.0 * fuzz_take(script) - 1000;
    at.y_m = 10.0 * fuzz_take(script) - 1280;
    fuzz_network_place(network, which % 4 % CW_SITE_KINDS, which / 4 % 12,
                       channel < 192 ? &at : NULL, channel % network->spectrum.channels);
}

static void restart(struct fuzz_network *network, struct cw_bytes *script)
{
    uint8_t byte = fuzz_take(script);
    fuzz_network_start(network, byte % FUZZ_NODES, byte >= 128);
}

static void stop(struct fuzz_network *network, struct cw_bytes *script)
{
    uint8_t byte = fuzz_take(script);
    (byte >= 128 ? fuzz_network_kill : fuzz_network_leave)(network, byte % FUZZ_NODES);
}

static void set_peers(struct fuzz_network *network, struct cw_bytes *script)
{
    uint32_t node = take_node(script), byte = fuzz_take(script);
    fuzz_network_set_peers(network, node, byte % 16, byte / 16);
}

static void corrupt(struct fuzz_network *network, struct cw_bytes *script)
{
    struct fuzz_packet *packet = take_flying(network, script);
    struct fuzz_edit edit = fuzz_take_edit(script);
    network->has_lied |= packet != NULL;
    if (packet)
        fuzz_tamper(&packet->bytes, edit);
}

static void lie(struct fuzz_network *network, struct cw_bytes *script)
{
    network->lies_left = 1 + fuzz_take(script) % 32;
    network->lie = fuzz_take_edit(script);
}

/* An old packet, edited, on any link. */
static void forge(struct fuzz_network *network, struct cw_bytes *script)
{
    struct fuzz_packet packet = take_past(network, script);
    uint8_t byte = fuzz_take(script);
    packet.from = byte % FUZZ_NODES;
    packet.to = byte / FUZZ_NODES % FUZZ_NODES;
    for (int edits = byte / 64; edits > 0; edits--)
        fuzz_tamper(&packet.bytes, fuzz_take_edit(script));
    network->has_lied = true;
    fuzz_network_deliver(network, &packet);
    free(packet.bytes.items);
}

/* The saved inputs depend on this order. Half of all scripts keep to the honest part, since the
 * strongest checks end with the first lie. */
static action *const actions[] = {
    run_steps, run_steps, run_for, run_for, jump,      drop,    delay, replay,
    cut,       place,     restart, stop,    set_peers, corrupt, lie,   forge,
};

enum {
    HONEST_ACTIONS = CW_COUNT(actions) - 3
};

static void mend(struct fuzz_network *network)
{
    network->cuts = network->lies_left = 0;
    for (uint32_t node = 0; node < FUZZ_NODES; node++) {
        if (!network->nodes[node].agent || network->nodes[node].is_leaving)
            fuzz_network_start(network, node, false);
        fuzz_network_set_peers(network, node, fuzz_network_usual_peers(network, node), 0);
    }
}

static void await_convergence(struct fuzz_network *network)
{
    cw_time limit = network->now + TIME_TO_CONVERGE;
    uint32_t last_step = network->steps + MENDED_STEPS;
    for (const char *unrest; (unrest = fuzz_find_unrest(network));) {
        require(network->steps < last_step, "no fault is left, yet messages storm and %s", unrest);
        require(fuzz_network_advance(network, limit), "no fault is left, yet %s", unrest);
    }
}

static void run(struct cw_bytes script)
{
    struct fuzz_network network;
    uint8_t algorithm = fuzz_take(&script), variant = fuzz_take(&script);
    size_t choices = variant < 128 ? HONEST_ACTIONS : CW_COUNT(actions);
    fuzz_network_init(&network, algorithm, variant);
    while (script.size > 0 && network.steps < SCRIPT_STEPS)
        actions[fuzz_take(&script) % choices](&network, &script);
    mend(&network);
    if (network.has_lied)
        run_until(&network, network.now + 3 * CW_SECOND, network.steps + SCRIPT_STEPS / 10);
    else
        await_convergence(&network);
    fuzz_network_free(&network);
}

/* Any bytes are a script, so the seeds are random ones for each algorithm in turn. */
static bool make_seed(size_t number, fuzz_buffer *seed)
{
    struct cw_random random = cw_random_stream(number, "script");
    CW_PUSH(*seed, (uint8_t)number);
    for (size_t i = 0; i < number; i++)
        CW_PUSH(*seed, (uint8_t)cw_random_next(&random));
    return number < RANDOM_SEEDS;
}

const struct fuzz_target fuzz_agent = {"agent", run, make_seed};
