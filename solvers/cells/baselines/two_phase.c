/* The two-phase baseline of Guo's thesis, section 5.3.2. First every station takes, on every
 * channel, the top level that harms no primary user. Then, with all of them taken as on air at
 * those levels, one matching of the greatest rate gives users a station and a channel. */
#include "solvers/assignment/assignment.h"
#include "solvers/cells/central.h"
#include "solvers/cells/groups.h"

enum {
    MOST_COSTS = 1 << 26 /* in one matching */
};

static double rate_bps(const struct cw_central *central, uint32_t own, uint32_t user,
                       uint32_t channel)
{
    const struct cw_spectrum *spectrum = &central->network->spectrum;
    const struct cw_central_station *station = &central->stations[own];
    for (size_t i = 0; i < station->rivals.count; i++) {
        const struct cw_rival *rival = &station->rivals.items[i];
        if (rival->cell->ceilings[channel] > rival->its_quiet[user])
            return 0;
    }
    return cw_radio_rate_bps(spectrum, station->cell.users.items[user].gain,
                             cw_cell_ceiling(&station->cell, spectrum, user, channel));
}

/* A link that the first phase leaves open. */
struct offer {
    uint32_t user, channel;
    double rate_bps;
};

typedef CW_LIST(struct offer) offers;

/* Lists each station's offers, and ties together the stations that make offers to one user. */
static void find_offers(const struct cw_central *central, offers *by_station, cw_pairs *ties)
{
    CW_SCOPED(cw_index) first_station = {0};
    for (uint32_t own = 0; own < central->count; own++) {
        const cw_positions *origins = &central->stations[own].origins;
        for (uint32_t user = 0; user < origins->count; user++) {
            for (uint32_t channel = 0; channel < central->network->spectrum.channels; channel++) {
                struct offer offer = {user, channel, rate_bps(central, own, user, channel)};
                if (offer.rate_bps == 0)
                    continue;
                CW_PUSH(by_station[own], offer);
                uint32_t first = cw_index_get(&first_station, origins->items[user]);
                if (first == CW_NONE)
                    cw_index_put(&first_station, origins->items[user], own);
                else if (first != own)
                    CW_PUSH(*ties, (struct cw_pair){first, own});
            }
        }
    }
}

/* A row for each station and channel, and a column for each user. */
struct matching {
    struct cw_central *central;
    const offers *by_station;
    const cw_positions *group;
    struct cw_index column_of_user;
};

static uint32_t column_of(struct matching *matching, uint32_t station, struct offer offer)
{
    struct cw_index *columns = &matching->column_of_user;
    uint32_t user = matching->central->stations[station].origins.items[offer.user];
    if (cw_index_get(columns, user) == CW_NONE)
        cw_index_put(columns, user, (uint32_t)columns->count);
    return cw_index_get(columns, user);
}

/* Links must be in order of channel, and offers are in order of user. */
static void take_links(struct matching *matching, uint32_t station, const uint32_t *columns)
{
    struct cw_cell *cell = &matching->central->stations[station].cell;
    const offers *own = &matching->by_station[station];
    for (uint32_t channel = 0; channel < matching->central->network->spectrum.channels; channel++)
        for (size_t i = 0; i < own->count; i++)
            if (own->items[i].channel == channel &&
                column_of(matching, station, own->items[i]) == columns[channel])
                CW_PUSH(cell->links,
                        (struct cw_link){own->items[i].user, channel, cell->ceilings[channel]});
}

static bool match(struct matching *matching, struct cw_error *error)
{
    const cw_positions *group = matching->group;
    for (size_t place = 0; place < group->count; place++) {
        const offers *own = &matching->by_station[group->items[place]];
        for (size_t i = 0; i < own->count; i++)
            column_of(matching, group->items[place], own->items[i]);
    }
    size_t channels = matching->central->network->spectrum.channels, rows = group->count * channels;
    size_t columns = matching->column_of_user.count;
    if ((uint64_t)rows * columns > MOST_COSTS)
        return cw_fail(error, CW_BAD_INPUT,
                       "two-phase would match %zu users to %zu channels of stations at once, and "
                       "takes at most %d such pairs; choose another algorithm",
                       columns, rows, MOST_COSTS);
    CW_SCRATCH double *costs = cw_alloc(rows * columns, sizeof *costs);
    CW_SCRATCH uint32_t *chosen = cw_alloc(rows, sizeof *chosen);
    for (size_t place = 0; place < group->count; place++) {
        const offers *own = &matching->by_station[group->items[place]];
        for (size_t i = 0; i < own->count; i++)
            costs[(place * channels + own->items[i].channel) * columns +
                  column_of(matching, group->items[place], own->items[i])] =
                -own->items[i].rate_bps;
    }
    cw_assignment_solve(costs, rows, columns, chosen);
    for (size_t place = 0; place < group->count; place++)
        take_links(matching, group->items[place], chosen + place * channels);
    return true;
}

static bool solve(const struct cw_cells_request *request, struct cw_plan *plan,
                  struct cw_error *error)
{
    CW_SCOPED(cw_central) central;
    CW_SCOPED(cw_groups) groups;
    CW_SCRATCH cw_pairs ties = {0};
    cw_central_init_by(&central, request->network, request->cutoff);
    CW_SCRATCH offers *by_station = cw_alloc(central.count, sizeof *by_station);
    find_offers(&central, by_station, &ties);
    cw_groups_init(&groups, central.count, &ties);
    bool solved = true;
    for (size_t i = 0;
         solved && i < groups.members.count && !cw_central_must_stop(&central, central.cutoff);
         i++) {
        struct matching matching = {&central, by_station, &groups.members.items[i], {0}};
        solved = match(&matching, error);
        cw_index_free(&matching.column_of_user);
    }
    cw_central_to_plan(&central, plan);
    for (size_t i = 0; i < central.count; i++)
        free(by_station[i].items);
    return solved;
}

const struct cw_cells_solver cw_cells_two_phase = {"two-phase", solve};
