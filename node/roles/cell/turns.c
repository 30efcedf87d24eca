#include "node/roles/cell/turns.h"

/* A rival's ticks are out of step with the own, so one fewer of them may be seen. */
enum {
    TICKS_PER_TURN = 4,
    OWN_TICK = 3,
    RIVAL_TICK = 4,
    FULL_TURN = OWN_TICK * TICKS_PER_TURN,
};

void cw_turns_free(struct cw_turns *turns)
{
    cw_surroundings_free(&turns->sensed);
    cw_index_free(&turns->ticks_of_user);
}

static uint32_t ticks_of(const struct cw_turns *turns, uint64_t key)
{
    uint32_t ticks = cw_index_get(&turns->ticks_of_user, key);
    return ticks == CW_NONE ? 0 : ticks;
}

static bool has_servable_user(const struct cw_cell *cell, const struct cw_spectrum *spectrum)
{
    for (uint32_t user = 0; user < cell->users.count; user++)
        for (uint32_t channel = 0; channel < spectrum->channels; channel++)
            if (cw_radio_rate_bps(spectrum, cell->users.items[user].gain,
                                  cw_cell_ceiling(cell, spectrum, user, channel)) > 0)
                return true;
    return false;
}

static bool rebuild(struct cw_turns *turns, struct cw_station *station)
{
    const cw_sites *users = &turns->sensed.sites[CW_USERS];
    struct cw_surroundings waiting = turns->sensed;
    waiting.sites[CW_USERS] = (cw_sites){0};
    for (size_t i = 0; i < users->count; i++)
        if (ticks_of(turns, cw_id_key(users->items[i].id)) < FULL_TURN)
            CW_PUSH(waiting.sites[CW_USERS], users->items[i]);
    struct cw_cell cell;
    cw_cell_init(&cell, station->spectrum, cw_cell_terminal(&station->cell), &waiting, NULL);
    turns->is_through = !has_servable_user(&cell, station->spectrum);
    turns->has_been_through |= turns->is_through;
    cw_cell_free(&cell);
    /* Nobody should wait for a station that cannot move. */
    bool is_awaited =
        !turns->is_through && !cw_claim_is_stuck(station->claim) && !station->is_barred;
    bool has_changed = cw_station_rebuild(station, &waiting, is_awaited ? turns->cycle + 1 : 0);
    free(waiting.sites[CW_USERS].items);
    return has_changed;
}

bool cw_turns_sense(struct cw_turns *turns, struct cw_station *station,
                    const struct cw_surroundings *sensed)
{
    cw_surroundings_free(&turns->sensed);
    turns->sensed = cw_surroundings_clone(sensed);
    turns->has_been_through = false;
    return rebuild(turns, station);
}

static void count_tick(struct cw_turns *turns, uint64_t key, uint32_t weight)
{
    cw_index_put(&turns->ticks_of_user, key, ticks_of(turns, key) + weight);
}

static void count_ticks(struct cw_turns *turns, struct cw_station *station)
{
    const struct cw_cell *cell = &station->cell;
    for (size_t i = 0; i < cell->links.count; i++)
        count_tick(turns, cell->users.items[cell->links.items[i].user].key, OWN_TICK);
    struct cw_neighbourhood neighbourhood = cw_views_neighbourhood(&station->views);
    for (size_t i = 0; i < neighbourhood.rival_count; i++) {
        const struct cw_rival *rival = &neighbourhood.rivals[i];
        for (size_t j = 0; j < rival->cell->links.count; j++) {
            uint32_t user = rival->same_user[rival->cell->links.items[j].user];
            if (user != CW_NONE)
                count_tick(turns, cell->users.items[user].key, RIVAL_TICK);
        }
    }
}

/* Starts the next cycle, unless somebody in the scope still has users to serve in this one. A
 * station that has fallen behind, as after a restart, joins the others' cycle. */
static void try_next_cycle(struct cw_turns *turns, struct cw_station *station)
{
    const cw_entries *wanted = &station->setting.mesh->topology.wanted;
    uint64_t earliest = UINT64_MAX;
    for (size_t i = 0; i < wanted->count; i++) {
        uint64_t cycle = cw_views_get(&station->views, wanted->items[i])->cycle;
        if (wanted->items[i]->presence == CW_ALIVE && cycle != 0)
            earliest = CW_MIN(earliest, cycle - 1);
    }
    if (earliest <= turns->cycle)
        return;
    turns->cycle = earliest == UINT64_MAX ? turns->cycle + 1 : earliest;
    cw_index_free(&turns->ticks_of_user);
    turns->ticks_of_user = (struct cw_index){0};
}

bool cw_turns_update(struct cw_turns *turns, struct cw_station *station, cw_time now)
{
    if (now < turns->tick_at)
        return false;
    turns->tick_at =
        now + cw_time_from_s(cw_cell_settings(&station->setting.options->settings)->turn_s /
                             TICKS_PER_TURN);
    /* One that is stuck could not replace the links that it gave up. */
    if (!cw_claim_is_stuck(station->claim)) {
        if (turns->is_through)
            try_next_cycle(turns, station);
        else
            count_ticks(turns, station);
    }
    return rebuild(turns, station);
}
