#include "emulator/scenario/gains.h"

#include <ctype.h>
#include <string.h>

#include "radio/decibels.h"

struct entry {
    char a[CW_ID_SIZE], b[CW_ID_SIZE];
    double loss_db;
};

enum column {
    A,
    B,
    LOSS,
    COLUMNS
};

static const struct cw_field entry_keys[COLUMNS + 1] = {
    [A] = {CW_KEY(struct entry, a, id)},
    [B] = {CW_KEY(struct entry, b, id)},
    [LOSS] = {CW_KEY(struct entry, loss_db, number), .least = CW_LEAST_LOSS_DB,
              .most = CW_MOST_LOSS_DB},
};

const struct cw_field cw_gain_item = {CW_ITEM(struct entry, map), .fields = entry_keys};

uint32_t cw_gains_add_name(struct cw_gains *gains, const char *id)
{
    uint32_t position = cw_index_get(&gains->name_of_key, cw_id_key(id));
    if (position != CW_NONE)
        return position;
    struct cw_gain_name name = {0};
    cw_id_copy(name.id, id);
    cw_index_put(&gains->name_of_key, cw_id_key(id), (uint32_t)gains->names.count);
    CW_PUSH(gains->names, name);
    return (uint32_t)gains->names.count - 1;
}

/* The errors of the next three functions do not yet say where. */
static bool reject_name(const struct cw_gains *gains, const char *id, struct cw_error *error)
{
    struct cw_nearest nearest = {.wanted = id};
    for (size_t i = 0; i < gains->names.count; i++)
        cw_nearest_offer(&nearest, gains->names.items[i].id);
    return cw_fail(error, CW_BAD_INPUT, "there is no node, user or primary '%s'%s",
                   cw_excerpt(id).text, cw_nearest_question(&nearest).text);
}

static bool reject_repeat(const struct cw_gains *gains, const uint32_t *lines,
                          struct cw_given_gain gain, struct cw_error *error)
{
    const struct cw_given_gain *earlier = gains->given.items;
    while ((earlier->a != gain.a || earlier->b != gain.b) &&
           (earlier->a != gain.b || earlier->b != gain.a) &&
           earlier + 1 < gains->given.items + gains->given.count)
        earlier++;
    struct cw_phrase where = {0};
    if (lines[earlier - gains->given.items] > 0)
        cw_phrase_add(&where, ", first on line %u", lines[earlier - gains->given.items]);
    return cw_fail(error, CW_BAD_INPUT,
                   "the gain between '%s' and '%s' is given twice%s; one entry holds both ways",
                   gains->names.items[gain.a].id, gains->names.items[gain.b].id, where.text);
}

/* `lines` has the line of each gain so far, or 0 for one from the command line. */
static bool add(struct cw_gains *gains, const uint32_t *lines, const char *a, const char *b,
                double loss_db, struct cw_error *error)
{
    uint64_t key_a = cw_id_key(a), key_b = cw_id_key(b);
    struct cw_given_gain gain = {cw_index_get(&gains->name_of_key, key_a),
                                 cw_index_get(&gains->name_of_key, key_b), loss_db};
    if (gains->given.count == CW_MAX_GAINS)
        return cw_fail(error, CW_BAD_INPUT,
                       "more than the limit of %d gains; leave out the weakest", CW_MAX_GAINS);
    if (gain.a == CW_NONE || gain.b == CW_NONE)
        return reject_name(gains, gain.a == CW_NONE ? a : b, error);
    if (gain.a == gain.b)
        return cw_fail(error, CW_BAD_INPUT, "joins '%s' to itself; a and b must differ", a);
    if (!cw_gain_table_add(&gains->table, key_a, key_b, cw_from_db(-loss_db)))
        return reject_repeat(gains, lines, gain, error);
    CW_PUSH(gains->given, gain);
    return true;
}

static bool add_entry(struct cw_gains *gains, uint32_t *lines, const struct cw_place *place,
                      struct cw_error *error)
{
    struct entry entry = {0};
    lines[place->position] = place->origin.is_override ? 0 : place->origin.line;
    if (!cw_field_read(&cw_gain_item, place, &entry, error))
        return false;
    if (add(gains, lines, entry.a, entry.b, entry.loss_db, error))
        return true;
    struct cw_error cause = *error;
    return cw_place_fail(place, error, "%s", cause.message);
}

bool cw_gains_read_list(struct cw_gains *gains, const struct cw_place *list, struct cw_error *error)
{
    if (list->value->kind != CW_VALUE_LIST)
        return cw_place_expect(
            list, error, "a list such as [{a: b1, b: u1, loss_db: 71}], or the path of a CSV file");
    uint32_t *lines = cw_alloc(list->value->count, sizeof *lines);
    bool sound = true;
    for (size_t i = 0; sound && i < list->value->count; i++) {
        struct cw_place place = cw_place_item(list, i);
        sound = add_entry(gains, lines, &place, error);
    }
    free(lines);
    return sound;
}

/* Whether a heading is `key` but for case and punctuation, as "Loss (dB)" is loss_db. */
static bool is_heading(const char *heading, const char *key)
{
    for (;; heading++, key++) {
        heading += strspn(heading, " _-()[]#");
        key += strspn(key, "_");
        if (tolower((unsigned char)*heading) != *key)
            return false;
        if (!*key)
            return true;
    }
}

static bool is_blank(const struct cw_csv *csv, size_t row)
{
    for (size_t column = 0; column < csv->rows.items[row].cell_count; column++)
        if (*cw_csv_cell(csv, row, column))
            return false;
    return true;
}

