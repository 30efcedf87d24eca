/* The sim backend: every agent in this process, in virtual time, passing the same encoded bytes as
 * daemons do. Steps take no time, and one seed always gives the same run. */
#include <string.h>

#include "common/heap.h"
#include "emulator/backends/table.h"

enum {
    EVENTS_PER_ADVANCE = 20000,
    MAX_HELD_MESSAGES = 1024, /* for a paused node, as a socket would buffer them */
};

struct message {
    uint32_t to, peer, size;
    uint8_t bytes[];
};

struct sim_node {
    struct cw_agent *agent; /* NULL while it is stopped */
    cw_time timer_at;
    bool is_paused;
    CW_LIST(struct message *) held;
};

struct sim {
    struct cw_world *world;
    struct cw_observer *observer;
    struct sim_node *nodes;
    cw_time **free_at; /* by node and arc, for links with a rate; made when first needed */
    struct cw_heap messages;
    struct cw_heap timers; /* of nodes; stale unless it is at the node's `timer_at` */
    struct cw_random link_random, seed_random;
    struct cw_update update;
    cw_time now;
};

static cw_time wait_for_rate(struct sim *sim, uint32_t node, const struct cw_message *sent)
{
    const struct cw_world_node *linked = &sim->world->nodes[node];
    const struct cw_impairment *impairment = &linked->arcs.items[sent->peer].impairment;
    if (!cw_impairment_has_rate(impairment))
        return 0;
    if (!sim->free_at[node])
        sim->free_at[node] = cw_alloc(linked->arcs.count, sizeof(cw_time));
    return cw_impairment_queue(impairment, &sim->free_at[node][sent->peer], sent->size, sim->now);
}

static void post(struct sim *sim, uint32_t node, const struct cw_message *sent)
{
    const struct cw_arc *arc = &sim->world->nodes[node].arcs.items[sent->peer];
    if (!cw_world_is_open(sim->world, node, arc))
        return;
    cw_time delays[2];
    size_t copies = cw_impairment_draw(&arc->impairment, &sim->link_random, delays);
    for (size_t i = 0; i < copies; i++) {
        cw_time wait = wait_for_rate(sim, node, sent);
        if (wait == CW_NEVER)
            continue;
        struct message *message = cw_resize(NULL, 1, sizeof *message + sent->size);
        *message = (struct message){arc->to, arc->back, (uint32_t)sent->size};
        memcpy(message->bytes, cw_outbox_bytes(&sim->update.outbox, sent).data, sent->size);
        cw_heap_push(&sim->messages, sim->now + wait + delays[i], message);
    }
}

static void stop_agent(struct sim_node *node)
{
    cw_agent_free(node->agent);
    for (size_t i = 0; i < node->held.count; i++)
        free(node->held.items[i]);
    free(node->held.items);
    *node = (struct sim_node){.timer_at = CW_NEVER};
}

static void step_once(struct sim *sim, uint32_t position, struct cw_input input)
{
    struct sim_node *node = &sim->nodes[position];
    struct cw_update *update = &sim->update;
    input.now = sim->now;
    cw_agent_step(node->agent, &input, update);
    if (input.kind != CW_INPUT_MESSAGE || update->outbox.notices.count > 0)
        cw_observer_see(sim->observer, position, sim->now, update);
    cw_world_store(sim->world, position, update->memory);
    for (size_t i = 0; i < update->outbox.messages.count; i++)
        post(sim, position, &update->outbox.messages.items[i]);
    if (update->is_finished) {
        stop_agent(node);
        cw_observer_lose(sim->observer, position, sim->now);
        return;
    }
    cw_time timer_at = CW_MAX(update->deadline, sim->now);
    if (timer_at != node->timer_at && timer_at < CW_NEVER)
        cw_heap_push(&sim->timers, timer_at, node);
    node->timer_at = timer_at;
}

/* Jobs, like steps, take no time. */
static void step(struct sim *sim, uint32_t position, struct cw_input input)
{
    step_once(sim, position, input);
    for (struct cw_job *job; (job = sim->update.job);) {
        job->run(job);
        step_once(sim, position, (struct cw_input){.kind = CW_INPUT_JOB, .job = job});
    }
}

static void sense(struct sim *sim, uint32_t node)
{
    step(sim, node,
         (struct cw_input){.kind = CW_INPUT_FACTS,
                           .facts.surroundings = cw_world_sense(sim->world, node)});
    cw_observer_sensed(sim->observer, node, sim->now);
}

static void start_agent(struct sim *sim, uint32_t node)
{
    const struct cw_scenario *scenario = sim->world->scenario;
    const struct cw_world_node *linked = &sim->world->nodes[node];
    const char **peers = cw_alloc(linked->arcs.count, sizeof *peers);
    for (size_t i = 0; i < linked->arcs.count; i++)
        peers[i] = scenario->nodes.items[linked->arcs.items[i].to].id;
    struct cw_agent_options options = {.node = scenario->nodes.items[node],
                                       .settings = scenario->agent,
                                       .spectrum = scenario->spectrum,
                                       .backhaul = scenario->backhaul,
                                       .peers = peers,
                                       .peer_count = linked->arcs.count,
                                       .seed = cw_random_next(&sim->seed_random),
                                       .memory = {linked->disk.items, linked->disk.count}};
    sim->nodes[node] =
        (struct sim_node){.agent = cw_agent_new(&options, sim->now), .timer_at = CW_NEVER};
    free(peers);
    sense(sim, node);
}

