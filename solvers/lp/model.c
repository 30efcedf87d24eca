#include <assert.h>
#include <stdarg.h>
#include <string.h>

#include "solvers/lp/lp.h"

enum {
    NAME_SIZE = 140 /* with a suffix, still within the 159 characters that CBC reads */
};

CW_PRINTF(1, 0) static char *name_from(const char *format, va_list arguments)
{
    char name[NAME_SIZE];
    vsnprintf(name, sizeof name, format, arguments);
    return cw_clone(name, strlen(name) + 1, 1);
}

uint32_t cw_lp_add_column(struct cw_lp *lp, struct cw_lp_column column, const char *name, ...)
{
    assert(isfinite(column.cost) && column.lower < INFINITY && column.upper > -INFINITY);
    va_list arguments;
    va_start(arguments, name);
    CW_PUSH(lp->column_names, name_from(name, arguments));
    va_end(arguments);
    CW_PUSH(lp->columns, column);
    return (uint32_t)lp->columns.count - 1;
}

uint32_t cw_lp_add_row(struct cw_lp *lp, enum cw_lp_sense sense, double limit, const char *name,
                       ...)
{
    assert(isfinite(limit));
    va_list arguments;
    va_start(arguments, name);
    CW_PUSH(lp->row_names, name_from(name, arguments));
    va_end(arguments);
    CW_PUSH(lp->rows, (struct cw_lp_row){sense, limit});
    return (uint32_t)lp->rows.count - 1;
}

void cw_lp_add_term(struct cw_lp *lp, uint32_t row, uint32_t column, double factor)
{
    assert(row < lp->rows.count && column < lp->columns.count && isfinite(factor));
    CW_PUSH(lp->terms, (struct cw_lp_term){row, column, factor});
}

void cw_lp_free(struct cw_lp *lp)
{
    for (size_t i = 0; i < lp->column_names.count; i++)
        free(lp->column_names.items[i]);
    for (size_t i = 0; i < lp->row_names.count; i++)
        free(lp->row_names.items[i]);
    free(lp->column_names.items);
    free(lp->row_names.items);
    free(lp->columns.items);
    free(lp->rows.items);
    free(lp->terms.items);
    *lp = (struct cw_lp){0};
}

void cw_lp_answer_free(struct cw_lp_answer *answer)
{
    free(answer->values);
    free(answer->duals);
    free(answer->row_basis.items);
    free(answer->column_basis.items);
    *answer = (struct cw_lp_answer){0};
}
