/* The cluster role's section of a result, for a person. */
#include "emulator/scenes/cluster/summary.h"

enum {
    MOST_FAILOVERS = 5
};

static void print_class(const json_t *section, const char *name, FILE *stream)
{
    const json_t *kind = json_object_get(section, name);
    fprintf(stream, "%-12s %.3f Mbit/s", name, cw_json_number(kind, "throughput_bps") / 1e6);
    if (json_is_number(json_object_get(kind, "delay_ms")))
        fprintf(stream, ", %.1f ms", cw_json_number(kind, "delay_ms"));
    if (json_is_number(json_object_get(kind, "drop_rate")))
        fprintf(stream, ", %.2f%% dropped", 100 * cw_json_number(kind, "drop_rate"));
    if (cw_json_number(kind, "calls") > 0)
        fprintf(stream, "; %.0f of %.0f calls admitted", cw_json_number(kind, "admitted"),
                cw_json_number(kind, "calls"));
    fputc('\n', stream);
}

static void print_failover(const json_t *failover, FILE *stream)
{
    fprintf(stream, "failover     head %s lost at %.1f s: ", cw_json_string(failover, "head"),
            cw_json_number(failover, "at_s"));
    if (json_is_number(json_object_get(failover, "new_head_s")))
        fprintf(stream, "a head again in %.2f s", cw_json_number(failover, "new_head_s"));
    else
        fputs(cw_json_number(failover, "members") > 0 ? "not replaced" : "it had no members",
              stream);
    if (json_is_number(json_object_get(failover, "service_s")))
        fprintf(stream, ", service in %.2f s", cw_json_number(failover, "service_s"));
    fputc('\n', stream);
}

void cw_cluster_summary_print(const json_t *section, FILE *stream)
{
    const json_t *clusters = json_object_get(section, "clusters");
    const json_t *failovers = json_object_get(section, "failovers");
    size_t kept = 0;
    for (size_t i = 0; i < json_array_size(clusters); i++)
        kept += json_array_size(json_object_get(json_array_get(clusters, i), "subcarriers"));
    fprintf(stream, "clusters     %zu, using each of %.0f subcarriers %.2f times\n",
            json_array_size(clusters), cw_json_number(section, "subcarriers"),
            (double)kept / cw_json_number(section, "subcarriers"));
    print_class(section, "voice", stream);
    print_class(section, "video", stream);
    print_class(section, "data", stream);
    for (size_t i = 0; i < json_array_size(failovers) && i < MOST_FAILOVERS; i++)
        print_failover(json_array_get(failovers, i), stream);
    if (json_array_size(failovers) > MOST_FAILOVERS)
        fprintf(stream, "             and %zu more\n", json_array_size(failovers) - MOST_FAILOVERS);
}
