/* The container backend: each cellweaved in a container, on a network that the kernel impairs. */
#include <string.h>

#include "emulator/backends/container/capture.h"
#include "emulator/backends/container/filter.h"
#include "emulator/backends/container/queues.h"
#include "emulator/backends/container/runtime.h"
#include "emulator/backends/process/daemons.h"

enum {
    AGENT_PORT = 7400
};

static const struct cw_tool ip = {
    "ip", "iproute2", {"-batch", "-"}, "a kernel with veth: try `modprobe veth`", NULL};
static const struct cw_tool tc = {
    "tc",
    "iproute2",
    {"-batch", "-"},
    "a kernel with htb, tbf and u32: try `modprobe -a sch_htb sch_tbf cls_u32`",
    NULL};
static const struct cw_tool nft = {"nft",
                                   "nftables",
                                   {"-f", "-"},
                                   "a kernel with nftables: try `modprobe -a nf_tables nft_numgen`",
                                   NULL};

struct containers {
    const struct cw_world *world;
    struct cw_daemons *daemons;
    struct cw_sandbox sandbox;
    struct cw_tool ip, tc, nft;
    struct cw_runtime runtime;
    struct cw_namespaces namespaces;
    struct cw_filter filter;
    struct cw_capture capture;
    struct cw_counters *counters; /* at time 0 */
    bool has_netem;
    cw_time longest_relink;
};

static void locate(uint32_t node, char address[CW_ADDRESS_SIZE])
{
    snprintf(address, CW_ADDRESS_SIZE, "%s:%d", cw_wiring_address(node).text, AGENT_PORT);
}

/* Duplicates stay with the transport, since TCP would hide the kernel's from the agents. */
static void take_over(void *context, struct cw_impairment *impairment)
{
    impairment->loss = impairment->rate_bps = 0;
    if (((struct containers *)context)->has_netem)
        impairment->delay_ms = impairment->jitter_ms = 0;
}

static pid_t spawn(void *context, uint32_t node, const char *const *arguments,
                   const int fds[CW_LAUNCH_FDS])
{
    struct containers *containers = context;
    return cw_runtime_spawn(&containers->runtime, &containers->namespaces, node, arguments, fds);
}

static bool find_tools(struct containers *containers, struct cw_error *error)
{
    return cw_runtime_open(&containers->runtime, containers->world->scenario, error) &&
           cw_tool_find(&containers->ip, error) && cw_tool_find(&containers->tc, error) &&
           cw_tool_find(&containers->nft, error);
}

static bool build(struct containers *containers, struct cw_error *error)
{
    const struct cw_world *world = containers->world;
    const struct cw_runtime *runtime = &containers->runtime;
    struct cw_namespaces *namespaces = &containers->namespaces;
    size_t nodes = world->scenario->nodes.count;
    if (!cw_launcher_check_limits(world, error) ||
        !cw_namespaces_open(namespaces, nodes, runtime->cgroup_prefix, error) ||
        (nodes > 0 && !cw_runtime_try(runtime, namespaces, error)))
        return false;
    containers->has_netem =
        runtime->settings->netem && cw_queues_have_netem(&containers->tc, namespaces);
    containers->filter = (struct cw_filter){&containers->nft, namespaces, world, NULL};
    containers->sandbox = (struct cw_sandbox){
        containers, locate, take_over, spawn,
        runtime->cgroup_prefix ? "; if it ran out of memory, raise container.memory_mb" : ""};
    return cw_filter_install(&containers->filter, error) &&
           cw_wiring_lay(&containers->ip, namespaces, nodes, error);
}

/* Links turn bad only now, so that a run measures the protocol and not the making of connections.
 */
static bool begin(struct containers *containers, struct cw_error *error)
{
    const struct cw_namespaces *namespaces = &containers->namespaces;
    if (!cw_queues_install(&containers->tc, namespaces, containers->world, containers->has_netem,
                           error) ||
        !cw_filter_begin(&containers->filter, error) ||
        (containers->runtime.settings->pcap &&
         !cw_capture_start(&containers->capture, namespaces, error)))
        return false;
    containers->counters = cw_wiring_count(namespaces, containers->world->scenario->nodes.count);
    cw_daemons_begin(containers->daemons);
    return true;
}

