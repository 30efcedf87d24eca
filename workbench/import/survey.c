/* The rows of a survey, as stations, spots and the signals between them. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "common/number.h"
#include "common/random.h"
#include "workbench/import/reader.h"
#include "workbench/import/survey_table.h"

#define ONE_SPOT_M 10.0 /* rows with one name are two spots if they lie further apart */
#define METRES_A_DEGREE 111e3

enum {
    SHOWN_SPELLINGS = 8,
    SHOWN_COLUMNS = 12,
};

struct spelling {
    struct cw_excerpt text;
    size_t times;
};

/* A station as the file names it. */
struct source {
    const char *name;
    enum cw_fate fate;
    uint32_t position; /* among those that are kept */
};

/* Until the stations and spots are settled, a signal has positions in `sources` and `places`. */
struct reader {
    const struct cw_site_survey_table *columns;
    const struct cw_table *table;
    struct cw_site_survey *survey;
    struct cw_inventory *stations;
    CW_LIST(struct source) sources;
    CW_LIST(struct place {
        uint32_t row;       /* its first */
        struct cw_point at; /* NAN if it has none */
    })
    places;
    struct cw_index source_of_key, place_of_key;
    struct spelling spellings[SHOWN_SPELLINGS]; /* of "not heard" */
    uint32_t bands;                             /* a bit for each whole number of GHz */
};

static void reader_free(struct reader *reader)
{
    free(reader->sources.items);
    free(reader->places.items);
    cw_index_free(&reader->source_of_key);
    cw_index_free(&reader->place_of_key);
}

static const char *cell_at(const struct reader *reader, size_t row, size_t column)
{
    return cw_csv_cell(reader->table->csv, row, column);
}

static void count_spelling(struct reader *reader, const char *text)
{
    for (struct spelling *at = reader->spellings; at < reader->spellings + SHOWN_SPELLINGS; at++) {
        if (at->times == 0)
            at->text = cw_excerpt(text);
        else if (strcmp(at->text.text, text) != 0)
            continue;
        at->times++;
        return;
    }
}

static uint32_t add_source(struct reader *reader, const char *name, const char *network)
{
    const struct cw_site_survey_options *options = &reader->survey->options;
    bool is_wanted = (!options->only || cw_site_survey_matches(options->only, name) ||
                      cw_site_survey_matches(options->only, network)) &&
                     !cw_site_survey_matches(options->ignored, name) &&
                     !cw_site_survey_matches(options->ignored, network);
    CW_PUSH(reader->sources, (struct source){name, is_wanted ? CW_NEVER_HEARD : CW_UNWANTED, 0});
    return (uint32_t)reader->sources.count - 1;
}

/* An address is the same in either letter case, and with any separators. */
static uint64_t station_key(const char *name)
{
    char digits[13] = "";
    if (!cw_site_survey_is_mac_address(name))
        return cw_id_key(name);
    for (size_t length = 0; *name; name++)
        if (isxdigit((unsigned char)*name))
            digits[length++] = (char)tolower((unsigned char)*name);
    return cw_id_key(digits);
}

/* 2.4, 5 or 6, or 0 if the row does not say. The channels of 6 GHz share others' numbers. */
static double band_ghz(const struct reader *reader, size_t row)
{
    double frequency = strtod(cell_at(reader, row, reader->columns->frequency), NULL);
    double channel = strtod(cell_at(reader, row, reader->columns->channel), NULL);
    for (int i = 0; i < 3 && frequency > 1000; i++)
        frequency /= 1000;
    if (frequency >= 2 && frequency < 7.2)
        return frequency < 3 ? 2.4 : frequency < 5.925 ? 5 : 6;
    return channel >= 1 && channel <= 14 ? 2.4 : channel >= 32 && channel <= 177 ? 5 : 0;
}

static uint32_t source_of_row(struct reader *reader, size_t row)
{
    const char *network = cell_at(reader, row, reader->columns->network);
    const char *name = cell_at(reader, row, reader->columns->station);
    name = *name ? name : *network ? network : "unnamed";
    uint32_t source = cw_index_get(&reader->source_of_key, station_key(name));
    if (source == CW_NONE) {
        source = add_source(reader, name, *network ? network : name);
        cw_index_put(&reader->source_of_key, station_key(name), source);
    }
    return source;
}

static bool read_signal(struct reader *reader, size_t row, size_t column, struct cw_signal signal,
                        struct cw_error *error)
{
    const char *cell = cell_at(reader, row, column);
    enum cw_cell_kind kind = cw_site_survey_cell(cell, &signal.dbm);
    if (kind == CW_CELL_SIGNAL)
        CW_PUSH(reader->survey->heard, signal);
    else if (kind != CW_CELL_OTHER)
        count_spelling(reader, cell);
    else
        cw_csv_blame(reader->table->csv, row, column,
                     reader->columns->is_long
                         ? "not a signal in dBm, such as -67, nor empty or NA for one not heard"
                         : "not a signal in dBm, such as -67, nor empty or NA for one not heard; "
                           "--ignore leaves out a column that is no station",
                     error);
    return kind != CW_CELL_OTHER;
}

