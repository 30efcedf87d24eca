#include "tests/node/fixture.h"

#include <stdio.h>

#include "common/output.h"
#include "node/roles/cell/role.h"
#include "node/roles/relay/role.h"
#include "tests/support/unit.h"

struct flying {
    uint32_t from, to;
    size_t size;
    uint8_t bytes[];
};

static const struct cw_spectrum spectrum = {.channels = 2,
                                            .power_levels = 1,
                                            .channel_width_hz = 1e6,
                                            .max_power_w = 1,
                                            .noise_w = 1e-6,
                                            .path_loss_exponent = 2,
                                            .receive_threshold_w = 1e-3,
                                            .interference_threshold_w = 1e-9};

static struct cw_settings usual_settings(void)
{
    struct cw_settings settings = {.scope_hops = BENCH_NODES,
                                   .reclaim_after_s = 30,
                                   .heartbeat_s = 1.2,
                                   .batch_ms = 1,
                                   .quiet_ms = 100};
    *cw_cell_settings(&settings) = (struct cw_cell_settings){CW_CELL_GREEDY, .joint_moves = 1};
    *cw_relay_settings(&settings) = (struct cw_relay_settings){.prediction = true,
                                                               .route_every_s = 2,
                                                               .routing_effort = 0.1,
                                                               .forget_after_s = 3600,
                                                               .save_every_s = 5};
    return settings;
}

struct bench_node *bench_node(struct bench *bench, char name)
{
    return &bench->nodes[name - 'a'];
}

struct cw_mesh *bench_mesh(struct bench *bench, char name)
{
    return (struct cw_mesh *)cw_agent_mesh(bench_node(bench, name)->agent);
}

struct cw_entry *bench_entry(struct bench *bench, char name, const char *id)
{
    return cw_tli_find(&bench_mesh(bench, name)->tli, cw_id_key(id));
}

struct bench *bench_new(const char *links)
{
    struct bench *bench = cw_alloc(1, sizeof *bench);
    for (const char *link = links; *link; link += link[2] ? 3 : 2) {
        uint32_t a = (uint32_t)(link[0] - 'a'), b = (uint32_t)(link[1] - 'a');
        CW_PUSH(bench->nodes[a].peers, b);
        CW_PUSH(bench->nodes[b].peers, a);
        bench->count = CW_MAX(bench->count, CW_MAX(a, b) + 1);
    }
    for (size_t i = 0; i < bench->count; i++) {
        char name = (char)('a' + i);
        double x_m = 100.0 * (double)i;
        bench->nodes[i].options =
            (struct cw_agent_options){.node = {{name}, {x_m, 0}, 1U << CW_ROLE_CELL},
                                      .settings = usual_settings(),
                                      .spectrum = spectrum,
                                      .backhaul = cw_backhaul_defaults};
        CW_PUSH(bench->surroundings.sites[CW_USERS],
                (struct cw_site){.id = {'u', name}, .at = {x_m, 20}});
    }
    return bench;
}

void bench_free(struct bench *bench)
{
    for (size_t i = 0; i < bench->count; i++) {
        bench_kill(bench, (char[]){(char)('a' + i), 0});
        free(bench->nodes[i].jobs.items);
        free(bench->nodes[i].peers.items);
        free((void *)bench->nodes[i].options.memory.data);
    }
    for (struct cw_heap_item item; cw_heap_pop(&bench->flying, INT64_MAX, &item);)
        free(item.value);
    cw_heap_free(&bench->flying);
    cw_surroundings_free(&bench->surroundings);
    cw_update_free(&bench->update);
    free(bench->air.items);
    free(bench->timeline.items);
    free(bench);
}

static void log_line(struct bench *bench, char name, const char *what, const char *subject)
{
    size_t room = 64 + strlen(what) + strlen(subject);
    CW_RESERVE(bench->timeline, bench->timeline.count + room);
    bench->timeline.count +=
        (size_t)snprintf(bench->timeline.items + bench->timeline.count, room, "%.3f %c %s %s\n",
                         cw_time_to_s(bench->now), name, what, subject);
}

static void take_air(struct bench *bench, char name)
{
    struct bench_node *node = bench_node(bench, name);
    const cw_transmissions *air = &bench->air;
    node->channels = 0;
    for (size_t i = 0; i < air->count; i++) {
        node->channels |= 1U << air->items[i].channel;
        log_line(bench, name, "on", (char[]){(char)('0' + air->items[i].channel), 0});
    }
    if (air->count == 0)
        log_line(bench, name, "off", "air");
    for (const struct bench_node *other = bench->nodes; other < bench->nodes + bench->count;
         other++)
        require(bench->may_clash || other == node || !(other->channels & node->channels),
                "%s clashes after:\n%s", other->options.node.id, bench->timeline.items);
}

