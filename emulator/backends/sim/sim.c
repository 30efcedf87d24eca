/* The sim backend: every agent in this process, in virtual time, passing the same encoded bytes as
 * daemons do. Steps take no time, nor do jobs and radios unless the scenario's `sim` section says
 * so. One seed always gives the same run. */
#include <string.h>

#include "common/heap.h"
#include "emulator/backends/sim/delays.h"
#include "emulator/backends/table.h"
#include "node/core/role.h"

enum {
    EVENTS_PER_ADVANCE = 20000,
    MAX_HELD_MESSAGES = 1024, /* for a paused node, as a socket would buffer them */
};

/* On its way to a node: a message, a job that is being run, or a setting that is being applied. */
struct arrival {
    enum cw_input_kind kind; /* CW_INPUT_MESSAGE, CW_INPUT_JOB or CW_INPUT_RADIO */
    uint32_t to;
    uint32_t from; /* a message's peer, or a setting's role */
    uint32_t life; /* of the node; only a message reaches a later one */
    struct cw_job *job;
    size_t size;
    uint8_t bytes[];
};

/* As in the daemon, a role has one setting under way, and only its latest waits. */
struct slow_radio {
    bool is_busy[CW_MAX_ROLES];
    struct arrival *waiting[CW_MAX_ROLES];
    struct cw_actions reports; /* which go after the settings */
    bool is_behind_sensing;
};

struct sim_node {
    struct cw_agent *agent; /* NULL while it is stopped */
    cw_time timer_at;
    bool is_paused;
    uint32_t life;
    CW_LIST(struct arrival *) held;
    struct slow_radio *radio; /* NULL if settings take effect at once */
};

struct sim {
    struct cw_world *world;
    struct cw_observer *observer;
    struct sim_node *nodes;
    cw_time **free_at; /* by node and arc, for links with a rate; made when first needed */
    struct cw_heap arrivals;
    struct cw_heap timers; /* of nodes; stale unless it is at the node's `timer_at` */
    struct cw_random link_random, seed_random, delay_random;
    struct cw_sim_delays delays;
    struct cw_update update;
    cw_time now;
};

static struct arrival *new_arrival(enum cw_input_kind kind, uint32_t to, uint32_t from,
                                   struct cw_bytes bytes)
{
    struct arrival *arrival = cw_resize(NULL, 1, sizeof *arrival + bytes.size);
    *arrival = (struct arrival){kind, to, from, .size = bytes.size};
    if (bytes.size > 0)
        memcpy(arrival->bytes, bytes.data, bytes.size);
    return arrival;
}

static void free_arrival(struct arrival *arrival)
{
    if (arrival->job)
        arrival->job->release(arrival->job);
    free(arrival);
}

static void delay(struct sim *sim, struct arrival *arrival, double longest_ms)
{
    arrival->life = sim->nodes[arrival->to].life;
    cw_time wait = cw_time_from_ms(cw_random_between(&sim->delay_random, 0, longest_ms));
    cw_heap_push(&sim->arrivals, sim->now + wait, arrival);
}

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
        if (wait != CW_NEVER)
            cw_heap_push(&sim->arrivals, sim->now + wait + delays[i],
                         new_arrival(CW_INPUT_MESSAGE, arc->to, arc->back,
                                     cw_outbox_bytes(&sim->update.outbox, sent)));
    }
}

/* A ceaseless role may keep the radio busy for ever, so nothing waits for it. */
static bool is_behind_with(const struct slow_radio *radio, uint32_t role)
{
    return radio->is_busy[role] && !cw_roles[role]->is_ceaseless;
}

static bool is_behind(const struct slow_radio *radio)
{
    for (uint32_t role = 0; radio && role < cw_role_count; role++)
        if (is_behind_with(radio, role))
            return true;
    return false;
}