/* An id may start with #, and then its row is no comment. */
static bool is_skipped(const struct cw_gains *gains, const struct cw_csv *csv, size_t row)
{
    const char *first = cw_csv_cell(csv, row, 0);
    return is_blank(csv, row) ||
           (*first == '#' && cw_index_get(&gains->name_of_key, cw_id_key(first)) == CW_NONE);
}

static bool is_header(const struct cw_csv *csv, size_t row, size_t columns[COLUMNS])
{
    size_t matches[COLUMNS] = {0}, named[COLUMNS] = {0};
    for (size_t column = 0; column < csv->rows.items[row].cell_count; column++)
        for (size_t key = 0; key < COLUMNS; key++)
            if (is_heading(cw_csv_cell(csv, row, column), entry_keys[key].key)) {
                matches[key]++;
                named[key] = column;
            }
    if (matches[A] != 1 || matches[B] != 1 || matches[LOSS] != 1)
        return false;
    memcpy(columns, named, sizeof named);
    return true;
}

/* Where the gains are in a file. */
struct layout {
    size_t first_row, width, columns[COLUMNS];
};

/* Titles may stand above a header. A file without one starts with a gain. */
static bool find_layout(const struct cw_gains *gains, const struct cw_csv *csv,
                        struct layout *layout, struct cw_error *error)
{
    *layout = (struct layout){0, COLUMNS, {A, B, LOSS}};
    uint32_t first_line = 0;
    for (size_t row = 0; row < csv->rows.count; row++) {
        double loss_db = 0;
        if (is_header(csv, row, layout->columns)) {
            layout->first_row = row + 1;
            layout->width = csv->rows.items[row].cell_count;
            return true;
        }
        if (is_skipped(gains, csv, row))
            continue;
        bool is_gain = cw_csv_number(csv, row, LOSS, &loss_db, error);
        if (is_gain && first_line == 0)
            return true;
        first_line = first_line ? first_line : csv->rows.items[row].line;
        if (is_gain)
            break;
    }
    return cw_fail(
        error, CW_BAD_INPUT,
        "%s:%u: must be a header that has a, b and loss_db once each, or a gain such as b1,u1,71",
        csv->name, CW_MAX(first_line, 1));
}

/* A CSV file has an apostrophe before an id that a spreadsheet would take for a formula. */
static const char *id_in(const struct cw_gains *gains, const char *cell)
{
    return *cell == '\'' && cw_index_get(&gains->name_of_key, cw_id_key(cell)) == CW_NONE ? cell + 1
                                                                                          : cell;
}

static bool add_row(struct cw_gains *gains, uint32_t *lines, const struct cw_csv *csv, size_t row,
                    const size_t columns[COLUMNS], struct cw_error *error)
{
    double loss_db = 0;
    uint32_t line = lines[gains->given.count] = csv->rows.items[row].line;
    if (!cw_csv_number(csv, row, columns[LOSS], &loss_db, error))
        return false;
    if (loss_db < CW_LEAST_LOSS_DB || loss_db > CW_MOST_LOSS_DB)
        return cw_fail(error, CW_BAD_INPUT, "%s:%u: loss_db must be from %g to %g, not %g",
                       csv->name, line, CW_LEAST_LOSS_DB, CW_MOST_LOSS_DB, loss_db);
    return add(gains, lines, id_in(gains, cw_csv_cell(csv, row, columns[A])),
               id_in(gains, cw_csv_cell(csv, row, columns[B])), loss_db, error) ||
           cw_wrap(error, "%s:%u", csv->name, line);
}

/* A cell beyond the first row's is most likely the decimals of a number with a comma. */
static bool check_width(const struct cw_csv *csv, size_t row, size_t width, struct cw_error *error)
{
    for (size_t column = width; column < csv->rows.items[row].cell_count; column++)
        if (*cw_csv_cell(csv, row, column)) {
            cw_csv_blame(csv, row, column, "beyond the last column", error);
            return false;
        }
    return true;
}

bool cw_gains_read_csv(struct cw_gains *gains, const struct cw_csv *csv, struct cw_error *error)
{
    struct layout layout;
    if (!find_layout(gains, csv, &layout, error))
        return false;
    CW_SCRATCH uint32_t *lines = cw_alloc(csv->rows.count, sizeof *lines);
    for (size_t row = layout.first_row; row < csv->rows.count; row++)
        if (!is_skipped(gains, csv, row) &&
            !(check_width(csv, row, layout.width, error) &&
              add_row(gains, lines, csv, row, layout.columns, error)))
            return false;
    return true;
}

void cw_gains_write(const struct cw_gains *gains, struct cw_writer *writer)
{
    cw_writer_open(writer, '[');
    for (size_t i = 0; i < gains->given.count; i++) {
        const struct cw_given_gain *gain = &gains->given.items[i];
        struct entry entry = {.loss_db = gain->loss_db};
        cw_id_copy(entry.a, gains->names.items[gain->a].id);
        cw_id_copy(entry.b, gains->names.items[gain->b].id);
        cw_schema_write(entry_keys, &entry, writer);
    }
    cw_writer_close(writer, ']');
}

void cw_gains_free(struct cw_gains *gains)
{
    free(gains->names.items);
    cw_index_free(&gains->name_of_key);
    free(gains->given.items);
    cw_gain_table_free(&gains->table);
    *gains = (struct cw_gains){0};
}
