/* The cluster role: a mesh node that joins a cluster, may keep some of its subcarriers, may lead
 * it, and sends as the head's beacons say. */
#include "node/roles/cluster/formation.h"
#include "node/roles/cluster/head.h"
#include "node/roles/cluster/member.h"
#include "node/roles/cluster/moves.h"

enum {
    MAX_NOTE_BYTES = 4 << 20 /* that wait for the next step; senders repeat */
};

/* A note, kept until the role knows the time. */
struct note {
    uint64_t from;
    bool is_order;
    uint8_t *data;
    size_t size;
};

struct cluster_role {
    struct cw_seats seats;
    struct cw_cluster_moves moves;
    struct cw_member member;
    struct cw_head head;
    CW_LIST(struct note) notes;
    size_t note_bytes;
    uint64_t revision; /* of the mesh when last looked at */
    cw_time fresh_until;
};

static void keep_note(struct cluster_role *role, const struct cw_entry *from, bool is_order,
                      struct cw_bytes data)
{
    if (data.size == 0 || role->note_bytes > MAX_NOTE_BYTES)
        return;
    role->note_bytes += sizeof(struct note) + data.size;
    CW_PUSH(role->notes,
            (struct note){from->key, is_order, cw_clone(data.data, data.size, 1), data.size});
}

static void hear_order(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    keep_note(context, from, true, data);
}

static void hear_answer(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    keep_note(context, from, false, data);
}

static void *start(const struct cw_role_setting *setting)
{
    struct cluster_role *role = cw_alloc(1, sizeof *role);
    cw_seats_init(&role->seats, setting);
    cw_cluster_moves_init(&role->moves, &role->seats, &role->member.loan);
    role->head.jobs = setting->jobs;
    role->head.random =
        cw_random_stream(setting->options->seed ^ role->seats.own.entry->key, "cluster");
    role->head.life = role->member.life = cw_random_next(&role->head.random) | 1;
    role->fresh_until = setting->now + cw_cluster_lease(role->seats.settings);
    cw_mesh_listen(setting->mesh,
                   (struct cw_listener){setting->first_kind + CW_TOPIC_ORDER, hear_order, role});
    cw_mesh_listen(setting->mesh,
                   (struct cw_listener){setting->first_kind + CW_TOPIC_ANSWER, hear_answer, role});
    return role;
}

static void stop(void *context)
{
    struct cluster_role *role = context;
    for (size_t i = 0; i < role->notes.count; i++)
        free(role->notes.items[i].data);
    free(role->notes.items);
    free(role->member.loads.items);
    cw_head_resign(&role->head);
    cw_cluster_moves_free(&role->moves);
    cw_seats_free(&role->seats);
    free(role);
}

static void read_loads(void *context, struct cw_bytes reading, cw_time now,
                       struct cw_update *update)
{
    (void)now;
    (void)update;
    struct cluster_role *role = context;
    cw_cluster_loads_read(&role->member.loads, &role->seats, reading);
}

/* Subcarriers were claimed for one centre, so a node gives them up before it moves to another. */
static void take_seat(struct cluster_role *role)
{
    struct cw_seats *seats = &role->seats;
    struct cw_seat *own = &seats->own;
    struct cw_point centre;
    if (cw_mesh_must_be_silent(seats->mesh)) {
        cw_loan_yield(&role->member.loan, seats, own->held);
        own->is_head = false;
    } else if (cw_formation_centre(seats, &centre) &&
               !(own->has_centre && cw_point_equal(centre, own->centre))) {
        cw_claim_withdraw(role->moves.claim);
        cw_loan_yield(&role->member.loan, seats, own->held);
        if (cw_band_is_empty(own->held)) {
            own->centre = centre;
            own->has_centre = true;
            own->is_head = false;
        }
    }
    own->is_head = own->is_head && cw_formation_head(seats) == own;
    if (!own->is_head)
        cw_head_resign(&role->head);
    own->depth = cw_formation_depth(seats);
    cw_loan_check_others(&role->member.loan, seats);
    cw_seats_publish(seats);
}

