/* Step 4, utility-based water-filling. A sender with one link simply fills each slot. One with
 * several weighs them: each by its utility's slope, or by more if that is what meets its need. */
#include "solvers/cluster/sheet.h"

/* The rate of some vessels of one link. Multiplying first saves a logarithm for each. */
static double rate_of(const struct cw_sheet *sheet, const struct cw_vessel *vessels, size_t count,
                      double level, double *wet)
{
    double rate = 0, excess = 0;
    for (size_t i = 0; i < count; i++) {
        double snr = cw_water_power(sheet->water, vessels[i], level) / vessels[i].noise;
        *wet += snr > 0;
        excess += snr + excess * snr;
        if (excess > 1e100) {
            rate += log(excess);
            excess = 0;
        }
    }
    return rate + log1p(excess);
}

double cw_sheet_reach(struct cw_sheet *sheet, uint32_t link, const uint32_t *owners)
{
    size_t count = 0;
    for (uint32_t n = 0; n < sheet->subcarriers; n++) {
        double noise = cw_sheet_tone(sheet, link, n)->noise;
        if (noise < INFINITY && (!owners || owners[n] == link || owners[n] == CW_NONE))
            sheet->vessels[count++] = (struct cw_vessel){noise, 1};
    }
    sheet->work += 4 * count;
    double wet = 0, level = cw_water_level(sheet->water, sheet->vessels, count);
    return rate_of(sheet, sheet->vessels, count, level, &wet);
}

/* A fill that is not undoable sets only the rates. */
static void fill_slot(struct cw_sheet *sheet, uint32_t sender, uint32_t slot, bool is_undoable)
{
    uint32_t ends[CW_CLUSTER_MAX_LINKS], count = 0, start = 0;
    bool shares = sheet->links[sender].shares;
    for (uint32_t link = sender; link != CW_NONE; link = sheet->links[link].sibling) {
        for (uint32_t cell = cw_sheet_turn(sheet, link, slot)->first; cell != CW_NONE;
             cell = sheet->cells[cell].next) {
            double noise = cw_sheet_tone(sheet, link, sheet->cells[cell].subcarrier)->noise;
            if (noise < INFINITY)
                sheet->vessels[count++] =
                    (struct cw_vessel){noise, shares ? sheet->links[link].weight : 1};
        }
        ends[link] = count;
        sheet->work += 12;
    }
    sheet->work += 3 * (uint64_t)count;
    double level = cw_water_level(sheet->water, sheet->vessels, count);
    for (uint32_t link = sender; link != CW_NONE; link = sheet->links[link].sibling) {
        struct cw_sheet_link *it = &sheet->links[link];
        struct cw_sheet_turn *turn = cw_sheet_turn(sheet, link, slot), next = *turn;
        next.rate = rate_of(sheet, sheet->vessels + start, ends[link] - start, level, &it->wet);
        start = ends[link];
        if (!is_undoable) {
            turn->rate = next.rate;
            continue;
        }
        cw_sheet_set_level(&next, shares ? level * it->weight : level);
        cw_sheet_set(sheet, &turn->rate, next.rate);
        cw_sheet_set(sheet, &turn->level, next.level);
        cw_sheet_set(sheet, &turn->log_level, next.log_level);
        cw_sheet_set(sheet, &turn->inverse_level, next.inverse_level);
    }
}

static double total_rate(const struct cw_sheet *sheet, uint32_t link)
{
    double rate = 0;
    for (uint32_t slot = 0; slot < sheet->slots; slot++)
        rate += cw_sheet_turn(sheet, link, slot)->rate;
    return rate;
}

static bool has_cells(const struct cw_sheet *sheet, uint32_t link)
{
    for (uint32_t slot = 0; slot < sheet->slots; slot++)
        if (cw_sheet_turn(sheet, link, slot)->first != CW_NONE)
            return true;
    return false;
}

/* Takes a Newton step in the weight's logarithm. That overlooks the fall of the water, so strides
 * lengthen while the direction holds. False if the weight is right, or can do no more. */
