/* An upper bound. Give each sensor a relay of its own on its line to the base, and pool all the
 * batteries. Each sensor still sends a packet a period, so the yield of a watt is at best the
 * largest ratio of summed chances to summed watts. Dinkelbach's iteration finds that ratio, as a
 * price of power at which no choice of places and powers makes a profit. */
#include "solvers/sensors/place.h"

#define TOLERANCE 1e-3 /* relative */

enum {
    MAX_CLASSES = 40, /* of sensors, by distance */
    MAX_PRICES = 12,
    MAX_DEPTH = 40,
};

struct choice {
    double chance, watts;
};

/* One sensor's most profitable relay, by branch and bound. */
struct hunt {
    const struct cw_sensors *field;
    double distance_m, price, slack;
    struct choice best;
    double ceiling; /* no choice that has been ruled out makes more */
};

struct box {
    double near_m, far_m; /* from the base */
    double low_w, high_w;
};

static double profit(const struct hunt *hunt, struct choice choice)
{
    return choice.chance - hunt->price * choice.watts;
}

static void explore(struct hunt *hunt, struct box box, int depth) // NOLINT(misc-no-recursion)
{
    const struct cw_sensors *field = hunt->field;
    double heard = cw_sensors_reception(field, field->sensor_power_w, hunt->distance_m - box.far_m);
    struct choice dream = {heard * cw_sensors_reception(field, box.high_w, box.near_m),
                           box.low_w + field->electronics_w};
    struct choice corner = {heard * cw_sensors_reception(field, box.high_w, box.far_m),
                            box.high_w + field->electronics_w};
    if (profit(hunt, corner) > profit(hunt, hunt->best))
        hunt->best = corner;
    if (depth == MAX_DEPTH || profit(hunt, dream) <= profit(hunt, hunt->best) + hunt->slack) {
        hunt->ceiling = fmax(hunt->ceiling, profit(hunt, dream));
        return;
    }
    struct box first = box, second = box;
    if (depth % 2)
        first.far_m = second.near_m = (box.near_m + box.far_m) / 2;
    else
        first.high_w = second.low_w = (box.low_w + box.high_w) / 2;
    explore(hunt, second, depth + 1);
    explore(hunt, first, depth + 1);
}

/* A class is as near as its nearest member, which can only raise the bound. */
struct class
{
    double distance_m, count;
    struct choice choice;
};

static size_t classify(const struct cw_sensors *field, struct class *classes)
{
    size_t nodes = field->nodes.count, count = 0;
    CW_SCRATCH struct cw_ranked *order = cw_alloc(nodes, sizeof *order);
    for (size_t i = 0; i < nodes; i++)
        order[i].key = cw_sensors_distance_m(field->nodes.items[i].at, field->base);
    cw_sort_rising(order, nodes);
    for (size_t i = 0; i < nodes; i++) {
        double distance_m = order[i].key;
        if (count == 0 || (i * MAX_CLASSES >= count * nodes &&
                           distance_m > classes[count - 1].distance_m * (1 + 1e-9))) {
            struct cw_point start = cw_sensors_start_near(
                field, (struct cw_point){field->base.x_m + distance_m, field->base.y_m});
            double hop_m = fmin(distance_m, cw_sensors_distance_m(start, field->base));
            double power_w = cw_sensors_best_power_w(field, hop_m);
            double chance = cw_sensors_reception(field, field->sensor_power_w, distance_m - hop_m) *
                            cw_sensors_reception(field, power_w, hop_m);
            classes[count++] =
                (struct class){distance_m, 0, {chance, power_w + field->electronics_w}};
        }
        classes[count - 1].count++;
    }
    return count;
}

/* Improves each class's choice, and returns a ceiling on the profit of one period. */
static double hunt_all(const struct cw_sensors *field, double price, double slack,
                       struct class *classes, size_t count)
{
    double ceiling = 0;
    for (struct class *class = classes; class < classes + count; class ++) {
        struct hunt hunt = {field, class->distance_m, price, slack, class->choice, -INFINITY};
        /* Power that costs more than a sure packet never pays. */
        double most_w = fmin(field->max_relay_power_w, 1 / price);
        explore(&hunt, (struct box){0, class->distance_m, 0, most_w}, 0);
        class->choice = hunt.best;
        ceiling += class->count * hunt.ceiling;
    }
    return ceiling;
}

double cw_sensors_bound(const struct cw_sensors *field)
{
    struct class classes[MAX_CLASSES];
    size_t count = classify(field, classes);
    double nodes = (double)field->nodes.count, last_price = 0;
    double most_packets = field->relays * cw_sensors_capacity(field, 0), bound = most_packets;
    for (int round = 0; round < MAX_PRICES; round++) {
        double chances = 0, watts = 0;
        for (size_t k = 0; k < count; k++) {
            chances += classes[k].count * classes[k].choice.chance;
            watts += classes[k].count * classes[k].choice.watts;
        }
        double price = fmax(chances, 1e-9) / watts;
        if (price < last_price * (1 + TOLERANCE))
            break;
        double excess =
            hunt_all(field, price, TOLERANCE * fmax(chances / nodes, 1e-3), classes, count);
        bound =
            fmin(bound, most_packets * (price * field->electronics_w + fmax(excess, 0) / nodes));
        last_price = price;
    }
    return bound;
}