static uint64_t key_with(uint64_t key, struct cw_point at)
{
    char text[64];
    snprintf(text, sizeof text, "%.12g %.12g", at.x_m + 0.0, at.y_m + 0.0);
    return cw_mix(key) ^ cw_id_key(text);
}

/* The spot that a row of a long file belongs to. A row that is left blank where the others name
 * their spot continues the one above, as under merged cells. */
static uint32_t place_of_row(struct reader *reader, size_t row, struct cw_point at, uint32_t above)
{
    const char *name = cell_at(reader, row, reader->columns->spot);
    if (!*name && !*cell_at(reader, row, reader->table->east) && above != CW_NONE)
        return above;
    uint64_t key = *name ? cw_id_key(name) : key_with(0, at);
    for (size_t i = 0; i < CW_SITE_SURVEY_LEVELS; i++)
        key = cw_mix(key) ^ cw_id_key(cell_at(reader, row, reader->columns->levels[i]));
    uint32_t place = cw_index_get(&reader->place_of_key, key);
    double unit_m = reader->table->in_degrees ? METRES_A_DEGREE : 1;
    if (place != CW_NONE &&
        unit_m * cw_point_distance(at, reader->places.items[place].at) > ONE_SPOT_M)
        place = cw_index_get(&reader->place_of_key, key = key_with(key, at));
    if (place == CW_NONE)
        cw_index_put(&reader->place_of_key, key, place = (uint32_t)reader->places.count);
    return place;
}

static bool read_long_row(struct reader *reader, size_t row, uint32_t place, struct cw_error *error)
{
    double wanted_ghz = reader->survey->options.band_ghz, own_ghz = band_ghz(reader, row);
    struct cw_signal signal = {place, source_of_row(reader, row), 0};
    struct source *source = &reader->sources.items[signal.from];
    if (source->fate == CW_UNWANTED || (wanted_ghz > 0 && own_ghz != wanted_ghz)) {
        source->fate = source->fate == CW_UNWANTED ? CW_UNWANTED : CW_OTHER_BAND;
        return true;
    }
    reader->bands |= own_ghz > 0 ? 1U << (unsigned)own_ghz : 0;
    return read_signal(reader, row, reader->columns->signals.items[0], signal, error);
}

/* `place` comes in as that of the row above. */
static bool read_row(struct reader *reader, size_t row, uint32_t *place, struct cw_error *error)
{
    const struct cw_table *table = reader->table;
    const struct cw_site_survey_table *columns = reader->columns;
    struct cw_point at = {NAN, NAN};
    bool is_placed = !cw_table_is_missing(table, row, table->east) &&
                     !cw_table_is_missing(table, row, table->north);
    if (!(is_placed ? cw_table_place(table, row, &at, error)
                    : cw_table_check_width(table, row, error)))
        return false;
    *place =
        columns->is_long ? place_of_row(reader, row, at, *place) : (uint32_t)reader->places.count;
    if (*place == reader->places.count)
        CW_PUSH(reader->places, (struct place){(uint32_t)row, at});
    if (columns->is_long)
        return read_long_row(reader, row, *place, error);
    for (uint32_t i = 0; i < columns->signals.count; i++)
        if (reader->sources.items[i].fate != CW_UNWANTED &&
            !read_signal(reader, row, columns->signals.items[i], (struct cw_signal){*place, i, 0},
                         error))
            return false;
    return true;
}

static bool check_no_total(const struct reader *reader, size_t row, struct cw_error *error)
{
    size_t column = cw_table_names_a_total(cell_at(reader, row, 0)) ? 0 : reader->columns->spot;
    if (!cw_table_names_a_total(cell_at(reader, row, column)))
        return true;
    cw_csv_blame(reader->table->csv, row, column,
                 "so the row looks like a summary and not a spot; remove it", error);
    return false;
}

static bool read_rows(struct reader *reader, struct cw_error *error)
{
    const struct cw_table *table = reader->table;
    for (size_t i = 0; !reader->columns->is_long && i < reader->columns->signals.count; i++) {
        const char *heading = cell_at(reader, table->header, reader->columns->signals.items[i]);
        add_source(reader, heading, heading);
    }
    uint32_t place = CW_NONE;
    for (size_t row = table->header + 1; row < table->csv->rows.count; row++)
        if (cw_site_survey_is_record(table, row) &&
            !(check_no_total(reader, row, error) && read_row(reader, row, &place, error)))
            return false;
    return true;
}

