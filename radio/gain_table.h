/* Gains that are listed for pairs of ids, rather than computed from positions. */
#ifndef CW_RADIO_GAIN_TABLE_H
#define CW_RADIO_GAIN_TABLE_H

#include <stdbool.h>

#include "common/index.h"
#include "common/memory.h"

struct cw_listed_gain {
    uint64_t other; /* the key at the far end */
    double gain;
};

typedef CW_LIST(struct cw_listed_gain) cw_listed_gains;

/* All zeros is an empty one. Ids are given as their cw_id_key. */
struct cw_gain_table {
    struct cw_index row_of_key;
    CW_LIST(cw_listed_gains) rows;  /* a pair stands in the rows of both its ends */
    struct cw_index column_of_pair; /* in the row of the lower key */
    double greatest;                /* no listed gain is higher */
};

/* Lists a gain for both directions. False, with no change, if the pair is listed already. */
bool cw_gain_table_add(struct cw_gain_table *table, uint64_t a, uint64_t b, double gain);

/* NULL if the pair is not listed. */
const double *cw_gain_table_find(const struct cw_gain_table *table, uint64_t a, uint64_t b);

/* Every gain that has `key` at one end. The list is borrowed until the table changes. */
cw_listed_gains cw_gain_table_row(const struct cw_gain_table *table, uint64_t key);

void cw_gain_table_free(struct cw_gain_table *table);

#endif
