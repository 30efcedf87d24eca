#include "solvers/cells/packing.h"

void cw_packing_split(const struct cw_central *central, struct cw_groups *groups)
{
    CW_SCRATCH cw_pairs ties = {0};
    for (uint32_t a = 0; a < central->count; a++) {
        const cw_positions *rivals = &central->stations[a].rival_stations;
        for (size_t i = 0; i < rivals->count; i++)
            if (a < rivals->items[i])
                CW_PUSH(ties, (struct cw_pair){a, rivals->items[i]});
    }
    cw_groups_init(groups, central->count, &ties);
}

/* Marks each level that is the last to spare some user whom a rival could serve on the channel. */
static void find_steps(const struct cw_central_station *station, const struct cw_spectrum *spectrum,
                       uint32_t channel, bool *is_step)
{
    for (size_t i = 0; i < station->rivals.count; i++) {
        const struct cw_rival *rival = &station->rivals.items[i];
        for (uint32_t user = 0; user < rival->cell->users.count; user++)
            if (!is_step[rival->own_quiet[user]])
                is_step[rival->own_quiet[user]] =
                    cw_radio_rate_bps(spectrum, rival->cell->users.items[user].gain,
                                      cw_cell_ceiling(rival->cell, spectrum, user, channel)) > 0;
    }
}

static void fill_slot(struct cw_packing *packing, uint32_t own, uint32_t channel)
{
    const struct cw_spectrum *spectrum = &packing->central->network->spectrum;
    const struct cw_central_station *station = &packing->central->stations[own];
    bool is_step[CW_MAX_POWER_LEVELS + 1] = {true};
    is_step[station->cell.ceilings[channel]] = true;
    find_steps(station, spectrum, channel, is_step);
    for (uint32_t user = 0; user < station->cell.users.count; user++) {
        uint32_t top = cw_cell_ceiling(&station->cell, spectrum, user, channel);
        for (uint32_t level = 1; level <= top; level++) {
            double gain = station->cell.users.items[user].gain;
            double rate_bps = is_step[level] ? cw_radio_rate_bps(spectrum, gain, level) : 0;
            if (rate_bps > 0)
                CW_PUSH(packing->choices,
                        (struct cw_choice){own, {user, channel, level}, rate_bps, false});
        }
    }
}

static void add_user_cliques(struct cw_packing *packing)
{
    CW_SCOPED(cw_index) clique_of_user = {0};
    for (uint32_t i = 0; i < packing->choices.count; i++) {
        const struct cw_choice *choice = &packing->choices.items[i];
        uint32_t user =
            packing->central->stations[choice->station].origins.items[choice->link.user];
        uint32_t clique = cw_index_get(&clique_of_user, user);
        if (clique == CW_NONE) {
            clique = (uint32_t)packing->user_count++;
            cw_index_put(&clique_of_user, user, clique);
            CW_PUSH(packing->cliques, (struct cw_clique){0});
        }
        CW_PUSH(packing->cliques.items[clique].choices, i);
    }
}

bool cw_packing_init(struct cw_packing *packing, const struct cw_central *central,
                     const struct cw_groups *groups, size_t group, struct cw_deadline deadline)
{
    uint32_t channels = central->network->spectrum.channels;
    const cw_positions *stations = &groups->members.items[group];
    *packing = (struct cw_packing){.central = central,
                                   .stations = stations,
                                   .places = groups->places,
                                   .slot_count = stations->count * channels};
    packing->starts = cw_alloc(packing->slot_count + 1, sizeof *packing->starts);
    for (uint32_t slot = 0; slot < packing->slot_count; slot++) {
        fill_slot(packing, stations->items[slot / channels], slot % channels);
        packing->starts[slot + 1] = (uint32_t)packing->choices.count;
        if (packing->choices.count > CW_MAX_CHOICES || cw_deadline_has_passed(deadline))
            return false;
    }
    add_user_cliques(packing);
    return true;
}

void cw_packing_free(struct cw_packing *packing)
{
    for (size_t i = 0; i < packing->cliques.count; i++)
        free(packing->cliques.items[i].choices.items);
    free(packing->cliques.items);
    free(packing->choices.items);
    free(packing->starts);
}
