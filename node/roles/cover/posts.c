#include "node/roles/cover/posts.h"

#include "common/kdtree.h"
#include "solvers/assignment/assignment.h"

enum {
    EFFORT = 4 * CW_COVER_STEP_EFFORT,
    MOST_PASSES = 4,
};

struct site {
    struct cw_point at;
    cw_positions squares; /* that it covers */
};

/* The choice of a few sites that cover the most. */
struct shortlist {
    CW_LIST(struct site) sites;
    uint32_t *times; /* by square: how many of the chosen cover it */
};

static void add_site(struct shortlist *list, const struct cw_cover_request *request,
                     struct cw_point at)
{
    struct site site = {.at = at};
    for (uint32_t i = 0; i < request->busy_count; i++)
        if (cw_cover_reaches(request->scale, at, request->busy[i]))
            CW_PUSH(site.squares, i);
    CW_PUSH(list->sites, site);
}

static size_t gain_of(const struct shortlist *list, uint32_t site)
{
    const cw_positions *squares = &list->sites.items[site].squares;
    size_t gain = 0;
    for (size_t i = 0; i < squares->count; i++)
        gain += list->times[squares->items[i]] == 0;
    return gain;
}

static void count_in(struct shortlist *list, uint32_t site, int change)
{
    const cw_positions *squares = &list->sites.items[site].squares;
    for (size_t i = 0; i < squares->count; i++)
        list->times[squares->items[i]] += (uint32_t)change;
}

/* Exchanges each of the chosen for a better site, while there is one. Returns the squares covered.
 */
static size_t improve(struct shortlist *list, uint32_t *chosen, size_t count)
{
    for (size_t i = 0; i < count; i++)
        count_in(list, chosen[i], 1);
    bool has_changed = true;
    for (int pass = 0; has_changed && pass < MOST_PASSES; pass++) {
        has_changed = false;
        for (size_t i = 0; i < count; i++) {
            count_in(list, chosen[i], -1);
            size_t most = gain_of(list, chosen[i]);
            for (uint32_t site = 0; site < list->sites.count; site++) {
                size_t gain = gain_of(list, site);
                chosen[i] = gain > most ? site : chosen[i];
                has_changed |= gain > most;
                most = CW_MAX(most, gain);
            }
            count_in(list, chosen[i], 1);
        }
    }
    size_t covered = 0;
    for (size_t i = 0; i < count; i++) {
        count_in(list, chosen[i], -1);
        covered += gain_of(list, chosen[i]);
    }
    return covered;
}

/* Replaces a cover that needs too many relays with one post for each relay that there is. TVSC
 * takes the fullest disc first, so its first posts are one start; the present ones are another. */
static void make_do(const struct cw_fleet_plan *plan, const struct cw_cover_request *request,
                    struct cw_cover *cover)
{
    size_t count = plan->postings.count;
    struct shortlist list = {.times = cw_alloc(request->busy_count, sizeof *list.times)};
    uint32_t present[CW_COVER_MAX_RELAYS], fresh[CW_COVER_MAX_RELAYS];
    struct cw_cover_request plain = *request;
    plain.method = CW_COVER_TVSC;
    CW_SCOPED(cw_cover) greedy;
    cw_cover_solve(&plain, &greedy);
    for (uint32_t i = 0; i < count; i++) {
        const struct cw_posting *posting = &plan->postings.items[i];
        add_site(&list, request, posting->duty == CW_DUTY_POST ? posting->to : request->present[i]);
        present[i] = i;
        fresh[i] = (uint32_t)count + i;
    }
    for (size_t i = 0; i < greedy.relays.count; i++)
        add_site(&list, request, greedy.relays.items[i].at);
    for (size_t i = 0; i < cover->relays.count; i++)
        add_site(&list, request, cover->relays.items[i].at);
    const uint32_t *chosen =
        improve(&list, fresh, count) > improve(&list, present, count) ? fresh : present;
    cover->relays.count = 0;
    for (size_t i = 0; i < count; i++) {
        if (gain_of(&list, chosen[i]) > 0)
            CW_PUSH(cover->relays,
                    (struct cw_cover_relay){list.sites.items[chosen[i]].at, CW_NONE});
        count_in(&list, chosen[i], 1);
    }
    for (size_t i = 0; i < list.sites.count; i++)
        free(list.sites.items[i].squares.items);
    free(list.sites.items);
    free(list.times);
}

