/* The cover role: a relay on a vehicle, which keeps first responders in range with the rest of its
 * fleet. Any of them may plan for all, under a claim that every other has granted. */
#include "node/roles/cover/role.h"
#include "node/roles/cover/posts.h"
#include "node/roles/cover/search.h"

/* Between one node's plans, so that relays that disagree about the fleet do not flood it. */
#define REST (200 * CW_MILLISECOND)

struct cover_role {
    struct cw_fleet fleet;
    struct cw_search search;
    struct cw_claim *claim;
    struct cw_job_slot *jobs;
    struct cw_fleet_plan draft; /* of the open claim */

    struct cw_posting doing;
    struct cw_plan_version obeyed;

    uint64_t revision; /* of the mesh when last surveyed */
    cw_time now, survey_at, rested_at;
    cw_time wanted_since; /* that a new plan is; or CW_NEVER */
    double bid;
    struct cw_actions *actions; /* of the step under way */
};

static void act(struct cover_role *role, struct cw_posting posting, uint64_t plan)
{
    if (posting.duty == role->doing.duty && cw_point_equal(posting.to, role->doing.to))
        return;
    role->doing = posting;
    Cw__Cover__Action action = CW__COVER__ACTION__INIT;
    Cw__Cover__Action__Drive drive = CW__COVER__ACTION__DRIVE__INIT;
    Cw__Cover__Action__Wait wait = CW__COVER__ACTION__WAIT__INIT;
    drive.plan = wait.plan = plan;
    drive.x_m = posting.to.x_m;
    drive.y_m = posting.to.y_m;
    action.post = posting.duty == CW_DUTY_POST ? &drive : NULL;
    action.lookout = posting.duty == CW_DUTY_LOOKOUT ? &drive : NULL;
    action.wait = posting.duty == CW_DUTY_WAIT ? &wait : NULL;
    cw_actions_add(role->actions, CW_ROLE_COVER, &action.base);
}

/* What the plan has a node do; to wait, if it does not name it. */
static struct cw_posting posting_of(const struct cw_fleet_plan *plan, const struct cw_entry *entry)
{
    struct cw_posting none = {.key = entry->key, .incarnation = entry->version.incarnation};
    const struct cw_posting *posting = cw_fleet_plan_find(plan, none.key, none.incarnation);
    return posting ? *posting : none;
}

static void obey(struct cover_role *role)
{
    struct cw_fleet *fleet = &role->fleet;
    struct cw_plan_version version = fleet->plan.version;
    if (cw_mesh_must_be_silent(fleet->mesh)) {
        act(role, (struct cw_posting){0}, version.number);
        role->obeyed = (struct cw_plan_version){0};
        return;
    }
    if (version.number < fleet->own.promised.number || cw_plan_version_equal(version, role->obeyed))
        return;
    if (version.number > fleet->own.promised.number)
        cw_fleet_promise(fleet, version);
    role->obeyed = version;
    role->wanted_since = CW_NEVER;
    act(role, posting_of(&fleet->plan, fleet->mesh->tli.self), version.number);
    if (version.planner != fleet->mesh->tli.self->key) {
        Cw__Cover__Plan none = CW__COVER__PLAN__INIT;
        cw_tli_publish(&fleet->mesh->tli, CW_SECTION_FLEET_PLAN, &none.base);
    }
}

/* All would make much the same plan, so the first member bids at once, and the rest only if a
 * heartbeat passes without one. That saves a bid from everyone to everyone. */
static void survey(struct cover_role *role)
{
    struct cw_fleet *fleet = &role->fleet;
    cw_fleet_survey(fleet);
    obey(role);
    role->survey_at = cw_search_update(&role->search, fleet, role->now);
    role->bid = 0;
    if (!fleet->own.is_placed ||
        (cw_fleet_is_planned_for(fleet) &&
         !cw_search_wants_lookouts(&role->search, fleet, fleet->plan.postings.items, role->now))) {
        role->wanted_since = CW_NEVER;
        return;
    }
    cw_time_lower(&role->wanted_since, role->now);
    bool is_first = fleet->members.items[0].entry == fleet->mesh->tli.self;
    cw_time bid_at = role->wanted_since + (is_first ? 0 : fleet->mesh->pace.heartbeat);
    bid_at = CW_MAX(bid_at, role->rested_at);
    if (role->now < bid_at)
        cw_time_lower(&role->survey_at, bid_at);
    else
        role->bid = is_first ? 2 : 1;
}

static enum cw_relation relation(void *context, const struct cw_entry *entry)
{
    return cw_fleet_relation(&((struct cover_role *)context)->fleet, entry);
}

