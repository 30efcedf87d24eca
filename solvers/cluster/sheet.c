#include "solvers/cluster/sheet.h"

/* Outside these, a double cannot hold a water level and a power together. */
static const double least_snr = 1e-12, most_snr = 1e100;

static uint32_t first_sending(const struct cw_cluster_problem *problem, uint32_t node)
{
    for (uint32_t i = 0; node != CW_NONE && i < problem->link_count; i++)
        if (problem->links[i].sender == node)
            return i;
    return CW_NONE;
}

/* Nodes that never send cannot clash, so they all take the number after the last link's. */
static void number_nodes(struct cw_sheet *sheet)
{
    const struct cw_cluster_problem *problem = sheet->problem;
    for (uint32_t i = 0; i < sheet->link_count; i++) {
        const struct cw_cluster_link *given = &problem->links[i];
        uint32_t sender = CW_MIN(first_sending(problem, given->sender), i);
        uint32_t receiver = first_sending(problem, given->receiver);
        struct cw_sheet_link *link = &sheet->links[i], *first = &sheet->links[sender];
        *link = (struct cw_sheet_link){.sender = sender,
                                       .receiver = CW_MIN(receiver, sheet->link_count),
                                       .sibling = CW_NONE,
                                       .is_refused = receiver == sender,
                                       .power_w = given->max_power_w};
        sheet->has_rivals |= receiver != CW_NONE;
        if (sender == i)
            continue;
        sheet->has_siblings = first->shares = link->shares = true;
        first->power_w = fmin(first->power_w, link->power_w);
        link->sibling = first->sibling;
        first->sibling = i;
    }
}

static void set_up_link(struct cw_sheet *sheet, uint32_t index)
{
    const struct cw_cluster_link *given = &sheet->problem->links[index];
    struct cw_sheet_link *link = &sheet->links[index];
    link->power_w = sheet->links[link->sender].power_w;
    link->demand = fmin(given->min_rate_bps / sheet->bps_per_nat, 1e30);
    link->weight = cw_sheet_slope(sheet, 0);
    for (uint32_t n = 0; n < sheet->subcarriers; n++) {
        double snr = CW_MIN(given->gain_to_noise_per_w[n] * link->power_w, most_snr);
        struct cw_sheet_tone tone = {.noise = INFINITY};
        if (snr >= least_snr && !link->is_refused)
            tone = (struct cw_sheet_tone){
                1 / snr, log(snr), snr < sheet->water.most_snr ? log1p(snr) : sheet->most_rate};
        sheet->tones[index * sheet->subcarriers + n] = tone;
    }
    for (uint32_t slot = 0; slot < sheet->slots; slot++)
        *cw_sheet_turn(sheet, index, slot) =
            (struct cw_sheet_turn){.first = CW_NONE, .level = INFINITY, .log_level = INFINITY};
    link->capacity = sheet->slots * cw_sheet_reach(sheet, index, NULL);
}

void cw_sheet_init(struct cw_sheet *sheet, const struct cw_cluster_problem *problem)
{
    uint32_t period = problem->period_slots;
    uint32_t slots = period && problem->slots % period == 0 ? period : problem->slots;
    size_t links = problem->link_count, cells = (size_t)slots * problem->subcarriers;
    double most_bits = problem->max_subcarrier_bps / problem->subcarrier_width_hz;
    double most_rate = most_bits > 0 && most_bits < 1000 ? most_bits * M_LN2 : 1000 * M_LN2;
    *sheet = (struct cw_sheet){
        .problem = problem,
        .link_count = problem->link_count,
        .subcarriers = problem->subcarriers,
        .slots = slots,
        .cell_count = (uint32_t)cells,
        .is_fair = problem->utility == CW_CLUSTER_PROPORTIONAL,
        .bps_per_nat = problem->subcarrier_width_hz / M_LN2 / slots,
        .most_rate = most_rate,
        .water = {.power = 1, .most_snr = expm1(most_rate)},
        .margin = 1e-4,
        .links = cw_alloc(links, sizeof *sheet->links),
        .tones = cw_resize(NULL, links * problem->subcarriers, sizeof *sheet->tones),
        .turns = cw_alloc(links * slots, sizeof *sheet->turns),
        .cells = cw_alloc(cells, sizeof *sheet->cells),
        .sending = cw_alloc((links + 1) * slots, sizeof *sheet->sending),
        .receiving = cw_alloc((links + 1) * slots, sizeof *sheet->receiving),
        .vessels = cw_alloc(problem->subcarriers, sizeof *sheet->vessels),
        .last_resort = UINT64_MAX,
    };
    for (uint32_t cell = 0; cell < cells; cell++)
        sheet->cells[cell] = (struct cw_sheet_cell){.slot = cell / sheet->subcarriers,
                                                    .subcarrier = cell % sheet->subcarriers,
                                                    .owner = CW_NONE};
    number_nodes(sheet);
    for (uint32_t link = 0; link < links; link++)
        set_up_link(sheet, link);
}

