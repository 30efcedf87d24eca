/* Step 4, utility-based water-filling. A sender with one link simply fills each slot. One with
 * several weighs them: each by its utility's slope, or by more if that is what meets its need. */
#include "solvers/cluster/resources.h"

/* The rate of some subchannels of one link. Multiplying first saves a logarithm for each. */
static double rate_of(const struct cw_resources *resources, const struct cw_subchannel *subchannels,
                      size_t count, double level, double *wet)
{
    double rate = 0, excess = 0;
    for (size_t i = 0; i < count; i++) {
        double snr = cw_water_power(resources->water, subchannels[i], level) / subchannels[i].noise;
        *wet += snr > 0;
        excess += snr + excess * snr;
        if (excess > 1e100) {
            rate += log(excess);
            excess = 0;
        }
    }
    return rate + log1p(excess);
}

double cw_resources_reach(struct cw_resources *resources, uint32_t link, const uint32_t *owners)
{
    size_t count = 0;
    for (uint32_t n = 0; n < resources->subcarriers; n++) {
        double noise = cw_resources_tone(resources, link, n)->noise;
        if (noise < INFINITY && (!owners || owners[n] == link || owners[n] == CW_NONE))
            resources->subchannels[count++] = (struct cw_subchannel){noise, 1};
    }
    resources->work += 4 * count;
    double wet = 0, level = cw_water_level(resources->water, resources->subchannels, count);
    return rate_of(resources, resources->subchannels, count, level, &wet);
}

/* A fill that is not undoable sets only the rates. */
static void fill_slot(struct cw_resources *resources, uint32_t sender, uint32_t slot,
                      bool is_undoable)
{
    uint32_t ends[CW_CLUSTER_MAX_LINKS], count = 0, start = 0;
    bool shares = resources->links[sender].shares;
    for (uint32_t link = sender; link != CW_NONE; link = resources->links[link].sibling) {
        for (uint32_t cell = cw_resources_turn(resources, link, slot)->first; cell != CW_NONE;
             cell = resources->cells[cell].next) {
            double noise =
                cw_resources_tone(resources, link, resources->cells[cell].subcarrier)->noise;
            if (noise < INFINITY)
                resources->subchannels[count++] =
                    (struct cw_subchannel){noise, shares ? resources->links[link].weight : 1};
        }
        ends[link] = count;
        resources->work += 12;
    }
    resources->work += 3 * (uint64_t)count;
    double level = cw_water_level(resources->water, resources->subchannels, count);
    for (uint32_t link = sender; link != CW_NONE; link = resources->links[link].sibling) {
        struct cw_resources_link *it = &resources->links[link];
        struct cw_resources_turn *turn = cw_resources_turn(resources, link, slot), next = *turn;
        next.rate =
            rate_of(resources, resources->subchannels + start, ends[link] - start, level, &it->wet);
        start = ends[link];
        if (!is_undoable) {
            turn->rate = next.rate;
            continue;
        }
        cw_resources_set_level(&next, shares ? level * it->weight : level);
        cw_resources_set(resources, &turn->rate, next.rate);
        cw_resources_set(resources, &turn->level, next.level);
        cw_resources_set(resources, &turn->log_level, next.log_level);
        cw_resources_set(resources, &turn->inverse_level, next.inverse_level);
    }
}

static double total_rate(const struct cw_resources *resources, uint32_t link)
{
    double rate = 0;
    for (uint32_t slot = 0; slot < resources->slots; slot++)
        rate += cw_resources_turn(resources, link, slot)->rate;
    return rate;
}

static bool has_cells(const struct cw_resources *resources, uint32_t link)
{
    for (uint32_t slot = 0; slot < resources->slots; slot++)
        if (cw_resources_turn(resources, link, slot)->first != CW_NONE)
            return true;
    return false;
}

/* Takes a Newton step in the weight's logarithm. That overlooks the fall of the water, so strides
 * lengthen while the direction holds. False if the weight is right, or can do no more. */
