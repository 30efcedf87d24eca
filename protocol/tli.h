/* The table of local information: one versioned record per node, written only by that node.
 *
 * A record is a set of sections, which are opaque here except for the list of links. An entry
 * exists for every node that some record names, whether or not its own record has arrived. */
#ifndef CW_PROTOCOL_TLI_H
#define CW_PROTOCOL_TLI_H

#include "common/id.h"
#include "common/index.h"
#include "common/time.h"
#include "protocol/signs.h"
#include "protocol/wire.h"

/* Zeros mean no record. The high half of an incarnation counts how often the owner had to jump
 * past an earlier life; the low half is random, so that no two lives share one. */
struct cw_version {
    uint64_t incarnation, sequence;
};

static inline bool cw_version_is_newer(struct cw_version a, struct cw_version b)
{
    return a.incarnation != b.incarnation ? a.incarnation > b.incarnation : a.sequence > b.sequence;
}

struct cw_section {
    uint32_t kind, size;
    uint64_t changed; /* the record's sequence at the time */
    uint64_t stamp;   /* unique in this table, so that a reader can tell what it has decoded */
    uint8_t *data;
};

/* The numbers appear on the wire. */
enum cw_link_state {
    CW_LINK_OPENING,
    CW_LINK_UP,
    CW_LINK_DOWN,
};

struct cw_edge {
    struct cw_entry *to;
    enum cw_link_state state;
};

enum cw_presence {
    CW_AWAITED,
    CW_ALIVE,
    CW_SILENT,    /* judged down; what it holds is reserved */
    CW_RECLAIMED, /* silent for so long that what it held is free */
    CW_LEFT,
};

struct cw_entry {
    uint64_t key;
    uint32_t slot; /* its position in the table, for as long as it exists */
    bool is_news;
    uint64_t stamp; /* the latest of its sections'; 0 without a record */
    struct cw_version version;
    CW_LIST(struct cw_section) sections;

    /* From its section of links. */
    CW_LIST(struct cw_edge) edges;
    uint32_t radius, scope;
    bool has_left;
    bool is_witness; /* it lists nodes that it hears and cannot reach; not kept for `self` */

    /* Kept by topology.c. Distances are CW_NONE for no path. */
    bool is_expected; /* a link that would bring it nearer is still opening */
    uint32_t span;    /* distance over configured links */
    uint32_t hops;    /* distance over links that are up */
    uint32_t via;     /* the neighbour at which that path starts */
    uint64_t mark;    /* for walks: see cw_tli_new_mark */
    cw_time used_at;

    /* Kept by hearsay.c. */
    enum cw_life_sign hearsay; /* a sign of life that stands for as long as it is set */
    bool is_witnessed;         /* this node hears it, or a node that it lies behind */

    /* Kept by watch.c. */
    enum cw_presence presence;
    bool is_warned_of;
    uint64_t alive_incarnation; /* the last one seen alive */
    cw_time turning_since;      /* when the evidence turned against `presence`; or CW_NEVER */
    cw_time silent_since;
    struct cw_signs signs;
    cw_time hearsay_since; /* or CW_NEVER */
    cw_time warn_from;     /* before this, that it is still heard is no news */

    char id[CW_ID_SIZE];
};

typedef CW_LIST(struct cw_entry *) cw_entries;

struct cw_tli {
    struct cw_entry *self;
    cw_entries slots; /* NULL where an entry was removed */
    struct cw_index slot_of_key;
    cw_entries news; /* changed since gossip last looked */
    size_t bytes;
    uint64_t stamps, marks;
    bool links_changed; /* for the caller to clear */
    bool is_full;       /* something was refused for want of room, since the last sweep made some */
};

void cw_tli_init(struct cw_tli *tli, const char *id, uint64_t incarnation);
void cw_tli_free(struct cw_tli *tli);

struct cw_entry *cw_tli_find(const struct cw_tli *tli, uint64_t key);
struct cw_entry *cw_tli_enter(struct cw_tli *tli, const char *id); /* NULL if there is no room */
struct cw_entry *cw_tli_enter_peer(struct cw_tli *tli, const char *id); /* room or not */

static inline bool cw_entry_has_record(const struct cw_entry *entry)
{
    return entry->version.incarnation != 0;
}

/* NULL if the record of `from` does not list `to`. */
const struct cw_edge *cw_entry_edge(const struct cw_entry *from, const struct cw_entry *to);

/* A missing section is returned as an empty one, with stamp 0. */
const struct cw_section *cw_entry_section(const struct cw_entry *entry, uint32_t kind);

static inline struct cw_bytes cw_section_bytes(const struct cw_section *section)
{
    return (struct cw_bytes){section->data, section->size};
}

/* Writes a section of the node's own record, unless it is already so. */
void cw_tli_publish(struct cw_tli *tli, uint32_t kind, const ProtobufCMessage *message);

/* Publishes the edges, radius, scope and has_left of `self`, and whom it witnesses. */
void cw_tli_publish_links(struct cw_tli *tli);

void cw_tli_reincarnate(struct cw_tli *tli, uint64_t incarnation);

enum cw_merge {
    CW_MERGED, /* or there was nothing new in it */
    CW_MERGE_LACKS_BASE,
    CW_MERGE_REFUSED, /* malformed, or there is no room */
};

/* Takes in another node's record, whole or not at all. */
enum cw_merge cw_tli_merge(struct cw_tli *tli, struct cw_entry *entry,
                           const Cw__Wire__Record *record);

/* Drops the records not used since `cutoff`, then the entries that nothing names any more. */
void cw_tli_sweep(struct cw_tli *tli, cw_time cutoff);

/* A value that no entry's `mark` has yet. */
static inline uint64_t cw_tli_new_mark(struct cw_tli *tli)
{
    return ++tli->marks;
}

#endif