static void drop_floor(struct reader *reader)
{
    const struct cw_site_survey_options *options = &reader->survey->options;
    cw_signals *heard = &reader->survey->heard;
    double floor_dbm = options->has_floor ? options->floor_dbm : cw_site_survey_find_floor(heard);
    size_t kept = 0;
    for (size_t i = 0; i < heard->count; i++)
        if (heard->items[i].dbm > floor_dbm)
            heard->items[kept++] = heard->items[i];
    struct cw_phrase list = {0};
    if (kept < heard->count)
        cw_phrase_add(&list, "%g dBm or less (%zu, %s)", floor_dbm, heard->count - kept,
                      options->has_floor ? "as asked"
                                         : "the file's floor; --not-heard sets another");
    for (size_t i = 0; i < SHOWN_SPELLINGS && reader->spellings[i].times > 0; i++) {
        const char *text = reader->spellings[i].text.text;
        cw_phrase_add(&list, "%s%.20s (%zu)", *list.text ? ", " : "", *text ? text : "empty cells",
                      reader->spellings[i].times);
    }
    heard->count = kept;
    cw_phrase_add(cw_inventory_note(reader->stations), "taken for \"not heard\": %s",
                  *list.text ? list.text : "no cell; --not-heard sets a floor");
}

static int compare_signals(const void *left, const void *right)
{
    const struct cw_signal *a = left, *b = right;
    if (a->at != b->at)
        return a->at < b->at ? -1 : 1;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return cw_number_compare(&a->dbm, &b->dbm);
}

static bool merge_repeats(struct reader *reader, struct cw_error *error)
{
    cw_signals *heard = &reader->survey->heard;
    size_t kept = 0, repeated = 0;
    cw_sort(heard->items, heard->count, sizeof *heard->items, compare_signals);
    for (size_t from = 0, to = 0; from < heard->count; from = to) {
        struct cw_signal signal = heard->items[from];
        while (to < heard->count && heard->items[to].at == signal.at &&
               heard->items[to].from == signal.from)
            to++;
        signal.dbm =
            (heard->items[(from + to - 1) / 2].dbm + heard->items[(from + to) / 2].dbm) / 2;
        repeated += to - from > 1;
        heard->items[kept++] = signal;
    }
    heard->count = kept;
    if (repeated == 0)
        return true;
    cw_phrase_add(cw_inventory_note(reader->stations),
                  "%zu signals were read more than once at their spot, and are the median of the "
                  "readings that heard them",
                  repeated);
    return reader->columns->spot != CW_NONE || reader->table->east != CW_NONE ||
           cw_fail(error, CW_BAD_INPUT,
                   "%s: a station comes twice, and no column tells the spots apart; name one spot, "
                   "or add x_m and y_m",
                   reader->stations->name);
}

static bool add_stations(struct reader *reader, struct cw_error *error)
{
    struct cw_inventory *stations = reader->stations;
    cw_signals *heard = &reader->survey->heard;
    struct source *sources = reader->sources.items;
    uint32_t kept = 0;
    for (size_t i = 0; i < heard->count; i++)
        sources[heard->items[i].from].fate = CW_KEPT;
    for (struct source *source = sources; source < sources + reader->sources.count; source++) {
        size_t length = cw_site_survey_length_without_unit(source->name);
        CW_SCRATCH char *id =
            cw_need(strndup(source->name, reader->columns->is_long ? SIZE_MAX : length));
        struct cw_inventory_site site = {.at = {NAN, NAN}, .fate = source->fate};
        source->position = kept;
        kept += source->fate == CW_KEPT;
        if (!cw_inventory_add_site(stations, id, site, error))
            return cw_wrap(error, "%s", stations->name);
    }
    for (size_t i = 0; i < heard->count; i++)
        heard->items[i].from = sources[heard->items[i].from].position;
    if (kept == 0)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s: no station is heard at any spot; signals are in dBm, such as -67, and "
                       "--not-heard, --only, --ignore and --band must leave some",
                       stations->name);
    return kept <= CW_SITE_SURVEY_MAX_STATIONS ||
           cw_fail(error, CW_BAD_INPUT,
                   "%s: %u stations pass a survey's limit of %d; --only or --ignore picks fewer",
                   stations->name, kept, CW_SITE_SURVEY_MAX_STATIONS);
}

