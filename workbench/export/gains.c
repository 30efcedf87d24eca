#include "workbench/export/gains.h"

#include "common/output.h"
#include "emulator/scenario/loader.h"
#include "node/roles/cell/role.h"
#include "node/roles/cluster/role.h"
#include "node/roles/relay/role.h"
#include "radio/hearing.h"

#define NEGLIGIBLE 1e-3
#define ALL_PAIRS_UP_TO 250000
#define NODES CW_SITE_KINDS

/* The kinds between which a gain can matter. The last pair does only where users send, to relays.
 */
static const struct {
    enum cw_site_kind from, to;
} pairings[] = {
    {NODES, NODES},
    {NODES, CW_USERS},
    {NODES, CW_PRIMARY_USERS},
    {CW_PRIMARY_STATIONS, CW_USERS},
    {CW_PRIMARY_STATIONS, NODES},
    {CW_USERS, CW_USERS},
};

struct survey {
    cw_sites sites[NODES + 1];
    size_t pairing_count;
    struct cw_propagation propagation;
    double least_gain;
};

static bool list_sites(const struct cw_scenario *scenario, struct survey *survey,
                       struct cw_error *error)
{
    cw_members members = cw_members_of(scenario);
    struct cw_index kind_of_key = {0};
    bool sound = true;
    for (size_t i = 0; sound && i < members.count; i++) {
        const struct cw_scenario_member *member = &members.items[i];
        struct cw_site site = {.at = *member->at};
        cw_id_copy(site.id, member->id);
        uint32_t kind = cw_index_get(&kind_of_key, cw_id_key(site.id));
        cw_index_put(&kind_of_key, cw_id_key(site.id), member->kind);
        if (kind == CW_NONE)
            CW_PUSH(survey->sites[member->kind], site);
        else if (kind != member->kind)
            sound = cw_fail(error, CW_BAD_INPUT,
                            "--gains: '%s' is among the %s and in another list; a gain could not "
                            "say which is meant",
                            site.id, member->list);
    }
    cw_index_free(&kind_of_key);
    free(members.items);
    return sound;
}

static double least_gain_of_cells(const struct cw_scenario *scenario)
{
    const struct cw_spectrum *spectrum = &scenario->spectrum;
    const cw_sites *primaries = &scenario->surroundings.sites[CW_PRIMARY_STATIONS];
    double top_w = spectrum->max_power_w;
    for (size_t i = 0; i < scenario->nodes.count; i++)
        top_w = fmax(top_w, scenario->nodes.items[i].max_power_w);
    for (size_t i = 0; i < primaries->count; i++)
        top_w = fmax(top_w, primaries->items[i].power_w);
    double least_w =
        fmin(fmin(spectrum->noise_w, spectrum->receive_threshold_w), cw_radio_harm_w(spectrum));
    return (spectrum->carrier_sense_w > 0 ? fmin(least_w, spectrum->carrier_sense_w) : least_w) /
           top_w;
}

/* Under the power law each role has its own gains. The first of cell, relay and cluster counts. */
static void choose_model(const struct cw_scenario *scenario, struct survey *survey)
{
    const struct cw_backhaul *backhaul = &scenario->backhaul;
    bool has_relays = cw_scenario_has_role(scenario, CW_ROLE_RELAY);
    survey->pairing_count = CW_COUNT(pairings) - !has_relays;
    if (cw_scenario_has_role(scenario, CW_ROLE_CELL)) {
        survey->propagation = cw_spectrum_propagation(&scenario->spectrum);
        survey->least_gain = least_gain_of_cells(scenario);
    } else if (has_relays || !cw_scenario_has_role(scenario, CW_ROLE_CLUSTER)) {
        survey->propagation = cw_backhaul_propagation(backhaul);
        survey->least_gain = fmin(backhaul->noise_w, cw_backhaul_sensitivity_w(backhaul)) /
                             fmax(backhaul->relay_power_w, backhaul->user_power_w);
    } else {
        const struct cw_cluster_radio *radio = &cw_cluster_settings(&scenario->agent)->radio;
        survey->propagation = cw_scenario_propagation(scenario, cw_cluster_propagation(radio));
    }
    size_t pairs = 0;
    for (size_t i = 0; i < survey->pairing_count; i++)
        pairs += survey->sites[pairings[i].from].count * survey->sites[pairings[i].to].count;
    bool is_listed = survey->propagation.model == CW_PROPAGATION_MEASURED;
    survey->least_gain *= is_listed || pairs <= ALL_PAIRS_UP_TO ? 0 : NEGLIGIBLE;
}

static size_t write_pairs(const struct survey *survey, const cw_sites *from, const cw_sites *to,
                          FILE *stream)
{
    struct cw_hearing *hearing = cw_hearing_new(&survey->propagation, to);
    cw_heard_list heard = {0};
    size_t count = 0;
    for (size_t i = 0; i < from->count; i++) {
        cw_hearing_find(hearing, CW_TERMINAL_OF(&from->items[i]),
                        fmax(survey->least_gain, cw_from_db(-CW_MOST_LOSS_DB)), &heard);
        for (size_t k = 0; k < heard.count; k++) {
            if (from == to && heard.items[k].position <= i)
                continue;
            cw_output_csv_text(from->items[i].id, false, stream);
            fputc(',', stream);
            cw_output_csv_text(to->items[heard.items[k].position].id, false, stream);
            fputc(',', stream);
            cw_writer_number(&(struct cw_writer){.stream = stream},
                             cw_loss_db_of(heard.items[k].gain));
            fputc('\n', stream);
            count++;
        }
    }
    free(heard.items);
    cw_hearing_free(hearing);
    return count;
}

static bool save(const struct survey *survey, const char *path, struct cw_error *error)
{
    struct cw_output output;
    if (!cw_output_open(&output, path, 0666, error))
        return false;
    fputs("a,b,loss_db\n", output.stream);
    size_t count = 0;
    for (size_t i = 0; i < survey->pairing_count; i++)
        count += write_pairs(survey, &survey->sites[pairings[i].from],
                             &survey->sites[pairings[i].to], output.stream);
    if (count > CW_MAX_GAINS)
        fprintf(stderr, "warning: %s has %zu gains, and a scenario can read %d\n", path, count,
                CW_MAX_GAINS);
    return cw_output_finish(&output, 1, error);
}

bool cw_export_gains(const struct cw_scenario *scenario, const char *path, struct cw_error *error)
{
    struct survey survey = {0};
    bool sound = list_sites(scenario, &survey, error);
    if (sound)
        choose_model(scenario, &survey);
    sound = sound && save(&survey, path, error);
    for (size_t kind = 0; kind <= NODES; kind++)
        free(survey.sites[kind].items);
    return sound;
}
