#include "solvers/cells/joint.h"

#include "solvers/cells/joint_model.h"

/* A smaller gain than this share of the group's throughput could be rounding. */
#define LEAST_GAIN 1e-9

/* The level that a link has in `before`, or 0. Links must be asked for in order of channel, with a
 * `cursor` that starts at 0. */
static uint32_t level_before(const cw_links *before, size_t *cursor, struct cw_link link)
{
    for (; *cursor < before->count && before->items[*cursor].channel <= link.channel; ++*cursor)
        if (before->items[*cursor].channel == link.channel &&
            before->items[*cursor].user == link.user)
            return before->items[*cursor].level;
    return 0;
}

bool cw_joint_needs_claim(const cw_links *before, const cw_links *after)
{
    size_t cursor = 0;
    for (size_t i = 0; i < after->count; i++)
        if (after->items[i].level > level_before(before, &cursor, after->items[i]))
            return true;
    return false;
}

/* A station whose new and raised links do not pay for its claim goes without them. */
static void spare_claim(const struct cw_joint_request *request, const struct cw_cell *cell,
                        cw_links *after)
{
    const struct cw_spectrum *spectrum = request->neighbourhood->spectrum;
    struct cw_link items[CW_MAX_CHANNELS];
    cw_links kept = {items, 0, CW_MAX_CHANNELS};
    size_t cursor = 0;
    for (size_t i = 0; i < after->count; i++) {
        struct cw_link link = after->items[i];
        uint32_t level = level_before(&cell->links, &cursor, link);
        if (level > 0)
            items[kept.count++] =
                (struct cw_link){link.user, link.channel, CW_MIN(link.level, level)};
    }
    if (cw_cell_throughput_bps(cell, spectrum, after) -
            cw_cell_throughput_bps(cell, spectrum, &kept) <
        request->least_gain_bps)
        cw_links_copy(after, &kept);
}

/* A station's links on the model's channels come from the plan, and the rest from `before`. */
static void read_links(const struct cw_joint_model *model, const struct cw_joint_plan *plan,
                       uint32_t station, const cw_links *before, cw_links *after)
{
    size_t old = 0;
    after->count = 0;
    for (uint32_t i = 0; i < model->channel_count; i++) {
        for (; old < before->count && before->items[old].channel <= model->channels[i]; old++)
            if (before->items[old].channel < model->channels[i])
                CW_PUSH(*after, before->items[old]);
        uint16_t offer = plan->offers[i][station];
        if (offer == 0)
            continue;
        uint32_t level = (uint32_t)cw_joint_levels(model, i, plan->offers[i]).of[station];
        CW_PUSH(*after,
                (struct cw_link){model->offers[offer].cell_user, model->channels[i], level});
    }
    for (; old < before->count; old++)
        CW_PUSH(*after, before->items[old]);
}

double cw_move_joint(const struct cw_joint_request *request, cw_links *links)
{
    const struct cw_spectrum *spectrum = request->neighbourhood->spectrum;
    struct cw_random random = cw_random_stream(request->seed, "joint");
    struct cw_joint_model *model = cw_joint_model_new(request, &random);
    struct cw_joint_plan plan = cw_joint_search(model, request->effort, &random);
    cw_joint_trim(model, &plan);
    for (size_t place = 0; place <= request->neighbourhood->rival_count; place++)
        cw_links_copy(&links[place], &cw_joint_cell(request, place)->links);
    double before_bps = 0, after_bps = 0, least_bps = 0;
    for (uint32_t station = 0; station < model->station_count; station++) {
        const struct cw_cell *cell = cw_joint_cell(request, model->places[station]);
        cw_links *after = &links[model->places[station]];
        read_links(model, &plan, station, &cell->links, after);
        spare_claim(request, cell, after);
        before_bps += cw_cell_throughput_bps(cell, spectrum, &cell->links);
        after_bps += cw_cell_throughput_bps(cell, spectrum, after);
        if (cw_joint_needs_claim(&cell->links, after))
            least_bps += request->least_gain_bps;
    }
    bool is_worthwhile = after_bps - before_bps > fmax(least_bps, LEAST_GAIN * after_bps);
    for (uint32_t station = 0; !is_worthwhile && station < model->station_count; station++)
        cw_links_copy(&links[model->places[station]],
                      &cw_joint_cell(request, model->places[station])->links);
    cw_joint_model_free(model);
    return is_worthwhile ? after_bps - before_bps : 0;
}
