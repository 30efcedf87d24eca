/* Whether a CSV is a survey, wide or long, and which of its columns are stations. */
#include <ctype.h>
#include <string.h>

#include "workbench/import/survey_table.h"

#define LOUDEST_USUAL_DBM (-10.0) /* a column of -1 and -2 is more likely a basement's floors */

/* Headings, spelt as cw_table_find wants them, the best first. */
#define SIGNAL_NAMES                                                                               \
    "rssidbm rssi rssdbm rss signaldbm signalstrengthdbm signalleveldbm signalstrength "           \
    "signallevel signal rssidb rsrpdbm rsrp rxdbm rxpowerdbm rxpower leveldbm strengthdbm "        \
    "powerdbm dbm strength pwr"
#define NETWORK_NAMES "ssid essid networkname network"
#define STATION_NAMES                                                                              \
    "bssid apmac macaddress macaddr mac apid ap apname accesspoint wap stationid station "         \
    "transmitter beaconid beacon " NETWORK_NAMES
#define SPOT_NAMES                                                                                 \
    "spotid spot pointid point locationid location locid loc referencepoint rpid rp waypoint "     \
    "surveypoint measurementpoint positionid position pos place"
#define ROW_NAMES "id name label"
#define VISIT_NAMES                                                                                \
    "room roomid scanid scan fingerprintid fingerprint sampleid sample user client " ROW_NAMES     \
    " userid timestamp datetime times time"
#define SITE_NAMES "siteid site nodeid node stationid station towerid tower cellid hostname kind"

static const char *const level_names[CW_SITE_SURVEY_LEVELS] = {
    "buildingid building", "floorid floor storey", "zm z zcoord"};

/* Columns that are no stations, though their numbers may look like signals. */
static const char other_names[] =
    SIGNAL_NAMES " x y z e n xm ym zm xcoord ycoord zcoord ecoord ncoord east north easting "
                 "northing lat lon lng long latitude longitude altitude alt altitudem height "
                 "heightm elevation depth floor floorid level heading orientation azimuth yaw "
                 "pitch roll magx magy magz accx accy accz temperature temp noise noisedbm "
                 "noisefloor noisefloordbm noiselevel rsrq snr sinr min max mean average best "
                 "strongest bestrssi maxrssi minrssi meanrssi avgrssi spaceid sceneid userid "
                 "phoneid sampletimes";

/* What a list of sites may say in dB or dBm of each site. */
static const char *const quantities[] = {
    "noise", "sensitiv", "thresh", "rsrp",   "rsrq",     "snr",    "sinr", "power", "gain",
    "loss",  "level",    "depth",  "elev",   "tilt",     "offset", "min",  "max",   "mean",
    "avg",   "limit",    "floor",  "uplink", "downlink", "rx",     "tx",   "temp"};

static bool has_signal(const struct cw_csv *csv, size_t row)
{
    double dbm;
    for (size_t column = 0; column < csv->rows.items[row].cell_count; column++)
        if (cw_site_survey_cell(cw_csv_cell(csv, row, column), &dbm) == CW_CELL_SIGNAL)
            return true;
    return false;
}

static bool is_comment(const struct cw_csv *csv, size_t row)
{
    const char *first = cw_csv_cell(csv, row, 0);
    return *first == '#' && !cw_table_says_missing(first) &&
           (first[1] == ' ' || !has_signal(csv, row));
}

/* A line of text with no delimiter in it, such as a footer. */
static bool is_remark(const struct cw_table *table, size_t row)
{
    const struct cw_csv_row *rows = table->csv->rows.items;
    double dbm;
    return rows[row].cell_count == 1 && rows[table->header].cell_count > 1 &&
           cw_site_survey_cell(cw_csv_cell(table->csv, row, 0), &dbm) == CW_CELL_OTHER;
}

