/* From a resource grid to a schedule in watts and bits, with every rate worked out again. */
#include <float.h>

#include "solvers/cluster/steps.h"

const char *const cw_cluster_utility_names[] = {"throughput", "proportional-fair", NULL};

static double cell_rate_bps(const struct cw_cluster_problem *problem, double gain, double power_w)
{
    double snr = gain * power_w, nats = isinf(snr) ? log(gain) + log(power_w) : log1p(snr);
    double rate_bps = problem->subcarrier_width_hz * nats / M_LN2;
    return problem->max_subcarrier_bps > 0 ? fmin(rate_bps, problem->max_subcarrier_bps) : rate_bps;
}

static struct cw_cluster_schedule blank(const struct cw_cluster_problem *problem)
{
    return (struct cw_cluster_schedule){
        .grants = cw_alloc(problem->link_count, sizeof(struct cw_cluster_grant)),
        .link_count = problem->link_count,
        .bound = NAN};
}

static void total_up(const struct cw_cluster_problem *problem, struct cw_cluster_schedule *schedule)
{
    for (uint32_t i = 0; i < problem->link_count; i++) {
        const struct cw_cluster_link *link = &problem->links[i];
        struct cw_cluster_grant *grant = &schedule->grants[i];
        for (size_t k = 0; k < grant->cells.count; k++) {
            struct cw_cluster_cell cell = grant->cells.items[k];
            double gain = link->gain_to_noise_per_w[cell.subcarrier];
            grant->rate_bps += cell_rate_bps(problem, gain, cell.power_w) / problem->slots;
        }
        grant->is_short = grant->rate_bps < link->min_rate_bps * (1 - CW_RESOURCES_ROUNDING);
        schedule->short_count += grant->is_short;
        schedule->throughput_bps += grant->rate_bps;
        schedule->utility +=
            problem->utility == CW_CLUSTER_PROPORTIONAL ? log1p(grant->rate_bps) : grant->rate_bps;
    }
}

bool cw_cluster_is_empty(const struct cw_cluster_problem *problem)
{
    return !problem->link_count || !problem->subcarriers || !problem->slots;
}

struct cw_cluster_schedule cw_cluster_no_schedule(const struct cw_cluster_problem *problem)
{
    struct cw_cluster_schedule schedule = blank(problem);
    total_up(problem, &schedule);
    schedule.is_overloaded = schedule.short_count > 0;
    return schedule;
}

/* Powers stay under the limit in whatever order they are added up, also once they are rounded to 15
 * digits. */
static void add_slot(const struct cw_resources *resources, const double *shares, uint32_t slot,
                     struct cw_cluster_schedule *schedule)
{
    double totals[CW_CLUSTER_MAX_LINKS] = {0}, counts[CW_CLUSTER_MAX_LINKS] = {0};
    uint32_t first = slot % resources->slots * resources->subcarriers,
             end = first + resources->subcarriers;
    for (uint32_t cell = first; cell < end; cell++)
        if (shares[cell] > 0) {
            totals[resources->links[resources->cells[cell].owner].sender] += shares[cell];
            counts[resources->links[resources->cells[cell].owner].sender]++;
        }
    for (uint32_t cell = first; cell < end; cell++) {
        if (!(shares[cell] > 0))
            continue;
        uint32_t owner = resources->cells[cell].owner, sender = resources->links[owner].sender;
        double room = counts[sender] > 1 ? 1 - (64 + counts[sender]) * DBL_EPSILON : 1;
        double share = totals[sender] > room ? shares[cell] / totals[sender] * room : shares[cell];
        CW_PUSH(
            schedule->grants[owner].cells,
            (struct cw_cluster_cell){slot, cell - first, share * resources->links[owner].power_w});
    }
}

struct cw_cluster_schedule cw_cluster_schedule_with(const struct cw_resources *resources,
                                                    const double *shares)
{
    struct cw_cluster_schedule schedule = blank(resources->problem);
    for (uint32_t slot = 0; slot < resources->problem->slots; slot++)
        add_slot(resources, shares, slot, &schedule);
    total_up(resources->problem, &schedule);
    return schedule;
}

struct cw_cluster_schedule cw_cluster_schedule_of(const struct cw_resources *resources)
{
    CW_SCRATCH double *shares = cw_alloc(resources->cell_count, sizeof *shares);
    for (uint32_t i = 0; i < resources->cell_count; i++) {
        const struct cw_resources_cell *cell = &resources->cells[i];
        if (cell->owner == CW_NONE)
            continue;
        struct cw_subchannel subchannel = {
            cw_resources_tone(resources, cell->owner, cell->subcarrier)->noise, 1};
        if (subchannel.noise < INFINITY)
            shares[i] =
                cw_water_power(resources->water, subchannel,
                               cw_resources_turn(resources, cell->owner, cell->slot)->level);
    }
    return cw_cluster_schedule_with(resources, shares);
}

void cw_cluster_schedule_free(struct cw_cluster_schedule *schedule)
{
    for (uint32_t link = 0; link < schedule->link_count; link++)
        free(schedule->grants[link].cells.items);
    free(schedule->grants);
    *schedule = (struct cw_cluster_schedule){0};
}
