/* cellweave import */
#include <errno.h>
#include <string.h>

#include "common/number.h"
#include "common/output.h"
#include "node/config/keys.h"
#include "workbench/cli/command.h"
#include "workbench/import/import.h"

/* Leaves `value` as it is if the option was not given. */
static bool read_number(const struct cw_arguments *arguments, const char *option, double least,
                        double most, double *value, struct cw_error *error)
{
    const char *text = cw_arguments_value(arguments, option);
    return !text ||
           (!strchr(text, ',') && cw_number_parse(text, '.', value) == CW_NUMBER_OK &&
            *value >= least && *value <= most) ||
           cw_fail(error, CW_BAD_INPUT, "%s is '%s'; give a number from %g to %g", option,
                   cw_excerpt(text).text, least, most);
}

static bool read_whole(const char *option, const char *text, uint64_t most, uint64_t *value,
                       struct cw_error *error)
{
    errno = 0;
    *value = strtoull(text, NULL, 10);
    return (*text && !text[strspn(text, "0123456789")] && errno == 0 && *value <= most) ||
           cw_fail(error, CW_BAD_INPUT, "%s is '%s'; give a whole number from 0 to %llu", option,
                   cw_excerpt(text).text, (unsigned long long)most);
}

static bool read_roles(const char *text, struct cw_import_request *request, struct cw_error *error)
{
    bool is_both = text && (strcmp(text, "cell,relay") == 0 || strcmp(text, "relay,cell") == 0);
    request->has_cells = is_both || !text || strcmp(text, "cell") == 0;
    request->has_relays = is_both || (text && strcmp(text, "relay") == 0);
    return request->has_cells || request->has_relays ||
           cw_fail(error, CW_BAD_INPUT, "--roles is '%s'; give cell, relay or cell,relay",
                   cw_excerpt(text).text);
}

/* `choice` is a position in `names`, which end in NULL; it is 0 if the option was not given. */
static bool read_choice(const struct cw_arguments *arguments, const char *option,
                        const char *const *names, uint32_t *choice, struct cw_error *error)
{
    const char *text = cw_arguments_value(arguments, option);
    struct cw_phrase list = {0};
    for (*choice = 0; names[*choice]; ++*choice) {
        if (!text || strcmp(text, names[*choice]) == 0)
            return true;
        cw_phrase_add(&list, "%s%s",
                      !*choice             ? ""
                      : names[*choice + 1] ? ", "
                                           : " or ",
                      names[*choice]);
    }
    return cw_fail(error, CW_BAD_INPUT, "%s is '%s'; give %s", option, cw_excerpt(text).text,
                   list.text);
}

static bool read_unlinked(const struct cw_arguments *arguments, enum cw_unlinked *policy,
                          struct cw_error *error)
{
    static const char *const names[] = {[CW_UNLINKED_AVOID] = "avoid",
                                        [CW_UNLINKED_LINK] = "link",
                                        [CW_UNLINKED_KEEP] = "keep",
                                        NULL};
    uint32_t choice;
    bool sound = read_choice(arguments, "--unlinked", names, &choice, error);
    *policy = choice;
    return sound;
}

/* A bare number would be watts elsewhere and dBm to most people here, so the unit is needed. */
static bool read_power(const char *text, double *dbm, struct cw_error *error)
{
    char *unit;
    double number = strtod(text, &unit);
    bool has_number = unit > text;
    unit += strspn(unit, " ");
    *dbm = strcasecmp(unit, "dBm") == 0  ? number
           : strcasecmp(unit, "mW") == 0 ? cw_to_db(number)
           : strcasecmp(unit, "W") == 0  ? cw_to_db(number) + 30
                                         : NAN;
    return (has_number && *dbm >= -30 && *dbm <= 70) ||
           cw_fail(error, CW_BAD_INPUT,
                   "--power is '%s'; give a power from -30 to 70 dBm with its unit, as in 20dBm, "
                   "100mW or 0.1W",
                   cw_excerpt(text).text);
}