bool cw_site_survey_is_record(const struct cw_table *table, size_t row)
{
    const struct cw_csv *csv = table->csv;
    bool is_empty = true, is_header = true;
    for (size_t i = 0; i < csv->rows.items[row].cell_count && (is_empty || is_header); i++) {
        is_empty &= !*cw_csv_cell(csv, row, i);
        is_header &= strcmp(cw_csv_cell(csv, row, i), cw_csv_cell(csv, table->header, i)) == 0;
    }
    for (size_t i = 0; row == table->header + 1 && i < csv->rows.items[row].cell_count; i++)
        if (*cw_csv_cell(csv, row, i) &&
            !cw_site_survey_length_without_unit(cw_csv_cell(csv, row, i)))
            return false;
    return !is_empty && !is_header && !is_comment(csv, row) && !is_remark(table, row) &&
           !(table->east != CW_NONE && cw_table_is_units_row(table, row));
}

/* Of the rows above the first signal, the first with the most names; SIZE_MAX if there is none. */
static size_t find_header(const struct cw_csv *csv)
{
    size_t header = SIZE_MAX, most = 0, titles = 0;
    for (size_t row = 0; row < csv->rows.count && titles <= CW_TABLE_MAX_TITLE_ROWS; row++) {
        size_t names = 0;
        double dbm;
        if (has_signal(csv, row) && !is_comment(csv, row))
            break;
        for (size_t column = 0; column < csv->rows.items[row].cell_count; column++)
            names += cw_site_survey_cell(cw_csv_cell(csv, row, column), &dbm) == CW_CELL_OTHER;
        titles += names > 0;
        if (names > most) {
            most = names;
            header = row;
        }
    }
    return header != SIZE_MAX && csv->rows.items[header].cell_count <= CW_TABLE_MAX_COLUMNS
               ? header
               : SIZE_MAX;
}

/* An address, or a name such as AP7, WAP001 or MAC12. */
static bool sounds_like_station(const struct cw_table *table, size_t column)
{
    static const char *const stems[] = {"ap", "wap", "mac", "bssid", "beacon", "rss", "rssi"};
    char name[CW_TABLE_NAME_SIZE];
    cw_table_column_name(table, column, name);
    for (size_t i = 0; i < CW_COUNT(stems); i++) {
        size_t length = strlen(stems[i]);
        if (strncmp(name, stems[i], length) != 0 || !isdigit((unsigned char)name[length]))
            continue;
        const char *rest = name + length + strspn(name + length, "0123456789");
        if (!*rest || strcmp(rest, "dbm") == 0)
            return true;
    }
    return cw_site_survey_is_mac_address(cw_csv_cell(table->csv, table->header, column));
}

static bool sounds_like_quantity(const struct cw_table *table, size_t column)
{
    for (size_t i = 0; i < CW_COUNT(quantities); i++)
        if (strcasestr(cw_csv_cell(table->csv, table->header, column), quantities[i]))
            return true;
    return false;
}

struct tally {
    size_t signals, codes, others;
};

static struct tally *tally_columns(const struct cw_table *table, size_t width)
{
    struct tally *tallies = cw_alloc(width, sizeof *tallies);
    for (size_t row = table->header + 1; row < table->csv->rows.count; row++) {
        size_t cells = CW_MIN(width, table->csv->rows.items[row].cell_count);
        if (!cw_site_survey_is_record(table, row))
            continue;
        for (size_t column = 0; column < cells; column++) {
            double dbm = 0;
            enum cw_cell_kind kind =
                cw_site_survey_cell(cw_csv_cell(table->csv, row, column), &dbm);
            bool is_usual = kind == CW_CELL_SIGNAL && dbm <= LOUDEST_USUAL_DBM;
            tallies[column].signals += is_usual;
            tallies[column].codes += kind == CW_CELL_CODE && dbm != 0;
            tallies[column].others +=
                kind == CW_CELL_OTHER || (kind == CW_CELL_SIGNAL && !is_usual);
        }
    }
    return tallies;
}

