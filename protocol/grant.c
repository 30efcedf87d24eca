/* Reading other nodes' claims, and answering them. */
#include "protocol/bid.h"
#include "protocol/claim_state.h"

struct cw_party *cw_claim_party(struct cw_claim *claim, const struct cw_entry *entry)
{
    while (claim->parties.count <= entry->slot)
        CW_PUSH(claim->parties, (struct cw_party){0});
    struct cw_party *party = &claim->parties.items[entry->slot];
    if (party->key != entry->key) {
        free(party->offer.data);
        *party = (struct cw_party){.key = entry->key};
    }
    return party;
}

static const Cw__Wire__Claim *decode_claim(const struct cw_claim *claim,
                                           const struct cw_entry *entry, struct cw_arena *arena)
{
    static const Cw__Wire__Claim none = CW__WIRE__CLAIM__INIT;
    const Cw__Wire__Claim *decoded =
        cw_wire_decode(arena, &cw__wire__claim__descriptor,
                       cw_section_bytes(cw_entry_section(entry, claim->first_kind)));
    return decoded ? decoded : &none;
}

void cw_claim_read(const struct cw_claim *claim, const struct cw_entry *entry,
                   struct cw_party *party)
{
    if (party->entry_stamp == entry->stamp)
        return;
    party->entry_stamp = entry->stamp;
    uint64_t stamp = cw_entry_section(entry, claim->first_kind)->stamp;
    if (party->stamp == stamp)
        return;
    CW_SCOPED_ARENA(arena);
    const Cw__Wire__Claim *decoded = decode_claim(claim, entry, &arena);
    party->stamp = stamp;
    party->bid = cw_bid_gain(decoded->bid);
    party->number = decoded->number;
    party->is_clearing = decoded->clearing;
    party->is_joint = decoded->joint;
    party->is_asking = false;
    for (size_t i = 0; decoded->number != 0 && i < decoded->n_asked; i++)
        party->is_asking |= decoded->asked[i] == (uint32_t)claim->mesh->tli.self->key;
}

uint64_t cw_claim_holding_sequence(const struct cw_claim *claim)
{
    uint64_t sequence = 0;
    for (uint32_t i = 1; i < CW_BLOCK_SIZE; i++) {
        uint64_t changed = cw_entry_section(claim->mesh->tli.self, claim->first_kind + i)->changed;
        sequence = CW_MAX(sequence, changed);
    }
    return sequence;
}

/* Notes can be lost, so a grant is repeated, ever more slowly, for as long as it is asked for. */
static void grant(struct cw_claim *claim, const struct cw_entry *entry, struct cw_party *party,
                  cw_time now)
{
    cw_time heartbeat = claim->mesh->pace.heartbeat;
    Cw__Wire__Grant grant = CW__WIRE__GRANT__INIT;
    grant.claimant_incarnation = entry->version.incarnation;
    grant.number = party->number;
    grant.granter_incarnation = claim->mesh->tli.self->version.incarnation;
    if (party->granted.incarnation != grant.claimant_incarnation ||
        party->granted.sequence != grant.number || party->granted_as != grant.granter_incarnation) {
        party->granted = (struct cw_version){grant.claimant_incarnation, grant.number};
        party->granted_as = grant.granter_incarnation;
        party->granted_at = party->regrant_at = now;
    }
    if (now >= party->regrant_at) {
        CW_SCOPED_ARENA(arena);
        if (party->is_joint && (claim->offered_to == 0 || claim->offered_to == entry->key)) {
            claim->offered_to = entry->key;
            grant.offer = cw_wire_data(claim->methods->offer(
                claim->role, entry, decode_claim(claim, entry, &arena), &arena));
        }
        grant.granter_sequence = cw_claim_holding_sequence(claim);
        cw_mesh_send(claim->mesh, entry, claim->first_kind, &grant.base);
        party->regrant_at =
            now + CW_MIN(heartbeat / 4 + (now - party->granted_at) / 2, 2 * heartbeat);
    }
    cw_time_lower(&claim->deadline, party->regrant_at);
}

static void make_way(struct cw_claim *claim, const struct cw_entry *entry)
{
    CW_SCOPED_ARENA(arena);
    claim->methods->make_way(claim->role, entry,
                             cw_wire_bytes(decode_claim(claim, entry, &arena)->proposal));
}

static bool is_leading(struct cw_claim *claim, const struct cw_entry *entry)
{
    const struct cw_party *party = entry ? cw_claim_party(claim, entry) : NULL;
    return party && party->is_asking && party->is_joint && entry->presence == CW_ALIVE;
}

/* Claimants that ask only some rivals may be out of each other's scope, and yet ask the same node.
 * The lower of the two then waits for the higher to finish, so no wait goes in a circle. */
static bool must_wait(struct cw_claim *claim, const struct cw_entry *entry)
{
    if (!claim->methods->choose_asked || claim->offered_to == 0)
        return false;
    const struct cw_entry *holder = cw_tli_find(&claim->mesh->tli, claim->offered_to);
    return cw_bid_beats((struct cw_bid){cw_claim_party(claim, holder)->bid, holder->id},
                        (struct cw_bid){cw_claim_party(claim, entry)->bid, entry->id});
}

void cw_claim_answer(struct cw_claim *claim, cw_time now)
{
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    if (claim->offered_to != 0 &&
        !is_leading(claim, cw_tli_find(&claim->mesh->tli, claim->offered_to)))
        claim->offered_to = 0;
    for (size_t i = 0; i < wanted->count; i++) {
        const struct cw_entry *entry = wanted->items[i];
        struct cw_party *party = cw_claim_party(claim, entry);
        if (!party->is_asking || cw_entry_is_gone(entry) || cw_claim_excuses(claim, entry))
            continue;
        claim->is_frozen = true;
        if (party->is_clearing && claim->methods->make_way)
            make_way(claim, entry);
        else if (entry->presence != CW_SILENT && !must_wait(claim, entry))
            grant(claim, entry, party, now);
    }
}
