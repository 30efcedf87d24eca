#include "tests/campaign/schedule.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>

#include "common/memory.h"
#include "common/random.h"

enum {
    MOST_NODES = 12,
    MOST_EVENTS = 12,
};

struct draft {
    struct cw_random random;
    FILE *stream;
    uint32_t nodes, channels;
    double side_m;
    uint32_t links[MOST_NODES * MOST_NODES][2], link_count;
    uint32_t victim;
    uint32_t first_site[3], next_site[3]; /* the numbers of the sites that exist, by kind */
};

static const char *const site_names[] = {"user", "primary_user", "primary_station"};

static uint32_t below(struct draft *draft, uint32_t bound)
{
    return cw_random_below(&draft->random, bound);
}

#define PICK(draft, ...)                                                                           \
    ((const double[]){__VA_ARGS__})[below(draft, CW_COUNT(((double[]){__VA_ARGS__})))]

static void write_place(struct draft *draft)
{
    double x_m = cw_random_between(&draft->random, 0, draft->side_m);
    fprintf(draft->stream, "x_m: %.0f, y_m: %.0f", x_m,
            cw_random_between(&draft->random, 0, draft->side_m));
}

static void write_new_site(struct draft *draft, uint32_t kind)
{
    fprintf(draft->stream, "{id: s%u_%u, ", kind, draft->next_site[kind]++);
    write_place(draft);
    if (kind > 0)
        fprintf(draft->stream, ", channel: %u", below(draft, draft->channels));
    fputs(kind == 2 ? ", power_w: 0.1}" : "}", draft->stream);
}

static void write_map(struct draft *draft)
{
    fprintf(draft->stream,
            "spectrum: {channels: %u, channel_width_hz: 1e6, power_levels: %u, max_power_w: 1, "
            "noise_w: 5e-12,\n  path_loss_exponent: 3.5, receive_threshold_w: 1e-10, "
            "interference_threshold_w: 1e-11}\nnodes:\n",
            draft->channels, 1 + below(draft, 5));
    for (uint32_t node = 0; node < draft->nodes; node++) {
        fprintf(draft->stream, "  - {id: b%u, ", node);
        write_place(draft);
        fputs(below(draft, 12) == 0 ? ", roles: []}\n" : "}\n", draft->stream);
    }
    for (uint32_t kind = 0; kind < CW_COUNT(site_names); kind++) {
        fprintf(draft->stream, "%ss: [", site_names[kind]);
        for (uint32_t left = kind ? below(draft, 3) : draft->nodes * (2 + below(draft, 4));
             left--;) {
            write_new_site(draft, kind);
            fputs(left ? ",\n  " : "", draft->stream);
        }
        fputs("]\n", draft->stream);
    }
}

/* A chain, a star or a random tree, and then any share of the other pairs. */
static void write_links(struct draft *draft, double worst_loss)
{
    uint32_t shape = below(draft, 4);
    double extra = PICK(draft, 0, 0.1, 0.3, 1), delay_ms = PICK(draft, 0, 1, 5, 5, 40);
    fprintf(draft->stream, "network: {loss: %g, delay_ms: %g, jitter_ms: %g, ", worst_loss,
            delay_ms, PICK(draft, 0, 0, 3, 60));
    fprintf(draft->stream, "duplicate: %g}\nlinks:\n", PICK(draft, 0, 0, 0.05, 0.5));
    for (uint32_t b = 1; b < draft->nodes; b++) {
        uint32_t parent = shape == 0 ? b - 1 : shape == 1 ? 0 : below(draft, b);
        for (uint32_t a = 0; a < b; a++) {
            if (a != parent && cw_random_unit(&draft->random) >= extra)
                continue;
            fprintf(draft->stream, "  - {a: b%u, b: b%u", a, b);
            if (below(draft, 4) == 0)
                fprintf(draft->stream, ", loss: %.2f",
                        cw_random_between(&draft->random, 0, worst_loss));
            if (below(draft, 10) == 0)
                fprintf(draft->stream, ", delay_ms: %u", below(draft, 200));
            fputs("}\n", draft->stream);
            draft->links[draft->link_count][0] = a;
            draft->links[draft->link_count++][1] = b;
        }
    }
}

