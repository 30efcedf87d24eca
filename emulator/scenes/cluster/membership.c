#include "emulator/scenes/cluster/membership.h"
#include "node/roles/cluster/role.h"

void cw_membership_init(struct cw_membership *membership, const struct cw_run *run,
                        const struct cw_world *world)
{
    size_t count = world->scenario->nodes.count;
    *membership = (struct cw_membership){run, world, cw_alloc(count, sizeof *membership->nodes)};
    for (size_t i = 0; i < count; i++)
        membership->nodes[i].head = CW_NONE;
}

void cw_membership_free(struct cw_membership *membership)
{
    free(membership->nodes);
}

static void add_all(struct cw_band *band, const uint32_t *subcarriers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (subcarriers[i] < CW_BAND_SIZE)
            cw_band_add(band, subcarriers[i]);
}

static void see_send(struct cw_member_state *it, const Cw__Cluster__Action__Send *send,
                     cw_time time)
{
    it->air = (struct cw_cluster_use){.centre = it->kept.centre,
                                      .until = time + cw_time_from_s(send->for_s)};
    for (size_t i = 0; i < send->n_links; i++)
        for (size_t k = 0; k < send->links[i]->n_slots; k++)
            add_all(&it->air.band, send->links[i]->slots[k]->subcarriers,
                    send->links[i]->slots[k]->n_subcarriers);
}

void cw_membership_see(struct cw_membership *membership, uint32_t node, cw_time time,
                       const Cw__Cluster__Action *action)
{
    struct cw_member_state *it = &membership->nodes[node];
    if (action->send) {
        see_send(it, action->send, time);
        it->air_head = cw_run_find_node(membership->run, action->send->head);
    }
    if (membership->world->nodes[node].state == CW_NODE_STOPPED)
        return;
    if (action->join) {
        it->has_joined = true;
        it->head = cw_run_find_node(membership->run, action->join->head);
        it->kept.centre = (struct cw_point){action->join->x_m, action->join->y_m};
        it->demand_bps = action->join->demand_bps;
    }
    if (action->keep) {
        it->kept.band = (struct cw_band){0};
        add_all(&it->kept.band, action->keep->subcarriers, action->keep->n_subcarriers);
    }
}

bool cw_membership_on_incident(struct cw_membership *membership, const struct cw_incident *incident,
                               cw_time time)
{
    if (incident->kind != CW_INCIDENT_KILL && incident->kind != CW_INCIDENT_RESTART &&
        incident->kind != CW_INCIDENT_LEAVE)
        return false;
    struct cw_member_state *it = &membership->nodes[incident->node];
    if (!cw_band_is_empty(it->kept.band)) {
        it->left = it->kept;
        it->left.until =
            time + cw_cluster_lease(cw_cluster_settings(&membership->world->scenario->agent));
    }
    it->kept.band = (struct cw_band){0};
    it->has_joined = false;
    it->head = CW_NONE;
    /* One that leaves must go off air by itself. */
    if (incident->kind != CW_INCIDENT_LEAVE)
        cw_time_lower(&it->air.until, time);
    return true;
}
