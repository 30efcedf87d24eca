#include "radio/hearing.h"

#include "common/kdtree.h"

struct listener {
    struct cw_terminal terminal;
    uint32_t namesake; /* the position of an earlier one with its key, or CW_NONE */
};

struct cw_hearing {
    struct cw_propagation model; /* without its listed gains */
    const struct cw_gain_table *listed;
    struct listener *listeners;
    struct cw_index last_of_key;
    struct cw_mount_bounds bounds;
    struct cw_kdtree tree; /* empty if the model knows nothing of distance */
};

struct cw_hearing *cw_hearing_new(const struct cw_propagation *propagation, const cw_sites *sites)
{
    struct cw_hearing *hearing = cw_alloc(1, sizeof *hearing);
    hearing->model = *propagation;
    hearing->model.listed = NULL;
    hearing->listed = propagation->listed;
    hearing->listeners = cw_alloc(sites->count, sizeof *hearing->listeners);
    for (uint32_t i = 0; i < sites->count; i++) {
        struct cw_terminal terminal = CW_TERMINAL_OF(&sites->items[i]);
        hearing->listeners[i] =
            (struct listener){terminal, cw_index_get(&hearing->last_of_key, terminal.key)};
        struct cw_mount mount = cw_mount_of(propagation, terminal.key);
        cw_mount_bounds_cover(&hearing->bounds, &mount);
        if (hearing->listed)
            cw_index_put(&hearing->last_of_key, terminal.key, i);
        if (propagation->model != CW_PROPAGATION_MEASURED)
            cw_kdtree_add(&hearing->tree, terminal.at, i);
    }
    cw_kdtree_build(&hearing->tree);
    return hearing;
}

void cw_hearing_free(struct cw_hearing *hearing)
{
    if (!hearing)
        return;
    cw_kdtree_free(&hearing->tree);
    cw_index_free(&hearing->last_of_key);
    free(hearing->listeners);
    free(hearing);
}

struct search {
    const struct cw_hearing *hearing;
    struct cw_terminal from;
    double least_gain;
    cw_heard_list *heard;
};

static bool is_enough(const struct search *search, double gain)
{
    return gain >= search->least_gain && gain > 0;
}

static bool note_modelled(void *context, struct cw_kdtree_point point)
{
    const struct search *search = context;
    const struct cw_hearing *hearing = search->hearing;
    struct cw_terminal to = hearing->listeners[point.position].terminal;
    if (hearing->listed && cw_gain_table_find(hearing->listed, search->from.key, to.key))
        return false;
    double gain = cw_gain(&hearing->model, search->from, to);
    if (is_enough(search, gain))
        CW_PUSH(*search->heard, (struct cw_heard){point.position, gain});
    return false;
}

static void note_listed(const struct search *search)
{
    const struct cw_hearing *hearing = search->hearing;
    cw_listed_gains row = cw_gain_table_row(hearing->listed, search->from.key);
    for (size_t i = 0; i < row.count; i++) {
        if (!is_enough(search, row.items[i].gain))
            continue;
        for (uint32_t at = cw_index_get(&hearing->last_of_key, row.items[i].other); at != CW_NONE;
             at = hearing->listeners[at].namesake)
            CW_PUSH(*search->heard, (struct cw_heard){at, row.items[i].gain});
    }
}

static int by_position(const void *left, const void *right)
{
    const struct cw_heard *a = left, *b = right;
    return (a->position > b->position) - (a->position < b->position);
}

void cw_hearing_find(const struct cw_hearing *hearing, struct cw_terminal from, double least_gain,
                     cw_heard_list *heard)
{
    struct search search = {hearing, from, least_gain, heard};
    struct cw_mount mount = cw_mount_of(&hearing->model, from.key);
    struct cw_mount_bounds own = {0};
    cw_mount_bounds_cover(&own, &mount);
    struct cw_disc range = cw_disc_around(
        from.at, cw_model_range_m(&hearing->model, own, hearing->bounds, least_gain) * (1 + 1e-9));
    heard->count = 0;
    cw_kdtree_search(&hearing->tree, range, range, note_modelled, &search);
    if (hearing->listed)
        note_listed(&search);
    cw_sort(heard->items, heard->count, sizeof *heard->items, by_position);
}
