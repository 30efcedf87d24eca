#include "node/daemon/discovery/discovery.h"

#include <net/if.h>

#define PATIENCE (10 * CW_SECOND) /* before the log explains a search that has not ended */

void cw_discovery_note(struct cw_discovery *discovery, const struct cw_sighting *sighting,
                       bool is_listed)
{
    if (sighting->interface != discovery->beacon.interface.index)
        return;
    discovery->has_heard_others = true;
    if (!is_listed)
        cw_id_copy(discovery->stranger, sighting->id);
}

static enum cw_prospect prospect_of(const struct cw_interface *interface,
                                    const union cw_endpoint *address, const char *in_use)
{
    char text[CW_ADDRESS_SIZE];
    cw_endpoint_format(address, text);
    if (!cw_endpoint_has_route(address))
        return CW_PROSPECT_NO_ROUTE;
    if (strcmp(text, in_use) == 0)
        return CW_PROSPECT_IN_USE;
    return cw_interface_is_on_link(interface, address) ? CW_PROSPECT_ON_LINK : CW_PROSPECT_ROUTED;
}

bool cw_discovery_hear(const struct cw_discovery *discovery, struct cw_discovered *peer,
                       const struct cw_sighting *sighting, const char *in_use, cw_time now)
{
    const struct cw_interface *interface = &discovery->beacon.interface;
    if (sighting->interface != interface->index) {
        peer->other_interface = sighting->interface;
        return false;
    }
    if (peer->candidates.list.count == 0)
        peer->explain_at = now + PATIENCE;
    return cw_candidates_hear(&peer->candidates, &sighting->address,
                              prospect_of(interface, &sighting->address, in_use), now);
}

static void explain_silence(const struct cw_discovery *discovery, const struct cw_discovered *peer,
                            const struct cw_discovery_config *config, const char *id)
{
    char other[IF_NAMESIZE], cause[256];
    if (if_indextoname(peer->other_interface, other))
        snprintf(cause, sizeof cause, "its beacons come by %s instead", other);
    else if (*discovery->stranger)
        snprintf(cause, sizeof cause,
                 "it may be off, or have another id: '%s' is heard, and is not listed",
                 discovery->stranger);
    else if (discovery->has_heard_others)
        snprintf(cause, sizeof cause,
                 "others are heard, so it may be off, out of range, or without `discovery` on "
                 "port %u",
                 config->port);
    else
        snprintf(cause, sizeof cause,
                 "no node is heard, so it may be off or on another segment, or a firewall or "
                 "rp_filter may be dropping beacons on UDP port %u",
                 config->port);
    cw_log_warning(discovery->beacon.log, "has not found %s on %s: %s; looking on", id,
                   config->interface, cause);
}

static void explain_failure(const struct cw_discovery *discovery,
                            const struct cw_candidate_address *best, const char *id)
{
    char address[CW_ADDRESS_SIZE];
    cw_endpoint_format(&best->address, address);
    cw_log_warning(discovery->beacon.log, "hears %s at %s, but %s; trying on", id, address,
                   best->prospect == CW_PROSPECT_NO_ROUTE
                       ? "has no route to it: add one, or give the two a common subnet"
                       : "no link comes up: check the keys, the route back, and any firewall on "
                         "that TCP port");
}

/* The silence of a peer that has once been up is no news: the log has said that it is down. */
const struct cw_candidate_address *cw_discovery_tend(const struct cw_discovery *discovery,
                                                     struct cw_discovered *peer,
                                                     const struct cw_config *config,
                                                     size_t position, bool is_up, cw_time now)
{
    if (is_up) {
        cw_candidates_clear(&peer->candidates);
        *peer = (struct cw_discovered){.is_silence_known = true};
        return NULL;
    }
    const char *id = config->peers.items[position].id;
    const struct cw_candidate_address *best = cw_candidates_best(&peer->candidates);
    cw_time first_turns = ((cw_time)peer->candidates.list.count - 1) * CW_FIRST_TURN;
    if (!discovery->beacon.can_hear || !peer->explain_at) {
        peer->explain_at = now + PATIENCE;
    } else if (now >= peer->explain_at && !best && !peer->is_silence_known) {
        peer->is_silence_known = true;
        explain_silence(discovery, peer, &config->discovery, id);
    } else if (now >= peer->explain_at + first_turns && best && !peer->is_failure_known &&
               now - best->heard_at < PATIENCE / 2) {
        peer->is_failure_known = true;
        explain_failure(discovery, best, id);
    }
    return cw_candidates_next(&peer->candidates, now);
}
