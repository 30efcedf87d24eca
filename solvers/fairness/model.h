/* The integer programmes of fairness, in two forms. With a column for each pattern, a set of links
 * that can share a channel, the relaxation is tight and equal channels are not told apart, but only
 * a small network's patterns can be listed. With a column for each link, it is the chapter's. */
#ifndef CW_SOLVERS_FAIRNESS_MODEL_H
#define CW_SOLVERS_FAIRNESS_MODEL_H

#include "solvers/fairness/map.h"
#include "solvers/lp/lp.h"

enum {
    CW_FAIR_MAX_PATTERN_USERS = 64,        /* that could be served alone */
    CW_FAIR_MAX_PATTERN_TRIALS = 30000000, /* of one more link in a pattern */
    CW_FAIR_MAX_PATTERNS = 500000,
    CW_FAIR_MAX_PATTERN_COLUMNS = 20000, /* the best pattern for each set of users */
    CW_FAIR_MAX_TERMS = 5000000,         /* links times listeners */
};

struct cw_fair_goal {
    double floor_bps; /* for every link */
    size_t least_served, most_served;
    bool sums_rates; /* maximises throughput, rather than the number of users */
};

/* All zeros is an empty one. */
struct cw_fair_model {
    struct cw_lp lp;
    cw_fair_links links;
    cw_positions column_of;  /* by link */
    uint32_t first_user_row; /* the rows before it each concern one channel */
    bool is_pooled;          /* the first clear channel stands for them all */
};

void cw_fair_model_free(struct cw_fair_model *model);

/* These fill in an empty model, or leave it empty and return false if it would pass the limits. */
bool cw_fair_model_of_patterns(const struct cw_fair_map *map, struct cw_fair_goal goal,
                               struct cw_fair_model *model);
bool cw_fair_model_of_links(const struct cw_fair_map *map, struct cw_fair_goal goal,
                            struct cw_fair_model *model);

/* The whole problem (eq. 3.9): the highest smallest rate, in bit/s, with `served` users or more. */
bool cw_fair_model_of_max_min(const struct cw_fair_map *map, size_t served,
                              struct cw_fair_model *model);

/* Its linear relaxation, which has an optimum that treats all clear channels alike. So one stands
 * for them all, and a solution is no plan. */
bool cw_fair_model_of_relaxation(const struct cw_fair_map *map, size_t served,
                                 struct cw_fair_model *model);

/* For the two forms: how many channels this one stands for. */
size_t cw_fair_model_copies(const struct cw_fair_model *model, const struct cw_fair_map *map,
                            uint32_t channel);

/* For the two forms: the links that a goal needs, by user; false if there are more than `limit`. */
bool cw_fair_model_list_links(const struct cw_fair_model *model, const struct cw_fair_map *map,
                              struct cw_fair_goal goal, size_t limit, cw_fair_links *links);

/* For the two forms: adds a column that puts these links on air. */
uint32_t cw_fair_model_add_column(struct cw_fair_model *model, const struct cw_fair_map *map,
                                  struct cw_fair_goal goal, const struct cw_plan_link *links,
                                  size_t count);

/* For the two forms: once the columns are in, adds the rows on who is served. */
void cw_fair_model_add_users(struct cw_fair_model *model, const struct cw_fair_map *map,
                             struct cw_fair_goal goal);

/* Gives the plan that a solution stands for. False if some link had to be left out, because it
 * fitted only within lp_solve's tolerance. */
bool cw_fair_model_read(const struct cw_fair_model *model, const struct cw_fair_map *map,
                        const double *values, struct cw_plan *plan);

#endif