/* An action is shown as its JSON without the quotes: "route, version: 1, ...". */
static void take_actions(struct bench *bench, char name)
{
    for (size_t i = 0; i < bench->update.actions.list.count; i++) {
        if (bench->update.actions.list.items[i].role == CW_ROLE_CELL)
            continue;
        struct cw_memory_file file;
        cw_actions_write(
            &bench->update.actions, i,
            &(struct cw_writer){.stream = cw_memory_file_open(&file), .layout = CW_JSON_LINE});
        char *text = cw_memory_file_close(&file), *end = text;
        for (const char *at = text + strlen("\"event\": "); *at; at++)
            if (*at != '"')
                *end++ = *at;
        *end = '\0';
        log_line(bench, name, "does", text);
        free(text);
    }
    struct cw_bytes memory = bench->update.memory, *kept = &bench_node(bench, name)->options.memory;
    if (memory.size > 0) {
        free((void *)kept->data);
        *kept = (struct cw_bytes){cw_clone(memory.data, memory.size, 1), memory.size};
    }
}

static void post(struct bench *bench, uint32_t from, const struct cw_message *message)
{
    struct bench_node *node = &bench->nodes[from];
    node->messages++;
    node->largest_message = CW_MAX(node->largest_message, message->size);
    if (message->peer >= node->peers.count)
        return;
    struct flying *flying = cw_alloc(1, sizeof *flying + message->size);
    *flying = (struct flying){from, node->peers.items[message->peer], message->size};
    memcpy(flying->bytes, cw_outbox_bytes(&bench->update.outbox, message).data, message->size);
    cw_heap_push(&bench->flying, bench->now + 5 * CW_MILLISECOND, flying);
}

static void step_once(struct bench *bench, char name, struct cw_input input)
{
    struct bench_node *node = bench_node(bench, name);
    const struct cw_outbox *outbox = &bench->update.outbox;
    input.now = bench->now;
    cw_agent_step(node->agent, &input, &bench->update);
    for (size_t i = 0; i < outbox->notices.count; i++) {
        const struct cw_notice *notice = &outbox->notices.items[i];
        char ids[2 * CW_ID_SIZE + 1];
        snprintf(ids, sizeof ids, "%s%s%s", notice->subject, *notice->alias ? " " : "",
                 notice->alias);
        if (bench->logs_links || notice->kind > CW_NOTICE_LINK_DOWN)
            log_line(bench, name, cw_notice_wordings[notice->kind].name, ids);
    }
    if (read_links(&bench->update, &bench->air))
        take_air(bench, name);
    take_actions(bench, name);
    for (size_t i = 0; i < outbox->messages.count; i++)
        post(bench, (uint32_t)(name - 'a'), &outbox->messages.items[i]);
    require(input.kind == CW_INPUT_MESSAGE || input.kind == CW_INPUT_HEARD ||
                bench->update.is_finished || bench->update.deadline > bench->now,
            "%c spins", name);
    for (struct cw_job *job = bench->update.job; job; job = job->next)
        CW_PUSH(node->jobs, job);
    node->deadline = bench->update.deadline;
    node->is_settled = bench->update.is_settled;
    if (bench->update.is_finished)
        bench_kill(bench, (char[]){name, 0});
}

void bench_finish_job(struct bench *bench, char name)
{
    struct bench_node *node = bench_node(bench, name);
    struct cw_job *job = node->jobs.items[--node->jobs.count];
    job->run(job);
    step_once(bench, name, (struct cw_input){.kind = CW_INPUT_JOB, .job = job});
}

void bench_step(struct bench *bench, char name, struct cw_input input)
{
    step_once(bench, name, input);
    while (bench_node(bench, name)->jobs.count > 0 && !bench->holds_jobs)
        bench_finish_job(bench, name);
}

void bench_feed(struct bench *bench, char name, uint32_t role, const ProtobufCMessage *reading)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    bench_step(bench, name,
               (struct cw_input){.kind = CW_INPUT_READING,
                                 .role = role,
                                 .message = cw_wire_encode(&arena, reading)});
    cw_arena_close(&arena);
}

void bench_kill(struct bench *bench, const char *names)
{
    for (; *names; names++) {
        struct bench_node *node = bench_node(bench, *names);
        cw_agent_free(node->agent);
        node->agent = NULL;
        for (; node->jobs.count > 0; node->jobs.count--)
            node->jobs.items[node->jobs.count - 1]->release(node->jobs.items[node->jobs.count - 1]);
        node->channels = 0;
    }
}

