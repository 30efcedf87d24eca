/* What `solve routes`, `solve schedule` and `solve multipath` share. */
#ifndef CW_WORKBENCH_SOLVE_ROUTING_BACKHAUL_H
#define CW_WORKBENCH_SOLVE_ROUTING_BACKHAUL_H

#include "common/json.h"
#include "solvers/routing/routing.h"
#include "workbench/solve/problem.h"
#include "workbench/solve/routing/planning.h"

enum {
    CW_TASK_TIME_LIMIT_S = 600 /* a safety net: limits on work end a solve long before */
};

struct cw_task {
    const struct cw_deployment *deployment;
    struct cw_routing_request request; /* with a model if --mps asks for one */
    struct cw_picture *picture;        /* may be NULL */
    json_t *section;                   /* for the answer */
};

typedef bool cw_task_solver(const struct cw_task *task, const void *algorithm,
                            struct cw_error *error);

/* Builds the network, calls the solver, adds its section to `result` as `name`, and writes its
 * model. */
bool cw_task_run(const char *name, cw_task_solver *solver, const struct cw_solve_request *request,
                 json_t *result, struct cw_error *error);

/* Fails unless some traffic can reach a gateway. Warns of the nodes that cannot, and lists them as
 * `unreachable`. */
bool cw_task_check_reach(const struct cw_task *task, struct cw_error *error);

/* Adds the members of `more`, which it frees, to the section. */
void cw_task_add(const struct cw_task *task, json_t *more);

const char *cw_task_id(const struct cw_task *task, uint32_t node);
json_t *cw_task_path_json(const struct cw_task *task, const struct cw_route_path *path);

/* The links that have flow, or lie on a path of multipath. */
json_t *cw_task_links_json(const struct cw_task *task, const struct cw_flows *flows);

/* Prints a list of texts, and at most `most` of them unless that is 0. */
void cw_task_print_ids(const json_t *ids, const char *separator, size_t most, FILE *stream);
void cw_task_print_forecast(const json_t *section, FILE *stream);

/* Prints a line each for the unreachable nodes and for an early stop, if need be. */
void cw_task_print_notes(const json_t *section, FILE *stream);

/* picture.c: draws a link in the figure's style, and the nodes, which come last. */
void cw_task_draw_link(const struct cw_task *task, uint32_t link, struct cw_figure figure);
void cw_task_draw_nodes(const struct cw_task *task);

/* A line's weight, from thin for nothing to thick for the greatest. */
double cw_task_weight(double amount, double greatest);

#endif
