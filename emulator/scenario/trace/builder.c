#include "emulator/scenario/trace/builder.h"

#include <string.h>

#include "common/id.h"

bool cw_trace_builder_add(struct cw_trace_builder *builder, struct cw_fix fix,
                          struct cw_error *error)
{
    if (builder->trace->fixes.count == CW_TRACE_MAX_FIXES)
        return cw_fail(error, CW_BAD_INPUT, "the trace passes the limit of %d fixes",
                       CW_TRACE_MAX_FIXES);
    if (!(fabs(fix.time_s) <= CW_TRACE_MAX_TIME_S))
        return cw_fail(error, CW_BAD_INPUT, "the time %g s passes the limit of %g s", fix.time_s,
                       CW_TRACE_MAX_TIME_S);
    CW_PUSH(builder->trace->fixes, fix);
    return true;
}

static bool has_control_character(const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        if (*at < 0x20 || *at == 0x7f || (*at == 0xc2 && at[1] < 0xa0))
            return true;
    return false;
}

bool cw_trace_ids_intern(cw_trace_ids *ids, struct cw_index *index, const char *id,
                         uint32_t *position, struct cw_error *error)
{
    uint64_t key = cw_id_key(id);
    for (; (*position = cw_index_get(index, key)) != CW_NONE; key++)
        if (strcmp(ids->items[*position], id) == 0)
            return true;
    if (!*id || strlen(id) > CW_TRACE_MAX_ID_BYTES || has_control_character(id))
        return cw_fail(error, CW_BAD_INPUT,
                       "an id must be 1 to %d bytes without control characters",
                       CW_TRACE_MAX_ID_BYTES);
    if (ids->count == CW_TRACE_MAX_IDS)
        return cw_fail(error, CW_BAD_INPUT, "the file passes the limit of %d ids",
                       CW_TRACE_MAX_IDS);
    *position = (uint32_t)ids->count;
    cw_index_put(index, key, *position);
    CW_PUSH(*ids, cw_need(strdup(id)));
    return true;
}

void cw_trace_ids_free(cw_trace_ids *ids)
{
    for (size_t i = 0; i < ids->count; i++)
        free(ids->items[i]);
    free(ids->items);
    *ids = (cw_trace_ids){0};
}

struct rank {
    double time_s;
    size_t written;
};

static int compare_ranks(const void *left, const void *right)
{
    const struct rank *a = left, *b = right;
    if (a->time_s != b->time_s)
        return a->time_s < b->time_s ? -1 : 1;
    return (a->written > b->written) - (a->written < b->written);
}

static void sort_fixes(struct cw_trace *trace)
{
    size_t count = trace->fixes.count;
    struct rank *ranks = cw_alloc(count, sizeof *ranks);
    for (size_t i = 0; i < count; i++)
        ranks[i] = (struct rank){trace->fixes.items[i].time_s, i};
    cw_sort(ranks, count, sizeof *ranks, compare_ranks);
    struct cw_fix *sorted = cw_alloc(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[i] = trace->fixes.items[ranks[i].written];
    free(ranks);
    free(trace->fixes.items);
    trace->fixes.items = sorted;
    trace->fixes.capacity = count;
}

/* Keeps the ids that fixes use, in the order of first use. */
static void renumber(struct cw_trace *trace, bool of_cells)
{
    cw_trace_ids *ids = of_cells ? &trace->cells : &trace->users, ordered = {0};
    uint32_t *moved_to = cw_alloc(ids->count, sizeof *moved_to);
    for (size_t i = 0; i < trace->fixes.count; i++) {
        uint32_t *position = of_cells ? &trace->fixes.items[i].cell : &trace->fixes.items[i].user;
        if (*position == CW_NONE)
            continue;
        if (ids->items[*position]) {
            moved_to[*position] = (uint32_t)ordered.count;
            CW_PUSH(ordered, ids->items[*position]);
            ids->items[*position] = NULL;
        }
        *position = moved_to[*position];
    }
    free(moved_to);
    cw_trace_ids_free(ids);
    *ids = ordered;
}

/* A receiver without a signal often reports 0, 0. It counts as missing unless the trace is nearby.
 */
static void drop_null_fixes(struct cw_trace *trace)
{
    size_t kept = 0, nulls = 0, nearby = 0;
    for (size_t i = 0; i < trace->fixes.count; i++) {
        double squared = cw_point_distance_squared(trace->fixes.items[i].at, (struct cw_point){0});
        nulls += squared == 0;
        nearby += squared < 1;
    }
    if (nearby > nulls || nulls == trace->fixes.count)
        return;
    for (size_t i = 0; i < trace->fixes.count; i++)
        if (!cw_point_equal(trace->fixes.items[i].at, (struct cw_point){0}))
            trace->fixes.items[kept++] = trace->fixes.items[i];
    trace->unplaced += trace->fixes.count - kept;
    trace->fixes.count = kept;
}

/* The origin must not depend on the order of the rows, nor on later fixes. */
static struct cw_degrees earliest_place(const struct cw_trace *trace)
{
    const struct cw_fix *fixes = trace->fixes.items;
    struct cw_point best = fixes->at;
    for (size_t i = 1; i < trace->fixes.count && fixes[i].time_s == fixes->time_s; i++)
        if (fixes[i].at.y_m != best.y_m ? fixes[i].at.y_m < best.y_m : fixes[i].at.x_m < best.x_m)
            best = fixes[i].at;
    return (struct cw_degrees){.latitude = best.y_m, .longitude = best.x_m};
}

static void project(struct cw_trace *trace, struct cw_projection given)
{
    trace->projection = given.exists ? given : (struct cw_projection){true, earliest_place(trace)};
    for (size_t i = 0; i < trace->fixes.count; i++) {
        struct cw_point *at = &trace->fixes.items[i].at;
        *at = cw_projection_apply(&trace->projection, (struct cw_degrees){at->y_m, at->x_m});
    }
}

void cw_trace_builder_finish(struct cw_trace_builder *builder)
{
    struct cw_trace *trace = builder->trace;
    if (builder->in_degrees)
        drop_null_fixes(trace);
    sort_fixes(trace);
    renumber(trace, false);
    renumber(trace, true);
    if (builder->in_degrees)
        project(trace, builder->options->projection);
}
