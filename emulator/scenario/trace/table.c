#include "emulator/scenario/trace/table.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "common/number.h"

#define DEGREE_SIGN "\xC2\xB0"

/* The ways to name a position, the least ambiguous first. */
static const struct axes {
    const char *east, *north;
    double metres_per_unit; /* 0 for degrees */
    bool is_unitless;
} known_axes[] = {
    {"xm xmetres xmeters eastm eastingm", "ym ymetres ymeters northm northingm", 1, false},
    {"xkm", "ykm", 1000, false},
    {"longitude lon lng long longitudedeg longitudedegrees londeg lngdeg longitudee gpslongitude "
     "gpslon gpslng locationlong locationlongitude positionlong",
     "latitude lat latitudedeg latitudedegrees latdeg latituden gpslatitude gpslat locationlat "
     "locationlatitude positionlat",
     0, false},
    {"easting east utmx", "northing north utmy", 1, false},
    {"x posx xpos positionx xcoord vehiclex", "y posy ypos positiony ycoord vehicley", 1, true},
};

void cw_table_column_name(const struct cw_table *table, size_t column,
                          char name[CW_TABLE_NAME_SIZE])
{
    size_t length = 0;
    const char *at = cw_csv_cell(table->csv, table->header, column);
    for (; *at && length + 1 < CW_TABLE_NAME_SIZE; at++) {
        unsigned char letter = (unsigned char)*at;
        if (strncmp(at, DEGREE_SIGN, 2) == 0 || strncmp(at, "\xC2\xA0", 2) == 0)
            at++;
        else if (isalnum(letter) || letter >= 0x80)
            name[length++] = (char)tolower(letter);
    }
    name[length] = '\0';
}

