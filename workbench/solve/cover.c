/* cellweave solve cover */
#include "common/json.h"
#include "emulator/scenes/cover/responders.h"
#include "solvers/cover/exact.h"
#include "workbench/solve/problem.h"

enum {
    MAX_ROUNDS = 10000
};

static const struct algorithm {
    const char *name;
    bool (*solve)(const struct cw_cover_request *request, struct cw_cover *cover);
    enum cw_cover_method method;
} algorithms[] = {
    {"search", cw_cover_solve, CW_COVER_SEARCH},
    {"tvsc", cw_cover_solve, CW_COVER_TVSC},
    {"circle", cw_cover_solve, CW_COVER_CIRCLE},
    {"exact", cw_cover_solve_exactly, CW_COVER_SEARCH},
    {0},
};

struct job {
    const struct algorithm *algorithm;
    struct cw_cover_request request;
    json_t *section;
    bool is_cut_short; /* in any round */

    /* What is printed and drawn. Of several rounds, it is the one that needs most relays. */
    cw_squares busy;
    struct cw_cover cover;
};

static bool cover_squares(struct job *job, const cw_squares *busy, struct cw_cover *cover,
                          struct cw_error *error)
{
    job->request.busy = busy->items;
    job->request.busy_count = busy->count;
    if (job->algorithm->solve(&job->request, cover)) {
        job->is_cut_short |= job->request.method == CW_COVER_SEARCH &&
                             cover->relays.count > cover->bound &&
                             cw_deadline_has_passed(job->request.deadline);
        return true;
    }
    /* Raised so that it still suffices once it is printed. */
    double needed_m = cw_cover_least_range_m(job->request.scale.square_m);
    json_object_set_new(job->section, "range_needed_m", json_real(needed_m * (1 + 1e-14)));
    return cw_fail(error, CW_NO_ANSWER,
                   "no relay can cover a square: range_m is %.15g, and must be at least half the "
                   "diagonal, %.9g",
                   job->request.scale.range_m, needed_m * (1 + 5e-9));
}

static void keep(struct job *job, const cw_squares *busy, struct cw_cover cover)
{
    cw_cover_free(&job->cover);
    job->cover = cover;
    job->busy.count = 0;
    for (size_t i = 0; i < busy->count; i++)
        CW_PUSH(job->busy, busy->items[i]);
}

static bool solve_still(struct job *job, const cw_squares *busy, struct cw_error *error)
{
    struct cw_cover cover;
    if (!cover_squares(job, busy, &cover, error))
        return false;
    keep(job, busy, cover);
    return true;
}

/* The number of rounds, or more than MAX_ROUNDS. */
static size_t count_rounds(const struct cw_scenario *scenario)
{
    struct cw_responders *responders = cw_responders_new(cw_disaster_of(scenario), scenario->seed);
    size_t rounds = 0;
    for (; rounds <= MAX_ROUNDS && cw_responders_next_round(responders) < CW_NEVER; rounds++)
        cw_responders_advance(responders, cw_responders_next_round(responders));
    cw_responders_free(responders);
    return rounds;
}

static json_t *round_json(cw_time time, const struct cw_cover *cover)
{
    return json_pack("{sf sI sI sI}", "t_s", cw_time_to_s(time), "busy_squares",
                     (json_int_t)cover->squares, "relays", (json_int_t)cover->relays.count, "bound",
                     (json_int_t)cover->bound);
}

/* Covers every round afresh, as the thesis's command centre does. */
static bool solve_relief(struct job *job, const struct cw_scenario *scenario,
                         struct cw_error *error)
{
    size_t count = count_rounds(scenario), total = 0;
    if (count > MAX_ROUNDS)
        return cw_fail(error, CW_BAD_INPUT,
                       "disaster: the relief takes more than %d rounds; raise responders, "
                       "work_per_round or speed_mps",
                       MAX_ROUNDS);
    struct cw_responders *responders = cw_responders_new(cw_disaster_of(scenario), scenario->seed);
    struct cw_deadline deadline = job->request.deadline;
    json_t *rounds = json_array();
    cw_time time = 0, peak = 0;
    struct cw_cover cover;
    for (size_t left = count; left > 0; left--) {
        job->request.deadline = cw_deadline_share(deadline, fmin(4 / (double)(left + 3), 1));
        if (!cover_squares(job, cw_responders_busy(responders), &cover, error))
            break;
        json_array_append_new(rounds, round_json(time, &cover));
        total += cover.relays.count;
        if (cover.relays.count > job->cover.relays.count) {
            keep(job, cw_responders_busy(responders), cover);
            peak = time;
        } else {
            cw_cover_free(&cover);
        }
        cw_responders_advance(responders, time = cw_responders_next_round(responders));
    }
    cw_responders_free(responders);
    bool solved = json_array_size(rounds) == count;
    if (solved)
        json_object_update_new(job->section,
                               json_pack("{sf sf sf sO}", "cleared_s", cw_time_to_s(time),
                                         "mean_relays", (double)total / fmax((double)count, 1),
                                         "peak_s", cw_time_to_s(peak), "rounds", rounds));
    json_decref(rounds);
    return solved;
}

