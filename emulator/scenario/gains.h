/* A scenario's `gains`: a list of {a, b, loss_db}, or the path of a CSV file with those columns. */
#ifndef CW_EMULATOR_SCENARIO_GAINS_H
#define CW_EMULATOR_SCENARIO_GAINS_H

#include "common/id.h"
#include "common/input/csv.h"
#include "common/schema/schema.h"
#include "radio/gain_table.h"

enum {
    CW_MAX_GAINS = 4000000
};

struct cw_gain_name {
    char id[CW_ID_SIZE];
};

struct cw_given_gain {
    uint32_t a, b; /* positions among the names */
    double loss_db;
};

/* All zeros is an empty one. */
struct cw_gains {
    CW_LIST(struct cw_gain_name) names; /* of all that a gain may name */
    struct cw_index name_of_key;
    CW_LIST(struct cw_given_gain) given;
    struct cw_gain_table table;
};

/* Lets gains name `id`, and returns its position among the names. */
uint32_t cw_gains_add_name(struct cw_gains *gains, const char *id);

/* Each reads into gains that have their names and nothing else. Free them either way. */
bool cw_gains_read_list(struct cw_gains *gains, const struct cw_place *list,
                        struct cw_error *error);
bool cw_gains_read_csv(struct cw_gains *gains, const struct cw_csv *csv, struct cw_error *error);

void cw_gains_write(const struct cw_gains *gains, struct cw_writer *writer);
void cw_gains_free(struct cw_gains *gains);

/* An entry of the list, for the reference of keys. */
extern const struct cw_field cw_gain_item;

#endif
