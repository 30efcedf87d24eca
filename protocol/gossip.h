/* Which records a neighbour should have, which it has, and sending it the difference. */
#ifndef CW_PROTOCOL_GOSSIP_H
#define CW_PROTOCOL_GOSSIP_H

#include "protocol/tli.h"

/* The neighbour's copy of one record. */
struct cw_copy {
    uint64_t key;
    struct cw_version held;    /* for certain */
    struct cw_version sent;    /* at least `held` */
    uint64_t told_incarnation; /* the latest that the neighbour has spoken of or acknowledged */
    bool is_queued;
};

/* A record in a packet that is not yet acknowledged. */
struct cw_parcel {
    uint64_t number;
    uint64_t key;
    struct cw_version version;
};

/* The gossip with one neighbour. All zeros but `neighbour` is a new one. */
struct cw_feed {
    struct cw_entry *neighbour;
    CW_LIST(struct cw_copy) copies; /* by slot */
    CW_LIST(uint32_t) queue;        /* slots to look at */
    CW_LIST(struct cw_parcel) parcels;
    uint64_t own_incarnation; /* the latest in which it has spoken for itself */
    bool owes_summary;
    uint64_t summary_number; /* of the packet that carries one, until it is acknowledged */
};

void cw_feed_free(struct cw_feed *feed);

/* Assumes that the neighbour holds nothing. */
void cw_feed_reset(struct cw_feed *feed);

/* Queues a record if the neighbour should have it and does not. */
void cw_feed_offer(struct cw_feed *feed, const struct cw_tli *tli, const struct cw_entry *entry);
void cw_feed_offer_all(struct cw_feed *feed, const struct cw_tli *tli);

/* The neighbour has sent this version of a record, so it holds it. */
void cw_feed_saw(struct cw_feed *feed, const struct cw_tli *tli, const struct cw_entry *entry,
                 struct cw_version version);

void cw_feed_take_summary(struct cw_feed *feed, const struct cw_tli *tli,
                          const Cw__Wire__Summary *summary);
void cw_feed_acknowledge(struct cw_feed *feed, const struct cw_tli *tli, uint64_t number);

/* Queues again what the unacknowledged packets up to `number` carried. */
void cw_feed_give_up(struct cw_feed *feed, const struct cw_tli *tli, uint64_t number);

/* Adds what is due to the packet that will get `number`. Returns about how many bytes that is. */
size_t cw_feed_fill(struct cw_feed *feed, const struct cw_tli *tli, uint64_t number,
                    Cw__Wire__Packet *packet, struct cw_arena *arena);

static inline bool cw_feed_has_due(const struct cw_feed *feed)
{
    return feed->queue.count > 0 || feed->owes_summary;
}

static inline bool cw_feed_is_idle(const struct cw_feed *feed)
{
    return !cw_feed_has_due(feed) && feed->parcels.count == 0 && feed->summary_number == 0;
}

/* How many hops of records the neighbour wants. */
uint32_t cw_feed_radius(const struct cw_feed *feed, const struct cw_tli *tli);

#endif
