/* The prices climb by Barahona and Anbil's volume algorithm: along a running mean of subgradients.
 */
#include "solvers/relay_sites/median_dual.h"

enum {
    MAX_STEPS = 2000,
    STEPS_A_REVIEW = 40,
    FAILURES_TO_SHORTEN = 5,
};

#define NEW_WEIGHT 0.1     /* of the latest subgradient in the mean */
#define LEAST_PROGRESS 0.1 /* of the way to the goal, between reviews */

struct cw_median_client {
    size_t first, end;     /* in `offers` */
    double floor, ceiling; /* of a useful price: the cheapest site left, and the cheapest open */
    double scale;          /* of its steps, since clients' costs may differ by any factor */
    double slope, mean_slope;
};

void cw_median_dual_init(struct cw_median_dual *dual, const struct cw_median *median,
                         double *prices)
{
    uint32_t sites = median->sites, clients = median->clients;
    *dual = (struct cw_median_dual){
        median,
        .sorted = cw_alloc((size_t)sites * clients, sizeof *dual->sorted),
        .clients = cw_alloc(clients, sizeof *dual->clients),
        .trial = cw_alloc(clients, sizeof *dual->trial),
        .earnings = cw_alloc(sites, sizeof *dual->earnings),
        .is_chosen = cw_alloc(sites, sizeof *dual->is_chosen),
        .shares = cw_alloc(sites, sizeof *dual->shares),
    };
    for (uint32_t client = 0; client < clients; client++) {
        struct cw_ranked *row = &dual->sorted[(size_t)client * sites];
        for (uint32_t site = 0; site < sites; site++)
            row[site] = (struct cw_ranked){median->costs[(size_t)site * clients + client], site};
        cw_sort_rising(row, sites);
        uint32_t typical = CW_MIN(sites / median->open + 1, sites - 1);
        prices[client] = row[typical / 2].key;
        while (typical < sites - 1 && row[typical].key == row[0].key)
            typical++;
        dual->clients[client].scale = row[typical].key - row[0].key;
    }
}

void cw_median_dual_free(struct cw_median_dual *dual)
{
    free(dual->sorted);
    free(dual->offers.items);
    free(dual->clients);
    free(dual->trial);
    free(dual->ranking.items);
    free(dual->earnings);
    free(dual->is_chosen);
    free(dual->shares);
}

void cw_median_dual_restrict(struct cw_median_dual *dual, const uint8_t *fates)
{
    uint32_t sites = dual->median->sites;
    dual->wanted = dual->median->open;
    dual->ranking.count = dual->offers.count = 0;
    for (uint32_t site = 0; site < sites; site++) {
        dual->wanted -= fates[site] == CW_MEDIAN_OPEN;
        if (fates[site] == CW_MEDIAN_FREE)
            CW_PUSH(dual->ranking, (struct cw_ranked){0, site});
    }
    for (uint32_t i = 0; i < dual->median->clients; i++) {
        struct cw_median_client *client = &dual->clients[i];
        const struct cw_ranked *entry = &dual->sorted[(size_t)i * sites], *end = entry + sites;
        CW_RESERVE(dual->offers, dual->offers.count + sites);
        size_t count = client->first = dual->offers.count;
        for (; entry < end && fates[entry->item] != CW_MEDIAN_OPEN; entry++) {
            dual->offers.items[count] = *entry;
            count += fates[entry->item] == CW_MEDIAN_FREE;
        }
        client->end = dual->offers.count = count;
        client->ceiling = entry < end ? entry->key : dual->offers.items[count - 1].key;
        client->floor =
            count > client->first ? dual->offers.items[client->first].key : client->ceiling;
    }
}

/* Hoare's selection: moves the `wanted` largest values to the front. */
static void select_largest(struct cw_ranked *entries, long count, long wanted)
{
    for (long low = 0, high = count - 1; low < high && wanted <= high;) {
        double pivot = entries[wanted].key;
        long i = low, j = high;
        while (i <= j) {
            while (entries[i].key > pivot)
                i++;
            while (entries[j].key < pivot)
                j--;
            if (i <= j) {
                struct cw_ranked held = entries[i];
                entries[i++] = entries[j];
                entries[j--] = held;
            }
        }
        low = j < wanted ? i : low;
        high = wanted < i ? j : high;
    }
}

