#include "protocol/naming.h"

#include <string.h>

#include "protocol/neighbours.h"

/* One packet, and what is needed to judge it. */
struct hearing {
    struct cw_neighbour *neighbour;
    struct cw_tli *tli;
    const Cw__Wire__Packet *packet;
    cw_time now, patience;
    struct cw_outbox *outbox;
};

static cw_time patience(const struct cw_pace *pace)
{
    return 2 * pace->heartbeat;
}

void cw_naming_prepare(struct cw_neighbour *neighbour, const struct cw_pace *pace,
                       const Cw__Wire__Packet *packet, cw_time now)
{
    struct cw_naming *naming = &neighbour->naming;
    const struct cw_session *session = &neighbour->session;
    bool has_started = packet->nonce != session->peer_nonce;
    if (has_started) {
        naming->is_known = naming->has_asked = false;
        naming->ask_at = 0;
    }
    if (naming->other_key == 0 && (has_started || session->state != CW_LINK_UP))
        naming->ask_at = now + patience(pace);
    /* It may have a new list of peers, which it can send only over a link that is answered. */
    if (has_started || session->state == CW_LINK_DOWN ||
        (packet->number != 0 && packet->number < session->peer_number))
        naming->withholds_acks = false;
}

static void set_sender(const struct hearing *hearing, uint64_t key)
{
    struct cw_naming *naming = &hearing->neighbour->naming;
    uint64_t other_key = key == hearing->neighbour->entry->key ? 0 : key;
    if (naming->other_key == other_key)
        return;
    naming->other_key = other_key;
    naming->is_other_reported = false;
    hearing->tli->links_changed = true;
}

/* A sender's own record mostly comes first. A stranger that lists this node is hardly passed on. */
static void read_records(const struct hearing *hearing)
{
    struct cw_naming *naming = &hearing->neighbour->naming;
    const struct cw_tli *tli = hearing->tli;
    const Cw__Wire__Packet *packet = hearing->packet;
    const struct cw_entry *first = cw_tli_find(tli, cw_id_key(packet->records[0]->id));
    const struct cw_edge *back = first ? cw_entry_edge(first, tli->self) : NULL;
    if (back && back->state != CW_LINK_DOWN && !cw_entry_edge(tli->self, first)) {
        set_sender(hearing, first->key);
        naming->ask_at = 0;
        return;
    }
    /* A node with a new id may pass on the record of its earlier life. */
    for (size_t i = 0; i < packet->n_records; i++) {
        const Cw__Wire__Record *record = packet->records[i];
        if (record->incarnation != naming->known_incarnation &&
            strcmp(record->id, hearing->neighbour->entry->id) == 0) {
            naming->is_known = true;
            naming->known_incarnation = record->incarnation;
        }
    }
}

/* The order of the keys counts only against a neighbour that has not sent the expected record. */
static void read_summary(const struct hearing *hearing)
{
    struct cw_naming *naming = &hearing->neighbour->naming;
    const Cw__Wire__Summary *summary = hearing->packet->summary;
    uint64_t expected = hearing->neighbour->entry->key;
    bool has_expected = false;
    for (size_t i = 0; i < summary->n_keys; i++)
        has_expected |= summary->keys[i] == expected;
    if (summary->keys[0] == expected || !has_expected || naming->other_key != 0 ||
        naming->has_asked) {
        set_sender(hearing, summary->keys[0]);
        naming->is_known = true;
    }
}

static void report_sender(const struct hearing *hearing)
{
    struct cw_neighbour *neighbour = hearing->neighbour;
    const struct cw_entry *other = cw_neighbour_sender(neighbour, hearing->tli);
    if (other) {
        neighbour->naming.is_other_reported = neighbour->session.must_probe = true;
        cw_outbox_notify_alias(hearing->outbox, CW_NOTICE_OTHER_ID, neighbour->entry->id,
                               other->id);
    } else if (hearing->packet->summary) {
        neighbour->feed.owes_summary = true; /* which brings the record, and so the id */
    }
}