void bench_sense(struct bench *bench, const char *names)
{
    for (; *names; names++)
        bench_step(
            bench, *names,
            (struct cw_input){.kind = CW_INPUT_FACTS, .facts.surroundings = &bench->surroundings});
}

void bench_start(struct bench *bench, const char *names)
{
    bench_kill(bench, names);
    for (const char *name = names; *name; name++) {
        struct bench_node *node = bench_node(bench, *name);
        const char *peers[BENCH_NODES];
        for (size_t i = 0; i < node->peers.count; i++)
            peers[i] = bench->nodes[node->peers.items[i]].options.node.id;
        struct cw_agent_options options = node->options;
        options.peers = peers;
        options.peer_count = node->peers.count;
        options.seed = cw_random_next(&bench->random);
        node->agent = cw_agent_new(&options, bench->now);
    }
    bench_sense(bench, names);
}

void bench_list_peers(struct bench *bench, char name, const char *const *ids)
{
    bench_step(bench, name,
               (struct cw_input){.kind = CW_INPUT_PEERS,
                                 .peers = ids,
                                 .peer_count = bench_node(bench, name)->peers.count});
}

void bench_deafen(struct bench *bench, const char *listeners, const char *speakers, bool is_deaf)
{
    for (; *listeners; listeners++)
        for (const char *speaker = speakers; *speaker; speaker++)
            bench_node(bench, *listeners)->is_deaf_to[*speaker - 'a'] = is_deaf;
}

void bench_part(struct bench *bench, const char *some, const char *others, bool is_parted)
{
    bench_deafen(bench, some, others, is_parted);
    bench_deafen(bench, others, some, is_parted);
}

static void land(struct bench *bench, struct flying *flying)
{
    const struct bench_node *node = &bench->nodes[flying->to];
    const char *sender = bench->nodes[flying->from].options.node.id;
    bool is_lost = node->is_deaf_to[flying->from] ||
                   (node->largest_heard > 0 && flying->size > node->largest_heard);
    for (uint32_t i = 0; i < node->peers.count && node->agent && !is_lost; i++)
        if (strcmp(bench->nodes[node->peers.items[i]].options.node.id, sender) == 0)
            bench_step(bench, (char)('a' + flying->to),
                       (struct cw_input){.kind = CW_INPUT_MESSAGE,
                                         .peer = i,
                                         .message = {flying->bytes, flying->size}});
    free(flying);
}

const char *bench_run(struct bench *bench, double seconds)
{
    for (cw_time end = bench->now + cw_time_from_s(seconds); bench->now < end;) {
        cw_time next = end;
        char name = 0;
        for (size_t i = 0; i < bench->count; i++) {
            if (bench->nodes[i].agent && bench->nodes[i].deadline < next) {
                next = bench->nodes[i].deadline;
                name = (char)('a' + i);
            }
        }
        struct cw_heap_item item;
        bool is_message = cw_heap_pop(&bench->flying, next, &item);
        bench->now = is_message ? item.rank : next;
        if (is_message)
            land(bench, item.value);
        else if (name)
            bench_step(bench, name, (struct cw_input){.kind = CW_INPUT_TIMER});
    }
    CW_PUSH(bench->timeline, '\0');
    bench->timeline.count = 0;
    return bench->timeline.items;
}

struct bench *bench_started(const char *links, const char *names, uint32_t scope_hops)
{
    struct bench *bench = bench_new(links);
    for (size_t i = 0; i < bench->count; i++)
        bench->nodes[i].options.settings.scope_hops = scope_hops;
    bench_start(bench, names);
    bench_run(bench, 10);
    return bench;
}

void bench_require_agreement(struct bench *bench)
{
    for (char name = 'a'; name < (char)('a' + bench->count); name++) {
        if (!bench_node(bench, name)->agent)
            continue;
        require(bench_node(bench, name)->is_settled, "%c has not settled", name);
        const struct cw_entry *own = bench_mesh(bench, name)->tli.self;
        for (char other = 'a'; other < (char)('a' + bench->count); other++) {
            if (other == name || !bench_node(bench, other)->agent)
                continue;
            const struct cw_entry *copy = bench_entry(bench, other, own->id);
            require(copy && copy->version.incarnation == own->version.incarnation &&
                        copy->version.sequence == own->version.sequence,
                    "%c lacks the latest record of %c", other, name);
            require(copy->presence == CW_ALIVE, "%c does not hold %c alive", other, name);
        }
    }
}