/* Takes the settings out of a step's actions: the world sees them when the radio has followed. */
static void queue_settings(struct sim *sim, uint32_t node, struct cw_actions *actions)
{
    struct slow_radio *radio = sim->nodes[node].radio;
    size_t kept = 0;
    for (size_t i = 0; i < actions->list.count; i++) {
        uint32_t role = actions->list.items[i].role;
        if (!cw_actions_kind(actions, i)->is_setting) {
            if (is_behind_with(radio, role))
                cw_actions_add_bytes(&radio->reports, role, cw_actions_bytes(actions, i));
            else
                actions->list.items[kept++] = actions->list.items[i];
            continue;
        }
        struct arrival *setting =
            new_arrival(CW_INPUT_RADIO, node, role, cw_actions_bytes(actions, i));
        if (radio->is_busy[role]) {
            free(radio->waiting[role]);
            radio->waiting[role] = setting;
        } else {
            radio->is_busy[role] = true;
            delay(sim, setting, sim->delays.radio_delay_ms);
        }
    }
    actions->list.count = kept;
}

static void drop_radio(struct sim_node *node)
{
    if (!node->radio)
        return;
    for (uint32_t role = 0; role < cw_role_count; role++)
        free(node->radio->waiting[role]);
    cw_actions_free(&node->radio->reports);
    free(node->radio);
    node->radio = NULL;
}

static void stop_agent(struct sim_node *node)
{
    cw_agent_free(node->agent);
    for (size_t i = 0; i < node->held.count; i++)
        free_arrival(node->held.items[i]);
    free(node->held.items);
    drop_radio(node);
    *node = (struct sim_node){.timer_at = CW_NEVER, .life = node->life + 1};
}

