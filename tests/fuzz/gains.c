/* A CSV of gains: every pair that it gives is listed once, both ways, and can be written out. */
#include "emulator/scenario/gains.h"
#include "radio/decibels.h"
#include "tests/fuzz/reader.h"

static void check_gains(const struct cw_gains *gains)
{
    for (size_t i = 0; i < gains->given.count; i++) {
        struct cw_given_gain given = gains->given.items[i];
        const double *gain =
            cw_gain_table_find(&gains->table, cw_id_key(gains->names.items[given.b].id),
                               cw_id_key(gains->names.items[given.a].id));
        assert_true(given.a != given.b && gain && isnormal(*gain) &&
                    *gain == cw_from_db(-given.loss_db));
    }
    assert_int_equal(gains->table.column_of_pair.count, gains->given.count);
    struct cw_memory_file file;
    cw_gains_write(gains, &(struct cw_writer){.stream = cw_memory_file_open(&file)});
    fuzz_close_json(&file);
    free(file.text);
}

static void run(struct cw_bytes input)
{
    static const char *const ids[] = {"a", "b", "b1", "b2", "u1", "=u2", "#3"};
    struct cw_gains gains = {0};
    struct cw_csv csv;
    struct cw_error error;
    if (!cw_csv_read(fuzz_file(input), &csv, &error)) {
        fuzz_check_refusal(&error);
        return;
    }
    for (size_t i = 0; i < CW_COUNT(ids); i++)
        cw_gains_add_name(&gains, ids[i]);
    if (cw_gains_read_csv(&gains, &csv, &error))
        check_gains(&gains);
    else
        fuzz_check_refusal(&error);
    cw_gains_free(&gains);
    cw_csv_free(&csv);
}

const struct fuzz_target fuzz_gains = {"gains", run, NULL};
