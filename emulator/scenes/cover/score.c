#include "emulator/scenes/cover/score.h"

#include "solvers/cover/exact.h"

enum {
    MOST_ROWS = 600,
    MOST_LOSSES = 1000,
    MOST_SQUARES_TO_PROVE = 64, /* no time limit could give the same answer on every machine */
    EFFORT = 4 * CW_COVER_STEP_EFFORT,
    EFFORT_WITHOUT_PROOF = 40 * CW_COVER_STEP_EFFORT,
};

void cw_cover_score_init(struct cw_cover_score *score)
{
    *score = (struct cw_cover_score){.timeline = cw_thinned_new(MOST_ROWS),
                                     .steps = cw_thinned_new(MOST_ROWS)};
}

void cw_cover_score_free(struct cw_cover_score *score)
{
    json_decref(score->timeline.rows);
    json_decref(score->steps.rows);
    free(score->solved.items);
    free(score->losses.items);
}

void cw_cover_score_sample(struct cw_cover_score *score, const struct cw_ground *ground)
{
    double span_s = cw_time_to_s(ground->now - score->sampled_at);
    score->people_s += span_s * (double)score->last.people;
    score->reached_s += span_s * (double)score->last.reached;
    score->working_s += score->last.people > 0 ? span_s : 0;
    score->in_use_s += score->last.people > 0 ? span_s * (double)score->last.in_use : 0;
    score->sampled_at = ground->now;
    struct cw_coverage found = score->last = cw_ground_measure(ground);
    score->most_in_use = CW_MAX(score->most_in_use, found.in_use);
    for (size_t i = 0; found.squares == ground->busy.count && i < score->losses.count; i++)
        cw_time_lower(&score->losses.items[i].covered_at, ground->now);
    if (cw_thinned_wants(&score->timeline))
        json_array_append_new(score->timeline.rows,
                              json_pack("[fiii]", cw_time_to_s(ground->now), (int)found.in_use,
                                        (int)found.people, (int)found.reached));
}

static void solve(struct cw_cover_score *score, const struct cw_ground *ground)
{
    bool is_small = ground->busy.count <= MOST_SQUARES_TO_PROVE;
    struct cw_cover_request request = {.scale = ground->disaster->scale,
                                       .busy = ground->busy.items,
                                       .busy_count = ground->busy.count,
                                       .effort = is_small ? EFFORT : EFFORT_WITHOUT_PROOF};
    CW_SCOPED(cw_cover) cover;
    (is_small ? cw_cover_solve_exactly : cw_cover_solve)(&request, &cover);
    score->optimum = cover.relays.count;
    score->bound = cover.bound;
    cw_square_set_copy(&score->solved, &ground->busy);
}

void cw_cover_score_step(struct cw_cover_score *score, const struct cw_ground *ground)
{
    if (ground->busy.count == 0)
        return;
    if (!cw_square_set_equal(&score->solved, &ground->busy))
        solve(score, ground);
    struct cw_coverage found = cw_ground_measure(ground);
    score->step_count++;
    score->total_in_use += found.in_use;
    score->total_optimum += score->optimum;
    score->most_optimum = CW_MAX(score->most_optimum, score->optimum);
    score->unproven_steps += score->bound < score->optimum;
    score->short_steps += found.relays < score->optimum;
    score->covered_steps += found.squares == ground->busy.count;
    score->worst_ratio = fmax(score->worst_ratio, (double)found.in_use / (double)score->optimum);
    if (cw_thinned_wants(&score->steps))
        json_array_append_new(score->steps.rows,
                              json_pack("{sf si si si si si}", "t_s", cw_time_to_s(ground->now),
                                        "busy", (int)ground->busy.count, "covered",
                                        (int)found.squares, "in_use", (int)found.in_use, "optimum",
                                        (int)score->optimum, "bound", (int)score->bound));
}

void cw_cover_score_lose(struct cw_cover_score *score, const struct cw_ground *ground,
                         uint32_t node)
{
    if (score->losses.count < MOST_LOSSES)
        CW_PUSH(score->losses, (struct cw_lost_relay){node, ground->now, CW_NEVER, CW_NEVER});
}

void cw_cover_score_plan(struct cw_cover_score *score, const struct cw_ground *ground,
                         size_t relays)
{
    score->plans++;
    size_t left = cw_ground_measure(ground).relays;
    for (size_t i = 0; relays <= left && i < score->losses.count; i++)
        cw_time_lower(&score->losses.items[i].planned_at, ground->now);
}

static json_t *span_json(cw_time from, cw_time until)
{
    return until < CW_NEVER ? json_real(cw_time_to_s(until - from)) : json_null();
}