static bool has_column(const struct cw_table *table, const char *names)
{
    for (size_t column = 0; column < table->csv->rows.items[table->header].cell_count; column++)
        if (cw_table_is_named(table, column, names))
            return true;
    return false;
}

/* A file with positions may as well be a list of sites, and takes more to count as a survey. */
static bool find_wide(struct cw_site_survey_table *survey, bool is_sure, bool could_be_sites)
{
    const struct cw_table *table = &survey->table;
    size_t width = table->csv->rows.items[table->header].cell_count, heard = 0, votes = 0;
    CW_SCRATCH struct tally *tallies = tally_columns(table, width);
    for (uint32_t column = 0; column < width; column++) {
        struct tally tally = tallies[column];
        bool by_name = sounds_like_station(table, column);
        if (column == table->east || column == table->north ||
            cw_table_is_named(table, column, other_names) ||
            !(by_name || (tally.signals + tally.codes > 0 && tally.signals >= tally.others))) {
            CW_PUSH(survey->others, column);
            continue;
        }
        CW_PUSH(survey->signals, column);
        heard += by_name || tally.signals > 0;
        if (tally.signals > 0)
            votes += by_name ? 2 : !sounds_like_quantity(table, column);
    }
    if (is_sure || !could_be_sites)
        return heard > 0;
    return votes >= 2 && (!has_column(table, SITE_NAMES) || 2 * heard > width);
}

/* In a list of sites, each station has one place. */
static bool has_station_at_two_places(const struct cw_site_survey_table *survey)
{
    const struct cw_table *table = &survey->table;
    const struct cw_csv *csv = table->csv;
    CW_SCOPED(cw_index) row_of_station = {0};
    for (uint32_t row = (uint32_t)table->header + 1; row < csv->rows.count; row++) {
        const char *station = cw_csv_cell(csv, row, survey->station);
        if (!*station || !cw_site_survey_is_record(table, row))
            continue;
        uint32_t last = cw_index_get(&row_of_station, cw_id_key(station));
        if (last != CW_NONE &&
            (strcmp(cw_csv_cell(csv, row, table->east), cw_csv_cell(csv, last, table->east)) != 0 ||
             strcmp(cw_csv_cell(csv, row, table->north), cw_csv_cell(csv, last, table->north)) !=
                 0))
            return true;
        cw_index_put(&row_of_station, cw_id_key(station), row);
    }
    return false;
}

static bool find_long(struct cw_site_survey_table *survey, const char *station_names,
                      struct cw_error *error)
{
    const struct cw_table *table = &survey->table;
    uint32_t signal;
    survey->is_long = true;
    if (!cw_table_find(table, SIGNAL_NAMES " level value", &signal, error))
        return false;
    CW_PUSH(survey->signals, signal);
    return cw_table_find(table, station_names, &survey->station, error) &&
           cw_table_find(table, NETWORK_NAMES, &survey->network, error) &&
           cw_table_find(table, "frequencymhz freqmhz frequencyghz frequency freq bandghz band",
                         &survey->frequency, error) &&
           cw_table_find(table, "channel chan ch", &survey->channel, error);
}

/* Some surveys keep projected coordinates under the headings of degrees. */
static bool has_false_degrees(const struct cw_table *table)
{
    struct cw_table metres = *table;
    struct cw_error ignored;
    size_t beyond = 0, within = 0;
    metres.in_degrees = false;
    metres.metres_per_unit = 1;
    for (size_t row = table->header + 1; table->in_degrees && row < table->csv->rows.count; row++) {
        struct cw_point at;
        if (cw_table_place(&metres, row, &at, &ignored))
            ++*(fabs(at.x_m) > 360 || fabs(at.y_m) > 360 ? &beyond : &within);
    }
    return beyond > within;
}