static void describe(const struct cw_cover *cover, json_t *section)
{
    json_t *relays = json_array();
    for (size_t i = 0; i < cover->relays.count; i++) {
        struct cw_point at = cover->relays.items[i].at;
        json_array_append_new(relays, json_pack("{sf sf}", "x_m", at.x_m, "y_m", at.y_m));
    }
    json_object_update_new(
        section, json_pack("{sI sI sb sb so}", "busy_squares", (json_int_t)cover->squares, "bound",
                           (json_int_t)cover->bound, "optimal", cover->bound == cover->relays.count,
                           "sampled", cover->is_sampled, "relays", relays));
}

static void draw(const struct job *job, struct cw_picture *picture)
{
    struct cw_cover_scale scale = job->request.scale;
    cw_picture_title(picture, "Cover by %s. Busy squares: %zu. Relays: %zu.", job->algorithm->name,
                     job->cover.squares, job->cover.relays.count);
    for (size_t i = 0; i < job->busy.count; i++) {
        double x = job->busy.items[i].column, y = job->busy.items[i].row;
        cw_picture_add(picture,
                       (struct cw_figure){CW_BOX,
                                          {x * scale.square_m, y * scale.square_m},
                                          {(x + 1) * scale.square_m, (y + 1) * scale.square_m},
                                          CW_ORANGE,
                                          .weight = 0.6,
                                          .legend = "busy square"});
    }
    for (size_t i = 0; i < job->cover.relays.count; i++) {
        struct cw_point at = job->cover.relays.items[i].at, rim = {at.x_m + scale.range_m, at.y_m};
        cw_picture_add(picture, (struct cw_figure){CW_CIRCLE, at, rim, CW_BLUE, .legend = "range"});
        cw_picture_add(picture,
                       (struct cw_figure){CW_TRIANGLE, at, .colour = CW_BLUE, .legend = "relay"});
    }
}

static bool write_model(struct job *job, FILE *stream, struct cw_error *error)
{
    job->request.busy = job->busy.items;
    job->request.busy_count = job->busy.count;
    return cw_cover_write_mps(&job->request, stream) ||
           cw_fail(error, CW_BAD_INPUT,
                   "too many relay positions for --mps; use fewer squares or a shorter range_m");
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    struct job job = {.algorithm = request->chosen};
    const struct cw_disaster *disaster = cw_disaster_of(request->scenario);
    job.request = (struct cw_cover_request){.scale = disaster->scale,
                                            .method = job.algorithm->method,
                                            .seed = request->scenario->seed,
                                            .deadline = request->deadline};
    job.section = json_pack("{ss}", "algorithm", job.algorithm->name);
    json_object_set_new(result, "cover", job.section);
    bool solved = disaster->has_busy ? solve_still(&job, &disaster->busy, error)
                                     : solve_relief(&job, request->scenario, error);
    if (solved) {
        describe(&job.cover, job.section);
        cw_problem_note_stop(job.section, job.is_cut_short);
    }
    if (solved && request->picture)
        draw(&job, request->picture);
    solved = solved && (!request->mps || write_model(&job, request->mps, error));
    cw_cover_free(&job.cover);
    free(job.busy.items);
    return solved;
}

static void print_rounds(const json_t *section, FILE *stream)
{
    const json_t *rounds = json_object_get(section, "rounds");
    fprintf(stream, "%10s %12s %8s\n", "t_s", "busy squares", "relays");
    for (size_t i = 0; i < json_array_size(rounds); i++) {
        const json_t *row = json_array_get(rounds, i);
        fprintf(stream, "%10.10g %12.0f %8.0f\n", cw_json_number(row, "t_s"),
                cw_json_number(row, "busy_squares"), cw_json_number(row, "relays"));
    }
    fprintf(stream, "Cleared after %.10g s, with %.2f relays on average and most at %.10g s.\n\n",
            cw_json_number(section, "cleared_s"), cw_json_number(section, "mean_relays"),
            cw_json_number(section, "peak_s"));
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "cover");
    const json_t *relays = json_object_get(section, "relays");
    if (!relays)
        return;
    if (json_object_get(section, "rounds"))
        print_rounds(section, stream);
    fprintf(stream, "Algorithm: %s\nBusy squares: %.0f\nRelays: %zu",
            cw_json_string(section, "algorithm"), cw_json_number(section, "busy_squares"),
            json_array_size(relays));
    if (cw_json_flag(section, "optimal"))
        fputs(", the fewest possible\n", stream);
    else
        fprintf(stream, "; no cover has fewer than %.0f\n", cw_json_number(section, "bound"));
    cw_problem_print_stop(section, "Stopped ", stream);
    if (cw_json_flag(section, "sampled"))
        fputs("There were too many positions to try, so a lattice of them stood in.\n", stream);
    for (size_t i = 0; i < json_array_size(relays); i++) {
        const json_t *relay = json_array_get(relays, i);
        if (i == 0)
            fprintf(stream, "%18s %18s\n", "x_m", "y_m");
        fprintf(stream, "%18.15g %18.15g\n", cw_json_number(relay, "x_m"),
                cw_json_number(relay, "y_m"));
    }
}

const struct cw_problem cw_problem_cover = {
    .name = "cover",
    .summary = "cover a disaster area's busy squares with the fewest relays; FILE is a scenario",
    .default_time_limit_s = 60,
    .algorithms = {CW_ROWS(algorithms)},
    .section = "disaster",
    .solve = solve,
    .print = print,
};