static void match(struct cw_cover *cover, const struct cw_point *at, size_t count)
{
    size_t posts = cover->relays.count;
    CW_SCRATCH double *costs = cw_alloc(posts * count, sizeof *costs);
    uint32_t from[CW_COVER_MAX_RELAYS];
    for (size_t i = 0; i < posts; i++)
        for (size_t j = 0; j < count; j++)
            costs[i * count + j] = cw_point_distance(cover->relays.items[i].at, at[j]);
    bool is_matched = cw_assignment_solve(costs, posts, count, from);
    for (size_t i = 0; is_matched && i < posts; i++)
        cover->relays.items[i].from = from[i];
}

static bool covers_as_much(const struct cw_cover_request *request, struct cw_point at,
                           struct cw_point other)
{
    for (size_t i = 0; i < request->busy_count; i++)
        if (cw_cover_reaches(request->scale, other, request->busy[i]) &&
            !cw_cover_reaches(request->scale, at, request->busy[i]))
            return false;
    return true;
}

/* A spare does not take over from a relay that would do as well by keeping its post. */
static void keep_holders(const struct cw_fleet_plan *plan, const struct cw_cover_request *request,
                         struct cw_cover *cover)
{
    const struct cw_posting *postings = plan->postings.items;
    bool is_used[CW_COVER_MAX_RELAYS] = {false};
    for (size_t i = 0; i < cover->relays.count; i++)
        if (cover->relays.items[i].from != CW_NONE)
            is_used[cover->relays.items[i].from] = true;
    for (size_t i = 0; i < cover->relays.count; i++) {
        struct cw_cover_relay *relay = &cover->relays.items[i];
        for (uint32_t j = 0; relay->from != CW_NONE && j < plan->postings.count; j++) {
            if (is_used[j] || postings[j].duty != CW_DUTY_POST ||
                !cw_point_equal(request->present[j], postings[j].to) ||
                postings[relay->from].duty == CW_DUTY_POST ||
                !covers_as_much(request, postings[j].to, relay->at))
                continue;
            *relay = (struct cw_cover_relay){postings[j].to, j};
            is_used[j] = true;
        }
    }
}

void cw_posts_assign(struct cw_fleet_plan *plan, struct cw_cover_scale scale,
                     const struct cw_point *at)
{
    size_t count = plan->postings.count;
    struct cw_cover_request request = {.scale = scale,
                                       .busy = plan->squares.items,
                                       .busy_count = plan->squares.count,
                                       .present = at,
                                       .present_count = count,
                                       .effort = EFFORT,
                                       .seed = plan->version.number};
    CW_SCOPED(cw_cover) cover;
    cw_cover_solve(&request, &cover);
    plan->needed = (uint32_t)cover.relays.count;
    if (plan->needed > count) {
        make_do(plan, &request, &cover);
        match(&cover, at, count);
    }
    keep_holders(plan, &request, &cover);
    for (size_t i = 0; i < count; i++) {
        struct cw_posting *posting = &plan->postings.items[i];
        if (posting->duty == CW_DUTY_POST)
            *posting =
                (struct cw_posting){.key = posting->key, .incarnation = posting->incarnation};
    }
    for (size_t i = 0; i < cover.relays.count; i++) {
        struct cw_cover_relay relay = cover.relays.items[i];
        if (relay.from == CW_NONE || !cw_point_is_valid(relay.at))
            continue;
        struct cw_posting *posting = &plan->postings.items[relay.from];
        if (!cw_fleet_plan_gives_away(plan, posting->key, relay.at))
            *posting =
                (struct cw_posting){posting->key, posting->incarnation, CW_DUTY_POST, relay.at};
    }
}