static struct cw_intent plan(void *context)
{
    return (struct cw_intent){((struct cover_role *)context)->bid, true};
}

/* A grant says where its giver is, which the record of a moving relay tells only roughly. */
static struct cw_bytes offer(void *context, const struct cw_entry *claimant,
                             const Cw__Wire__Claim *claim, struct cw_arena *arena)
{
    (void)claimant, (void)claim;
    struct cover_role *role = context;
    return cw_wire_encode(arena, &cw_cover_point_encode(role->fleet.at, arena)->base);
}

static struct cw_point locate(struct cover_role *role, struct cw_fleet_member member)
{
    if (member.entry == role->fleet.mesh->tli.self)
        return role->fleet.at;
    struct cw_bytes offered = cw_claim_offer(role->claim, member.entry);
    CW_SCOPED_ARENA(arena);
    if (offered.size > 0)
        cw_cover_point_decode(cw_wire_decode(&arena, &cw__cover__point__descriptor, offered),
                              &member.at);
    return member.at;
}

static void promise(struct cover_role *role, const struct cw_fleet_plan *proposal)
{
    if (role->doing.duty == CW_DUTY_POST &&
        cw_fleet_plan_gives_away(proposal, role->fleet.mesh->tli.self->key, role->doing.to))
        act(role, (struct cw_posting){0}, proposal->version.number);
    cw_fleet_promise(&role->fleet, proposal->version);
}

static bool choose(void *context, uint64_t number, bool is_joint)
{
    (void)is_joint;
    struct cover_role *role = context;
    struct cw_fleet *fleet = &role->fleet;
    struct cw_fleet_plan *draft = &role->draft;
    if (role->wanted_since == CW_NEVER)
        return false;
    cw_fleet_plan_free(draft);
    draft->version =
        (struct cw_plan_version){fleet->highest.number + 1, fleet->mesh->tli.self->key};
    draft->needed = fleet->plan.needed;
    cw_square_set_copy(&draft->squares, &fleet->busy);
    struct cw_point at[CW_COVER_MAX_RELAYS];
    for (size_t i = 0; i < fleet->members.count; i++) {
        at[i] = locate(role, fleet->members.items[i]);
        CW_PUSH(draft->postings, posting_of(&fleet->plan, fleet->members.items[i].entry));
    }
    if (!cw_fleet_is_planned_for(fleet) &&
        !cw_posts_solve(
            role->jobs, number, draft,
            (struct cw_cover_scale){fleet->settings->square_m, fleet->settings->range_m}, at)) {
        cw_fleet_plan_free(draft);
        cw_claim_postpone(role->claim);
        return false;
    }
    cw_search_send_lookouts(&role->search, fleet, draft->postings.items, role->now);
    promise(role, draft);
    fleet->mesh->revision++;
    return true;
}

static bool is_clear(void *context)
{
    struct cover_role *role = context;
    return cw_fleet_has_promised(&role->fleet, role->draft.version);
}

static struct cw_bytes propose(void *context, struct cw_arena *arena)
{
    return cw_wire_encode(arena,
                          cw_fleet_plan_encode(&((struct cover_role *)context)->draft, arena));
}

static void make_way(void *context, const struct cw_entry *claimant, struct cw_bytes bytes)
{
    struct cover_role *role = context;
    struct cw_fleet *fleet = &role->fleet;
    CW_SCOPED(cw_fleet_plan) proposal = {0};
    if (cw_fleet_relation(fleet, claimant) == CW_RIVAL &&
        cw_fleet_plan_decode(bytes, fleet->settings->square_m, &proposal) &&
        proposal.version.number > fleet->own.promised.number)
        promise(role, &proposal);
}

static void announce(const struct cw_fleet_plan *plan, struct cw_actions *actions)
{
    Cw__Cover__Action action = CW__COVER__ACTION__INIT;
    Cw__Cover__Action__Planned planned = CW__COVER__ACTION__PLANNED__INIT;
    planned.number = plan->version.number;
    planned.squares = (uint32_t)plan->squares.count;
    planned.relays = (uint32_t)plan->postings.count;
    planned.needed = plan->needed;
    for (size_t i = 0; i < plan->postings.count; i++)
        planned.posts += plan->postings.items[i].duty == CW_DUTY_POST;
    action.plan = &planned;
    cw_actions_add(actions, CW_ROLE_COVER, &action.base);
}

