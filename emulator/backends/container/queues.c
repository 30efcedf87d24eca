#include "emulator/backends/container/queues.h"

#define DEVICE "dev " CW_WIRING_PORT

enum {
    FIRST_NETEM = 0x1000, /* handles, to which an arc's class number is added */
    FIRST_TBF = 0x4000,
};

bool cw_queues_have_netem(const struct cw_tool *tc, const struct cw_namespaces *namespaces)
{
    struct cw_error ignored;
    struct cw_memory_file script;
    fputs("qdisc add dev lo root netem delay 1ms\n", cw_memory_file_open(&script));
    return cw_tool_obey(tc, namespaces, CW_HUB_NETWORK, &script, &ignored);
}

static bool is_delayed(const struct cw_impairment *link, bool with_netem)
{
    return with_netem && link->delay_ms + link->jitter_ms > 0;
}

/* htb only sorts the packets: its own rate is out of reach. */
static void write_arc(uint32_t node, const struct cw_arc *back, uint32_t number, bool with_netem,
                      FILE *script)
{
    const struct cw_impairment *link = &back->impairment;
    char parent[16];
    snprintf(parent, sizeof parent, "1:%x", number);
    fprintf(script,
            "class add " DEVICE
            " parent 1: classid %s htb rate 30gbit burst 1m cburst 1m quantum 1514\n",
            node, parent);
    fprintf(script,
            "filter add " DEVICE " parent 1: protocol ip prio 1 u32 match ip src %s/32 flowid %s\n",
            node, cw_wiring_address(back->to).text, parent);
    if (is_delayed(link, with_netem)) {
        fprintf(script, "qdisc add " DEVICE " parent %s handle %x: netem delay %.0fus %.0fus\n",
                node, parent, FIRST_NETEM + number, link->delay_ms * 1e3, link->jitter_ms * 1e3);
        snprintf(parent, sizeof parent, "%x:1", FIRST_NETEM + number);
    }
    if (cw_impairment_has_rate(link))
        fprintf(script,
                "qdisc add " DEVICE " parent %s handle %x: tbf rate %.0fbit burst %.0f limit %d\n",
                node, parent, FIRST_TBF + number, link->rate_bps,
                fmax(CW_LINK_BURST_BYTES, link->rate_bps / 8e3), CW_LINK_QUEUE_BYTES);
}

bool cw_queues_install(const struct cw_tool *tc, const struct cw_namespaces *namespaces,
                       const struct cw_world *world, bool with_netem, struct cw_error *error)
{
    struct cw_memory_file script;
    cw_memory_file_open(&script);
    for (uint32_t node = 0; node < world->scenario->nodes.count; node++) {
        uint32_t classes = 0;
        for (size_t i = 0; i < world->nodes[node].arcs.count; i++) {
            const struct cw_arc *arc = &world->nodes[node].arcs.items[i];
            if (!is_delayed(&arc->impairment, with_netem) &&
                !cw_impairment_has_rate(&arc->impairment))
                continue;
            if (classes == 0)
                fprintf(script.stream, "qdisc add " DEVICE " root handle 1: htb\n", node);
            write_arc(node, arc, ++classes, with_netem, script.stream);
        }
    }
    return cw_tool_obey(tc, namespaces, CW_HUB_NETWORK, &script, error);
}
