#include "solvers/cluster/resources.h"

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
static void number_nodes(struct cw_resources *resources)
{
    const struct cw_cluster_problem *problem = resources->problem;
    for (uint32_t i = 0; i < resources->link_count; i++) {
        const struct cw_cluster_link *given = &problem->links[i];
        uint32_t sender = CW_MIN(first_sending(problem, given->sender), i);
        uint32_t receiver = first_sending(problem, given->receiver);
        struct cw_resources_link *link = &resources->links[i], *first = &resources->links[sender];
        *link = (struct cw_resources_link){.sender = sender,
                                           .receiver = CW_MIN(receiver, resources->link_count),
                                           .sibling = CW_NONE,
                                           .is_refused = receiver == sender,
                                           .power_w = given->max_power_w};
        resources->has_rivals |= receiver != CW_NONE;
        if (sender == i)
            continue;
        resources->has_siblings = first->shares = link->shares = true;
        first->power_w = fmin(first->power_w, link->power_w);
        link->sibling = first->sibling;
        first->sibling = i;
    }
}

static void set_up_link(struct cw_resources *resources, uint32_t index)
{
    const struct cw_cluster_link *given = &resources->problem->links[index];
    struct cw_resources_link *link = &resources->links[index];
    link->power_w = resources->links[link->sender].power_w;
    link->demand = fmin(given->min_rate_bps / resources->bps_per_nat, 1e30);
    link->weight = cw_resources_slope(resources, 0);
    for (uint32_t n = 0; n < resources->subcarriers; n++) {
        double snr = CW_MIN(given->gain_to_noise_per_w[n] * link->power_w, most_snr);
        struct cw_resources_tone tone = {.noise = INFINITY};
        if (snr >= least_snr && !link->is_refused)
            tone = (struct cw_resources_tone){
                1 / snr, log(snr),
                snr < resources->water.most_snr ? log1p(snr) : resources->most_rate};
        resources->tones[index * resources->subcarriers + n] = tone;
    }
    for (uint32_t slot = 0; slot < resources->slots; slot++)
        *cw_resources_turn(resources, index, slot) =
            (struct cw_resources_turn){.first = CW_NONE, .level = INFINITY, .log_level = INFINITY};
    link->capacity = resources->slots * cw_resources_reach(resources, index, NULL);
}

void cw_resources_init(struct cw_resources *resources, const struct cw_cluster_problem *problem)
{
    uint32_t period = problem->period_slots;
    uint32_t slots = period && problem->slots % period == 0 ? period : problem->slots;
    size_t links = problem->link_count, cells = (size_t)slots * problem->subcarriers;
    double most_bits = problem->max_subcarrier_bps / problem->subcarrier_width_hz;
    double most_rate = most_bits > 0 && most_bits < 1000 ? most_bits * M_LN2 : 1000 * M_LN2;
    *resources = (struct cw_resources){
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
        .links = cw_alloc(links, sizeof *resources->links),
        .tones = cw_resize(NULL, links * problem->subcarriers, sizeof *resources->tones),
        .turns = cw_alloc(links * slots, sizeof *resources->turns),
        .cells = cw_alloc(cells, sizeof *resources->cells),
        .sending = cw_alloc((links + 1) * slots, sizeof *resources->sending),
        .receiving = cw_alloc((links + 1) * slots, sizeof *resources->receiving),
        .subchannels = cw_alloc(problem->subcarriers, sizeof *resources->subchannels),
        .last_resort = UINT64_MAX,
    };
    for (uint32_t cell = 0; cell < cells; cell++)
        resources->cells[cell] =
            (struct cw_resources_cell){.slot = cell / resources->subcarriers,
                                       .subcarrier = cell % resources->subcarriers,
                                       .owner = CW_NONE};
    number_nodes(resources);
    for (uint32_t link = 0; link < links; link++)
        set_up_link(resources, link);
}

void cw_resources_free(struct cw_resources *resources)
{
    free(resources->links);
    free(resources->tones);
    free(resources->turns);
    free(resources->cells);
    free(resources->sending);
    free(resources->receiving);
    free(resources->subchannels);
    free(resources->changes.items);
}

static void hand_over(struct cw_resources *resources, uint32_t index, uint32_t link)
{
    struct cw_resources_cell *cell = &resources->cells[index];
    if (cell->owner != CW_NONE) {
        if (cell->next != CW_NONE)
            resources->cells[cell->next].previous = cell->previous;
        if (cell->previous != CW_NONE)
            resources->cells[cell->previous].next = cell->next;
        else
            cw_resources_turn(resources, cell->owner, cell->slot)->first = cell->next;
        resources->sending[resources->links[cell->owner].sender * resources->slots + cell->slot]--;
        resources
            ->receiving[resources->links[cell->owner].receiver * resources->slots + cell->slot]--;
    }
    cell->owner = link;
    if (link == CW_NONE)
        return;
    struct cw_resources_turn *turn = cw_resources_turn(resources, link, cell->slot);
    cell->previous = CW_NONE;
    cell->next = turn->first;
    if (turn->first != CW_NONE)
        resources->cells[turn->first].previous = index;
    turn->first = index;
    resources->sending[resources->links[link].sender * resources->slots + cell->slot]++;
    resources->receiving[resources->links[link].receiver * resources->slots + cell->slot]++;
}

static void note(struct cw_resources *resources, struct cw_resources_change change)
{
    if (resources->changes.count == resources->changes.capacity)
        CW_RESERVE(resources->changes, resources->changes.count + 1);
    resources->changes.items[resources->changes.count++] = change;
}

void cw_resources_give(struct cw_resources *resources, uint32_t cell, uint32_t link)
{
    note(resources,
         (struct cw_resources_change){.cell = cell, .owner = resources->cells[cell].owner});
    hand_over(resources, cell, link);
}

void cw_resources_set(struct cw_resources *resources, double *value, double to)
{
    if (*value != to)
        note(resources, (struct cw_resources_change){.value = value, .old = *value});
    *value = to;
}

struct cw_resources_score cw_resources_score(const struct cw_resources *resources)
{
    struct cw_resources_score score = {0};
    for (uint32_t link = 0; link < resources->link_count; link++) {
        score.lack += resources->links[link].lack;
        score.utility += resources->links[link].utility;
    }
    return score;
}

struct cw_resources_mark cw_resources_mark(struct cw_resources *resources)
{
    resources->work += 1 + resources->link_count / 2;
    return (struct cw_resources_mark){resources->changes.count, cw_resources_score(resources)};
}

void cw_resources_undo(struct cw_resources *resources, struct cw_resources_mark mark)
{
    while (resources->changes.count > mark.changes) {
        struct cw_resources_change change = resources->changes.items[--resources->changes.count];
        if (change.value)
            *change.value = change.old;
        else
            hand_over(resources, change.cell, change.owner);
    }
}

bool cw_resources_keep_if_better(struct cw_resources *resources, struct cw_resources_mark mark)
{
    struct cw_resources_score now = cw_resources_score(resources), before = mark.score;
    if (now.lack < before.lack * (1 - 1e-9) ||
        (now.lack <= before.lack && now.utility > before.utility * (1 + 1e-10)))
        return true;
    cw_resources_undo(resources, mark);
    return false;
}
