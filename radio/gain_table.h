/* Gains that are listed for pairs of ids, rather than computed from positions. */
#ifndef CW_RADIO_GAIN_TABLE_H
#define CW_RADIO_GAIN_TABLE_H

#include "common/index.h"
#include "common/memory.h"

/* All zeros is an empty one. Ids are given as their cw_id_key. */
struct cw_gain_table {
    struct cw_index position_of_pair;
    CW_LIST(double) gains;
    double greatest; /* no listed gain is higher */
};

/* Sets the gain in both directions, in place of any earlier one. */
void cw_gain_table_put(struct cw_gain_table *table, uint64_t a, uint64_t b, double gain);

/* NULL if the pair is not listed. */
const double *cw_gain_table_find(const struct cw_gain_table *table, uint64_t a, uint64_t b);

void cw_gain_table_free(struct cw_gain_table *table);

#endif
