#include "tests/solvers/routing/layout.h"

#include "common/memory.h"

struct layout layout_at(const struct cw_backhaul *backhaul, const struct cw_point *places,
                        uint32_t count)
{
    struct layout layout = {.count = count,
                            .places = cw_clone(places, count, sizeof *places),
                            .nodes = cw_alloc(count, sizeof *layout.nodes),
                            .heard = cw_alloc((size_t)count * count, sizeof *layout.heard),
                            .routes = cw_alloc(count, sizeof *layout.routes)};
    double sensitivity_w = cw_backhaul_sensitivity_w(backhaul);
    for (uint32_t i = 0; i < count; i++) {
        struct cw_heard_power *heard = layout.heard + (size_t)i * count;
        layout.nodes[i].heard = heard;
        for (uint32_t k = 0; k < count; k++) {
            double power_w = backhaul->relay_power_w *
                             cw_backhaul_gain(backhaul, (struct cw_terminal){i, places[i]},
                                              (struct cw_terminal){k, places[k]});
            if (k != i)
                heard[layout.nodes[i].heard_count++] =
                    (struct cw_heard_power){k, power_w >= sensitivity_w, power_w};
        }
    }
    return layout;
}

struct layout layout_grid(const struct cw_backhaul *backhaul, uint32_t side, double spacing_m,
                          struct cw_random *random)
{
    struct cw_point *places = cw_alloc((size_t)side * side, sizeof *places), *next = places;
    for (uint32_t row = 0; row < side; row++)
        for (uint32_t column = 0; column < side; column++, next++) {
            next->x_m = spacing_m * (column + cw_random_between(random, -0.3, 0.3));
            next->y_m = spacing_m * (row + cw_random_between(random, -0.3, 0.3));
        }
    struct layout layout = layout_at(backhaul, places, side * side);
    free(places);
    return layout;
}

void layout_free(struct layout *layout)
{
    free(layout->places);
    free(layout->nodes);
    free(layout->heard);
    free(layout->routes);
}
