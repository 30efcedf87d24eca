#include "emulator/backends/container/wiring.h"

#include <net/ethernet.h>
#include <string.h>

#include "emulator/backends/container/init.h"

#define HUB_ADDRESS "10.0.255.254"
#define HUB_MAC "02:00:00:00:00:01"
#define NODE_MAC "02:00:00:00:00:02"

enum {
    NODES_PER_OCTET = 250,
    FIRST_PORT_INDEX = 1000, /* a pair whose ends have the same index takes a second to come up */
    COLUMNS_EACH_WAY = 8,    /* in /proc/net/dev, starting with bytes and packets */
};

struct cw_wiring_address cw_wiring_address(uint32_t node)
{
    struct cw_wiring_address address;
    snprintf(address.text, sizeof address.text, "10.0.%u.%u", node / NODES_PER_OCTET,
             node % NODES_PER_OCTET + 1);
    return address;
}

/* With gso_max_segs 1, what is lost and counted is a packet, and never a train of them. */
static void write_port(uint32_t node, FILE *script)
{
    struct cw_wiring_address address = cw_wiring_address(node);
    fprintf(script,
            "link add " CW_WIRING_PORT " index %u address " HUB_MAC " up type veth "
            "peer name eth0 address " NODE_MAC " gso_max_segs 1 netns /proc/1/fd/%u\n",
            node, FIRST_PORT_INDEX + node, CW_INIT_FIRST_NETWORK_FD + node);
    fprintf(script, "route add %s dev " CW_WIRING_PORT "\n", address.text, node);
    fprintf(script, "neighbour add %s lladdr " NODE_MAC " dev " CW_WIRING_PORT " nud permanent\n",
            address.text, node);
}

static void write_node(uint32_t node, FILE *script)
{
    fprintf(script,
            "link set lo up\n"
            "link set eth0 up\n"
            "address add %s/32 dev eth0\n"
            "neighbour add " HUB_ADDRESS " lladdr " HUB_MAC " dev eth0 nud permanent\n"
            "route add 10.0.0.0/16 via " HUB_ADDRESS " dev eth0 onlink\n",
            cw_wiring_address(node).text);
}

bool cw_wiring_lay(const struct cw_tool *ip, const struct cw_namespaces *namespaces, size_t nodes,
                   struct cw_error *error)
{
    struct cw_memory_file script;
    cw_memory_file_open(&script);
    for (uint32_t node = 0; node < nodes; node++)
        write_port(node, script.stream);
    bool is_laid = cw_tool_obey(ip, namespaces, CW_HUB_NETWORK, &script, error);
    for (uint32_t node = 0; is_laid && node < nodes; node++) {
        write_node(node, cw_memory_file_open(&script));
        is_laid = cw_tool_obey(ip, namespaces, node, &script, error);
    }
    return is_laid;
}

/* What a port receives, its node has sent. */
static struct cw_counters read_port(char *columns)
{
    int64_t numbers[2][COLUMNS_EACH_WAY];
    for (size_t way = 0; way < 2; way++)
        for (size_t i = 0; i < COLUMNS_EACH_WAY; i++)
            numbers[way][i] = strtoll(columns, &columns, 10);
    return (struct cw_counters){numbers[0][1], numbers[0][0] - ETH_HLEN * numbers[0][1],
                                numbers[1][1], numbers[1][0] - ETH_HLEN * numbers[1][1]};
}

struct cw_counters *cw_wiring_count(const struct cw_namespaces *namespaces, size_t nodes)
{
    struct cw_counters *counters = cw_alloc(nodes, sizeof *counters);
    char line[512];
    snprintf(line, sizeof line, "/proc/%d/net/dev", namespaces->init);
    FILE *table = fopen(line, "re");
    while (table && fgets(line, sizeof line, table)) {
        char *name = line + strspn(line, " "), *end = name;
        size_t node = *name == *CW_WIRING_PORT ? strtoul(name + 1, &end, 10) : nodes;
        if (node < nodes && *end == ':')
            counters[node] = read_port(end + 1);
    }
    if (table)
        fclose(table);
    return counters;
}

static void add(struct cw_counters *sum, struct cw_counters more, int sign)
{
    sum->sent_packets += sign * more.sent_packets;
    sum->sent_bytes += sign * more.sent_bytes;
    sum->received_packets += sign * more.received_packets;
    sum->received_bytes += sign * more.received_bytes;
}

static json_t *with_counters(json_t *object, struct cw_counters counters)
{
    json_object_set_new(object, "sent_packets", json_integer(counters.sent_packets));
    json_object_set_new(object, "sent_bytes", json_integer(counters.sent_bytes));
    json_object_set_new(object, "received_packets", json_integer(counters.received_packets));
    json_object_set_new(object, "received_bytes", json_integer(counters.received_bytes));
    return object;
}

json_t *cw_wiring_describe(const struct cw_scenario *scenario, const struct cw_counters *first,
                           const struct cw_counters *last)
{
    struct cw_counters total = {0}, connecting = {0};
    json_t *by_agent = json_array();
    for (uint32_t node = 0; node < scenario->nodes.count; node++) {
        struct cw_counters own = last[node];
        add(&own, first[node], -1);
        add(&total, own, 1);
        add(&connecting, first[node], 1);
        json_t *agent = json_pack("{ss ss}", "id", scenario->nodes.items[node].id, "address",
                                  cw_wiring_address(node).text);
        json_array_append_new(by_agent, with_counters(agent, own));
    }
    json_t *section = with_counters(json_object(), total);
    json_object_set_new(section, "connecting", with_counters(json_object(), connecting));
    json_object_set_new(section, "by_agent", by_agent);
    return section;
}
