#include "radio/gain_table.h"

#include "common/random.h"

static uint64_t pair_key(uint64_t a, uint64_t b)
{
    return cw_mix(cw_mix(CW_MIN(a, b)) + CW_MAX(a, b));
}

void cw_gain_table_put(struct cw_gain_table *table, uint64_t a, uint64_t b, double gain)
{
    uint32_t position = cw_index_get(&table->position_of_pair, pair_key(a, b));
    table->greatest = CW_MAX(table->greatest, gain);
    if (position != CW_NONE) {
        table->gains.items[position] = gain;
        return;
    }
    cw_index_put(&table->position_of_pair, pair_key(a, b), (uint32_t)table->gains.count);
    CW_PUSH(table->gains, gain);
}

const double *cw_gain_table_find(const struct cw_gain_table *table, uint64_t a, uint64_t b)
{
    uint32_t position = cw_index_get(&table->position_of_pair, pair_key(a, b));
    return position == CW_NONE ? NULL : &table->gains.items[position];
}

void cw_gain_table_free(struct cw_gain_table *table)
{
    cw_index_free(&table->position_of_pair);
    free(table->gains.items);
    *table = (struct cw_gain_table){0};
}
