#include <string.h>

#include "common/id.h"
#include "common/index.h"
#include "common/output.h"
#include "solvers/lp/matrix.h"

#define OBJECTIVE "objective"

static bool is_plain(char letter)
{
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
           (letter >= '0' && letter <= '9') || strchr("_.,:-[]()", letter);
}

/* '#' is not plain, so a name with a suffix can meet no other. */
static char **spell(char *const *names, size_t count)
{
    char **spelt = cw_alloc(count, sizeof *spelt);
    CW_SCOPED(cw_index) taken = {0};
    cw_index_put(&taken, cw_id_key(OBJECTIVE), 0);
    for (size_t i = 0; i < count; i++) {
        CW_SCRATCH char *name = cw_format("%s", names[i]);
        for (char *letter = name; *letter; letter++)
            if (!is_plain(*letter))
                *letter = '_';
        bool is_free = *name && cw_index_get(&taken, cw_id_key(name)) == CW_NONE;
        cw_index_put(&taken, cw_id_key(name), 0);
        spelt[i] = is_free ? cw_format("%s", name) : cw_format("%s#%zu", name, i);
    }
    return spelt;
}

static void write_columns(const struct cw_matrix *matrix, char **rows, char **columns, FILE *stream)
{
    bool in_integers = false;
    fputs("COLUMNS\n", stream);
    for (size_t j = 0; j < matrix->column_count; j++) {
        if (matrix->columns[j].is_integer != in_integers) {
            in_integers = !in_integers;
            fprintf(stream, " MARKER 'MARKER' '%s'\n", in_integers ? "INTORG" : "INTEND");
        }
        fprintf(stream, " %s " OBJECTIVE " %.17g\n", columns[j], matrix->columns[j].cost + 0.0);
        for (size_t t = matrix->starts[j]; t < matrix->starts[j + 1]; t++)
            fprintf(stream, " %s %s %.17g\n", columns[j], rows[matrix->terms[t].row],
                    matrix->terms[t].factor);
    }
    if (in_integers)
        fputs(" MARKER 'MARKER' 'INTEND'\n", stream);
}

/* Readers differ in their defaults for integers and for negative bounds, so none is relied on. */
static void write_bounds(struct cw_lp_column column, const char *name, FILE *stream)
{
    if (isinf(column.lower))
        fprintf(stream, " %s bounds %s\n", isinf(column.upper) ? "FR" : "MI", name);
    else if (column.lower != 0 || column.upper < 0)
        fprintf(stream, " LO bounds %s %.17g\n", name, column.lower);
    if (isfinite(column.upper))
        fprintf(stream, " UP bounds %s %.17g\n", name, column.upper);
    else if (column.is_integer && isfinite(column.lower))
        fprintf(stream, " PL bounds %s\n", name);
}

void cw_lp_write_mps(const struct cw_lp *lp, const char *title, FILE *stream)
{
    static const char senses[] = {
        [CW_LP_AT_MOST] = 'L', [CW_LP_AT_LEAST] = 'G', [CW_LP_EQUAL] = 'E'};
    CW_SCOPED(cw_matrix) matrix;
    cw_matrix_init(&matrix, lp);
    CW_SCRATCH char **rows = spell(lp->row_names.items, lp->rows.count);
    CW_SCRATCH char **columns = spell(lp->column_names.items, lp->columns.count);
    if (lp->maximises)
        fputs("* The costs are negated: the maximum is minus this model's minimum.\n", stream);
    fprintf(stream, "NAME %s FREE\nROWS\n N " OBJECTIVE "\n", title);
    for (size_t i = 0; i < lp->rows.count; i++)
        fprintf(stream, " %c %s\n", senses[lp->rows.items[i].sense], rows[i]);
    write_columns(&matrix, rows, columns, stream);
    fputs("RHS\n", stream);
    for (size_t i = 0; i < lp->rows.count; i++) {
        if (lp->rows.items[i].limit != 0)
            fprintf(stream, " limits %s %.17g\n", rows[i], lp->rows.items[i].limit);
        free(rows[i]);
    }
    fputs("BOUNDS\n", stream);
    for (size_t j = 0; j < lp->columns.count; j++) {
        write_bounds(lp->columns.items[j], columns[j], stream);
        free(columns[j]);
    }
    fputs("ENDATA\n", stream);
}
