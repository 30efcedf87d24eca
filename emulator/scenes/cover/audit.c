#include "emulator/scenes/cover/audit.h"

#include "emulator/run/breaches.h"
#include "node/roles/cover/cover.pb-c.h"
#include "node/roles/cover/role.h"

/* The highest plan that was published during a relay's present life. */
struct latest_plan {
    uint64_t number; /* 0 for none */
    uint32_t planner;
    bool needs_planner; /* the relay's earlier life may have promised it, so it dies with the
                           planner */
};

struct relay {
    cw_time restarted_at; /* CW_NEVER in its first life */
    bool has_post;
    struct cw_point post;
    uint64_t plan;                               /* that gave the post */
    struct latest_plan latest[CW_BREACH_CAUSES]; /* by why it might not have heard of the plan */
};

struct replay {
    struct cw_causes causes;
    struct cw_breaches breaches;
    struct relay *relays; /* by node */
    cw_positions fleet;
    size_t shared_posts, superseded_plans;
};

static void leave_post(struct replay *replay, uint32_t node)
{
    struct cw_breaches *breaches = &replay->breaches;
    size_t kept = 0;
    for (size_t i = 0; i < breaches->open.count; i++)
        if (breaches->open.items[i].a != node && breaches->open.items[i].b != node)
            breaches->open.items[kept++] = breaches->open.items[i];
    breaches->open.count = kept;
    replay->relays[node].has_post = false;
}

/* Two that can talk are excused too if the plan of one was made out of the other's reach. */
static enum cw_breach_cause cause_of_sharing(const struct replay *replay, uint32_t a, uint32_t b)
{
    const struct relay *first = &replay->relays[a], *second = &replay->relays[b];
    for (enum cw_breach_cause cause = CW_BREACH_PROTOCOL + 1; cause < CW_BREACH_CAUSES; cause++)
        if (first->latest[cause].number >= second->plan ||
            second->latest[cause].number >= first->plan)
            return cause;
    return cw_causes_between(&replay->causes, a, b, replay->breaches.now);
}

static void take_post(struct replay *replay, uint32_t node, const Cw__Cover__Action__Drive *post)
{
    struct relay *relay = &replay->relays[node];
    relay->post = (struct cw_point){post->x_m, post->y_m};
    relay->plan = post->plan;
    for (size_t i = 0; i < replay->fleet.count; i++) {
        uint32_t other = replay->fleet.items[i];
        if (replay->relays[other].has_post &&
            cw_point_equal(replay->relays[other].post, relay->post))
            replay->shared_posts += cw_breaches_open(
                &replay->breaches,
                (struct cw_breach){node, other, cause_of_sharing(replay, node, other),
                                   replay->breaches.now});
    }
    relay->has_post = true;
}

/* Counts a breach if the relay should know of a plan numbered above `highest`. It is excused if it
 * was out of the planner's reach when that plan was made, or has been since. */
static void check_plan(struct replay *replay, uint32_t node, uint64_t highest)
{
    cw_time now = replay->breaches.now;
    for (enum cw_breach_cause cause = 0; cause < CW_BREACH_CAUSES; cause++) {
        struct latest_plan latest = replay->relays[node].latest[cause];
        if (latest.number <= highest)
            continue;
        struct cw_breach breach = {node, latest.planner, cause, now};
        if (cause == CW_BREACH_PROTOCOL)
            breach.cause = cw_causes_between(&replay->causes, node, latest.planner, now);
        cw_breaches_count(&replay->breaches, breach);
        replay->superseded_plans++;
        return;
    }
}

static void publish_plan(struct replay *replay, uint32_t planner, uint64_t number)
{
    cw_time now = replay->breaches.now;
    check_plan(replay, planner, number - 1);
    for (size_t i = 0; i < replay->fleet.count; i++) {
        uint32_t node = replay->fleet.items[i];
        struct relay *relay = &replay->relays[node];
        struct latest_plan *latest =
            &relay->latest[cw_causes_between(&replay->causes, planner, node, now)];
        bool is_new = relay->restarted_at != CW_NEVER && now < relay->restarted_at + CW_REACH_GRACE;
        if (number > latest->number)
            *latest = (struct latest_plan){number, planner, is_new};
    }
}

static void see_action(struct replay *replay, uint32_t node, const Cw__Cover__Action *action)
{
    const Cw__Cover__Action__Drive *drive = action->post ? action->post : action->lookout;
    if (action->plan) {
        publish_plan(replay, node, action->plan->number);
        return;
    }
    leave_post(replay, node);
    if (drive)
        check_plan(replay, node, drive->plan);
    if (action->post)
        take_post(replay, node, action->post);
}

static void end_life(struct replay *replay, uint32_t node)
{
    leave_post(replay, node);
    replay->relays[node] = (struct relay){.restarted_at = replay->breaches.now};
    for (size_t i = 0; i < replay->fleet.count; i++) {
        struct latest_plan *latest = replay->relays[replay->fleet.items[i]].latest;
        for (size_t cause = 0; cause < CW_BREACH_CAUSES; cause++)
            if (latest[cause].needs_planner && latest[cause].planner == node)
                latest[cause] = (struct latest_plan){0};
    }
}

static void see(void *context, const struct cw_journal_entry *entry)
{
    struct replay *replay = context;
    cw_breaches_pass_time(&replay->breaches, entry->time);
    if (entry->kind == CW_JOURNAL_INCIDENT) {
        const struct cw_incident *incident =
            &replay->causes.world.scenario->incidents.items[entry->incident];
        cw_causes_apply(&replay->causes, incident, entry->time);
        if (cw_incident_ends_life(incident))
            end_life(replay, incident->node);
        return;
    }
    CW_SCOPED_ARENA(arena);
    const Cw__Cover__Action *action = cw_journal_decode(entry, CW_ROLE_COVER, &arena);
    if (action && replay->causes.world.nodes[entry->node].state != CW_NODE_STOPPED)
        see_action(replay, entry->node, action);
}

json_t *cw_cover_audit_json(const struct cw_run *run)
{
    const struct cw_scenario *scenario = run->world.scenario;
    struct replay replay = {.relays = cw_alloc(scenario->nodes.count, sizeof *replay.relays)};
    for (uint32_t node = 0; node < scenario->nodes.count; node++) {
        replay.relays[node].restarted_at = CW_NEVER;
        if (cw_node_plays(&scenario->nodes.items[node], CW_ROLE_COVER))
            CW_PUSH(replay.fleet, node);
    }
    cw_causes_init(&replay.causes, scenario, &scenario->uncoordinated[CW_ROLE_COVER]);
    cw_journal_replay(&run->observer.journal, see, &replay);
    cw_breaches_pass_time(&replay.breaches, CW_MAX(run->now, replay.breaches.now));
    json_t *safety = cw_breaches_json(&replay.breaches, scenario,
                                      cw_breaches_count_standing(&replay.breaches, &replay.causes));
    json_object_update_new(safety,
                           json_pack("{sI sI}", "shared_posts", (json_int_t)replay.shared_posts,
                                     "superseded_plans", (json_int_t)replay.superseded_plans));
    cw_causes_free(&replay.causes);
    free(replay.breaches.open.items);
    free(replay.fleet.items);
    free(replay.relays);
    return safety;
}