static void deliver(struct sim *sim, struct message *message)
{
    struct sim_node *node = &sim->nodes[message->to];
    if (node->is_paused && node->held.count < MAX_HELD_MESSAGES) {
        CW_PUSH(node->held, message);
        return;
    }
    if (node->agent && !node->is_paused)
        step(sim, message->to,
             (struct cw_input){.kind = CW_INPUT_MESSAGE,
                               .peer = message->peer,
                               .message = {message->bytes, message->size}});
    free(message);
}

static void fire(struct sim *sim, struct sim_node *node)
{
    if (node->timer_at != sim->now || node->is_paused)
        return;
    node->timer_at = CW_NEVER;
    step(sim, (uint32_t)(node - sim->nodes), (struct cw_input){.kind = CW_INPUT_TIMER});
    cw_observer_judge(sim->observer, sim->now);
}

static void resume(struct sim *sim, uint32_t position)
{
    struct sim_node *node = &sim->nodes[position];
    node->is_paused = false;
    for (size_t i = 0; i < node->held.count; i++)
        deliver(sim, node->held.items[i]);
    node->held.count = 0;
    node->timer_at = sim->now;
    cw_heap_push(&sim->timers, sim->now, node);
    cw_observer_unsettle(sim->observer, position);
}

static void *open_sim(struct cw_world *world, struct cw_observer *observer, struct cw_error *error)
{
    (void)error;
    const struct cw_scenario *scenario = world->scenario;
    struct sim *sim = cw_alloc(1, sizeof *sim);
    *sim = (struct sim){.world = world,
                        .observer = observer,
                        .nodes = cw_alloc(scenario->nodes.count, sizeof *sim->nodes),
                        .free_at = cw_alloc(scenario->nodes.count, sizeof *sim->free_at),
                        .link_random = cw_random_stream(scenario->seed, "links"),
                        .seed_random = cw_random_stream(scenario->seed, "agents")};
    for (uint32_t node = 0; node < scenario->nodes.count; node++)
        start_agent(sim, node);
    return sim;
}

static void close_sim(void *backend)
{
    struct sim *sim = backend;
    for (struct cw_heap_item item; cw_heap_pop(&sim->messages, INT64_MAX, &item);)
        free(item.value);
    for (size_t i = 0; i < sim->world->scenario->nodes.count; i++) {
        stop_agent(&sim->nodes[i]);
        free(sim->free_at[i]);
    }
    free(sim->free_at);
    cw_heap_free(&sim->messages);
    cw_heap_free(&sim->timers);
    cw_update_free(&sim->update);
    free(sim->nodes);
    free(sim);
}

static cw_time now(void *backend)
{
    return ((struct sim *)backend)->now;
}

static bool advance(void *backend, cw_time until, struct cw_error *error)
{
    (void)error;
    struct sim *sim = backend;
    bool had_converged = sim->observer->has_converged;
    cw_observer_judge(sim->observer, sim->now);
    for (size_t i = 0; i < EVENTS_PER_ADVANCE && (had_converged || !sim->observer->has_converged);
         i++) {
        const struct cw_heap_item *timer = cw_heap_first(&sim->timers);
        struct cw_heap_item item;
        if (cw_heap_pop(&sim->messages, timer ? CW_MIN(timer->rank, until) : until, &item)) {
            sim->now = item.rank;
            deliver(sim, item.value);
        } else if (cw_heap_pop(&sim->timers, until, &item)) {
            sim->now = item.rank;
            fire(sim, item.value);
        } else {
            sim->now = until;
            break;
        }
    }
    return true;
}

static bool order(void *backend, enum cw_order order, uint32_t node, struct cw_error *error)
{
    (void)error;
    struct sim *sim = backend;
    switch (order) {
    case CW_ORDER_START:
        start_agent(sim, node);
        break;
    case CW_ORDER_KILL:
        if (sim->nodes[node].agent)
            cw_observer_lose(sim->observer, node, sim->now);
        stop_agent(&sim->nodes[node]);
        break;
    case CW_ORDER_LEAVE:
        step(sim, node, (struct cw_input){.kind = CW_INPUT_LEAVE});
        break;
    case CW_ORDER_PAUSE:
        sim->nodes[node].is_paused = true;
        break;
    case CW_ORDER_RESUME:
        resume(sim, node);
        break;
    case CW_ORDER_SENSE:
        sense(sim, node);
        break;
    case CW_ORDER_RELINK:
        break;
    }
    return true;
}

static void feed(void *backend, uint32_t node, uint32_t role, struct cw_bytes reading)
{
    step(backend, node,
         (struct cw_input){.kind = CW_INPUT_READING, .role = role, .message = reading});
}

const struct cw_backend cw_backend_sim = {
    .name = "sim",
    .has_virtual_time = true,
    .open = open_sim,
    .close = close_sim,
    .now = now,
    .advance = advance,
    .order = order,
    .feed = feed,
};