static bool read_air(const struct cw_arguments *arguments, struct cw_import_request *request,
                     struct cw_error *error)
{
    const char *power = cw_arguments_value(arguments, "--power");
    uint32_t air;
    double channels = 0, width_mhz = 0;
    if (!read_choice(arguments, "--air", cw_air_names, &air, error) ||
        !read_number(arguments, "--channels", 1, CW_MAX_CHANNELS, &channels, error) ||
        !read_number(arguments, "--width", 0.001, 10000, &width_mhz, error) ||
        (power && !read_power(power, &request->power_dbm, error)))
        return false;
    request->has_air = cw_arguments_value(arguments, "--air");
    request->air = air;
    request->channels = (uint32_t)channels;
    request->width_hz = 1e6 * width_mhz;
    request->steering = cw_arguments_value(arguments, "--steering");
    request->has_power = power;
    return request->channels == channels ||
           cw_fail(error, CW_BAD_INPUT, "--channels is %g; give a whole number", channels);
}

static bool read_survey(const struct cw_arguments *arguments, struct cw_site_survey_options *survey,
                        struct cw_error *error)
{
    static const char *const contents[] = {[CW_CONTENT_UNKNOWN] = "auto",
                                           [CW_CONTENT_SITES] = "sites",
                                           [CW_CONTENT_SURVEY] = "survey",
                                           NULL};
    static const char *const bands[] = {"all", "2.4", "5", "6", NULL};
    const char *floor = cw_arguments_value(arguments, "--not-heard");
    uint32_t content, band;
    if (!read_choice(arguments, "--as", contents, &content, error) ||
        !read_choice(arguments, "--band", bands, &band, error))
        return false;
    *survey = (struct cw_site_survey_options){.content = content,
                                              .only = cw_arguments_value(arguments, "--only"),
                                              .ignored = cw_arguments_value(arguments, "--ignore"),
                                              .band_ghz = strtod(bands[band], NULL),
                                              .has_floor = floor,
                                              .floor_dbm = -INFINITY};
    return (floor && strcmp(floor, "none") == 0) ||
           read_number(arguments, "--not-heard", -1000, 0, &survey->floor_dbm, error);
}

static bool read_users(const char *text, struct cw_import_request *request, struct cw_error *error)
{
    double number;
    uint64_t count = CW_NONE;
    bool is_count = text && cw_number_parse(text, '.', &number) != CW_NUMBER_INVALID;
    if (is_count && !read_whole("--users", text, CW_MAX_USERS, &count, error))
        return false;
    request->user_count = (uint32_t)count;
    request->users_path = is_count ? NULL : text;
    return !request->users_path || request->has_cells ||
           cw_fail(error, CW_BAD_INPUT,
                   "relays serve users who move; give --users a count, or name a trace under the "
                   "scenario's `mobility`");
}

static bool read_request(const struct cw_arguments *arguments, struct cw_import_request *request,
                         struct cw_error *error)
{
    const char *seed = arguments->flags[CW_FLAG_SEED];
    *request = (struct cw_import_request){
        .path = arguments->operands.items[0],
        .seed = 1,
        .lays_out = cw_arguments_value(arguments, "--layout"),
        .keeps_largest = cw_arguments_value(arguments, "--largest-part"),
        .max_loss = CW_IMPORT_MAX_LOSS,
        .reach_m = NAN,
        .radius_m = NAN,
    };
    return (!seed || read_whole("--seed", seed, INT64_MAX, &request->seed, error)) &&
           read_roles(cw_arguments_value(arguments, "--roles"), request, error) &&
           read_unlinked(arguments, &request->unlinked, error) &&
           read_air(arguments, request, error) && read_survey(arguments, &request->survey, error) &&
           read_users(cw_arguments_value(arguments, "--users"), request, error) &&
           read_number(arguments, "--max-loss", 0, 1, &request->max_loss, error) &&
           read_number(arguments, "--reach", 1, CW_IMPORT_MAX_REACH_M, &request->reach_m, error) &&
           read_number(arguments, "--radius", 1, CW_MAX_COORDINATE_M, &request->radius_m, error);
}

