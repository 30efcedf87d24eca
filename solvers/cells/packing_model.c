/* Every row says "at most one of these", where the thesis's equation 5.11 has a big constant. */
#include "solvers/cells/packing.h"

struct builder {
    const struct cw_packing *packing;
    struct cw_lp *lp;
    uint32_t *columns; /* by choice; CW_NONE if it is ruled out */
    cw_positions row;  /* the columns gathered for the next row */
};

static const char *station_id(const struct builder *builder, uint32_t station)
{
    return builder->packing->central->network->stations.items[station].id;
}

static const char *user_id(const struct builder *builder, uint32_t station, uint32_t user)
{
    const struct cw_central *central = builder->packing->central;
    const cw_sites *users = &central->network->surroundings.sites[CW_USERS];
    return users->items[central->stations[station].origins.items[user]].id;
}

static void gather(struct builder *builder, uint32_t choice)
{
    if (builder->columns[choice] != CW_NONE)
        CW_PUSH(builder->row, builder->columns[choice]);
}

static void fill_row(struct builder *builder, uint32_t row)
{
    for (size_t i = 0; i < builder->row.count; i++)
        cw_lp_add_term(builder->lp, row, builder->row.items[i], 1);
}

/* Makes a row of what was gathered, unless it would say nothing. */
#define END_ROW(builder, ...)                                                                      \
    do {                                                                                           \
        if ((builder)->row.count > 1)                                                              \
            fill_row((builder), cw_lp_add_row((builder)->lp, CW_LP_AT_MOST, 1, __VA_ARGS__));      \
        (builder)->row.count = 0;                                                                  \
    } while (0)

static void add_clique_row(struct builder *builder, size_t position)
{
    const struct cw_packing *packing = builder->packing;
    const cw_positions *choices = &packing->cliques.items[position].choices;
    const struct cw_choice *first = &packing->choices.items[choices->items[0]];
    for (size_t i = 0; i < choices->count; i++)
        gather(builder, choices->items[i]);
    if (position < packing->user_count)
        END_ROW(builder, "user:%s", user_id(builder, first->station, first->link.user));
    else
        END_ROW(builder, "clique");
}

/* A rival's link that the station in question can harm. */
struct victim {
    uint32_t origin, choice;
    uint32_t quiet, own_user;
};

static int by_origin(const void *left, const void *right)
{
    const struct victim *a = left, *b = right;
    if (a->origin != b->origin)
        return a->origin < b->origin ? -1 : 1;
    return (a->choice > b->choice) - (a->choice < b->choice);
}

typedef CW_LIST(struct victim) victims;

static victims find_victims(const struct builder *builder, uint32_t own, uint32_t channel)
{
    const struct cw_packing *packing = builder->packing;
    const struct cw_central_station *station = &packing->central->stations[own];
    victims found = {0};
    for (size_t i = 0; i < station->rivals.count; i++) {
        const struct cw_rival *rival = &station->rivals.items[i];
        uint32_t other = station->rival_stations.items[i];
        uint32_t slot = cw_packing_slot(packing, other, channel);
        for (uint32_t j = packing->starts[slot]; j < packing->starts[slot + 1]; j++) {
            uint32_t user = packing->choices.items[j].link.user;
            if (builder->columns[j] != CW_NONE &&
                rival->own_quiet[user] < station->cell.ceilings[channel])
                CW_PUSH(found,
                        (struct victim){packing->central->stations[other].origins.items[user], j,
                                        rival->own_quiet[user], rival->same_user[user]});
        }
    }
    cw_sort(found.items, found.count, sizeof *found.items, by_origin);
    return found;
}

/* For each user: the station's links on the channel that harm or serve it, and other stations'
 * links to it on the channel. */
static void add_harm_rows(struct builder *builder, uint32_t own, uint32_t channel)
{
    const struct cw_packing *packing = builder->packing;
    const cw_sites *users = &packing->central->network->surroundings.sites[CW_USERS];
    uint32_t slot = cw_packing_slot(packing, own, channel);
    CW_SCRATCH victims found = find_victims(builder, own, channel);
    for (size_t i = 0; i < found.count;) {
        struct victim victim = found.items[i];
        for (uint32_t j = packing->starts[slot]; j < packing->starts[slot + 1]; j++) {
            struct cw_link link = packing->choices.items[j].link;
            if (link.level > victim.quiet || link.user == victim.own_user)
                gather(builder, j);
        }
        for (; i < found.count && found.items[i].origin == victim.origin; i++)
            if (builder->row.count > 0)
                gather(builder, found.items[i].choice);
        END_ROW(builder, "harm:%s:%u:%s", station_id(builder, own), channel,
                users->items[victim.origin].id);
    }
}

static void add_slot_rows(struct builder *builder, uint32_t slot)
{
    const struct cw_packing *packing = builder->packing;
    uint32_t channels = packing->central->network->spectrum.channels;
    uint32_t own = packing->stations->items[slot / channels];
    for (uint32_t j = packing->starts[slot]; j < packing->starts[slot + 1]; j++)
        gather(builder, j);
    END_ROW(builder, "channel:%s:%u", station_id(builder, own), slot % channels);
    add_harm_rows(builder, own, slot % channels);
}

static void add_columns(struct builder *builder, uint32_t slot)
{
    const struct cw_packing *packing = builder->packing;
    for (uint32_t j = packing->starts[slot]; j < packing->starts[slot + 1]; j++) {
        const struct cw_choice *choice = &packing->choices.items[j];
        builder->columns[j] =
            choice->is_ruled_out
                ? CW_NONE
                : cw_lp_add_column(builder->lp, CW_LP_BINARY(choice->rate_bps), "%s:%s:%u:%u",
                                   station_id(builder, choice->station),
                                   user_id(builder, choice->station, choice->link.user),
                                   choice->link.channel, choice->link.level);
    }
}

bool cw_packing_model(const struct cw_packing *packing, struct cw_deadline deadline,
                      struct cw_lp *lp)
{
    struct builder builder = {packing, lp, cw_alloc(packing->choices.count, sizeof(uint32_t)), {0}};
    bool fits = true;
    lp->maximises = true;
    for (uint32_t slot = 0; slot < packing->slot_count; slot++)
        add_columns(&builder, slot);
    for (size_t i = 0; i < packing->cliques.count; i++)
        add_clique_row(&builder, i);
    for (uint32_t slot = 0; fits && slot < packing->slot_count; slot++) {
        add_slot_rows(&builder, slot);
        fits = lp->terms.count <= CW_MAX_PACKING_TERMS && !cw_deadline_has_passed(deadline);
    }
    free(builder.row.items);
    free(builder.columns);
    return fits;
}
