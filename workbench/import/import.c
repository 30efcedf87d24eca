#include "common/number.h"
#include "common/output.h"
#include "workbench/import/steps.h"
#include "workbench/loader/load.h"

#define LONE_SPACING_M 100

enum {
    USERS_PER_NODE = 4,
    MOVERS = 20,
};

double cw_import_round_up(double power_w)
{
    char text[32];
    snprintf(text, sizeof text, "%.2e", power_w + 0.5 * cw_number_digit_unit(power_w, 3));
    return strtod(text, NULL);
}

void cw_import_measure(struct cw_import *import)
{
    double spacing_m = cw_import_spacing_m(&import->nodes, CW_IMPORT_ONE_SITE_M);
    import->spacing_m = spacing_m > 0 ? spacing_m : LONE_SPACING_M;
}

static bool add_cells(struct cw_import *import, struct cw_error *error)
{
    const struct cw_import_request *request = import->request;
    if (request->users_path) {
        import->users.preferred = import->projection.exists ? CW_TABLE_DEGREES : CW_TABLE_METRES;
        if (!cw_inventory_read(request->users_path, &import->users, error) ||
            !cw_import_clean_users(import, error))
            return false;
    }
    uint32_t usual = USERS_PER_NODE * (uint32_t)import->nodes.sites.count;
    uint32_t drawn = request->user_count == CW_NONE ? usual : request->user_count;
    cw_import_tune_cells(import, request->users_path ? import->users.sites.count : drawn);
    return request->users_path || cw_import_draw_users(import, drawn, error);
}

/* Loads the scenario before it is saved, to check it and to find rivals with no path between them.
 */
static bool write_and_load(struct cw_import *import, struct cw_error *error)
{
    struct cw_memory_file file;
    free(import->file.data);
    cw_scenario_free(&import->scenario);
    cw_import_write(import, cw_memory_file_open(&file));
    import->file.data = cw_memory_file_close(&file);
    import->file.size = file.size;
    return cw_scenario_parse((struct cw_bytes){(const uint8_t *)file.text, file.size},
                             "its scenario", (struct cw_overrides){0}, &import->scenario, error) ||
           cw_wrap(error, "%s", import->nodes.name);
}

static bool refuse_option(const struct cw_import *import, const char *option,
                          struct cw_error *error)
{
    return !option ||
           cw_fail(error, CW_BAD_INPUT, "%s: it was read as %s, to which %s does not apply",
                   import->nodes.name,
                   import->survey.exists ? "a site survey"
                                         : "sites or a mesh, not as a site survey",
                   option);
}

static const char *option_of_maps(const struct cw_import_request *request)
{
    return request->has_relays         ? "the relay role"
           : request->users_path       ? "a file of --users"
           : !isnan(request->reach_m)  ? "--reach"
           : !isnan(request->radius_m) ? "--radius"
           : request->lays_out         ? "--layout"
           : request->keeps_largest    ? "--largest-part"
                                       : NULL;
}

static const char *option_of_surveys(const struct cw_import_request *request)
{
    const struct cw_site_survey_options *survey = &request->survey;
    return survey->content == CW_CONTENT_SURVEY ? "--as survey"
           : request->has_power                 ? "--power"
           : survey->has_floor                  ? "--not-heard"
           : survey->only                       ? "--only"
           : survey->ignored                    ? "--ignore"
           : survey->band_ghz > 0               ? "--band"
                                                : NULL;
}

static bool make_from_survey(struct cw_import *import, struct cw_error *error)
{
    const struct cw_import_request *request = import->request;
    struct cw_site_survey *survey = &import->survey;
    if (!refuse_option(import, option_of_maps(request), error))
        return false;
    cw_import_project_spots(import);
    cw_site_survey_estimate(survey, &import->nodes);
    if (request->user_count < import->users.sites.count)
        cw_site_survey_sample(survey, request->user_count, request->seed);
    if (survey->heard.count + survey->between.count > CW_MAX_GAINS)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s: its %zu gains pass a scenario's limit of %d; take fewer spots with "
                       "--users, or fewer stations with --only",
                       import->nodes.name, survey->heard.count + survey->between.count,
                       CW_MAX_GAINS);
    import->spectrum = cw_import_spectrum_of_survey(import);
    cw_phrase_add(cw_inventory_note(&import->nodes),
                  "assumed: every station sent at %g dBm (--power), is yours to plan, and is on "
                  "one band (--only, --ignore, --band); every user wants all that it can get",
                  cw_import_power_dbm(import));
    return write_and_load(import, error);
}

static bool make_from_map(struct cw_import *import, struct cw_error *error)
{
    const struct cw_import_request *request = import->request;
    if (!refuse_option(import, option_of_surveys(request), error) ||
        !cw_import_clean_nodes(import, error))
        return false;
    cw_import_measure(import);
    cw_import_connect(import);
    if (request->has_relays) {
        cw_import_choose_gateway(&import->nodes);
        import->movers = request->user_count == CW_NONE ? MOVERS : request->user_count;
    }
    if ((request->has_cells && !add_cells(import, error)) || !write_and_load(import, error))
        return false;
    if (request->unlinked != CW_UNLINKED_KEEP && import->nodes.is_graph)
        cw_import_link_rivals(import);
    return import->added_links == 0 || write_and_load(import, error);
}

bool cw_import_make(const struct cw_import_request *request, struct cw_import *import,
                    struct cw_error *error)
{
    *import =
        (struct cw_import){.request = request,
                           .nodes = {.preferred = CW_TABLE_DEGREES, .survey = &import->survey},
                           .users.subject = CW_INVENTORY_USERS,
                           .survey = {.options = request->survey, .spots = &import->users}};
    if (!cw_inventory_read(request->path, &import->nodes, error))
        return false;
    bool is_survey = import->survey.exists;
    import->format = request->has_air || is_survey ? 2 : 1;
    import->air = request->has_air ? request->air : is_survey ? CW_AIR_WIFI : CW_AIR_EXCLUSIVE;
    if (request->steering && import->air != CW_AIR_WIFI)
        return cw_fail(error, CW_BAD_INPUT, "--steering is for Wi-Fi; add --air wifi");
    return is_survey ? make_from_survey(import, error) : make_from_map(import, error);
}

void cw_import_free(struct cw_import *import)
{
    cw_inventory_free(&import->nodes);
    cw_inventory_free(&import->users);
    cw_site_survey_free(&import->survey);
    cw_scenario_free(&import->scenario);
    free(import->file.data);
}
