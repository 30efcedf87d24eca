#include "node/core/agent.h"

#include "node/core/confirmation.h"
#include "node/core/memory.h"
#include "node/core/role.h"

struct cw_agent {
    cw_time deadline, batch;
    cw_time leave_by; /* CW_NEVER until it is told to leave */
    bool is_settled, is_at_rest, is_ceaseless;
    struct cw_mesh mesh;
    void *roles[CW_MAX_ROLES];     /* NULL for those that it does not play */
    struct cw_job_slot *job_slots; /* by role; NULL if nothing is deferred */
    struct cw_facts facts;
    struct cw_confirmation radio;
    cw_memory memory; /* kept only if it has, or may get, a wrapped part */
    bool keeps_memory, has_election;
    struct cw_election election;
    struct cw_agent_options options;
};

void cw_update_free(struct cw_update *update)
{
    cw_actions_free(&update->actions);
    cw_outbox_free(&update->outbox);
}

static uint32_t memory_part(const struct cw_role *role)
{
    return role->is_memory_bare ? CW_BARE_PART : role->id;
}

static void start_role(struct cw_agent *agent, const struct cw_role *role, cw_time now)
{
    struct cw_job_slot *jobs = agent->job_slots ? &agent->job_slots[role->id] : NULL;
    if (jobs)
        jobs->defers_all = agent->options.deferral == CW_DEFER_ALL;
    agent->is_ceaseless |= role->is_ceaseless;
    agent->keeps_memory |= role->has_memory && !role->is_memory_bare;
    agent->roles[role->id] = role->start(&(struct cw_role_setting){
        &agent->options, &agent->mesh, agent->has_election ? &agent->election : NULL,
        cw_role_first_kind(role->id), now, &agent->facts, jobs,
        cw_memory_find(agent->options.memory, memory_part(role))});
}

struct cw_agent *cw_agent_new(const struct cw_agent_options *options, cw_time now)
{
    const struct cw_settings *settings = &options->settings;
    struct cw_agent *agent = cw_alloc(1, sizeof *agent);
    agent->options = *options;
    /* The model of an emulated world is not an agent's to know. */
    agent->options.spectrum.propagation =
        options->spectrum.propagation ? &cw_measured_propagation : NULL;
    agent->options.backhaul.propagation = NULL;
    agent->deadline = now;
    agent->batch = cw_time_from_ms(settings->batch_ms);
    agent->leave_by = CW_NEVER;
    agent->facts.position.value = options->node.at;
    agent->facts.user_bps.value = cw_backhaul_user_load_bps(&options->backhaul);
    if (options->deferral != CW_DEFER_NONE)
        agent->job_slots = cw_alloc(cw_role_count, sizeof *agent->job_slots);
    agent->keeps_memory = cw_memory_find(options->memory, CW_BARE_PART).size < options->memory.size;
    uint32_t off_air_kinds = 0;
    for (uint32_t id = 0; id < cw_role_count; id++) {
        const struct cw_role *role = cw_roles[id];
        off_air_kinds |= (uint32_t)((uint64_t)role->off_air_sections << cw_role_first_kind(id));
        agent->has_election |= role->needs_election && role->needs_election(settings);
        agent->is_ceaseless |= role->makes_ceaseless && role->makes_ceaseless(settings);
    }
    cw_mesh_init(&agent->mesh,
                 &(struct cw_mesh_options){options->node.id, options->peers, options->peer_count,
                                           settings->scope_hops,
                                           cw_time_from_s(settings->heartbeat_s),
                                           cw_time_from_s(settings->reclaim_after_s), options->seed,
                                           options->lives, off_air_kinds},
                 now);

    if (agent->has_election)
        cw_election_init(&agent->election, &agent->mesh, cw_time_from_ms(settings->quiet_ms));