static void write_partition(struct draft *draft)
{
    uint32_t members = 1 + below(draft, (1U << draft->nodes) - 2);
    for (uint32_t side = 0; side < 2; side++) {
        const char *separator = side ? "], [" : "partition: [[";
        for (uint32_t node = 0; node < draft->nodes; node++) {
            if ((members >> node & 1) == side) {
                fprintf(draft->stream, "%sb%u", separator, node);
                separator = ", ";
            }
        }
    }
    fputs("]]", draft->stream);
}

static void write_site_event(struct draft *draft)
{
    uint32_t kind = below(draft, CW_COUNT(site_names));
    uint32_t count = draft->next_site[kind] - draft->first_site[kind];
    uint32_t verb = count ? below(draft, 3) : 0;
    if (verb == 0) {
        fprintf(draft->stream, "add_%s: ", site_names[kind]);
        write_new_site(draft, kind);
    } else if (verb == 1) {
        fprintf(draft->stream, "move_%s: {id: s%u_%u, ", site_names[kind], kind,
                draft->first_site[kind] + below(draft, count));
        write_place(draft);
        fputc('}', draft->stream);
    } else {
        fprintf(draft->stream, "remove_%s: s%u_%u", site_names[kind], kind,
                draft->first_site[kind]++);
    }
}

static void write_event(struct draft *draft)
{
    static const char *const of_node[] = {"kill",  "restart", "restart", "restart",
                                          "leave", "pause",   "resume"};
    uint32_t kind = below(draft, CW_COUNT(of_node) + 9);
    if (kind < CW_COUNT(of_node)) {
        draft->victim = below(draft, 2) ? draft->victim : below(draft, draft->nodes);
        fprintf(draft->stream, "%s: b%u", of_node[kind], draft->victim);
        return;
    }
    kind -= (uint32_t)CW_COUNT(of_node);
    if (kind < 2) {
        const uint32_t *link = draft->links[below(draft, draft->link_count)];
        uint32_t from = below(draft, 2);
        fprintf(draft->stream, "%s: [b%u, b%u]", kind ? "cut" : "one_way", link[from],
                link[1 - from]);
    } else if (kind < 4) {
        write_partition(draft);
    } else if (kind < 6) {
        fputs("heal: true", draft->stream);
    } else {
        write_site_event(draft);
    }
}

static void write_events(struct draft *draft)
{
    double at_s = 0;
    fputs("events: [\n", draft->stream);
    for (uint32_t left = below(draft, MOST_EVENTS + 1); left--;) {
        double longest_s = PICK(draft, 0.02, 0.02, 0.2, 0.2, 2, 10, 45);
        at_s += cw_random_between(&draft->random, 0, longest_s);
        fprintf(draft->stream, "  {at_s: %.4f, ", at_s);
        write_event(draft);
        fputs("},\n", draft->stream);
    }
    if (below(draft, 2))
        fprintf(draft->stream, "  {at_s: %.4f, heal: true}", at_s + PICK(draft, 0.1, 5, 40));
    fputs("]\n", draft->stream);
}

void schedule_write(uint64_t seed, FILE *stream)
{
    static const char *const algorithms[] = {"cooperative", "cooperative", "cooperative",
                                             "greedy",      "greedy",      "greedy-global"};
    static const char *const reclaims[] = {"never", "never", "30", "30", "12"};
    struct draft draft = {.random = cw_random_stream(seed, "schedule"), .stream = stream};
    draft.nodes = 2 + below(&draft, below(&draft, 2) ? 5 : MOST_NODES - 1);
    draft.channels = 1 + below(&draft, 6);
    draft.side_m = PICK(&draft, 300, 500, 800) * sqrt(draft.nodes);
    fprintf(stream, "format: 1\nseed: %" PRIu64 "\nagent: {cell_algorithm: %s, ", seed,
            algorithms[below(&draft, CW_COUNT(algorithms))]);
    fprintf(stream, "reclaim_after_s: %s}\n", reclaims[below(&draft, CW_COUNT(reclaims))]);
    write_map(&draft);
    write_links(&draft, PICK(&draft, 0, 0.05, 0.2, 0.35, 0.5));
    write_events(&draft);
}
