/* The paper's baseline. Each link picks subcarriers at random, at equal power, and a cell that two
 * pick is wasted. A node that both sends and receives tosses a coin for each slot. */
#include "solvers/cluster/steps.h"

/* Enough for its demand at its mean gain, and for background data at least an equal share. */
static uint32_t picks_of(const struct cw_resources *resources, uint32_t link)
{
    uint32_t share = CW_MAX(resources->subcarriers / resources->link_count, 1);
    double snr = 0;
    for (uint32_t n = 0; n < resources->subcarriers; n++)
        snr += 1 / cw_resources_tone(resources, link, n)->noise / resources->subcarriers;
    for (uint32_t count = share; count <= resources->subcarriers; count++)
        if (resources->slots * count * fmin(log1p(snr / count), resources->most_rate) >=
            resources->links[link].demand)
            return count;
    return share;
}

static void toss_coins(const struct cw_resources *resources, struct cw_random *random, bool *sends)
{
    for (uint32_t node = 0; node <= resources->link_count; node++)
        sends[node] = node < resources->link_count;
    bool is_tossed[CW_CLUSTER_MAX_LINKS + 1] = {0};
    for (uint32_t link = 0; link < resources->link_count; link++) {
        uint32_t node = resources->links[link].receiver;
        if (!is_tossed[node] && sends[node])
            sends[node] = cw_random_below(random, 2);
        is_tossed[node] = true;
    }
}

static void play_slot(struct cw_resources *resources, uint32_t slot, const uint32_t *picks,
                      struct cw_random *random, double *shares)
{
    bool sends[CW_CLUSTER_MAX_LINKS + 1];
    uint32_t totals[CW_CLUSTER_MAX_LINKS] = {0}, first = slot * resources->subcarriers;
    CW_SCRATCH uint32_t *takers = cw_alloc(resources->subcarriers, sizeof *takers);
    toss_coins(resources, random, sends);
    for (uint32_t link = 0; link < resources->link_count; link++) {
        uint32_t sender = resources->links[link].sender, left = sends[sender] ? picks[link] : 0;
        totals[sender] += left;
        for (uint32_t n = 0; left > 0; n++)
            if (cw_random_below(random, resources->subcarriers - n) < left) {
                left--;
                cw_resources_give(resources, first + n, takers[n]++ ? CW_NONE : link);
            }
    }
    for (uint32_t cell = first; cell < first + resources->subcarriers; cell++) {
        uint32_t owner = resources->cells[cell].owner;
        if (owner != CW_NONE && !sends[resources->links[owner].receiver] &&
            cw_resources_tone(resources, owner, cell - first)->noise < INFINITY)
            shares[cell] = 1.0 / totals[resources->links[owner].sender];
    }
}

struct cw_cluster_schedule cw_cluster_random(const struct cw_cluster_problem *problem,
                                             struct cw_random *random)
{
    if (cw_cluster_is_empty(problem))
        return cw_cluster_no_schedule(problem);
    CW_SCOPED(cw_resources) resources;
    cw_resources_init(&resources, problem);
    uint32_t picks[CW_CLUSTER_MAX_LINKS] = {0};
    for (uint32_t link = 0; link < resources.link_count; link++)
        picks[link] = picks_of(&resources, link);
    CW_SCRATCH double *shares = cw_alloc(resources.cell_count, sizeof *shares);
    for (uint32_t slot = 0; slot < resources.slots; slot++)
        play_slot(&resources, slot, picks, random, shares);
    return cw_cluster_schedule_with(&resources, shares);
}
