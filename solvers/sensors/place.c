#include "solvers/sensors/place.h"

#include <gsl/gsl_multimin.h>

#define WELL_HEARD 0.9     /* a chance of reception */
#define FIRST_STEP 0.05    /* of the mean distance to a relay's sensors */
#define LAST_STEP 1e-3     /* of the first */
#define LEAST_YIELD 1e-300 /* GSL aborts on a value that is not finite */

enum {
    MAX_SIMPLEX_STEPS = 200,
    MAX_SHORTENINGS = 400,
};

/* From the heaviest down, each takes its share of what is left, so what a cap turns away is passed
 * on. */
void cw_sensors_apportion(int64_t total, int64_t most, const double *weights, size_t count,
                          int64_t *parts)
{
    struct cw_ranked order[CW_SENSORS_MAX_RELAYS];
    double rest = 0;
    for (size_t j = 0; j < count; j++) {
        order[j] = (struct cw_ranked){weights[j], (uint32_t)j};
        rest += weights[j];
    }
    cw_sort_falling(order, count);
    for (size_t k = 0; k < count; k++) {
        size_t j = order[k].item;
        int64_t part = llround((double)total * (rest > weights[j] ? weights[j] / rest : 1));
        int64_t least = total - most * (int64_t)(count - k - 1);
        parts[j] = CW_MIN(most, CW_MAX(part, least));
        total -= parts[j];
        rest -= weights[j];
    }
}

struct cw_point cw_sensors_start_near(const struct cw_sensors *field, struct cw_point at)
{
    double distance_m = cw_sensors_distance_m(at, field->base), share = 1 / 3.0;
    for (int i = 0; i < MAX_SHORTENINGS && cw_sensors_reception(field, field->sensor_power_w,
                                                                share * distance_m) < WELL_HEARD;
         i++)
        share *= 0.9;
    return cw_point_between(at, field->base, share);
}

/* Returns the sensors in order of bearing, and in `first` the one after the widest gap. */
static struct cw_ranked *order_by_bearing(const struct cw_sensors *field, size_t *first)
{
    size_t count = field->nodes.count;
    struct cw_ranked *order = cw_alloc(count, sizeof *order);
    for (size_t i = 0; i < count; i++) {
        struct cw_point at = field->nodes.items[i].at;
        order[i] = (struct cw_ranked){atan2(at.y_m - field->base.y_m, at.x_m - field->base.x_m),
                                      (uint32_t)i};
    }
    cw_sort_rising(order, count);
    double widest = order[0].key + 2 * M_PI - order[count - 1].key;
    *first = 0;
    for (size_t i = 1; i < count; i++) {
        if (order[i].key - order[i - 1].key > widest) {
            widest = order[i].key - order[i - 1].key;
            *first = i;
        }
    }
    return order;
}

void cw_sensors_spread(const struct cw_sensors *field, struct cw_sensor_plan *plan)
{
    size_t nodes = field->nodes.count, relays = field->relays, first;
    CW_SCRATCH struct cw_ranked *order = order_by_bearing(field, &first);
    for (size_t j = 0; j < relays; j++) {
        size_t from = j * nodes / relays, to = CW_MAX(from + 1, (j + 1) * nodes / relays);
        struct cw_point centre = {0};
        for (size_t k = from; k < to; k++) {
            struct cw_point at = field->nodes.items[order[(first + k) % nodes].item].at;
            centre.x_m += at.x_m / (double)(to - from);
            centre.y_m += at.y_m / (double)(to - from);
        }
        plan->relays[j].at = field->fixed_relays.count > 0 ? field->fixed_relays.items[j]
                                                           : cw_sensors_start_near(field, centre);
    }
}

struct cluster {
    const struct cw_sensors *field;
    enum cw_sensors_move how;
    double power_w;
    CW_LIST(struct cw_sensor_share) members;
};

static double loss_at(const gsl_vector *place, void *context)
{
    const struct cluster *cluster = context;
    const struct cw_sensors *field = cluster->field;
    struct cw_point at = {gsl_vector_get(place, 0), gsl_vector_get(place, 1)};
    double distance_m = cw_sensors_distance_m(at, field->base), heard = 0;
    double power_w = cluster->how == CW_SENSORS_KEEP_POWER
                         ? cluster->power_w
                         : cw_sensors_best_power_w(field, distance_m);
    for (size_t k = 0; k < cluster->members.count; k++) {
        const struct cw_sensor_share *member = &cluster->members.items[k];
        heard +=
            (double)member->packets *
            cw_sensors_reception(field, field->sensor_power_w,
                                 cw_sensors_distance_m(field->nodes.items[member->node].at, at));
    }
    double yield = heard * cw_sensors_reception(field, power_w, distance_m) *
                   cw_sensors_capacity(field, power_w);
    return -log(fmax(yield, LEAST_YIELD));
}

static struct cw_point find_peak(struct cluster *cluster, struct cw_point from,
                                 gsl_multimin_fminimizer *simplex)
{
    double step_m = 0;
    for (size_t k = 0; k < cluster->members.count; k++) {
        struct cw_point at = cluster->field->nodes.items[cluster->members.items[k].node].at;
        step_m +=
            FIRST_STEP * fmax(1, cw_sensors_distance_m(from, at)) / (double)cluster->members.count;
    }
    double start[] = {from.x_m, from.y_m}, steps[] = {step_m, step_m};
    gsl_vector_view start_view = gsl_vector_view_array(start, 2);
    gsl_vector_view steps_view = gsl_vector_view_array(steps, 2);
    gsl_multimin_function function = {loss_at, 2, cluster};
    gsl_multimin_fminimizer_set(simplex, &function, &start_view.vector, &steps_view.vector);
    int taken = 0;
    while (gsl_multimin_fminimizer_iterate(simplex) == GSL_SUCCESS && ++taken < MAX_SIMPLEX_STEPS &&
           gsl_multimin_fminimizer_size(simplex) > LAST_STEP * step_m)
        continue;
    struct cw_point peak = {gsl_vector_get(simplex->x, 0), gsl_vector_get(simplex->x, 1)};
    return simplex->fval < loss_at(&start_view.vector, cluster) ? peak : from;
}

void cw_sensors_move(const struct cw_sensors *field, enum cw_sensors_move how,
                     struct cw_sensor_plan *plan)
{
    if (field->fixed_relays.count > 0)
        return;
    gsl_multimin_fminimizer *simplex =
        cw_need(gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, 2));
    struct cluster cluster = {.field = field, .how = how};
    for (size_t j = 0; j < field->relays; j++) {
        cluster.power_w = plan->relays[j].power_w;
        cluster.members.count = 0;
        for (size_t k = 0; k < plan->shares.count; k++)
            if (plan->shares.items[k].relay == j)
                CW_PUSH(cluster.members, plan->shares.items[k]);
        if (cluster.members.count > 0)
            plan->relays[j].at = find_peak(&cluster, plan->relays[j].at, simplex);
    }
    free(cluster.members.items);
    gsl_multimin_fminimizer_free(simplex);
}