    for (uint32_t id = 0; id < cw_role_count; id++)
        if (cw_node_plays(&options->node, id))
            start_role(agent, cw_roles[id], now);
    if (agent->keeps_memory) /* replacing all of an empty memory copies every part */
        cw_memory_replace(&agent->memory, CW_BARE_PART, options->memory);
    agent->options.peers = NULL;
    agent->options.memory = (struct cw_bytes){0};
    return agent;
}

void cw_agent_free(struct cw_agent *agent)
{
    if (!agent)
        return;
    for (uint32_t id = 0; id < cw_role_count; id++)
        if (agent->roles[id])
            cw_roles[id]->stop(agent->roles[id]);
    for (uint32_t id = 0; agent->job_slots && id < cw_role_count; id++)
        if (agent->job_slots[id].answered)
            agent->job_slots[id].answered->release(agent->job_slots[id].answered);
    free(agent->job_slots);
    free(agent->memory.items);
    cw_mesh_free(&agent->mesh);
    free(agent);
}

const struct cw_mesh *cw_agent_mesh(const struct cw_agent *agent)
{
    return &agent->mesh;
}

const struct cw_facts *cw_agent_facts(const struct cw_agent *agent)
{
    return &agent->facts;
}

const void *cw_agent_role(const struct cw_agent *agent, uint32_t role)
{
    return agent->roles[role];
}

bool cw_agent_awaits_radio(const struct cw_agent *agent)
{
    return cw_confirmation_doubts(&agent->radio) != 0;
}

static void notice_facts(struct cw_agent *agent, uint32_t excepted_role)
{
    struct cw_facts *facts = &agent->facts;
    if (!facts->has_news)
        return;
    agent->mesh.revision += facts->position.is_new || facts->user_bps.is_new;
    for (uint32_t id = 0; id < cw_role_count; id++)
        if (agent->roles[id] && cw_roles[id]->notice && id != excepted_role)
            cw_roles[id]->notice(agent->roles[id], facts);
    cw_facts_mark_noticed(facts);
}

/* Lets one role think, and collects its memory, its job and the facts that it wrote. */
static void think_role(struct cw_agent *agent, const struct cw_role *role, cw_time now,
                       struct cw_update *update)
{
    struct cw_bytes before = update->memory;
    struct cw_job *earlier = update->job;
    update->memory = (struct cw_bytes){0};
    role->think(agent->roles[role->id], now, update);
    if (update->memory.size == 0) {
        update->memory = before;
    } else if (agent->keeps_memory) {
        cw_memory_replace(&agent->memory, memory_part(role), update->memory);
        update->memory = (struct cw_bytes){agent->memory.items, agent->memory.count};
    }
    struct cw_job_slot *jobs = agent->job_slots ? &agent->job_slots[role->id] : NULL;
    if (jobs && jobs->unsent) {
        update->job = jobs->unsent;
        jobs->unsent = NULL;
    }
    if (update->job != earlier) {
        update->job->role = role->id;
        update->job->next = earlier;
    }
    update->is_settled &= !jobs || !jobs->is_out || role->is_ceaseless;
    if (agent->facts.has_news)
        cw_time_lower(&update->deadline, now + 1); /* for the roles that have had their turn */
    notice_facts(agent, role->id);
}

static void think(struct cw_agent *agent, cw_time now, struct cw_update *update)
{
    struct cw_mesh *mesh = &agent->mesh;
    bool is_leaving = agent->leave_by != CW_NEVER;
    update->deadline = agent->leave_by;
    update->is_settled = !is_leaving;
    cw_mesh_think(mesh, now, CW_MAX(now - agent->deadline, 0), &update->outbox);
    for (uint32_t id = 0; id < cw_role_count; id++)
        if (agent->roles[id])
            think_role(agent, cw_roles[id], now, update);
    if (agent->has_election && !is_leaving)
        cw_time_lower(&update->deadline, cw_election_update(&agent->election, now));
    cw_time_lower(&update->deadline, cw_mesh_flush(mesh, now, &update->outbox));
    if (!agent->is_ceaseless)
        update->is_settled = update->is_settled && cw_mesh_is_at_rest(mesh) &&
                             (!agent->has_election || cw_election_is_over(&agent->election));
    agent->is_at_rest = update->is_at_rest = update->is_settled;
    update->is_settled &= agent->is_ceaseless || mesh->watch.deadline == CW_NEVER;
    update->is_finished = is_leaving && (now >= agent->leave_by || cw_mesh_is_delivered(mesh));
    agent->deadline = update->deadline;
    agent->is_settled = update->is_settled;
}