/* Goes on until the node has acted on what it has itself published. */
static cw_time organise(struct cluster_role *role, cw_time now, struct cw_actions *actions)
{
    struct cw_seats *seats = &role->seats;
    if (seats->own.is_fresh && now >= role->fresh_until) {
        seats->own.is_fresh = false;
        cw_seats_publish(seats);
    }
    cw_time deadline;
    do {
        if (role->revision != seats->mesh->revision) {
            role->revision = seats->mesh->revision;
            cw_seats_refresh(seats);
            take_seat(role);
            cw_member_follow(&role->member, seats,
                             cw_mesh_must_be_silent(seats->mesh) ? NULL : cw_formation_head(seats),
                             now, actions);
        }
        deadline = cw_cluster_moves_update(&role->moves, now);
        cw_time_lower(&deadline, cw_loan_release(&role->member.loan, seats, now));
    } while (role->revision != seats->mesh->revision);
    return seats->own.is_fresh ? CW_MIN(deadline, role->fresh_until) : deadline;
}

/* A head sends notes to itself too, so notes may be added meanwhile. */
static void read_notes(struct cluster_role *role, cw_time now, struct cw_actions *actions)
{
    for (size_t i = 0; i < role->notes.count; i++) {
        struct note note = role->notes.items[i];
        struct cw_bytes bytes = {note.data, note.size};
        if (note.is_order)
            cw_member_obey(&role->member, &role->seats, note.from, bytes, now, actions);
        else
            cw_head_hear(&role->head, &role->seats, note.from, bytes, now);
        free(note.data);
    }
    role->notes.count = role->note_bytes = 0;
}

static bool is_settled(const struct cluster_role *role)
{
    const struct cw_member *member = &role->member;
    bool awaits_beacon = member->head != 0 && member->loads.count > 0 &&
                         member->answered_at < role->moves.changed_at;
    bool awaits_verdict = role->seats.mesh->watch.deadline != CW_NEVER;
    for (size_t i = 0; i < role->seats.near.count; i++)
        if (role->seats.near.items[i]->is_alive && role->seats.near.items[i]->is_fresh)
            return false;
    return !awaits_beacon && !awaits_verdict && cw_band_is_empty(member->loan.yielded) &&
           cw_cluster_moves_are_settled(&role->moves);
}

static void think(void *context, cw_time now, struct cw_update *update)
{
    struct cluster_role *role = context;
    cw_time_lower(&update->deadline, organise(role, now, &update->actions));
    cw_time due_at = CW_NEVER;
    do {
        read_notes(role, now, &update->actions);
        if (role->seats.own.is_head)
            due_at = cw_head_update(&role->head, &role->seats, now);
    } while (role->notes.count > 0);
    cw_time_lower(&update->deadline, due_at);
    update->is_settled &= is_settled(role);
}

/* A `send` ends with its lease, so nobody need wait for the radio. */
static const struct cw_action_kind action_kinds[] = {
    {"send", "send", .is_setting = true},
    {"join", .topic = "cluster"},
    {"keep", .topic = "keep"},
    {0},
};

const struct cw_role cw_role_cluster = {
    .name = "cluster",
    .id = CW_ROLE_CLUSTER,
    .keys = cw_keys_cluster,
    .settings_size = sizeof(struct cw_cluster_settings),
    .action_kinds = action_kinds,
    .reading_type = &cw__cluster__reading__descriptor,
    .start = start,
    .stop = stop,
    .read = read_loads,
    .think = think,
    .check_reading = cw_cluster_loads_check,
    .advice[CW_FACT_DEMAND] = "; a cluster's demand goes in its reading",
    .is_fixed = true,
    .action_type = &cw__cluster__action__descriptor,
    .is_ceaseless = true,
};
