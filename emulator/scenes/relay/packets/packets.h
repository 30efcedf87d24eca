/* The data plane: users' packets on their way to a gateway, over the next hops that agents have
 * installed, by slotted carrier sensing under Rayleigh fading (docs/design/relay-routing.md). The
 * caller replays a run: it advances to the time of each change, then makes it. The same seed and
 * changes give the same report, however the advances are cut up. Nodes and users each count from 0.
 */
#ifndef CW_EMULATOR_SCENES_RELAY_PACKETS_PACKETS_H
#define CW_EMULATOR_SCENES_RELAY_PACKETS_PACKETS_H

#include "emulator/scenes/relay/packets/tally.h"
#include "solvers/routing/routing.h"
#include "solvers/routing/slots.h"

struct cw_packets_node {
    struct cw_point at;
    bool gateway;
};

struct cw_packets;

/* At time 0 every node is up with no next hops, and no user sends. The arguments are copied. */
struct cw_packets *cw_packets_new(const struct cw_backhaul *backhaul,
                                  const struct cw_packets_node *nodes, uint32_t node_count,
                                  uint32_t user_count, uint64_t seed);
void cw_packets_free(struct cw_packets *packets);

/* Before anything is sent, where gains go by id. The users are numbered after the nodes. */
void cw_packets_name(struct cw_packets *packets, uint32_t station, const char *id);

/* Plays all that starts before `time`. An earlier time than before does nothing. */
void cw_packets_advance(struct cw_packets *packets, cw_time time);

/* A node that goes down loses its queue and its next hops. */
void cw_packets_set_up(struct cw_packets *packets, uint32_t node, bool up);

/* Up to CW_MAX_NEXT_HOPS. Each attempt picks one in proportion to the shares. */
void cw_packets_set_hops(struct cw_packets *packets, uint32_t node, const struct cw_hop *hops,
                         size_t count);

/* After its hops, which must all have shares: the node sends in these slots alone, to the hop that
 * each names, and without sensing the channel. It lasts until its hops are set again. */
void cw_packets_set_slots(struct cw_packets *packets, uint32_t node, const struct cw_slots *slots);

/* Puts a user somewhere, attached to a node or to CW_NONE. It sends from now on. */
void cw_packets_place_user(struct cw_packets *packets, uint32_t user, struct cw_point at,
                           uint32_t node);

/* The user makes no new packets until it is placed again. Those in its queue still go. */
void cw_packets_silence_user(struct cw_packets *packets, uint32_t user);

/* All that has happened so far. */
struct cw_packets_report cw_packets_report(const struct cw_packets *packets);

#endif
