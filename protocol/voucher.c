/* A node that has just started may be handed an old record, from before its owner became a rival.
 * Grants rule that out for rivals. Every other player of the role vouches for its record, once. */
#include "protocol/claim_state.h"

void cw_claim_hear_voucher(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct cw_claim *claim = context;
    CW_SCOPED_ARENA(arena);
    const Cw__Wire__Voucher *voucher = cw_wire_decode(&arena, &cw__wire__voucher__descriptor, data);
    if (voucher && voucher->addressee_incarnation == claim->mesh->tli.self->version.incarnation) {
        struct cw_party *party = cw_claim_party(claim, from);
        party->voucher = (struct cw_version){voucher->sender_incarnation, voucher->sender_sequence};
        party->wants_voucher |= voucher->wants_one;
        claim->revision = 0;
    }
}

static void vouch(struct cw_claim *claim, const struct cw_entry *entry, struct cw_party *party,
                  bool wants_one, cw_time now)
{
    Cw__Wire__Voucher voucher = CW__WIRE__VOUCHER__INIT;
    voucher.addressee_incarnation = party->vouched_to = entry->version.incarnation;
    voucher.sender_incarnation = party->vouched_as = claim->mesh->tli.self->version.incarnation;
    voucher.sender_sequence = cw_claim_holding_sequence(claim);
    voucher.wants_one = wants_one;
    party->vouched_at = now;
    cw_mesh_send(claim->mesh, entry, claim->first_kind + 1, &voucher.base);
}

bool cw_claim_await_voucher(struct cw_claim *claim, const struct cw_entry *entry,
                            struct cw_party *party, cw_time now)
{
    party->is_vouched_for |= cw_entry_has_record(entry) && cw_claim_has_seen(entry, party->voucher);
    bool is_needed = !party->is_vouched_for && party->relation == CW_UNRELATED &&
                     cw_entry_section(entry, claim->first_kind + 1)->stamp != 0;
    if ((!is_needed && !party->wants_voucher) || entry->presence != CW_ALIVE)
        return is_needed;
    /* Two nodes mostly ask at the same moment, and then each question is the other's answer. */
    cw_time interval = claim->mesh->pace.heartbeat / 2, age = now - party->vouched_at;
    if (party->vouched_to != entry->version.incarnation ||
        party->vouched_as != claim->mesh->tli.self->version.incarnation ||
        age >= (party->wants_voucher ? interval / 2 : interval))
        vouch(claim, entry, party, is_needed, now);
    party->wants_voucher = false;
    if (is_needed)
        cw_time_lower(&claim->deadline, party->vouched_at + interval);
    return is_needed;
}