/* Where `name` stands among `names`; SIZE_MAX if nowhere. */
static size_t rank_of(const char *name, const char *names)
{
    size_t length = strlen(name);
    for (const char *at = names; length > 0 && (at = strstr(at, name)); at++)
        if ((at == names || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return (size_t)(at - names);
    return SIZE_MAX;
}

bool cw_table_find(const struct cw_table *table, const char *names, uint32_t *column,
                   struct cw_error *error)
{
    size_t best = SIZE_MAX;
    uint32_t twin = *column = CW_NONE;
    for (uint32_t i = 0; i < table->csv->rows.items[table->header].cell_count; i++) {
        char name[CW_TABLE_NAME_SIZE];
        cw_table_column_name(table, i, name);
        size_t rank = rank_of(name, names);
        if (rank < best) {
            best = rank;
            *column = i;
            twin = CW_NONE;
        } else if (rank == best && rank != SIZE_MAX) {
            twin = i;
        }
    }
    if (twin != CW_NONE)
        cw_csv_blame(table->csv, table->header, twin, "like an earlier column; rename one", error);
    return twin == CW_NONE;
}

bool cw_table_is_named(const struct cw_table *table, size_t column, const char *names)
{
    char name[CW_TABLE_NAME_SIZE];
    cw_table_column_name(table, column, name);
    return rank_of(name, names) != SIZE_MAX;
}

static bool is_blank(const struct cw_csv *csv, size_t row, size_t from_column)
{
    for (size_t i = from_column; i < csv->rows.items[row].cell_count; i++)
        if (*cw_csv_cell(csv, row, i))
            return false;
    return true;
}

/* Leaves `*found` NULL if the row is no header. */
static bool try_header(struct cw_table *table, enum cw_table_units preferred,
                       const struct axes **found, struct cw_error *error)
{
    for (const struct axes *axes = known_axes; axes < known_axes + CW_COUNT(known_axes); axes++) {
        uint32_t east, north;
        bool in_degrees = axes->metres_per_unit == 0;
        if (*found && (preferred != (in_degrees ? CW_TABLE_DEGREES : CW_TABLE_METRES) ||
                       in_degrees == table->in_degrees))
            continue;
        if (!cw_table_find(table, axes->east, &east, error) ||
            !cw_table_find(table, axes->north, &north, error))
            return false;
        if (east == CW_NONE || north == CW_NONE)
            continue;
        *found = axes;
        *table = (struct cw_table){table->csv, table->header, east,
                                   north,      in_degrees,    axes->metres_per_unit};
    }
    return true;
}

/* Map programs export degrees as X and Y. Read as metres, they would all be a few metres apart. */
static bool check_not_degrees(const struct cw_table *table, struct cw_error *error)
{
    struct cw_point first = {NAN, NAN}, at;
    struct cw_error ignored;
    bool moves = false;
    for (size_t row = table->header + 1; row < table->csv->rows.count; row++) {
        if (!cw_table_place(table, row, &at, &ignored))
            continue;
        first = isnan(first.x_m) ? at : first;
        if (fabs(at.x_m) > 180 || fabs(at.y_m) > 180 || cw_point_distance_squared(at, first) >= 1)
            return true;
        moves |= !cw_point_equal(at, first);
    }
    return !moves || cw_fail(error, CW_BAD_INPUT,
                             "%s:%u: x and y look like degrees; name the columns lon and lat, or "
                             "x_m and y_m if they are metres",
                             table->csv->name, table->csv->rows.items[table->header].line);
}

bool cw_table_open_at(const struct cw_csv *csv, size_t header, enum cw_table_units preferred,
                      struct cw_table *table, struct cw_error *error)
{
    const struct axes *axes = NULL;
    *table = (struct cw_table){.csv = csv, .header = header, .east = CW_NONE, .north = CW_NONE};
    return try_header(table, preferred, &axes, error) &&
           (!axes || !axes->is_unitless || check_not_degrees(table, error));
}

bool cw_table_open(const struct cw_csv *csv, enum cw_table_units preferred, struct cw_table *table,
                   struct cw_error *error)
{
    size_t titles = 0;
    uint32_t first_line = 1;
    for (size_t row = 0; row < csv->rows.count && titles <= CW_TABLE_MAX_TITLE_ROWS; row++) {
        if (is_blank(csv, row, 0))
            continue;
        if (csv->rows.items[row].cell_count > CW_TABLE_MAX_COLUMNS)
            return cw_fail(error, CW_BAD_INPUT, "%s:%u: the row passes the limit of %d columns",
                           csv->name, csv->rows.items[row].line, CW_TABLE_MAX_COLUMNS);
        if (titles++ == 0)
            first_line = csv->rows.items[row].line;
        if (!cw_table_open_at(csv, row, preferred, table, error))
            return false;
        if (table->east != CW_NONE)
            return true;
    }
    return cw_fail(error, CW_BAD_INPUT,
                   "%s:%u: %s; it needs a header with the columns x_m and y_m, or lat and lon, "
                   "between commas, semicolons or tabs",
                   csv->name, first_line, titles ? "no row names a position" : "the file is empty");
}

bool cw_table_is_record(const struct cw_table *table, size_t row)
{
    const struct cw_csv *csv = table->csv;
    const char *east = cw_csv_cell(csv, row, table->east);
    if (*cw_csv_cell(csv, row, 0) == '#' &&
        !strpbrk(cw_csv_cell(csv, row, table->north), "0123456789"))
        return false; /* an id may start with # too */
    return !is_blank(csv, row, 0) &&
           strcmp(east, cw_csv_cell(csv, table->header, table->east)) != 0;
}

bool cw_table_is_units_row(const struct cw_table *table, size_t row)
{
    const char *units = table->in_degrees             ? "deg degrees " DEGREE_SIGN
                        : table->metres_per_unit == 1 ? "m"
                                                      : "km";
    return row == table->header + 1 &&
           rank_of(cw_csv_cell(table->csv, row, table->east), units) != SIZE_MAX;
}

bool cw_table_names_a_total(const char *id)
{
    static const char *const words[] = {"total", "totals", "grand total", "sum", "average"};
    for (size_t i = 0; i < CW_COUNT(words); i++)
        if (strcasecmp(id, words[i]) == 0)
            return true;
    return false;
}

bool cw_table_check_no_totals(const struct cw_table *table, size_t id_column,
                              struct cw_error *error)
{
    size_t last = table->csv->rows.count - 1;
    while (last > table->header && !cw_table_is_record(table, last))
        last--;
    bool is_total = cw_table_names_a_total(cw_csv_cell(table->csv, last, id_column));
    if (is_total)
        cw_csv_blame(table->csv, last, id_column,
                     "so the row looks like a summary and not a place; remove it, or move it up",
                     error);
    return !is_total;
}

bool cw_table_is_missing(const struct cw_table *table, size_t row, size_t column)
{
    return cw_table_says_missing(cw_csv_cell(table->csv, row, column));
}

bool cw_table_says_missing(const char *cell)
{
    static const char *const words[] = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"};
    for (size_t i = 0; !isdigit((unsigned char)*cell) && i < CW_COUNT(words); i++)
        if (strcasecmp(cell, words[i]) == 0)
            return true;
    return false;
}

/* No angle reaches a thousand, so either mark is the decimal one. `sides` is "NS" or "EW". */
static bool parse_angle(const char *cell, const char *sides, double *degrees)
{
    char text[64];
    size_t length = strlen(cell);
    if (length == 0 || length >= sizeof text)
        return false;
    const char *side = strchr(sides, toupper((unsigned char)cell[length - 1]));
    length -= side != NULL;
    while (length > 0 && cell[length - 1] == ' ')
        length--;
    if (length >= 2 && strncmp(cell + length - 2, DEGREE_SIGN, 2) == 0)
        length -= 2;
    memcpy(text, cell, length);
    text[length] = '\0';
    if (cw_number_parse(text, strchr(text, ',') ? ',' : '.', degrees) != CW_NUMBER_OK ||
        (side && *degrees < 0))
        return false;
    *degrees = side == sides + 1 ? -*degrees : *degrees;
    return true;
}

static bool read_coordinate(const struct cw_table *table, size_t row, size_t column, double *value,
                            struct cw_error *error)
{
    const char *cell = cw_csv_cell(table->csv, row, column), *complaint = NULL;
    if (!table->in_degrees) {
        if (!cw_csv_number(table->csv, row, column, value, error))
            return false;
        *value *= table->metres_per_unit;
        if (fabs(*value) > CW_MAX_COORDINATE_M)
            complaint = "which passes the limit of 1e9 m from the origin";
    } else if (column == table->north) {
        if (!parse_angle(cell, "NS", value) || fabs(*value) > 90)
            complaint = "not a latitude in decimal degrees from -90 to 90";
    } else if (!parse_angle(cell, "EW", value) || *value < -180 || *value > 360) {
        complaint = "not a longitude in decimal degrees from -180 to 360";
    }
    if (complaint)
        cw_csv_blame(table->csv, row, column, complaint, error);
    return !complaint;
}

bool cw_table_check_width(const struct cw_table *table, size_t row, struct cw_error *error)
{
    const struct cw_csv *csv = table->csv;
    uint32_t width = csv->rows.items[table->header].cell_count;
    return is_blank(csv, row, width) ||
           cw_fail(error, CW_BAD_INPUT,
                   "%s:%u: the row has %u cells, but the header has %u; put a cell that holds "
                   "the delimiter in quotes",
                   csv->name, csv->rows.items[row].line, csv->rows.items[row].cell_count, width);
}

bool cw_table_place(const struct cw_table *table, size_t row, struct cw_point *at,
                    struct cw_error *error)
{
    return cw_table_check_width(table, row, error) &&
           read_coordinate(table, row, table->east, &at->x_m, error) &&
           read_coordinate(table, row, table->north, &at->y_m, error);
}

void cw_table_blame(const struct cw_table *table, size_t row, size_t column, struct cw_error *error)
{
    cw_error_prefix(error, "%s:%u: cell %zu", table->csv->name, table->csv->rows.items[row].line,
                    column + 1);
}
