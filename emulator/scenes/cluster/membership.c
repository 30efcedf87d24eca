#include "emulator/scenes/cluster/membership.h"

void cw_roster_init(struct cw_roster *roster, const struct cw_stage *stage,
                    const struct cw_world *world)
{
    size_t count = world->scenario->nodes.count;
    *roster = (struct cw_roster){stage, world, cw_alloc(count, sizeof *roster->nodes)};
    for (size_t i = 0; i < count; i++)
        roster->nodes[i].head = CW_NONE;
}

void cw_roster_free(struct cw_roster *roster)
{
    free(roster->nodes);
}

static void add_all(struct cw_band *band, const uint32_t *subcarriers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (subcarriers[i] < CW_BAND_SIZE)
            cw_band_add(band, subcarriers[i]);
}

static void see_send(struct cw_roster_node *it, const Cw__Cluster__Action__Send *send, cw_time time)
{
    it->air = (struct cw_cluster_use){.centre = it->kept.centre,
                                      .until = time + cw_time_from_s(send->for_s)};
    for (size_t i = 0; i < send->n_links; i++)
        for (size_t k = 0; k < send->links[i]->n_slots; k++)
            add_all(&it->air.band, send->links[i]->slots[k]->subcarriers,
                    send->links[i]->slots[k]->n_subcarriers);
}

void cw_roster_see(struct cw_roster *roster, uint32_t node, cw_time time,
                   const Cw__Cluster__Action *action)
{
    struct cw_roster_node *it = &roster->nodes[node];
    if (action->send) {
        see_send(it, action->send, time);
        it->air_head = cw_stage_find_node(roster->stage, action->send->head);
    }
    if (roster->world->nodes[node].state == CW_NODE_STOPPED)
        return;
    if (action->join) {
        it->has_joined = true;
        it->head = cw_stage_find_node(roster->stage, action->join->head);
        it->kept.centre = (struct cw_point){action->join->x_m, action->join->y_m};
        it->demand_bps = action->join->demand_bps;
    }
    if (action->keep) {
        it->kept.band = (struct cw_band){0};
        add_all(&it->kept.band, action->keep->subcarriers, action->keep->n_subcarriers);
    }
}

bool cw_roster_undergo(struct cw_roster *roster, const struct cw_incident *incident, cw_time time)
{
    if (incident->kind != CW_INCIDENT_KILL && incident->kind != CW_INCIDENT_RESTART &&
        incident->kind != CW_INCIDENT_LEAVE)
        return false;
    struct cw_roster_node *it = &roster->nodes[incident->node];
    if (!cw_band_is_empty(it->kept.band)) {
        it->left = it->kept;
        it->left.until = time + cw_cluster_lease(&roster->world->scenario->agent.cluster);
    }
    it->kept.band = (struct cw_band){0};
    it->has_joined = false;
    it->head = CW_NONE;
    /* One that leaves must go off air by itself. */
    if (incident->kind != CW_INCIDENT_LEAVE)
        cw_time_lower(&it->air.until, time);
    return true;
}