static bool save(const struct cw_import *import, const char *const *flags, struct cw_error *error)
{
    struct cw_output output;
    if (!cw_output_open(&output, flags[CW_FLAG_OUT], 0666, error))
        return false;
    fputs(import->file.data, output.stream);
    if (!cw_output_finish(&output, 1, error))
        return false;
    cw_scenario_warn(&import->scenario, stderr);
    if (import->format == 1)
        fputs("hint: this scenario has format 1, where each user needs a channel to itself; --air "
              "scheduled or --air wifi writes format 2, where users share them\n",
              stderr);
    if (flags[CW_FLAG_JSON]) {
        json_auto_t *result =
            json_pack("{si so}", "format", CW_RESULT_FORMAT, "import", cw_import_json(import));
        cw_json_print(result, stdout);
    } else {
        cw_import_print(import, stdout);
        printf("scenario     %s\n", flags[CW_FLAG_OUT]);
    }
    return true;
}

static bool run_import(const struct cw_arguments *arguments, struct cw_error *error)
{
    const char *out = arguments->flags[CW_FLAG_OUT];
    struct cw_import_request request;
    struct cw_import import;
    if (!out || !*out)
        return cw_fail(error, CW_BAD_INPUT, "name the scenario to write, as in --out city.json");
    if (!read_request(arguments, &request, error) ||
        !cw_output_check_not_input(request.path, "--out", out, error) ||
        !cw_output_check_not_input(request.users_path, "--out", out, error))
        return false;
    bool done = cw_import_make(&request, &import, error) && save(&import, arguments->flags, error);
    cw_import_free(&import);
    return done;
}

static void print_formats(FILE *stream)
{
    fputs(
        "\nFILE is a NetJSON NetworkGraph, a Freifunk meshviewer.json, meshnet-lab JSON, GeoJSON\n"
        "points, or CSV with the columns lat,lon or x_m,y_m. It may also be a site survey in CSV,\n"
        "with a column of dBm for each station, or a row for each spot and station. --out names\n"
        "the scenario to write.\n",
        stream);
}

static const struct cw_option options[] = {
    {"--air", "AIR", "scheduled, wifi or exclusive, in format 2; a survey gets wifi"},
    {"--channels", "COUNT", "how many there are; by default 3 on wifi air"},
    {"--width", "MHZ", "of a channel; by default 20 on wifi air"},
    {"--steering", NULL, "on wifi air, users join the station that the plan names"},
    {"--users", "FILE|COUNT", "users as CSV or GeoJSON, or how many to draw"},
    {"--roles", "ROLES", "cell (the default), relay with a gateway, or cell,relay"},
    {"--reach", "METRES", "how far a cell serves; by default it suits the spacing"},
    {"--radius", "METRES", "leave out what lies further from the middle"},
    {"--max-loss", "SHARE", "leave out links that lose more; by default 0.7"},
    {"--largest-part", NULL, "keep only the largest connected part"},
    {"--layout", NULL, "ignore the file's positions, and lay out its graph"},
    {"--unlinked", "POLICY", "rivals with no path: avoid (the default), link or keep"},
    {"--as", "KIND", "read a CSV as sites or as a survey; by default its content decides"},
    {"--power", "POWER", "what a survey's stations sent with; by default 20dBm"},
    {"--not-heard", "DBM|none", "this and less in a survey; by default the floor that it shows"},
    {"--only", "NAMES", "a survey's stations or SSIDs to keep, such as 'office*,AP7'"},
    {"--ignore", "NAMES", "a survey's stations, SSIDs or columns to leave out"},
    {"--band", "GHZ", "of a long survey's rows, keep those on 2.4, 5 or 6"},
    {0},
};

const struct cw_command cw_command_import = {
    .name = "import",
    .operands = "FILE",
    .operand_count = 1,
    .flags = CW_TAKES(SEED) | CW_TAKES(OUT) | CW_TAKES(JSON),
    .options = options,
    .summary = "Make a scenario from a real mesh, a list of sites or a site survey",
    .example = "cellweave import examples/import/sites.csv --users 60 --out town.json",
    .print_more_help = print_formats,
    .run = run_import,
};
