/* The figures of every run of a sweep, by column. */
#ifndef CW_WORKBENCH_SWEEP_TABLE_H
#define CW_WORKBENCH_SWEEP_TABLE_H

#include "workbench/sweep/sweep.h"

struct cw_column {
    char *name;
    char *path;        /* among a run's stored figures */
    const char *label; /* in words and without a unit; NULL if it has only its name */
    bool is_truth;
    double *values; /* by run; NAN where a run has none */
};

/* The first column says whether a run found its answer. */
typedef CW_LIST(struct cw_column) cw_table;

/* Reads the store. The columns are the headline figures, and those whose paths are `wanted`. It
 * fails with CW_NO_ANSWER at the first run that is missing. `table` is to be freed either way. */
bool cw_table_read(const struct cw_sweep *sweep, cw_sweep_words wanted, cw_table *table,
                   struct cw_error *error);
void cw_table_free(cw_table *table);

#endif