static bool reweigh(struct cw_resources *resources, uint32_t index)
{
    struct cw_resources_link *link = &resources->links[index];
    double rate = total_rate(resources, index),
           missing = link->need * (1 + resources->margin) - rate;
    double for_need = link->wet > 0 ? missing / link->wet : missing > 0 ? 1 : -INFINITY;
    double for_utility = log(cw_resources_slope(resources, rate) / link->weight);
    if (resources->is_fair)
        for_utility /= 1 + fmax(link->wet, 1e-3) * cw_resources_slope(resources, rate + 1e-3);
    bool is_held = link->need > 0 && for_need > for_utility;
    double step = is_held ? for_need : for_utility;
    if (is_held ? fabs(missing) <= link->need * resources->margin
                : fabs(step) <= resources->margin && rate >= link->need)
        return false;
    link->stride = step * link->step > 0 ? link->stride * 1.5 : fmin(link->stride, 1.4) * 0.7;
    link->step = step;
    double weight = link->weight * exp(fmax(fmin(step * link->stride, 2), -2));
    weight = fmin(fmax(weight, resources->is_fair ? 1e-9 : 1), 1e15);
    bool has_moved = weight != link->weight;
    link->weight = weight;
    return has_moved;
}

static void balance(struct cw_resources *resources, uint32_t sender)
{
    /* The rounds write in place, so what they overwrite is noted first. */
    for (uint32_t link = sender; link != CW_NONE; link = resources->links[link].sibling) {
        struct cw_resources_link *it = &resources->links[link];
        double weight = resources->is_fair ? cw_resources_slope(resources, it->rate + 1e-3) : 1;
        cw_resources_set(resources, &it->weight, -1);
        it->weight = weight;
        it->step = 0;
        it->stride = 1 / 0.7;
        for (uint32_t slot = 0; slot < resources->slots; slot++)
            cw_resources_set(resources, &cw_resources_turn(resources, link, slot)->rate, -1);
    }
    bool is_moving = true;
    for (int rounds = resources->margin < 1e-5 ? 400 : 50; is_moving && rounds > 0; rounds--) {
        for (uint32_t link = sender; link != CW_NONE; link = resources->links[link].sibling)
            resources->links[link].wet = 0;
        for (uint32_t slot = 0; slot < resources->slots; slot++)
            fill_slot(resources, sender, slot, false);
        is_moving = false;
        for (uint32_t link = sender; link != CW_NONE; link = resources->links[link].sibling)
            is_moving |= has_cells(resources, link) && reweigh(resources, link);
    }
    for (uint32_t slot = 0; slot < resources->slots; slot++)
        fill_slot(resources, sender, slot, true);
}

static void total_up(struct cw_resources *resources, uint32_t index)
{
    struct cw_resources_link *link = &resources->links[index];
    double rate = total_rate(resources, index);
    bool is_met = rate >= link->need * (1 - CW_RESOURCES_ROUNDING / 2);
    cw_resources_set(resources, &link->rate, rate);
    cw_resources_set(resources, &link->utility, cw_resources_utility(resources, rate));
    cw_resources_set(resources, &link->lack, is_met ? 0 : 1 - rate / link->need);
    if (!link->shares)
        cw_resources_set(resources, &link->weight, cw_resources_slope(resources, rate));
}

void cw_resources_fill(struct cw_resources *resources, uint32_t link, uint32_t slot)
{
    if (link == CW_NONE)
        return;
    uint32_t sender = resources->links[link].sender;
    if (resources->links[link].shares)
        balance(resources, sender);
    else if (slot != CW_NONE)
        fill_slot(resources, sender, slot, true);
    else
        for (uint32_t each = 0; each < resources->slots; each++)
            fill_slot(resources, sender, each, true);
    for (uint32_t sibling = sender; sibling != CW_NONE; sibling = resources->links[sibling].sibling)
        total_up(resources, sibling);
}

void cw_resources_move(struct cw_resources *resources, uint32_t cell, uint32_t link)
{
    uint32_t owner = resources->cells[cell].owner, slot = resources->cells[cell].slot;
    cw_resources_give(resources, cell, link);
    cw_resources_fill(resources, link, slot);
    if (owner != CW_NONE && resources->links[owner].sender != resources->links[link].sender)
        cw_resources_fill(resources, owner, slot);
}

void cw_resources_load(struct cw_resources *resources, const uint32_t *owners)
{
    for (uint32_t cell = 0; cell < resources->cell_count; cell++)
        if (resources->cells[cell].owner != owners[cell])
            cw_resources_give(resources, cell, owners[cell]);
    for (uint32_t link = 0; link < resources->link_count; link++)
        if (resources->links[link].sender == link)
            cw_resources_fill(resources, link, CW_NONE);
}

void cw_resources_hold(struct cw_resources *resources, uint32_t link, double need)
{
    cw_resources_set(resources, &resources->links[link].need, need);
    if (resources->links[link].shares)
        cw_resources_fill(resources, link, CW_NONE);
    else
        total_up(resources, link);
}
