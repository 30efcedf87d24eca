/* cellweave solve frames */
#include "emulator/scenes/cluster/frames/experiment.h"
#include "emulator/scenes/cluster/frames/json.h"
#include "workbench/loader/load.h"
#include "workbench/solve/problem.h"

static const struct scheme {
    const char *name;
    bool is_random;
} schemes[] = {{"kkt", false}, {"random", true}, {0}};

static json_t *outcome_json(const struct cw_frames *frames, const char *scheme,
                            const struct cw_frames_outcome *outcome)
{
    json_t *section = json_pack(
        "{sssfsisi}", "algorithm", scheme, "played_s", cw_time_to_s(outcome->played), "voice_calls",
        (int)outcome->calls[CW_VOICE], "video_calls", (int)outcome->calls[CW_VIDEO]);
    struct cw_frame_report report = cw_frames_report(outcome->player, CW_NONE);
    json_object_update_new(section, cw_frames_json(&report));
    json_t *links = json_array();
    for (uint32_t i = 0; i < frames->links; i++) {
        struct cw_frame_link ends = outcome->links[i];
        double length_m =
            cw_point_distance(outcome->nodes[ends.sender], outcome->nodes[ends.receiver]);
        report = cw_frames_report(outcome->player, i);
        json_t *link = json_pack("{sf}", "length_m", length_m);
        json_object_update_new(link, cw_frames_json(&report));
        json_array_append_new(links, link);
    }
    json_object_set_new(section, "links", links);
    return section;
}

static void draw(const struct cw_frames *frames, const char *scheme,
                 const struct cw_frames_outcome *outcome, struct cw_picture *picture)
{
    static const char *const loads[] = {"data alone", "with voice", "with video", "with both"};
    static const enum cw_colour colours[] = {CW_GREY, CW_BLUE, CW_ORANGE, CW_GREEN};
    cw_picture_title(picture, "%u links under %s: %.4g Mbit/s", frames->links, scheme,
                     cw_frames_report(outcome->player, CW_NONE).throughput_bps / 1e6);
    for (uint32_t i = 0; i < frames->links; i++) {
        struct cw_frame_link ends = outcome->links[i];
        uint32_t calls = ends.classes & ~(1U << CW_DATA);
        char text[64];
        snprintf(text, sizeof text, "link %u: %.3g Mbit/s", i,
                 cw_frames_report(outcome->player, i).throughput_bps / 1e6);
        cw_picture_add(picture, (struct cw_figure){CW_ARROW, outcome->nodes[ends.sender],
                                                   outcome->nodes[ends.receiver], colours[calls],
                                                   .legend = loads[calls], .text = text});
    }
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    (void)error;
    const struct cw_frames *frames = cw_scenario_section(request->scenario, &cw_section_frames);
    const struct scheme *scheme = request->chosen;
    struct cw_frames_outcome outcome;
    cw_frames_experiment(frames, request->scenario->seed, scheme->is_random, request->deadline,
                         &outcome);
    json_t *section = outcome_json(frames, scheme->name, &outcome);
    cw_problem_note_stop(section, cw_deadline_has_passed(request->deadline) &&
                                      cw_json_number(section, "played_s") < frames->duration_s);
    json_object_set_new(result, "frames", section);
    if (request->picture)
        draw(frames, scheme->name, &outcome, request->picture);
    cw_frames_free(outcome.player);
    return true;
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "frames");
    fprintf(stream, "%s, %g s: %zu links, %g voice calls and %g video calls admitted\n\n",
            cw_json_string(section, "algorithm"), cw_json_number(section, "played_s"),
            json_array_size(json_object_get(section, "links")),
            cw_json_number(section, "voice_calls"), cw_json_number(section, "video_calls"));
    cw_frames_print(section, stream);
    cw_problem_print_stop(section, "stopped ", stream);
}

const struct cw_problem cw_problem_frames = {
    .name = "frames",
    .summary = "play a cluster's voice, video and data under a scheduler; FILE is a scenario",
    .algorithms = {CW_ROWS(schemes)},
    .section = "frames",
    .solve = solve,
    .print = print,
};
