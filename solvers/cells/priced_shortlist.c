#include "solvers/cells/priced_shortlist.h"

static cw_positions choose_users(const struct cw_neighbourhood *neighbourhood, size_t count)
{
    const struct cw_spectrum *spectrum = neighbourhood->spectrum;
    const struct cw_cell *own = neighbourhood->own;
    CW_SCRATCH struct cw_ranked *prospects = cw_alloc(own->users.count, sizeof *prospects);
    for (uint32_t user = 0; user < own->users.count; user++)
        prospects[user] = (struct cw_ranked){
            cw_radio_rate_bps(spectrum, own->users.items[user].gain, spectrum->power_levels), user};
    for (size_t i = 0; i < neighbourhood->rival_count; i++) {
        const struct cw_rival *rival = &neighbourhood->rivals[i];
        for (size_t j = 0; j < rival->cell->links.count; j++) {
            struct cw_link link = rival->cell->links.items[j];
            if (rival->same_user[link.user] != CW_NONE)
                prospects[rival->same_user[link.user]].key -= cw_radio_rate_bps(
                    spectrum, rival->cell->users.items[link.user].gain, link.level);
        }
    }
    for (size_t i = 0; i < own->links.count; i++)
        prospects[own->links.items[i].user].key = INFINITY;
    cw_sort_falling(prospects, own->users.count);
    cw_positions chosen = {0};
    for (size_t i = 0; i < count; i++)
        CW_PUSH(chosen, prospects[i].item);
    cw_positions_sort(&chosen);
    return chosen;
}

/* `places` gives each old user's position among the chosen, or CW_NONE. */
static struct cw_cell thin_cell(const struct cw_cell *cell, const struct cw_spectrum *spectrum,
                                const cw_positions *chosen, const uint32_t *places)
{
    struct cw_cell thin = {.key = cell->key,
                           .at = cell->at,
                           .ceilings =
                               cw_clone(cell->ceilings, spectrum->channels, sizeof *cell->ceilings),
                           .jammed = cw_alloc(cw_cell_jammed_bytes(spectrum, chosen->count), 1)};
    for (size_t i = 0, bit = 0; i < chosen->count; i++) {
        CW_PUSH(thin.users, cell->users.items[chosen->items[i]]);
        for (uint32_t channel = 0; channel < spectrum->channels; channel++, bit++)
            if (cw_cell_ceiling(cell, spectrum, chosen->items[i], channel) == 0)
                thin.jammed[bit / 8] |= (uint8_t)(1U << bit % 8);
    }
    cw_links_copy(&thin.links, &cell->links);
    for (size_t i = 0; i < thin.links.count; i++)
        thin.links.items[i].user = places[thin.links.items[i].user];
    return thin;
}

/* It borrows `own_quiet`, and `same_user` is to be freed. */
static struct cw_rival thin_rival(const struct cw_rival *rival, const cw_positions *chosen,
                                  const uint32_t *places)
{
    struct cw_rival thin = *rival;
    size_t its_users = rival->cell->users.count;
    thin.same_user = cw_alloc(its_users + chosen->count, sizeof(uint32_t));
    thin.its_quiet = thin.same_user + its_users;
    for (size_t i = 0; i < its_users; i++)
        thin.same_user[i] = rival->same_user[i] == CW_NONE ? CW_NONE : places[rival->same_user[i]];
    for (size_t i = 0; i < chosen->count; i++)
        thin.its_quiet[i] = rival->its_quiet[chosen->items[i]];
    return thin;
}

double cw_move_on_shortlist(const struct cw_neighbourhood *neighbourhood, size_t count,
                            cw_move_finder *find_move, cw_links *move)
{
    CW_SCRATCH cw_positions chosen = choose_users(neighbourhood, count);
    uint32_t places[CW_MAX_CELL_USERS];
    for (size_t i = 0; i < CW_MAX_CELL_USERS; i++)
        places[i] = CW_NONE;
    for (uint32_t i = 0; i < chosen.count; i++)
        places[chosen.items[i]] = i;
    CW_SCOPED(cw_cell)
    own = thin_cell(neighbourhood->own, neighbourhood->spectrum, &chosen, places);
    CW_SCRATCH struct cw_rival *rivals = cw_alloc(neighbourhood->rival_count, sizeof *rivals);
    for (size_t i = 0; i < neighbourhood->rival_count; i++)
        rivals[i] = thin_rival(&neighbourhood->rivals[i], &chosen, places);
    double gain_bps = find_move(&(struct cw_neighbourhood){neighbourhood->spectrum, &own, rivals,
                                                           neighbourhood->rival_count},
                                move);
    for (size_t i = 0; i < move->count; i++)
        move->items[i].user = chosen.items[move->items[i].user];
    for (size_t i = 0; i < neighbourhood->rival_count; i++)
        free(rivals[i].same_user);
    return gain_bps;
}