/* The headings that only surveys use for positions. */
static bool find_own_axes(struct cw_table *table, struct cw_error *error)
{
    static const struct {
        const char *east, *north;
        double metres_per_unit;
    } axes[] = {
        {"ecoord coordx locx locationx", "ncoord coordy locy locationy", 1},
        {"xft xfeet", "yft yfeet", 0.3048},
        {"currentlongitude", "currentlatitude", 0},
    };
    for (size_t i = 0; table->east == CW_NONE && i < CW_COUNT(axes); i++) {
        if (!has_column(table, axes[i].east) || !has_column(table, axes[i].north))
            continue;
        table->metres_per_unit = axes[i].metres_per_unit;
        table->in_degrees = axes[i].metres_per_unit == 0;
        return cw_table_find(table, axes[i].east, &table->east, error) &&
               cw_table_find(table, axes[i].north, &table->north, error);
    }
    return true;
}

static bool find_spots(struct cw_site_survey_table *survey, struct cw_error *error)
{
    struct cw_table *table = &survey->table;
    survey->has_false_degrees = has_false_degrees(table);
    if (survey->has_false_degrees) {
        table->in_degrees = false;
        table->metres_per_unit = 1;
    }
    for (size_t i = 0; i < CW_SITE_SURVEY_LEVELS; i++)
        if (!cw_table_find(table, level_names[i], &survey->levels[i], error))
            return false;
    const char *names = !survey->is_long         ? SPOT_NAMES " " ROW_NAMES " room site"
                        : table->east == CW_NONE ? SPOT_NAMES " " VISIT_NAMES
                                                 : SPOT_NAMES;
    if (!cw_table_find(table, names, &survey->spot, error))
        return false;
    if (survey->spot == survey->station)
        survey->spot = CW_NONE;
    return true;
}

/* Leaves `is_survey` false if the table is neither kind. */
static bool recognise(struct cw_site_survey_table *survey, bool is_sure, bool *is_survey,
                      struct cw_error *error)
{
    struct cw_table *table = &survey->table;
    bool could_be_sites = table->east != CW_NONE && !has_false_degrees(table);
    const char *station_names = is_sure ? STATION_NAMES " cellid cell pci name id" : STATION_NAMES;
    if (!find_own_axes(table, error))
        return false;
    bool could_be_long =
        has_column(table, SIGNAL_NAMES " level value") && has_column(table, station_names);
    *is_survey = find_wide(survey, is_sure && !could_be_long, could_be_sites || could_be_long);
    if (*is_survey || !could_be_long)
        return true;
    survey->signals.count = survey->others.count = 0;
    if (!is_sure && could_be_sites && !has_column(table, SIGNAL_NAMES))
        return true;
    if (!find_long(survey, station_names, error))
        return false;
    *is_survey = is_sure || table->east == CW_NONE || has_station_at_two_places(survey);
    return true;
}

bool cw_site_survey_table_open(const struct cw_csv *csv,
                               const struct cw_site_survey_options *options,
                               struct cw_site_survey_table *survey, struct cw_error *error)
{
    *survey = (struct cw_site_survey_table){.station = CW_NONE,
                                            .network = CW_NONE,
                                            .frequency = CW_NONE,
                                            .channel = CW_NONE,
                                            .spot = CW_NONE};
    bool is_sure = options->content == CW_CONTENT_SURVEY, is_survey = false;
    size_t header = options->content == CW_CONTENT_SITES ? SIZE_MAX : find_header(csv);
    if (header != SIZE_MAX &&
        !(cw_table_open_at(csv, header, CW_TABLE_DEGREES, &survey->table, error) &&
          recognise(survey, is_sure, &is_survey, error)))
        return false;
    if (is_survey)
        return find_spots(survey, error);
    survey->signals.count = 0;
    return !is_sure || cw_fail(error, CW_BAD_INPUT, "%s: it is not a survey; %s", csv->name,
                               CW_SITE_SURVEY_NEEDS);
}

void cw_site_survey_table_free(struct cw_site_survey_table *survey)
{
    free(survey->signals.items);
    free(survey->others.items);
}