static void close_containers(void *backend)
{
    struct containers *containers = backend;
    cw_capture_stop(&containers->capture);
    if (containers->capture.file)
        fclose(containers->capture.file);
    cw_daemons_stop(containers->daemons);
    cw_namespaces_close(&containers->namespaces);
    cw_daemons_free(containers->daemons);
    cw_filter_free(&containers->filter);
    cw_runtime_close(&containers->runtime);
    free(containers->ip.path);
    free(containers->tc.path);
    free(containers->nft.path);
    free(containers->counters);
    free(containers);
}

static void *open_containers(struct cw_world *world, struct cw_observer *observer,
                             struct cw_error *error)
{
    struct containers *containers = cw_alloc(1, sizeof *containers);
    *containers = (struct containers){
        .world = world, .daemons = cw_daemons_new(world, observer), .ip = ip, .tc = tc, .nft = nft};
    if (find_tools(containers, error) && build(containers, error) &&
        cw_daemons_connect(containers->daemons, &containers->sandbox, error) &&
        begin(containers, error))
        return containers;
    close_containers(containers);
    return NULL;
}

static cw_time now(void *backend)
{
    return cw_daemons_now(((struct containers *)backend)->daemons);
}

static bool advance(void *backend, cw_time until, struct cw_error *error)
{
    struct containers *containers = backend;
    cw_capture_drain(&containers->capture);
    return cw_daemons_advance(containers->daemons, until, error);
}

static bool order(void *backend, enum cw_order order, uint32_t node, struct cw_error *error)
{
    struct containers *containers = backend;
    cw_time start = now(backend);
    if ((order == CW_ORDER_RELINK || order == CW_ORDER_START) &&
        !cw_filter_follow(&containers->filter, node, error))
        return false;
    cw_time taken = now(backend) - start;
    containers->longest_relink = CW_MAX(containers->longest_relink, taken);
    return cw_daemons_order(containers->daemons, order, node, error);
}

static void feed(void *backend, uint32_t node, uint32_t role, struct cw_bytes reading)
{
    cw_daemons_feed(((struct containers *)backend)->daemons, node, role, reading);
}

static void finish(void *backend, struct cw_backend_outcome *outcome)
{
    struct containers *containers = backend;
    const struct cw_scenario *scenario = containers->world->scenario;
    struct cw_counters *counters = cw_wiring_count(&containers->namespaces, scenario->nodes.count);
    cw_capture_stop(&containers->capture);
    outcome->interfaces = cw_wiring_describe(scenario, containers->counters, counters);
    outcome->capture = containers->capture.file;
    containers->capture.file = NULL;
    free(counters);
    const struct cw_container *settings = containers->runtime.settings;
    cw_daemons_finish(containers->daemons, outcome);
    json_t *host = outcome->host;
    json_object_update_new(host, json_pack("{sf ss sb ss}", "longest_relink_s",
                                           cw_time_to_s(containers->longest_relink), "runtime",
                                           cw_runtime_names[settings->runtime], "rootless",
                                           containers->namespaces.has_own_users, "delay",
                                           containers->has_netem ? "netem" : "transport"));
    if (settings->pcap)
        json_object_set_new(host, "pcap_missed_packets",
                            json_integer(containers->capture.missed_packets));
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *host = json_object_get(result, "host");
    const json_t *interfaces = json_object_get(json_object_get(result, "traffic"), "interfaces");
    fprintf(stream, "interfaces   %.0f packets, %.1f kB of IP; %.0f packets delivered\n",
            cw_json_number(interfaces, "sent_packets"),
            cw_json_number(interfaces, "sent_bytes") / 1e3,
            cw_json_number(interfaces, "received_packets"));
    fprintf(stream, "containers   %s, with delay %s\n", cw_json_string(host, "runtime"),
            strcmp(cw_json_string(host, "delay"), "netem") == 0
                ? "through netem"
                : "in the transport, not through netem");
}

const struct cw_backend cw_backend_container = {
    .name = "container",
    .section = &cw_section_container,
    .open = open_containers,
    .close = close_containers,
    .now = now,
    .advance = advance,
    .order = order,
    .feed = feed,
    .finish = finish,
    .print = print,
};