void cw_sheet_free(struct cw_sheet *sheet)
{
    free(sheet->links);
    free(sheet->tones);
    free(sheet->turns);
    free(sheet->cells);
    free(sheet->sending);
    free(sheet->receiving);
    free(sheet->vessels);
    free(sheet->changes.items);
}

static void hand_over(struct cw_sheet *sheet, uint32_t index, uint32_t link)
{
    struct cw_sheet_cell *cell = &sheet->cells[index];
    if (cell->owner != CW_NONE) {
        if (cell->next != CW_NONE)
            sheet->cells[cell->next].previous = cell->previous;
        if (cell->previous != CW_NONE)
            sheet->cells[cell->previous].next = cell->next;
        else
            cw_sheet_turn(sheet, cell->owner, cell->slot)->first = cell->next;
        sheet->sending[sheet->links[cell->owner].sender * sheet->slots + cell->slot]--;
        sheet->receiving[sheet->links[cell->owner].receiver * sheet->slots + cell->slot]--;
    }
    cell->owner = link;
    if (link == CW_NONE)
        return;
    struct cw_sheet_turn *turn = cw_sheet_turn(sheet, link, cell->slot);
    cell->previous = CW_NONE;
    cell->next = turn->first;
    if (turn->first != CW_NONE)
        sheet->cells[turn->first].previous = index;
    turn->first = index;
    sheet->sending[sheet->links[link].sender * sheet->slots + cell->slot]++;
    sheet->receiving[sheet->links[link].receiver * sheet->slots + cell->slot]++;
}

static void note(struct cw_sheet *sheet, struct cw_sheet_change change)
{
    if (sheet->changes.count == sheet->changes.capacity)
        CW_RESERVE(sheet->changes, sheet->changes.count + 1);
    sheet->changes.items[sheet->changes.count++] = change;
}

void cw_sheet_give(struct cw_sheet *sheet, uint32_t cell, uint32_t link)
{
    note(sheet, (struct cw_sheet_change){.cell = cell, .owner = sheet->cells[cell].owner});
    hand_over(sheet, cell, link);
}

void cw_sheet_set(struct cw_sheet *sheet, double *value, double to)
{
    if (*value != to)
        note(sheet, (struct cw_sheet_change){.value = value, .old = *value});
    *value = to;
}

struct cw_sheet_score cw_sheet_score(const struct cw_sheet *sheet)
{
    struct cw_sheet_score score = {0};
    for (uint32_t link = 0; link < sheet->link_count; link++) {
        score.lack += sheet->links[link].lack;
        score.utility += sheet->links[link].utility;
    }
    return score;
}

struct cw_sheet_mark cw_sheet_mark(struct cw_sheet *sheet)
{
    sheet->work += 1 + sheet->link_count / 2;
    return (struct cw_sheet_mark){sheet->changes.count, cw_sheet_score(sheet)};
}

void cw_sheet_undo(struct cw_sheet *sheet, struct cw_sheet_mark mark)
{
    while (sheet->changes.count > mark.changes) {
        struct cw_sheet_change change = sheet->changes.items[--sheet->changes.count];
        if (change.value)
            *change.value = change.old;
        else
            hand_over(sheet, change.cell, change.owner);
    }
}

bool cw_sheet_keep_if_better(struct cw_sheet *sheet, struct cw_sheet_mark mark)
{
    struct cw_sheet_score now = cw_sheet_score(sheet), before = mark.score;
    if (now.lack < before.lack * (1 - 1e-9) ||
        (now.lack <= before.lack && now.utility > before.utility * (1 + 1e-10)))
        return true;
    cw_sheet_undo(sheet, mark);
    return false;
}