static void commit(void *context)
{
    struct cover_role *role = context;
    struct cw_fleet *fleet = &role->fleet;
    CW_SCOPED_ARENA(arena);
    cw_tli_publish(&fleet->mesh->tli, CW_SECTION_FLEET_PLAN,
                   cw_fleet_plan_encode(&role->draft, &arena));
    announce(&role->draft, role->actions);
    cw_fleet_plan_free(&fleet->plan);
    fleet->plan = role->draft;
    role->draft = (struct cw_fleet_plan){0};
    role->rested_at = role->now + REST;
    survey(role);
}

static const struct cw_claim_methods methods = {relation, plan,   choose, is_clear, propose,
                                                make_way, commit, offer,  NULL};

static void *start(const struct cw_role_setting *setting)
{
    const struct cw_cover_settings *settings = cw_cover_settings(&setting->options->settings);
    struct cover_role *role = cw_alloc(1, sizeof *role);
    cw_fleet_init(&role->fleet, setting->mesh, settings);
    cw_search_init(&role->search, settings);
    role->claim = cw_claim_new(setting->mesh, setting->first_kind, &methods, role, NULL);
    role->jobs = setting->jobs;
    role->wanted_since = CW_NEVER;
    return role;
}

static void stop(void *context)
{
    struct cover_role *role = context;
    cw_claim_free(role->claim);
    cw_fleet_plan_free(&role->draft);
    cw_search_free(&role->search);
    cw_fleet_free(&role->fleet);
    free(role);
}

static void take_reading(void *context, struct cw_bytes reading, cw_time now,
                         struct cw_update *update)
{
    (void)now, (void)update;
    cw_fleet_read(&((struct cover_role *)context)->fleet, reading);
}

static void notice(void *context, const struct cw_facts *facts)
{
    if (facts->position.is_new)
        cw_fleet_move(&((struct cover_role *)context)->fleet, facts->position.value);
}

static bool check_reading(const ProtobufCMessage *message, const struct cw_recipient *recipient,
                          struct cw_error *error)
{
    (void)recipient;
    const Cw__Cover__Reading *reading = (const Cw__Cover__Reading *)message;
    if (reading->n_squares % 2 != 0)
        return cw_fail(error, CW_BAD_INPUT, "squares: must be column, row, column, row...");
    return reading->n_relays <= CW_MAX_ENTRIES ||
           cw_fail(error, CW_BAD_INPUT, "relays: the limit is %d", CW_MAX_ENTRIES);
}

static struct cw_point position_in(const ProtobufCMessage *reading)
{
    const Cw__Cover__Point *at = ((const Cw__Cover__Reading *)reading)->at;
    return (struct cw_point){at->x_m, at->y_m};
}

static void think(void *context, cw_time now, struct cw_update *update)
{
    struct cover_role *role = context;
    struct cw_mesh *mesh = role->fleet.mesh;
    role->now = now;
    role->actions = &update->actions;
    mesh->revision += now >= role->survey_at;
    if (role->revision != mesh->revision || cw_mesh_must_be_silent(mesh)) {
        role->revision = mesh->revision;
        survey(role);
    }
    /* A rival that is bound to another plan will never make way for the one being proposed. */
    if (role->draft.version.number > 0 &&
        !cw_plan_version_equal(role->fleet.highest, role->draft.version)) {
        cw_fleet_plan_free(&role->draft);
        cw_claim_withdraw(role->claim);
    }
    cw_time_lower(&update->deadline, cw_claim_update(role->claim, now));
    cw_time_lower(&update->deadline, role->survey_at);
    update->is_settled &= cw_claim_is_settled(role->claim) &&
                          (role->wanted_since == CW_NEVER || cw_claim_is_stuck(role->claim));
}

static const struct cw_action_kind action_kinds[] = {
    {"post", "duty", .is_setting = true, .is_lasting = true, .is_promised = true},
    {"lookout", "duty", .is_setting = true, .is_lasting = true, .is_promised = true},
    {"wait", "duty", .is_setting = true, .is_lasting = true, .is_promised = true},
    {"plan", .topic = "fleet"},
    {0},
};

const struct cw_role cw_role_cover = {
    .name = "cover",
    .id = CW_ROLE_COVER,
    .keys = cw_keys_cover,
    .settings_size = sizeof(struct cw_cover_settings),
    .action_kinds = action_kinds,
    .reading_type = &cw__cover__reading__descriptor,
    .start = start,
    .stop = stop,
    .read = take_reading,
    .think = think,
    .notice = notice,
    .check_reading = check_reading,
    .position_in = position_in,
    .action_type = &cw__cover__action__descriptor,
};