static bool reweigh(struct cw_sheet *sheet, uint32_t index)
{
    struct cw_sheet_link *link = &sheet->links[index];
    double rate = total_rate(sheet, index), missing = link->need * (1 + sheet->margin) - rate;
    double for_need = link->wet > 0 ? missing / link->wet : missing > 0 ? 1 : -INFINITY;
    double for_utility = log(cw_sheet_slope(sheet, rate) / link->weight);
    if (sheet->is_fair)
        for_utility /= 1 + fmax(link->wet, 1e-3) * cw_sheet_slope(sheet, rate + 1e-3);
    bool is_held = link->need > 0 && for_need > for_utility;
    double step = is_held ? for_need : for_utility;
    if (is_held ? fabs(missing) <= link->need * sheet->margin
                : fabs(step) <= sheet->margin && rate >= link->need)
        return false;
    link->stride = step * link->step > 0 ? link->stride * 1.5 : fmin(link->stride, 1.4) * 0.7;
    link->step = step;
    double weight = link->weight * exp(fmax(fmin(step * link->stride, 2), -2));
    weight = fmin(fmax(weight, sheet->is_fair ? 1e-9 : 1), 1e15);
    bool has_moved = weight != link->weight;
    link->weight = weight;
    return has_moved;
}

static void balance(struct cw_sheet *sheet, uint32_t sender)
{
    /* The rounds write in place, so what they overwrite is noted first. */
    for (uint32_t link = sender; link != CW_NONE; link = sheet->links[link].sibling) {
        struct cw_sheet_link *it = &sheet->links[link];
        double weight = sheet->is_fair ? cw_sheet_slope(sheet, it->rate + 1e-3) : 1;
        cw_sheet_set(sheet, &it->weight, -1);
        it->weight = weight;
        it->step = 0;
        it->stride = 1 / 0.7;
        for (uint32_t slot = 0; slot < sheet->slots; slot++)
            cw_sheet_set(sheet, &cw_sheet_turn(sheet, link, slot)->rate, -1);
    }
    bool is_moving = true;
    for (int rounds = sheet->margin < 1e-5 ? 400 : 50; is_moving && rounds > 0; rounds--) {
        for (uint32_t link = sender; link != CW_NONE; link = sheet->links[link].sibling)
            sheet->links[link].wet = 0;
        for (uint32_t slot = 0; slot < sheet->slots; slot++)
            fill_slot(sheet, sender, slot, false);
        is_moving = false;
        for (uint32_t link = sender; link != CW_NONE; link = sheet->links[link].sibling)
            is_moving |= has_cells(sheet, link) && reweigh(sheet, link);
    }
    for (uint32_t slot = 0; slot < sheet->slots; slot++)
        fill_slot(sheet, sender, slot, true);
}

static void total_up(struct cw_sheet *sheet, uint32_t index)
{
    struct cw_sheet_link *link = &sheet->links[index];
    double rate = total_rate(sheet, index);
    bool is_met = rate >= link->need * (1 - CW_SHEET_ROUNDING / 2);
    cw_sheet_set(sheet, &link->rate, rate);
    cw_sheet_set(sheet, &link->utility, cw_sheet_utility(sheet, rate));
    cw_sheet_set(sheet, &link->lack, is_met ? 0 : 1 - rate / link->need);
    if (!link->shares)
        cw_sheet_set(sheet, &link->weight, cw_sheet_slope(sheet, rate));
}

void cw_sheet_fill(struct cw_sheet *sheet, uint32_t link, uint32_t slot)
{
    if (link == CW_NONE)
        return;
    uint32_t sender = sheet->links[link].sender;
    if (sheet->links[link].shares)
        balance(sheet, sender);
    else if (slot != CW_NONE)
        fill_slot(sheet, sender, slot, true);
    else
        for (uint32_t each = 0; each < sheet->slots; each++)
            fill_slot(sheet, sender, each, true);
    for (uint32_t sibling = sender; sibling != CW_NONE; sibling = sheet->links[sibling].sibling)
        total_up(sheet, sibling);
}

void cw_sheet_move(struct cw_sheet *sheet, uint32_t cell, uint32_t link)
{
    uint32_t owner = sheet->cells[cell].owner, slot = sheet->cells[cell].slot;
    cw_sheet_give(sheet, cell, link);
    cw_sheet_fill(sheet, link, slot);
    if (owner != CW_NONE && sheet->links[owner].sender != sheet->links[link].sender)
        cw_sheet_fill(sheet, owner, slot);
}

void cw_sheet_load(struct cw_sheet *sheet, const uint32_t *owners)
{
    for (uint32_t cell = 0; cell < sheet->cell_count; cell++)
        if (sheet->cells[cell].owner != owners[cell])
            cw_sheet_give(sheet, cell, owners[cell]);
    for (uint32_t link = 0; link < sheet->link_count; link++)
        if (sheet->links[link].sender == link)
            cw_sheet_fill(sheet, link, CW_NONE);
}

void cw_sheet_hold(struct cw_sheet *sheet, uint32_t link, double need)
{
    cw_sheet_set(sheet, &sheet->links[link].need, need);
    if (sheet->links[link].shares)
        cw_sheet_fill(sheet, link, CW_NONE);
    else
        total_up(sheet, link);
}
