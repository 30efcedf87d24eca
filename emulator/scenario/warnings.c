/* What a scenario may say, but probably does not mean. */
#include "emulator/scenario/rules.h"

enum {
    FEW = 10
};

static void warn_of_pairs(const struct cw_scenario *scenario, const cw_pairs *pairs,
                          const char *noun, size_t limit, FILE *stream)
{
    const struct cw_node *nodes = scenario->nodes.items;
    uint32_t hops = scenario->agent.scope_hops;
    for (size_t i = 0; i < pairs->count && i < limit; i++)
        fprintf(stream, "warning: %s %s and %s cannot coordinate: no path within %u hop%s\n", noun,
                nodes[pairs->items[i].a].id, nodes[pairs->items[i].b].id, hops,
                hops == 1 ? "" : "s");
    if (pairs->count > limit)
        fprintf(stream,
                "warning: %zu pairs of %s in all cannot coordinate; `cellweave check` names them\n",
                pairs->count, noun);
}

enum state {
    RUNNING,
    PAUSED,
    STOPPED,
};

/* Moves a node's state on. Returns false if the incident finds nothing to do. */
static bool takes_effect(enum cw_incident_kind kind, enum state *state)
{
    enum state before = *state;
    if (kind == CW_INCIDENT_KILL || kind == CW_INCIDENT_LEAVE)
        *state = STOPPED;
    else if (kind == CW_INCIDENT_PAUSE)
        *state = before == RUNNING ? PAUSED : before;
    else if (kind == CW_INCIDENT_RESUME)
        *state = before == PAUSED ? RUNNING : before;
    else if (kind == CW_INCIDENT_RESTART)
        *state = RUNNING;
    else
        return true;
    return kind == CW_INCIDENT_RESTART || *state != before;
}

static void warn_of_incidents(const struct cw_scenario *scenario, size_t limit, FILE *stream)
{
    static const char *const words[] = {"running", "paused", "stopped"};
    enum state *states = cw_alloc(scenario->nodes.count, sizeof *states);
    size_t idle = 0;
    for (size_t i = 0; i < scenario->incidents.count; i++) {
        const struct cw_incident *incident = &scenario->incidents.items[i];
        if (!takes_effect(incident->kind, &states[incident->node]) && idle++ < limit)
            fprintf(stream, "warning: %s at %g s does nothing: %s is %s\n",
                    cw_incident_name(incident), incident->at_s,
                    scenario->nodes.items[incident->node].id, words[states[incident->node]]);
    }
    if (idle > limit)
        fprintf(stream, "warning: %zu events in all do nothing; `cellweave check` names them\n",
                idle);
    free(states);
}

static void warn_of_losses(const struct cw_scenario *scenario, FILE *stream)
{
    size_t count = 0, own = 0;
    for (size_t i = 0; i < scenario->links.count; i++) {
        own += isnan(scenario->links.items[i].own.loss) ? 0 : 1;
        double loss = cw_scenario_impairment(scenario, &scenario->links.items[i]).loss;
        count += loss > CW_WORST_USABLE_LOSS && loss < 1;
    }
    if (own > 0 && own == scenario->links.count && scenario->network.loss > 0)
        fputs("warning: network.loss has no effect, since every link has a loss of its own\n",
              stream);
    if (count > 0)
        fprintf(stream,
                "warning: %zu of the links lose over %g%% of messages; they will go down and up, "
                "so rivals may reclaim across them and the run may not converge\n",
                count, 100 * CW_WORST_USABLE_LOSS);
}

static void warn(const struct cw_scenario *scenario, size_t limit, FILE *stream)
{
    for (size_t role = 0; role < CW_MAX_ROLES; role++) {
        const struct cw_role_rules *rules = scenario->parts.rules[role];
        if (rules)
            warn_of_pairs(scenario, &scenario->uncoordinated[role],
                          rules->partners_noun ? rules->partners_noun : "nodes", limit, stream);
        if (rules && rules->warn)
            rules->warn(scenario, stream);
    }
    cw_scenario_warn_of_radio(scenario, stream);
    warn_of_incidents(scenario, limit, stream);
    warn_of_losses(scenario, stream);
    cw_trace_warn(&scenario->mobility.trace, scenario->mobility.file, stream);
}

void cw_scenario_warn(const struct cw_scenario *scenario, FILE *stream)
{
    warn(scenario, FEW, stream);
}

void cw_scenario_warn_fully(const struct cw_scenario *scenario, FILE *stream)
{
    warn(scenario, SIZE_MAX, stream);
}