static void step_once(struct sim *sim, uint32_t position, struct cw_input input)
{
    struct sim_node *node = &sim->nodes[position];
    struct cw_update *update = &sim->update;
    input.now = sim->now;
    cw_agent_step(node->agent, &input, update);
    if (node->radio)
        queue_settings(sim, position, &update->actions);
    if (is_behind(node->radio))
        update->is_settled = update->is_at_rest = false;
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

/* Without a delay only a gateway makes jobs, so there is one at most. */
static void step(struct sim *sim, uint32_t node, struct cw_input input)
{
    step_once(sim, node, input);
    for (struct cw_job *job = sim->update.job; job;) {
        job->run(job);
        if (sim->delays.job_delay_ms > 0) {
            struct arrival *answer =
                new_arrival(CW_INPUT_JOB, node, job->role, (struct cw_bytes){0});
            answer->job = job;
            delay(sim, answer, sim->delays.job_delay_ms);
            job = job->next;
        } else {
            step_once(sim, node, (struct cw_input){.kind = CW_INPUT_JOB, .job = job});
            job = sim->update.job;
        }
    }
}

static void tell_radio_news(struct sim *sim, uint32_t node, enum cw_radio_news news, uint32_t role)
{
    step(sim, node, (struct cw_input){.kind = CW_INPUT_RADIO, .radio = news, .role = role});
}

static void sense(struct sim *sim, uint32_t node)
{
    step(sim, node,
         (struct cw_input){.kind = CW_INPUT_FACTS,
                           .facts.surroundings = cw_world_sense(sim->world, node)});
    if (is_behind(sim->nodes[node].radio))
        sim->nodes[node].radio->is_behind_sensing = true;
    else
        cw_observer_sensed(sim->observer, node, sim->now);
}

static void apply_setting(struct sim *sim, const struct arrival *setting)
{
    uint32_t node = setting->to, role = setting->from;
    struct slow_radio *radio = sim->nodes[node].radio;
    struct cw_update applied = {0};
    cw_actions_add_bytes(&applied.actions, role, (struct cw_bytes){setting->bytes, setting->size});
    cw_observer_see(sim->observer, node, sim->now, &applied);
    cw_update_free(&applied);
    if (radio->waiting[role]) {
        delay(sim, radio->waiting[role], sim->delays.radio_delay_ms);
        radio->waiting[role] = NULL;
        return;
    }
    radio->is_busy[role] = false;
    if (!is_behind(radio)) {
        cw_observer_see(sim->observer, node, sim->now,
                        &(struct cw_update){.actions = radio->reports});
        cw_actions_clear(&radio->reports);
        if (radio->is_behind_sensing)
            cw_observer_sensed(sim->observer, node, sim->now);
        radio->is_behind_sensing = false;
    }
    tell_radio_news(sim, node, CW_RADIO_APPLIED, role);
}

/* Even a slow radio goes off air at once. */
static void leave(struct sim *sim, uint32_t node)
{
    if (sim->nodes[node].radio) {
        drop_radio(&sim->nodes[node]);
        cw_observer_go_off_air(sim->observer, node, sim->now);
        tell_radio_news(sim, node, CW_RADIO_LOST, CW_NONE);
        tell_radio_news(sim, node, CW_RADIO_APPLIED, CW_NONE);
    }
    step(sim, node, (struct cw_input){.kind = CW_INPUT_LEAVE});
}

static void start_agent(struct sim *sim, uint32_t node)
{
    const struct cw_scenario *scenario = sim->world->scenario;
    const struct cw_world_node *linked = &sim->world->nodes[node];
    CW_SCRATCH const char **peers = cw_alloc(linked->arcs.count, sizeof *peers);
    for (size_t i = 0; i < linked->arcs.count; i++)
        peers[i] = scenario->nodes.items[linked->arcs.items[i].to].id;
    struct cw_agent_options options = {.node = scenario->nodes.items[node],
                                       .settings = scenario->agent,
                                       .spectrum = scenario->spectrum,
                                       .backhaul = scenario->backhaul,
                                       .peers = peers,
                                       .peer_count = linked->arcs.count,
                                       .seed = cw_random_next(&sim->seed_random),
                                       .memory = {linked->disk.items, linked->disk.count},
                                       .confirms_settings = sim->delays.radio_delay_ms > 0,
                                       .deferral = sim->delays.job_delay_ms > 0 ? CW_DEFER_ALL
                                                                                : CW_DEFER_NONE};
    sim->nodes[node].agent = cw_agent_new(&options, sim->now);
    sim->nodes[node].timer_at = CW_NEVER;
    if (options.confirms_settings)
        sim->nodes[node].radio = cw_alloc(1, sizeof(struct slow_radio));
    sense(sim, node);
}

static void deliver(struct sim *sim, struct arrival *arrival)
{
    struct sim_node *node = &sim->nodes[arrival->to];
    bool is_message = arrival->kind == CW_INPUT_MESSAGE;
    if (node->is_paused && (!is_message || node->held.count < MAX_HELD_MESSAGES)) {
        CW_PUSH(node->held, arrival);
        return;
    }
    bool is_awaited =
        node->agent && !node->is_paused && (is_message || arrival->life == node->life);
    if (is_awaited && arrival->kind != CW_INPUT_RADIO) {
        step(sim, arrival->to,
             (struct cw_input){.kind = arrival->kind,
                               .peer = arrival->from,
                               .message = {arrival->bytes, arrival->size},
                               .job = arrival->job});
        arrival->job = NULL;
    } else if (is_awaited && node->radio) {
        apply_setting(sim, arrival);
    }
    free_arrival(arrival);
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
                        .seed_random = cw_random_stream(scenario->seed, "agents"),
                        .delay_random = cw_random_stream(scenario->seed, "delays"),
                        .delays = cw_sim_delays(scenario)};
    for (uint32_t node = 0; node < scenario->nodes.count; node++)
        start_agent(sim, node);
    return sim;
}

static void close_sim(void *backend)
{
    struct sim *sim = backend;
    for (struct cw_heap_item item; cw_heap_pop(&sim->arrivals, INT64_MAX, &item);)
        free_arrival(item.value);
    for (size_t i = 0; i < sim->world->scenario->nodes.count; i++) {
        stop_agent(&sim->nodes[i]);
        free(sim->free_at[i]);
    }
    free(sim->free_at);
    cw_heap_free(&sim->arrivals);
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
        if (cw_heap_pop(&sim->arrivals, timer ? CW_MIN(timer->rank, until) : until, &item)) {
            bool may_settle = ((struct arrival *)item.value)->kind != CW_INPUT_MESSAGE;
            sim->now = item.rank;
            deliver(sim, item.value);
            if (may_settle)
                cw_observer_judge(sim->observer, sim->now);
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
        leave(sim, node);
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
    .section = &cw_section_sim,
    .open = open_sim,
    .close = close_sim,
    .now = now,
    .advance = advance,
    .order = order,
    .feed = feed,
};
