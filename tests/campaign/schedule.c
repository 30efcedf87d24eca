#include "tests/campaign/schedule.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_EVENTS = 12
};

double safety_figure(const struct cw_run *run, const char *role, const char *key)
{
    return cw_json_number(json_object_get(json_object_get(run->sections, role), "safety"), key);
}

bool world_is_whole(const struct cw_world *world)
{
    for (uint32_t node = 0; node < world->scenario->nodes.count; node++)
        for (size_t i = 0; i < world->nodes[node].arcs.count; i++)
            if (!cw_world_link_works(world, node, &world->nodes[node].arcs.items[i]))
                return false;
    return true;
}

void draft_place(struct draft *draft)
{
    double x_m = cw_random_between(&draft->random, 0, draft->side_m);
    fprintf(draft->stream, "x_m: %.0f, y_m: %.0f", x_m,
            cw_random_between(&draft->random, 0, draft->side_m));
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

static void note_fate(struct draft *draft, const char *event)
{
    uint32_t victim = 1U << draft->victim;
    if (strcmp(event, "kill") == 0 || strcmp(event, "leave") == 0)
        draft->stopped |= victim;
    if (strcmp(event, "restart") == 0)
        draft->stopped &= ~victim;
    if (strcmp(event, "pause") == 0)
        draft->paused |= victim;
}

static void write_event(struct draft *draft)
{
    static const char *const of_node[] = {"kill",  "restart", "restart", "restart",
                                          "leave", "pause",   "resume"};
    uint32_t kind = below(draft, CW_COUNT(of_node) + (draft->cast->write_event ? 9 : 6));
    if (kind < CW_COUNT(of_node)) {
        draft->victim = below(draft, 2) ? draft->victim : below(draft, draft->nodes);
        fprintf(draft->stream, "%s: b%u", of_node[kind], draft->victim);
        note_fate(draft, of_node[kind]);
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
        draft->cast->write_event(draft);
    }
}

static void write_repairs(struct draft *draft, double at_s)
{
    for (uint32_t node = 0; draft->mends_nodes && node < draft->nodes; node++)
        if ((draft->stopped | draft->paused) >> node & 1)
            fprintf(draft->stream, "  {at_s: %.4f, %s: b%u},\n", at_s,
                    draft->stopped >> node & 1 ? "restart" : "resume", node);
    fprintf(draft->stream, "  {at_s: %.4f, heal: true}", at_s);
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
    if (draft->mends_links)
        write_repairs(draft, at_s + PICK(draft, 0.1, 5, 40));
    else if (below(draft, 2))
        fprintf(draft->stream, "  {at_s: %.4f, heal: true}", at_s + PICK(draft, 0.1, 5, 40));
    fputs("]\n", draft->stream);
    if (draft->cast->aftermath_s > 0)
        fprintf(draft->stream, "duration_s: %.0f\n", at_s + 40 + draft->cast->aftermath_s);
}

void schedule_write(const struct cast *cast, uint64_t seed, FILE *stream)
{
    struct draft draft = {
        .cast = cast, .random = cw_random_stream(seed, "schedule"), .stream = stream};
    draft.nodes = 2 + below(&draft, below(&draft, 2) ? 5 : MOST_NODES - 1);
    fprintf(stream, "format: 1\nseed: %" PRIu64 "\n", seed);
    cast->write_map(&draft);
    write_links(&draft, PICK(&draft, 0, 0.05, 0.2, 0.35, 0.5));
    write_events(&draft);
    fprintf(stream, "sim: {job_delay_ms: %g, ", PICK(&draft, 0, 0, 20, 400));
    fprintf(stream, "radio_delay_ms: %g}\n", PICK(&draft, 0, 0, 20, 400));
}
