/* Stations on scheduled and Wi-Fi air, with modelled or measured gains that agents may misjudge,
 * among users and primaries that come, move and go. */
#include "emulator/scenes/cell/shared/scene.h"
#include "emulator/scenes/cell/shared/sensors.h"
#include "solvers/shared_air/allowance.h"
#include "tests/campaign/cell.h"

#define EXPONENT 3.5
#define SHADOWING_DB 6

enum {
    SPARE_CHANNEL = 1 /* no primary user is on an access point's last one, as it is never off */
};

static double draw_loss_db(struct draft *draft)
{
    double distance_m = fmax(1, draft->side_m * sqrt(cw_random_unit(&draft->random)) * 0.7);
    return fmax(1, 10 * EXPONENT * log10(distance_m) +
                       SHADOWING_DB * cw_random_normal(&draft->random));
}

/* Gains that follow no geometry, for most pairs with a station and for primary stations' victims.
 */
static void write_gains(struct draft *draft)
{
    fputs("gains:\n", draft->stream);
    for (uint32_t a = 0; a < draft->nodes; a++) {
        for (uint32_t b = 0; b < a; b++)
            fprintf(draft->stream, "  - {a: b%u, b: b%u, loss_db: %.1f}\n", a, b,
                    draw_loss_db(draft));
        for (uint32_t kind = CW_USERS; kind <= CW_PRIMARY_USERS; kind++)
            for (uint32_t site = 0; site < draft->next_site[kind]; site++)
                if (below(draft, 8) > 0)
                    fprintf(draft->stream, "  - {a: b%u, b: s%u_%u, loss_db: %.1f}\n", a, kind,
                            site, draw_loss_db(draft));
    }
    for (uint32_t tower = 0; tower < draft->next_site[CW_PRIMARY_STATIONS]; tower++)
        for (uint32_t user = 0; user < draft->next_site[CW_USERS]; user++)
            fprintf(draft->stream, "  - {a: s2_%u, b: s0_%u, loss_db: %.1f}\n", tower, user,
                    draw_loss_db(draft));
}

/* `air` is the keys of the spectrum that go with its kind. */
static void write_map(struct draft *draft, const char *air, uint32_t spare_channels)
{
    static const char *const reclaims[] = {"never", "30", "30", "12"};
    static const char *const steps[] = {"", ", power_step_db: 3", ", power_step_db: 6"};
    draft->channels = 1 + below(draft, 3);
    draft->side_m = PICK(draft, 300, 500, 800) * sqrt(draft->nodes);
    fprintf(draft->stream, "agent: {reclaim_after_s: %s}\n",
            reclaims[below(draft, CW_COUNT(reclaims))]);
    fprintf(draft->stream, "sensing: {error_db: %g, ", PICK(draft, 0, 0, 1, 3));
    fprintf(draft->stream, "reporting: %g}\n", PICK(draft, 1, 1, 0.5, 0));
    fprintf(
        draft->stream,
        "spectrum: {%s, channels: %u, channel_width_hz: 1e6, power_levels: %u, max_power_w: 1,\n"
        "  noise_w: 5e-12, path_loss_exponent: %g, receive_threshold_w: 1e-10,\n",
        air, draft->channels + spare_channels, 1 + below(draft, 6), EXPONENT);
    fprintf(draft->stream, "  interference_threshold_w: %g", PICK(draft, 1e-11, 1e-10, 1e-9));
    fprintf(draft->stream, "%s}\n", steps[below(draft, CW_COUNT(steps))]);
    draft->varies_sites = true;
    cell_write_places(draft);
    uint32_t gains = below(draft, 4); /* by the model, then listed beside it, then measured */
    if (gains == 3)
        fputs("propagation: {model: measured}\n", draft->stream);
    if (gains >= 2)
        write_gains(draft);
}

static void write_scheduled_map(struct draft *draft)
{
    write_map(draft, "air: scheduled", 0);
}

static void write_wifi_map(struct draft *draft)
{
    write_map(draft,
              below(draft, 2) ? "air: wifi, carrier_sense_w: 1e-10"
                              : "air: wifi, carrier_sense_w: 1e-10, steering: true",
              SPARE_CHANNEL);
}

static double believed_gain(const struct cw_run *run, uint32_t station, const struct cw_site *site)
{
    const struct cw_network *network = &cw_shared_audit_of(run)->network;
    const struct cw_site *from = &network->stations.items[station];
    return cw_spectrum_gain(&network->spectrum, CW_TERMINAL_OF(from), CW_TERMINAL_OF(site)) *
           cw_sensing_error(run->world.scenario, from->id, site->id);
}