/* The bound that `prices` give. It also ranks and chooses the sites. */
static double evaluate(struct cw_median_dual *dual, const double *prices)
{
    struct cw_ranked *ranking = dual->ranking.items;
    double bound = 0, *earnings = dual->earnings;
    for (size_t i = 0; i < dual->ranking.count; i++)
        earnings[ranking[i].item] = 0;
    for (uint32_t i = 0; i < dual->median->clients; i++) {
        double price = prices[i];
        bound += price;
        for (const struct cw_ranked *offer = &dual->offers.items[dual->clients[i].first],
                                    *end = &dual->offers.items[dual->clients[i].end];
             offer < end && offer->key < price; offer++)
            earnings[offer->item] += price - offer->key;
    }
    for (size_t i = 0; i < dual->ranking.count; i++)
        ranking[i].key = earnings[ranking[i].item];
    select_largest(ranking, (long)dual->ranking.count, (long)dual->wanted);
    for (size_t i = 0; i < dual->ranking.count; i++) {
        dual->is_chosen[ranking[i].item] = i < dual->wanted;
        bound -= i < dual->wanted ? ranking[i].key : 0;
    }
    return bound;
}

/* Blends the subgradient at the prices just evaluated into the mean. True if the two agree. */
static bool blend(struct cw_median_dual *dual, const double *prices, double weight)
{
    double agreement = 0;
    for (uint32_t i = 0; i < dual->median->clients; i++) {
        struct cw_median_client *client = &dual->clients[i];
        const struct cw_ranked *offers = dual->offers.items;
        int slope = 1;
        for (size_t at = client->first; at < client->end && offers[at].key < prices[i]; at++)
            slope -= dual->is_chosen[offers[at].item];
        agreement += slope * client->slope;
        client->mean_slope += weight * (slope - client->mean_slope);
    }
    for (size_t i = 0; i < dual->ranking.count; i++) {
        uint32_t site = dual->ranking.items[i].item;
        dual->shares[site] += weight * (dual->is_chosen[site] - dual->shares[site]);
    }
    return agreement > 0;
}

static double clamp(const struct cw_median_client *client, double price)
{
    return CW_MAX(client->floor, CW_MIN(price, client->ceiling));
}

/* Sets the trial prices to where the mean slope promises `rise`. False if it is flat. */
static bool step(struct cw_median_dual *dual, const double *prices, double rise)
{
    double norm = 0;
    for (uint32_t i = 0; i < dual->median->clients; i++) {
        struct cw_median_client *client = &dual->clients[i];
        bool is_held =
            client->mean_slope > 0 ? prices[i] >= client->ceiling : prices[i] <= client->floor;
        client->slope = is_held ? 0 : client->scale * client->mean_slope;
        norm += client->slope * client->mean_slope;
    }
    for (uint32_t i = 0; norm > 0 && i < dual->median->clients; i++)
        dual->trial[i] = clamp(&dual->clients[i], prices[i] + dual->clients[i].slope / norm * rise);
    return norm > 0;
}

double cw_median_dual_ascend(struct cw_median_dual *dual, double *prices, double goal,
                             struct cw_deadline deadline)
{
    for (uint32_t i = 0; i < dual->median->clients; i++)
        prices[i] = clamp(&dual->clients[i], prices[i]);
    double bound = evaluate(dual, prices), reviewed = bound, stride = 0.5;
    blend(dual, prices, 1);
    for (unsigned steps = 1, failures = 0; steps <= MAX_STEPS && bound < goal; steps++) {
        double aim = goal + CW_MEDIAN_TOLERANCE * goal;
        if (cw_deadline_has_passed(deadline) || !step(dual, prices, stride * (aim - bound)))
            break;
        double found = evaluate(dual, dual->trial);
        bool agrees = blend(dual, dual->trial, NEW_WEIGHT);
        if (found > bound) {
            bound = found;
            for (uint32_t i = 0; i < dual->median->clients; i++)
                prices[i] = dual->trial[i];
            stride = agrees ? fmin(2, 1.3 * stride) : stride;
            failures = 0;
        } else if (++failures % FAILURES_TO_SHORTEN == 0) {
            stride *= 0.66;
        }
        if (steps % STEPS_A_REVIEW == 0) {
            if (bound - reviewed < LEAST_PROGRESS * (goal - reviewed))
                break;
            reviewed = bound;
        }
    }
    return evaluate(dual, prices);
}

uint32_t cw_median_dual_settle(const struct cw_median_dual *dual, double room, uint8_t *fates)
{
    const struct cw_ranked *ranking = dual->ranking.items;
    double worst_in = INFINITY, best_out = -INFINITY;
    for (size_t i = 0; i < dual->ranking.count; i++) {
        if (i < dual->wanted)
            worst_in = fmin(worst_in, ranking[i].key);
        else
            best_out = fmax(best_out, ranking[i].key);
    }
    uint32_t settled = 0;
    for (size_t i = 0; i < dual->ranking.count; i++) {
        bool is_in = i < dual->wanted;
        if ((is_in ? ranking[i].key - best_out : worst_in - ranking[i].key) >= room) {
            fates[ranking[i].item] = is_in ? CW_MEDIAN_OPEN : CW_MEDIAN_CLOSED;
            settled++;
        }
    }
    return settled;
}
