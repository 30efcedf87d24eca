#include "node/core/agent.h"

#include "node/core/role.h"

struct cw_agent {
    cw_time deadline, batch;
    cw_time leave_by; /* CW_NEVER until it is told to leave */
    bool is_settled, is_at_rest, is_ceaseless;
    struct cw_mesh mesh;
    void *roles[CW_MAX_ROLES]; /* NULL for those that it does not play */
    bool has_election;
    struct cw_election election;
    struct cw_agent_options options;
};

void cw_update_free(struct cw_update *update)
{
    free(update->air.items);
    cw_actions_free(&update->actions);
    cw_outbox_free(&update->outbox);
}

struct cw_agent *cw_agent_new(const struct cw_agent_options *options, cw_time now)
{
    const struct cw_settings *settings = &options->settings;
    struct cw_agent *agent = cw_alloc(1, sizeof *agent);
    agent->options = *options;
    agent->deadline = now;
    agent->batch = cw_time_from_ms(settings->batch_ms);
    agent->leave_by = CW_NEVER;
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

    for (uint32_t id = 0; id < cw_role_count; id++) {
        if (!cw_node_plays(&options->node, id))
            continue;
        agent->is_ceaseless |= cw_roles[id]->is_ceaseless;
        agent->roles[id] = cw_roles[id]->start(&(struct cw_role_setting){
            &agent->options, &agent->mesh, agent->has_election ? &agent->election : NULL,
            cw_role_first_kind(id), now});
    }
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
    cw_mesh_free(&agent->mesh);
    free(agent);
}

const struct cw_mesh *cw_agent_mesh(const struct cw_agent *agent)
{
    return &agent->mesh;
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
            cw_roles[id]->think(agent->roles[id], now, update);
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

static void adjust(struct cw_agent *agent, const struct cw_input *input)
{
    if (input->kind == CW_INPUT_MOVE)
        agent->options.node.at = input->at;
    agent->mesh.revision++;
    for (uint32_t id = 0; id < cw_role_count; id++)
        if (agent->roles[id] && cw_roles[id]->adjust)
            cw_roles[id]->adjust(agent->roles[id], input);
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

void cw_agent_step(struct cw_agent *agent, const struct cw_input *input, struct cw_update *update)
{
    cw_outbox_clear(&update->outbox);
    cw_actions_clear(&update->actions);
    update->memory = (struct cw_bytes){0};
    update->job = NULL;
    update->has_air = update->is_finished = false;
    switch (input->kind) {
    case CW_INPUT_MESSAGE:
    case CW_INPUT_HEARD:
        receive(&agent->mesh, input, &update->outbox);
        cw_time_lower(&agent->deadline, input->now + agent->batch);
        update->deadline = agent->deadline;
        update->is_settled = agent->is_settled;
        update->is_at_rest = agent->is_at_rest;
        return;
    case CW_INPUT_SENSE:
        for (uint32_t id = 0; id < cw_role_count; id++)
            if (agent->roles[id] && cw_roles[id]->sense)
                cw_roles[id]->sense(agent->roles[id], input->sensed);
        break;
    case CW_INPUT_READING:
        if (input->role < cw_role_count && agent->roles[input->role] && cw_roles[input->role]->read)
            cw_roles[input->role]->read(agent->roles[input->role], input->message, input->now,
                                        update);
        break;
    case CW_INPUT_JOB:
        cw_roles[input->job->role]->take_job(agent->roles[input->job->role], input->job,
                                             input->now);
        break;
    case CW_INPUT_PEERS:
        cw_mesh_set_peers(&agent->mesh, input->peers, input->peer_count);
        break;
    case CW_INPUT_LEAVE:
        cw_time_lower(&agent->leave_by, input->now + agent->mesh.pace.heartbeat);
        cw_mesh_leave(&agent->mesh);
        break;
    case CW_INPUT_RADIO:
    case CW_INPUT_MOVE:
    case CW_INPUT_DEMAND:
        adjust(agent, input);
        break;
    case CW_INPUT_TIMER:
        break;
    }
    think(agent, input->now, update);
}