/* Every radio's top level under the allowances, as the stations know them. */
static uint16_t *find_ceilings(const struct cw_run *run)
{
    const struct cw_shared_audit *audit = cw_shared_audit_of(run);
    const cw_sites *sites = &audit->network.surroundings.sites[CW_PRIMARY_USERS];
    CW_SCOPED(cw_air) air = {.spectrum = audit->air.spectrum};
    for (size_t i = 0; i < audit->air.stations.count; i++)
        CW_PUSH(air.stations,
                (struct cw_air_station){.max_power_w = audit->air.stations.items[i].max_power_w});
    for (size_t i = 0; i < sites->count; i++) {
        struct cw_air_primary primary = {.channel = sites->items[i].channel,
                                         .limit_w = cw_radio_harm_w(air.spectrum)};
        for (uint32_t station = 0; station < air.stations.count; station++)
            CW_PUSH(primary.stations,
                    (struct cw_air_path){station, believed_gain(run, station, &sites->items[i])});
        CW_PUSH(air.primaries, primary);
    }
    return cw_allowed_levels(&air, run->world.scenario->sensing.error_db);
}

static enum cw_node_state state_of(const struct cw_run *run, uint32_t station)
{
    const char *id = cw_shared_audit_of(run)->network.stations.items[station].id;
    return run->world.nodes[cw_run_find_node(run, id)].state;
}

/* By its loudest station, or by any if that one can know of them and talk to them. */
static bool could_be_served(const struct cw_run *run, const uint16_t *ceilings, uint32_t user)
{
    const struct cw_air *air = &cw_shared_audit_of(run)->air;
    const cw_air_paths *paths = &air->users.items[user].stations;
    bool may_hand_over = run->world.scenario->sensing.reporting == 1 && world_is_whole(&run->world);
    for (size_t i = 0; i < paths->count; i++) {
        struct cw_air_path path = paths->items[i];
        if (state_of(run, path.to) == CW_NODE_STOPPED)
            continue;
        for (uint32_t channel = 0; channel < air->spectrum->channels; channel++) {
            uint16_t ceiling = ceilings[path.to * air->spectrum->channels + channel];
            if (cw_air_power_w(air, path.to, ceiling) * path.gain >=
                air->spectrum->receive_threshold_w)
                return state_of(run, path.to) == CW_NODE_RUNNING;
        }
        if (!may_hand_over)
            break;
    }
    return false;
}

/* Whether the sensing error shows a radio on air to be in the user's reach, or an allowed level out
 * of it. Nothing tells an agent better. */
static bool is_misjudged(const struct cw_run *run, const uint16_t *ceilings, uint32_t user)
{
    const struct cw_shared_audit *audit = cw_shared_audit_of(run);
    const struct cw_air *air = &audit->air;
    const struct cw_site *site = &audit->network.surroundings.sites[CW_USERS].items[user];
    for (uint32_t radio = 0; radio < cw_air_radio_count(air); radio++) {
        uint32_t station = radio / air->spectrum->channels;
        double least_w = air->spectrum->receive_threshold_w / believed_gain(run, station, site);
        double error = cw_sensing_error(run->world.scenario,
                                        audit->network.stations.items[station].id, site->id);
        double allowed_w = cw_air_power_w(air, station, ceilings[radio]);
        if (error > 1 ? cw_air_power_w(air, station, audit->plan.levels[radio]) >= least_w
                      : allowed_w < least_w && allowed_w >= least_w * error)
            return true;
    }
    return false;
}

static const char *find_fault(const struct cw_run *run)
{
    const struct cw_shared_audit *audit = cw_shared_audit_of(run);
    if (!audit) /* no node has the role */
        return NULL;
    bool is_any_paused = false;
    for (size_t node = 0; node < run->world.scenario->nodes.count; node++)
        is_any_paused |= run->world.nodes[node].state == CW_NODE_PAUSED;
    if ((audit->breaches.time[CW_BREACH_SENSING] > 0 && !cell_may_be_held_up(run)) ||
        (audit->breaches.open.count > 0 && !is_any_paused))
        return "a running station is late to sense a change";
    if ((audit->off_air > 0 && !cell_may_be_held_up(run)) ||
        (audit->access_points_off > 0 && !is_any_paused))
        return "an access point is off";
    CW_SCRATCH uint16_t *ceilings = find_ceilings(run);
    for (size_t i = 0; i < audit->unserved.count; i++)
        if (could_be_served(run, ceilings, audit->unserved.items[i]) &&
            !is_misjudged(run, ceilings, audit->unserved.items[i]))
            return "a user is left unserved";
    return NULL;
}

const struct cast cast_scheduled = {"scheduled",           40,        0, write_scheduled_map,
                                    cell_write_site_event, find_fault};
const struct cast cast_wifi = {"wifi", 40, 0, write_wifi_map, cell_write_site_event, find_fault};