static json_t *losses_json(const struct cw_cover_score *score, const struct cw_node *nodes)
{
    json_t *losses = json_array();
    for (size_t i = 0; i < score->losses.count; i++) {
        const struct cw_lost_relay *loss = &score->losses.items[i];
        json_array_append_new(losses,
                              json_pack("{ss sf so so}", "node", nodes[loss->node].id, "at_s",
                                        cw_time_to_s(loss->at), "planned_after_s",
                                        span_json(loss->at, loss->planned_at), "covered_after_s",
                                        span_json(loss->at, loss->covered_at)));
    }
    return losses;
}

static json_t *comparison_json(const struct cw_cover_score *score)
{
    return json_pack("{sI so so sI sI sI sI}", "steps", (json_int_t)score->step_count, "ratio",
                     cw_json_ratio((double)score->total_in_use, (double)score->total_optimum),
                     "worst_ratio", cw_json_ratio(score->worst_ratio, score->step_count > 0),
                     "most_needed", (json_int_t)score->most_optimum, "covered_steps",
                     (json_int_t)score->covered_steps, "short_steps",
                     (json_int_t)score->short_steps, "unproven_steps",
                     (json_int_t)score->unproven_steps);
}

json_t *cw_cover_score_json(const struct cw_cover_score *score, const struct cw_ground *ground)
{
    const struct cw_node *nodes = ground->run->world.scenario->nodes.items;
    json_t *relays = json_array();
    double driven_m = 0;
    int64_t messages = 0;
    for (size_t i = 0; i < ground->vehicles.count; i++) {
        const struct cw_vehicle *vehicle = &ground->vehicles.items[i];
        driven_m += cw_vehicle_driven_m(vehicle);
        messages += ground->run->observer.traffic.by_agent[vehicle->node].messages;
        json_array_append_new(relays,
                              json_pack("{ss ss sf sf sf}", "id", nodes[vehicle->node].id, "state",
                                        cw_vehicle_state(vehicle), "x_m", vehicle->at.x_m, "y_m",
                                        vehicle->at.y_m, "driven_m", cw_vehicle_driven_m(vehicle)));
    }
    return json_pack(
        "{s{si si so} so sf sI sI so so so so sO sO}", "in_use", "last", (int)score->last.in_use,
        "most", (int)score->most_in_use, "mean", cw_json_ratio(score->in_use_s, score->working_s),
        "covered_share", cw_json_ratio(score->reached_s, score->people_s), "driven_m", driven_m,
        "messages", (json_int_t)messages, "plans", (json_int_t)score->plans, "cleared_s",
        span_json(0, ground->responders ? cw_responders_cleared_at(ground->responders) : CW_NEVER),
        "optimum", comparison_json(score), "losses", losses_json(score, nodes), "relays", relays,
        "steps", score->steps.rows, "timeline", score->timeline.rows);
}

static void print_losses(const json_t *losses, FILE *stream)
{
    double planned_s = 0, covered_s = 0;
    size_t open = 0, count = json_array_size(losses);
    for (size_t i = 0; i < count; i++) {
        const json_t *loss = json_array_get(losses, i);
        planned_s = fmax(planned_s, cw_json_number(loss, "planned_after_s"));
        covered_s = fmax(covered_s, cw_json_number(loss, "covered_after_s"));
        open += json_is_null(json_object_get(loss, "covered_after_s"));
    }
    if (open > 0)
        fprintf(stream, "lost relays  %zu; after %zu of them, cover was never whole again\n", count,
                open);
    else if (count > 0)
        fprintf(stream,
                "lost relays  %zu; a new plan within %.1f s, and full cover within %.1f s\n", count,
                planned_s, covered_s);
}

void cw_cover_score_print(const json_t *section, FILE *stream)
{
    const json_t *in_use = json_object_get(section, "in_use"),
                 *optimum = json_object_get(section, "optimum");
    double steps = cw_json_number(optimum, "steps");
    fprintf(stream,
            "relays       %.1f of %zu in use on average, %.0f at most, %.0f at the end; %.0f m "
            "driven\n",
            cw_json_number(in_use, "mean"), json_array_size(json_object_get(section, "relays")),
            cw_json_number(in_use, "most"), cw_json_number(in_use, "last"),
            cw_json_number(section, "driven_m"));
    if (steps == 0)
        return;
    fprintf(stream,
            "covered      %.1f%% of responder-time; every busy square at %.0f of %.0f steps\n",
            100 * cw_json_number(section, "covered_share"),
            cw_json_number(optimum, "covered_steps"), steps);
    fprintf(stream, "optimum      %.3f times as many relays as %s; %.3f at the worst step\n",
            cw_json_number(optimum, "ratio"),
            cw_json_number(optimum, "unproven_steps") > 0 ? "a central search finds"
                                                          : "the central optimum",
            cw_json_number(optimum, "worst_ratio"));
    if (cw_json_number(optimum, "short_steps") > 0)
        fprintf(stream, "too few      relays at %.0f of %.0f steps; up to %.0f were needed\n",
                cw_json_number(optimum, "short_steps"), steps,
                cw_json_number(optimum, "most_needed"));
    print_losses(json_object_get(section, "losses"), stream);
}
