#include "radio/gain_table.h"

#include "common/random.h"

static uint64_t pair_key(uint64_t a, uint64_t b)
{
    return cw_mix(cw_mix(CW_MIN(a, b)) + CW_MAX(a, b));
}

/* Returns the gain's position in the row. */
static uint32_t add_to_row(struct cw_gain_table *table, uint64_t key, struct cw_listed_gain gain)
{
    uint32_t row = cw_index_get(&table->row_of_key, key);
    if (row == CW_NONE) {
        row = (uint32_t)table->rows.count;
        cw_index_put(&table->row_of_key, key, row);
        CW_PUSH(table->rows, (cw_listed_gains){0});
    }
    CW_PUSH(table->rows.items[row], gain);
    return (uint32_t)table->rows.items[row].count - 1;
}

bool cw_gain_table_add(struct cw_gain_table *table, uint64_t a, uint64_t b, double gain)
{
    uint64_t low = CW_MIN(a, b), high = CW_MAX(a, b);
    if (cw_index_get(&table->column_of_pair, pair_key(a, b)) != CW_NONE)
        return false;
    cw_index_put(&table->column_of_pair, pair_key(a, b),
                 add_to_row(table, low, (struct cw_listed_gain){high, gain}));
    add_to_row(table, high, (struct cw_listed_gain){low, gain});
    table->greatest = CW_MAX(table->greatest, gain);
    return true;
}

const double *cw_gain_table_find(const struct cw_gain_table *table, uint64_t a, uint64_t b)
{
    uint32_t column = cw_index_get(&table->column_of_pair, pair_key(a, b));
    if (column == CW_NONE)
        return NULL;
    /* Keys can come from the network, so two pairs may have been made to collide. */
    cw_listed_gains row = cw_gain_table_row(table, CW_MIN(a, b));
    return column < row.count && row.items[column].other == CW_MAX(a, b) ? &row.items[column].gain
                                                                         : NULL;
}

cw_listed_gains cw_gain_table_row(const struct cw_gain_table *table, uint64_t key)
{
    uint32_t row = cw_index_get(&table->row_of_key, key);
    return row == CW_NONE ? (cw_listed_gains){0} : table->rows.items[row];
}

void cw_gain_table_free(struct cw_gain_table *table)
{
    for (size_t i = 0; i < table->rows.count; i++)
        free(table->rows.items[i].items);
    free(table->rows.items);
    cw_index_free(&table->row_of_key);
    cw_index_free(&table->column_of_pair);
    *table = (struct cw_gain_table){0};
}
