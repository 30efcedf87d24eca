#include "emulator/scenes/cluster/frames/json.h"

static const char *const names[CW_TRAFFIC_CLASSES] = {"voice", "video", "data"};

json_t *cw_frames_json(const struct cw_frame_report *report)
{
    json_t *object = json_pack("{sf}", "throughput_bps", report->throughput_bps);
    for (size_t kind = 0; kind < CW_TRAFFIC_CLASSES; kind++) {
        const struct cw_class_report *it = &report->classes[kind];
        json_object_set_new(
            object, names[kind],
            json_pack("{sfsIsososo}", "throughput_bps", it->throughput_bps, "packets",
                      (json_int_t)it->tally.offered, "drop_rate", cw_json_real(it->drop_rate),
                      "delay_ms", cw_json_real(it->delay_ms), "worst_delay_ms",
                      cw_json_real(it->tally.delivered ? it->tally.worst_delay_ms : NAN)));
    }
    return object;
}

static void print_figure(const json_t *object, const char *key, double scale, FILE *stream)
{
    if (json_is_number(json_object_get(object, key)))
        fprintf(stream, " %10.3f", scale * cw_json_number(object, key));
    else
        fprintf(stream, " %10s", "-");
}

void cw_frames_print(const json_t *report, FILE *stream)
{
    fprintf(stream, "%-6s %10s %10s %10s\n", "class", "Mbit/s", "delay ms", "dropped %");
    for (size_t kind = 0; kind < CW_TRAFFIC_CLASSES; kind++) {
        const json_t *it = json_object_get(report, names[kind]);
        fprintf(stream, "%-6s", names[kind]);
        print_figure(it, "throughput_bps", 1e-6, stream);
        print_figure(it, "delay_ms", 1, stream);
        print_figure(it, "drop_rate", 100, stream);
        fputc('\n', stream);
    }
    fprintf(stream, "%-6s %10.3f\n", "all", cw_json_number(report, "throughput_bps") / 1e6);
}