/* Gains name stations and users alike, so no spot may have a station's id. */
static bool add_spots(struct reader *reader, struct cw_error *error)
{
    struct cw_inventory *spots = reader->survey->spots;
    spots->name = reader->stations->name;
    spots->in_degrees = reader->table->in_degrees;
    for (size_t i = 0; i < reader->places.count; i++) {
        struct place place = reader->places.items[i];
        struct cw_phrase id = {0};
        const char *name = cell_at(reader, place.row, reader->columns->spot);
        if (*name)
            cw_phrase_add(&id, "%s", name);
        else
            cw_phrase_add(&id, "u%zu", i);
        while (cw_inventory_find(reader->stations, id.text) != CW_NONE &&
               strlen(id.text) < sizeof id.text / 2)
            cw_phrase_add(&id, " spot");
        /* With no position yet, a name that comes again is no repeat. */
        if (!cw_inventory_add_site(spots, id.text, (struct cw_inventory_site){.at = {NAN, NAN}},
                                   error))
            return cw_wrap(error, "%s", spots->name);
        spots->sites.items[i].is_placed = !isnan(place.at.x_m);
    }
    for (size_t i = 0; i < reader->places.count; i++)
        spots->sites.items[i].at = reader->places.items[i].at;
    return true;
}

static void name_column(const struct reader *reader, const char *role, uint32_t column,
                        struct cw_phrase *note)
{
    if (column != CW_NONE)
        cw_phrase_add(note, "%s'%s'", role,
                      cw_excerpt(cell_at(reader, reader->table->header, column)).text);
}

static void describe_columns(const struct reader *reader)
{
    const struct cw_site_survey_table *columns = reader->columns;
    struct cw_phrase *note = cw_inventory_note(reader->stations);
    if (columns->is_long) {
        name_column(reader, "a row is the signal ", columns->signals.items[0], note);
        name_column(reader, " of the station ", columns->station, note);
        name_column(reader, " at the spot ", columns->spot, note);
        name_column(reader, ", at ", reader->table->east, note);
        name_column(reader, " and ", reader->table->north, note);
    } else {
        cw_phrase_add(note, "a row is a spot, and %zu columns are stations",
                      columns->signals.count);
    }
    for (size_t i = 0; i < CW_MIN(columns->others.count, SHOWN_COLUMNS); i++)
        name_column(reader, i ? ", " : "; these are not: ", columns->others.items[i], note);
    if (columns->others.count > SHOWN_COLUMNS)
        cw_phrase_add(note, " and %zu more", columns->others.count - SHOWN_COLUMNS);
    if (columns->has_false_degrees)
        cw_phrase_add(cw_inventory_note(reader->stations),
                      "the longitudes and latitudes are too large for degrees, and were read as "
                      "metres");
    if (reader->bands & (reader->bands - 1))
        cw_phrase_add(cw_inventory_note(reader->stations),
                      "the file has several bands, which were taken for one; plan each by itself "
                      "with --band");
}

bool cw_site_survey_read(const struct cw_site_survey_table *table, struct cw_inventory *stations,
                         struct cw_error *error)
{
    struct cw_site_survey *survey = stations->survey;
    CW_SCOPED(reader)
    reader = {.columns = table, .table = &table->table, .survey = survey, .stations = stations};
    survey->exists = true;
    stations->format = table->is_long ? "long-survey" : "wide-survey";
    if (survey->options.band_ghz > 0 && table->frequency == CW_NONE && table->channel == CW_NONE)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s: it has no column of frequencies or channels, which --band needs; pick "
                       "stations by name with --only",
                       stations->name);
    if (!read_rows(&reader, error))
        return false;
    describe_columns(&reader);
    drop_floor(&reader);
    bool sound =
        merge_repeats(&reader, error) && add_stations(&reader, error) && add_spots(&reader, error);
    cw_index_free(&survey->spots->ids);
    cw_inventory_sweep(stations);
    return sound;
}

void cw_site_survey_sample(struct cw_site_survey *survey, uint32_t count, uint64_t seed)
{
    struct cw_inventory *spots = survey->spots;
    struct cw_random random = cw_random_stream(seed, "imported users");
    uint32_t all = (uint32_t)spots->sites.count, kept = 0;
    size_t next = 0, kept_signals = 0;
    for (uint32_t spot = 0; spot < all; spot++) {
        bool is_kept = cw_random_below(&random, all - spot) < count - kept;
        for (; next < survey->heard.count && survey->heard.items[next].at == spot; next++)
            if (is_kept) {
                survey->heard.items[next].at = kept;
                survey->heard.items[kept_signals++] = survey->heard.items[next];
            }
        if (is_kept)
            spots->sites.items[kept++] = spots->sites.items[spot];
    }
    survey->heard.count = kept_signals;
    spots->sites.count = kept;
    cw_phrase_add(cw_inventory_note(spots), "the users are %u of the %u spots, drawn at random",
                  kept, all);
}

void cw_site_survey_free(struct cw_site_survey *survey)
{
    free(survey->heard.items);
    free(survey->between.items);
}