static void hear_radio(struct cw_agent *agent, enum cw_radio_news news, uint32_t role)
{
    cw_confirmation_hear(&agent->radio, news, role);
    agent->mesh.revision++;
    for (uint32_t id = 0; id < cw_role_count; id++)
        if (agent->roles[id] && cw_roles[id]->hear_radio &&
            (news != CW_RADIO_APPLIED || role == id || role == CW_NONE))
            cw_roles[id]->hear_radio(agent->roles[id], news);
}

static void take_reading(struct cw_agent *agent, const struct cw_input *input,
                         struct cw_update *update)
{
    uint32_t id = input->role;
    cw_facts_write(&agent->facts, input->facts);
    if (id < cw_role_count && agent->roles[id] && cw_roles[id]->read)
        cw_roles[id]->read(agent->roles[id], input->message, input->now, update);
    notice_facts(agent, id);
}

static void take_job(struct cw_agent *agent, struct cw_job *job, cw_time now)
{
    if (cw_roles[job->role]->take_job) {
        cw_roles[job->role]->take_job(agent->roles[job->role], job, now);
        return;
    }
    agent->job_slots[job->role].answered = job;
    agent->job_slots[job->role].is_out = false;
    agent->mesh.revision++;
}

static void receive(struct cw_mesh *mesh, const struct cw_input *input, struct cw_outbox *outbox)
{
    if (input->peer >= mesh->neighbours.count)
        return;
    if (input->kind == CW_INPUT_HEARD)
        cw_mesh_hear(mesh, input->peer, input->now);
    else
        cw_mesh_receive(mesh, input->peer, input->message, input->now, outbox);
}

static void step(struct cw_agent *agent, const struct cw_input *input, struct cw_update *update)
{
    cw_outbox_clear(&update->outbox);
    cw_actions_clear(&update->actions);
    update->memory = (struct cw_bytes){0};
    update->job = NULL;
    update->withheld = 0;
    update->is_finished = false;
    switch (input->kind) {
    case CW_INPUT_MESSAGE:
    case CW_INPUT_HEARD:
        receive(&agent->mesh, input, &update->outbox);
        cw_time_lower(&agent->deadline, input->now + agent->batch);
        update->deadline = agent->deadline;
        update->is_settled = agent->is_settled;
        update->is_at_rest = agent->is_at_rest;
        return;
    case CW_INPUT_FACTS:
        cw_facts_write(&agent->facts, input->facts);
        notice_facts(agent, CW_NONE);
        break;
    case CW_INPUT_READING:
        take_reading(agent, input, update);
        break;
    case CW_INPUT_JOB:
        take_job(agent, input->job, input->now);
        break;
    case CW_INPUT_PEERS:
        cw_mesh_set_peers(&agent->mesh, input->peers, input->peer_count);
        break;
    case CW_INPUT_LEAVE:
        cw_time_lower(&agent->leave_by, input->now + agent->mesh.pace.heartbeat);
        cw_mesh_leave(&agent->mesh);
        break;
    case CW_INPUT_RADIO:
        hear_radio(agent, input->radio, input->role);
        break;
    case CW_INPUT_TIMER:
        break;
    }
    think(agent, input->now, update);
}

void cw_agent_step(struct cw_agent *agent, const struct cw_input *input, struct cw_update *update)
{
    step(agent, input, update);
    if (agent->options.confirms_settings)
        cw_confirmation_vet(&agent->radio, update);
}
