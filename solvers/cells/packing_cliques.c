/* Finds broken cliques greedily, each on one channel. A clique across many stations says far more
 * than the model's rows, which each speak of one station and one user. */
#include "common/random.h"
#include "solvers/cells/packing.h"

#define LEAST_SHARE 1e-3  /* of a choice that counts towards breaking a clique */
#define LEAST_EXCESS 0.01 /* of a clique that is worth adding */
#define SEEDS 2           /* tries for each unit of share */

struct finder {
    struct cw_packing *packing;
    const double *shares;
    struct cw_random random;
    bool *is_covered; /* by choice: in a clique of this round */
    cw_positions members, candidates;
};

/* Keeps the candidates that conflict with `member`. They are in order of station, as rivals are. */
static void narrow(struct finder *finder, uint32_t member)
{
    const struct cw_choice *choices = finder->packing->choices.items, *own = &choices[member];
    const struct cw_central_station *station = &finder->packing->central->stations[own->station];
    const cw_positions *rivals = &station->rival_stations;
    size_t kept = 0, at = 0;
    for (size_t i = 0; i < finder->candidates.count; i++) {
        uint32_t candidate = finder->candidates.items[i];
        const struct cw_choice *other = &choices[candidate];
        while (at < rivals->count && rivals->items[at] < other->station)
            at++;
        if (other->station == own->station
                ? candidate != member
                : at < rivals->count && rivals->items[at] == other->station &&
                      cw_rival_room(&station->rivals.items[at], own->link, other->link) <
                          own->link.level)
            finder->candidates.items[kept++] = candidate;
    }
    finder->candidates.count = kept;
}

static void list_slot(struct finder *finder, uint32_t station, uint32_t channel, double least_share)
{
    const struct cw_packing *packing = finder->packing;
    uint32_t slot = cw_packing_slot(packing, station, channel);
    CW_RESERVE(finder->candidates,
               finder->candidates.count + packing->starts[slot + 1] - packing->starts[slot]);
    for (uint32_t j = packing->starts[slot]; j < packing->starts[slot + 1]; j++)
        if (finder->shares[j] >= least_share && !packing->choices.items[j].is_ruled_out)
            finder->candidates.items[finder->candidates.count++] = j;
}

/* Lists the choices of at least that share which conflict with every member. */
static void list_candidates(struct finder *finder, double least_share)
{
    const struct cw_choice *first = &finder->packing->choices.items[finder->members.items[0]];
    const cw_positions *rivals = &finder->packing->central->stations[first->station].rival_stations;
    size_t i = 0;
    finder->candidates.count = 0;
    for (; i < rivals->count && rivals->items[i] < first->station; i++)
        list_slot(finder, rivals->items[i], first->link.channel, least_share);
    list_slot(finder, first->station, first->link.channel, least_share);
    for (; i < rivals->count; i++)
        list_slot(finder, rivals->items[i], first->link.channel, least_share);
    for (i = 0; i < finder->members.count; i++)
        narrow(finder, finder->members.items[i]);
}

/* Adds members until none fits, those with a great share first. Returns the shares added. */
static double grow(struct finder *finder, double least_share)
{
    double total = 0;
    uint64_t salt = cw_random_next(&finder->random) | 1;
    list_candidates(finder, least_share);
    while (finder->candidates.count > 0) {
        uint32_t best = 0;
        double most = -1;
        for (size_t i = 0; i < finder->candidates.count; i++) {
            uint32_t candidate = finder->candidates.items[i];
            double weight = finder->shares[candidate] * (double)(64 + (candidate * salt >> 56));
            if (weight > most) {
                most = weight;
                best = candidate;
            }
        }
        CW_PUSH(finder->members, best);
        total += finder->shares[best];
        narrow(finder, best);
    }
    return total;
}

static void try_from(struct finder *finder, uint32_t seed)
{
    finder->members.count = 0;
    CW_PUSH(finder->members, seed);
    if (finder->shares[seed] + grow(finder, LEAST_SHARE) < 1 + LEAST_EXCESS)
        return;
    grow(finder, 0);
    cw_positions_sort(&finder->members);
    size_t count = finder->members.count;
    for (size_t i = 0; i < count; i++)
        finder->is_covered[finder->members.items[i]] = true;
    cw_positions choices = {cw_clone(finder->members.items, count, sizeof(uint32_t)), count, count};
    CW_PUSH(finder->packing->cliques, (struct cw_clique){choices, 0});
}

size_t cw_packing_find_cliques(struct cw_packing *packing, const double *shares, uint64_t seed,
                               struct cw_deadline deadline)
{
    struct finder finder = {.packing = packing,
                            .shares = shares,
                            .random = cw_random_stream(seed, "cliques"),
                            .is_covered = cw_alloc(packing->choices.count, sizeof(bool))};
    size_t before = packing->cliques.count;
    for (uint32_t j = 0; j < packing->choices.count; j++) {
        if (finder.is_covered[j] || cw_random_unit(&finder.random) >= SEEDS * shares[j])
            continue;
        if (cw_deadline_has_passed(deadline))
            break;
        try_from(&finder, j);
    }
    free(finder.is_covered);
    free(finder.members.items);
    free(finder.candidates.items);
    return packing->cliques.count - before;
}
