#include "emulator/scenes/cluster/failovers.h"

#include "emulator/scenes/cluster/traffic.h"

void cw_failovers_init(struct cw_failovers *failovers, const struct cw_membership *membership)
{
    *failovers = (struct cw_failovers){
        .membership = membership,
        .waits = cw_alloc(membership->world->scenario->nodes.count, sizeof *failovers->waits)};
}

void cw_failovers_free(struct cw_failovers *failovers)
{
    free(failovers->list.items);
    free(failovers->waits);
}

/* `time` is CW_NEVER if the node only stops waiting. */
static void meet(struct cw_failovers *failovers, uint32_t node, enum cw_want want, cw_time time)
{
    if (failovers->waits[node][want] == 0)
        return;
    struct cw_failover *failover = &failovers->list.items[failovers->waits[node][want] - 1];
    failovers->waits[node][want] = 0;
    failover->waiting[want]--;
    if (time != CW_NEVER)
        failover->met_at[want] = time;
}

static void await(struct cw_failovers *failovers, uint32_t node, enum cw_want want)
{
    if (failovers->waits[node][want] != 0)
        return;
    failovers->waits[node][want] = (uint32_t)failovers->list.count;
    failovers->list.items[failovers->list.count - 1].waiting[want]++;
}

static void begin(struct cw_failovers *failovers, uint32_t head, cw_time time)
{
    const struct cw_membership *membership = failovers->membership;
    const struct cw_scenario *scenario = membership->world->scenario;
    CW_PUSH(failovers->list,
            (struct cw_failover){.head = head, .time = time, .met_at = {CW_NEVER, CW_NEVER}});
    for (uint32_t node = 0; node < scenario->nodes.count; node++) {
        if (node != head && membership->nodes[node].head == head &&
            cw_membership_is_running(membership, node)) {
            failovers->list.items[failovers->list.count - 1].members++;
            await(failovers, node, CW_WANT_HEAD);
        }
    }
    for (size_t i = 0; i < cw_cluster_traffic_of(scenario)->flows.count; i++) {
        const struct cw_cluster_flow *flow = &cw_cluster_traffic_of(scenario)->flows.items[i];
        if (failovers->waits[flow->from][CW_WANT_HEAD] == failovers->list.count &&
            membership->nodes[flow->from].air.until > time && flow->to != head &&
            cw_membership_is_running(membership, flow->to))
            await(failovers, flow->from, CW_WANT_SCHEDULE);
    }
}

void cw_failovers_on_incident(struct cw_failovers *failovers, const struct cw_incident *incident,
                              cw_time time)
{
    const struct cw_membership *membership = failovers->membership;
    uint32_t node = incident->node;
    if (incident->kind < CW_INCIDENT_RESUME && cw_membership_is_running(membership, node)) {
        meet(failovers, node, CW_WANT_HEAD, CW_NEVER);
        meet(failovers, node, CW_WANT_SCHEDULE, CW_NEVER);
        if (membership->nodes[node].head == node)
            begin(failovers, node, time);
    } else if (incident->kind == CW_INCIDENT_RESUME &&
               membership->world->nodes[node].state == CW_NODE_PAUSED) {
        for (uint32_t member = 0; member < membership->world->scenario->nodes.count; member++)
            if (membership->nodes[member].head == node)
                meet(failovers, member, CW_WANT_HEAD, time);
    }
}

void cw_failovers_see(struct cw_failovers *failovers, uint32_t node, cw_time time,
                      const Cw__Cluster__Action *action)
{
    const struct cw_membership *membership = failovers->membership;
    uint32_t head = membership->nodes[node].head;
    if (action->join && cw_membership_is_running(membership, head) &&
        (head == node || membership->nodes[head].has_joined))
        meet(failovers, node, CW_WANT_HEAD, time);
    if (action->send && action->send->for_s > 0 && failovers->waits[node][CW_WANT_HEAD] == 0)
        meet(failovers, node, CW_WANT_SCHEDULE, time);
}

static json_t *wait_json(const struct cw_failover *failover, enum cw_want want)
{
    return failover->waiting[want] > 0 || failover->met_at[want] == CW_NEVER
               ? json_null()
               : json_real(cw_time_to_s(failover->met_at[want] - failover->time));
}

json_t *cw_failovers_json(const struct cw_failovers *failovers)
{
    json_t *list = json_array();
    for (size_t i = 0; i < failovers->list.count; i++) {
        const struct cw_failover *failover = &failovers->list.items[i];
        json_array_append_new(
            list, json_pack("{sf ss sI so so}", "at_s", cw_time_to_s(failover->time), "head",
                            failovers->membership->world->scenario->nodes.items[failover->head].id,
                            "members", (json_int_t)failover->members, "new_head_s",
                            wait_json(failover, CW_WANT_HEAD), "service_s",
                            wait_json(failover, CW_WANT_SCHEDULE)));
    }
    return list;
}