static void check_sender(const struct hearing *hearing)
{
    struct cw_neighbour *neighbour = hearing->neighbour;
    struct cw_naming *naming = &neighbour->naming;
    const Cw__Wire__Packet *packet = hearing->packet;
    if (!naming->is_known && naming->other_key == 0 && packet->n_records > 0)
        read_records(hearing);
    if (!naming->is_known && packet->summary && packet->summary->n_keys > 0)
        read_summary(hearing);
    if (!naming->is_known && hearing->now >= naming->ask_at) {
        naming->must_ask = naming->has_asked = true;
        naming->ask_at = hearing->now + hearing->patience;
    }
    if (naming->is_known && naming->other_key != 0 && !naming->is_other_reported)
        report_sender(hearing);
}

static bool brings_links_of(const struct hearing *hearing, const struct cw_entry *entry)
{
    for (size_t i = 0; i < hearing->packet->n_records; i++) {
        const Cw__Wire__Record *record = hearing->packet->records[i];
        if (record->incarnation == entry->version.incarnation && record->n_sections > 0 &&
            record->sections[0]->kind == CW_SECTION_LINKS && strcmp(record->id, entry->id) == 0)
            return true;
    }
    return false;
}

static void check_listing(const struct hearing *hearing)
{
    struct cw_neighbour *neighbour = hearing->neighbour;
    struct cw_naming *naming = &neighbour->naming;
    const struct cw_entry *sender = cw_neighbour_sender(neighbour, hearing->tli);
    bool is_news = sender && brings_links_of(hearing, sender);
    if (!sender || (!is_news && !naming->is_unlisted))
        return;
    bool is_unlisted = !cw_entry_edge(sender, hearing->tli->self);
    naming->withholds_acks |= is_news && is_unlisted;
    if (naming->is_unlisted == is_unlisted)
        return;
    naming->is_unlisted = is_unlisted;
    naming->alias_at = hearing->now;
    hearing->tli->links_changed = true;
    neighbour->feed.owes_summary = true;
}

/* The warning waits a little for the neighbour to say which id it has. */
static void report_alias(const struct hearing *hearing)
{
    struct cw_naming *naming = &hearing->neighbour->naming;
    const char *alias = hearing->packet->addressee;
    bool has_alias = cw_id_is_valid(alias) && strcmp(alias, hearing->tli->self->id) != 0;
    if (has_alias)
        naming->alias_at = hearing->now;
    else if (hearing->now < naming->alias_at + hearing->patience)
        return;
    bool is_misnamed = has_alias || naming->is_unlisted;
    if (is_misnamed && !naming->is_alias_reported)
        cw_outbox_notify_alias(hearing->outbox, CW_NOTICE_MISNAMED, hearing->neighbour->entry->id,
                               has_alias ? alias : "");
    naming->is_alias_reported = is_misnamed;
}

void cw_naming_hear(struct cw_neighbour *neighbour, struct cw_tli *tli, const struct cw_pace *pace,
                    const Cw__Wire__Packet *packet, cw_time now, struct cw_outbox *outbox)
{
    struct hearing hearing = {neighbour, tli, packet, now, patience(pace), outbox};
    check_sender(&hearing);
    check_listing(&hearing);
    report_alias(&hearing);
    /* A neighbour that does not check names holds the old id alive for as long as it is answered.
     */
    if (neighbour->naming.is_unlisted && neighbour->naming.withholds_acks && !*packet->addressee)
        cw_session_drop_acks(&neighbour->session);
}

/* No copy is new enough to take this difference, and a node that cannot take one says what it has.
 */
void cw_naming_ask(const struct cw_tli *tli, Cw__Wire__Packet *packet, struct cw_arena *arena)
{
    Cw__Wire__Record *record = cw_arena_take(arena, 1, sizeof *record);
    *record = (Cw__Wire__Record)CW__WIRE__RECORD__INIT;
    record->id = tli->self->id;
    record->incarnation = tli->self->version.incarnation;
    record->sequence = UINT64_MAX;
    record->since = UINT64_MAX - 1;
    packet->records = cw_arena_take(arena, 1, sizeof *packet->records);
    packet->records[packet->n_records++] = record;
}
