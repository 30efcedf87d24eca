#include "node/daemon/control/metrics.h"

#include "node/daemon/control/counters.h"
#include "node/daemon/control/tables.h"
#include "node/host/clock.h"
#include "node/host/endpoint.h"

enum {
    MAX_REQUEST_BYTES = 8192
};

static void describe(FILE *stream, const char *name, const char *type, const char *help)
{
    fprintf(stream, "# HELP cellweave_%s %s\n# TYPE cellweave_%s %s\n", name, help, name, type);
}

/* Ids hold no line breaks. */
static void sample(FILE *stream, const char *name, const char *label, const char *text,
                   double value)
{
    fprintf(stream, "cellweave_%s", name);
    if (label) {
        fprintf(stream, "{%s=\"", label);
        for (; *text; text++)
            fprintf(stream, "%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
        fputs("\"}", stream);
    }
    fprintf(stream, " %.15g\n", value);
}

static void write_counters(FILE *stream, const struct cw_runner *runner)
{
    struct cw_counter counters[CW_COUNTERS];
    cw_counters_list(runner, counters);
    for (const struct cw_counter *counter = counters; counter < counters + CW_COUNTERS; counter++) {
        char name[64];
        snprintf(name, sizeof name, "%s_total", counter->name);
        describe(stream, name, "counter", counter->help);
        for (size_t i = 0; i < CW_MAX(counter->count, 1); i++)
            sample(stream, name, counter->label, counter->label ? counter->name_of(i) : NULL,
                   (double)counter->values[i]);
    }
}

struct on_air {
    size_t links, radios;
};

static struct on_air count_on_air(const struct cw_agent *agent)
{
    struct on_air counts = {0};
    for (uint32_t role = 0; role < cw_role_count; role++) {
        if (cw_roles[role]->count_links)
            counts.links += cw_roles[role]->count_links(cw_agent_role(agent, role));
        if (cw_roles[role]->count_radios)
            counts.radios += cw_roles[role]->count_radios(cw_agent_role(agent, role));
    }
    return counts;
}

static void write_gauges(FILE *stream, const struct cw_runner *runner)
{
    const struct {
        const char *name, *help, *label, *text;
        double value;
    } gauges[] = {
        {"node_info", "The node's id.", "node", runner->config->node.id, 1},
        {"build_info", "The daemon's version.", "version", PACKAGE_VERSION, 1},
        {"uptime_seconds", "Since the agent started.",
         .value = cw_time_to_s(cw_clock_now() - runner->started_at)},
        {"settled", "1 while nothing is under way.", .value = cw_tables_is_settled(runner)},
        {"links", "Links in the cell's plan.", .value = (double)count_on_air(runner->agent).links},
        {"radios", "Channels that the cell sends on.",
         .value = (double)count_on_air(runner->agent).radios},
        {"records", "Records in the table of local information.",
         .value = (double)cw_tables_count_records(runner)},
        {"radio_failed", "1 while a failure of the hook keeps the node off air.",
         .value = runner->radio && runner->radio->state != CW_RADIO_WORKING},
    };
    for (size_t i = 0; i < CW_COUNT(gauges); i++) {
        describe(stream, gauges[i].name, "gauge", gauges[i].help);
        sample(stream, gauges[i].name, gauges[i].label, gauges[i].text, gauges[i].value);
    }
}

static void write_peers(FILE *stream, const struct cw_mesh *mesh)
{
    const struct cw_neighbour *peers = mesh->neighbours.items;
    describe(stream, "peer_up", "gauge", "1 while the direct link works both ways.");
    for (size_t i = 0; i < mesh->neighbours.count; i++)
        sample(stream, "peer_up", "peer", peers[i].entry->id,
               cw_neighbour_state(&peers[i]) == CW_LINK_UP);
    describe(stream, "peer_round_trip_seconds", "gauge", "Smoothed; absent until measured.");
    for (size_t i = 0; i < mesh->neighbours.count; i++)
        if (peers[i].session.round_trip > 0)
            sample(stream, "peer_round_trip_seconds", "peer", peers[i].entry->id,
                   cw_time_to_s(peers[i].session.round_trip));
}

static bool starts_with(struct cw_bytes request, const char *text)
{
    return request.size >= strlen(text) && memcmp(request.data, text, strlen(text)) == 0;
}

static char *answer(void *context, struct cw_bytes request, bool *is_watching)
{
    const struct cw_runner *runner = context;
    bool is_known = starts_with(request, "GET /metrics ") || starts_with(request, "GET /metrics?");
    struct cw_memory_file body;
    FILE *stream = cw_memory_file_open(&body);
    if (is_known) {
        write_gauges(stream, runner);
        write_peers(stream, cw_agent_mesh(runner->agent));
        write_counters(stream, runner);
    } else {
        fputs("There is only GET /metrics.\n", stream);
    }
    cw_memory_file_close(&body);
    char *text =
        cw_format("HTTP/1.1 %s\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n"
                  "Content-Length: %zu\r\nConnection: close\r\n\r\n%s",
                  is_known ? "200 OK" : "404 Not Found", body.size, body.text);
    free(body.text);
    *is_watching = false;
    return text;
}

int cw_metrics_bind(const char *address, struct cw_error *error)
{
    union cw_endpoint endpoint;
    bool is_parsed = cw_endpoint_parse(address, &endpoint);
    int fd = is_parsed ? cw_endpoint_bind(&endpoint, SOCK_STREAM) : -1;
    if (fd < 0)
        cw_error_set(error, CW_SYSTEM, "cannot serve metrics on %s: %s", address,
                     strerror(is_parsed ? errno : ENODEV));
    return fd;
}

bool cw_metrics_open(struct cw_server *server, struct cw_runner *runner, struct cw_error *error)
{
    const char *address = runner->config->metrics.listen;
    *server =
        (struct cw_server){runner->loop, MAX_REQUEST_BYTES, "\r\n\r\n", answer, .context = runner};
    int fd = cw_metrics_bind(address, error);
    return fd >= 0 &&
           (cw_server_open(server, fd, error) || cw_wrap(error, "metrics on %s", address));
}
