/* Bidding, asking for grants, and committing. */
#include "protocol/bid.h"
#include "protocol/claim_state.h"

static void hear_grant(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct cw_claim *claim = context;
    CW_SCOPED_ARENA(arena);
    const Cw__Wire__Grant *grant = cw_wire_decode(&arena, &cw__wire__grant__descriptor, data);
    if (grant && claim->phase == CW_CLAIM_ASKING && grant->number == claim->number &&
        grant->claimant_incarnation == claim->incarnation) {
        struct cw_party *party = cw_claim_party(claim, from);
        party->grant = (struct cw_version){grant->granter_incarnation, grant->granter_sequence};
        party->voucher = party->grant;
        free(party->offer.data);
        party->offer.len = claim->is_joint ? grant->offer.len : 0;
        party->offer.data =
            party->offer.len ? cw_clone(grant->offer.data, party->offer.len, 1) : NULL;
        claim->revision = 0;
    }
}

struct cw_claim *cw_claim_new(struct cw_mesh *mesh, uint32_t first_kind,
                              const struct cw_claim_methods *methods, void *role,
                              struct cw_election *election)
{
    struct cw_claim *claim = cw_alloc(1, sizeof *claim);
    *claim = (struct cw_claim){.mesh = mesh,
                               .first_kind = first_kind,
                               .methods = methods,
                               .role = role,
                               .election = election};
    cw_mesh_listen(mesh, (struct cw_listener){first_kind, hear_grant, claim});
    cw_mesh_listen(mesh, (struct cw_listener){first_kind + 1, cw_claim_hear_voucher, claim});
    return claim;
}

void cw_claim_excuse_silent(struct cw_claim *claim)
{
    claim->excuses_silent = true;
}

bool cw_claim_has_absentees(const struct cw_claim *claim)
{
    return claim->has_absentees;
}

static void forget_grants(struct cw_claim *claim)
{
    for (size_t slot = 0; slot < claim->parties.count; slot++) {
        struct cw_party *party = &claim->parties.items[slot];
        party->is_asked = false;
        party->grant = (struct cw_version){0};
        free(party->offer.data);
        party->offer = (ProtobufCBinaryData){0};
    }
}

void cw_claim_free(struct cw_claim *claim)
{
    forget_grants(claim);
    free(claim->parties.items);
    free(claim);
}

static void end_claim(struct cw_claim *claim)
{
    if (claim->phase == CW_CLAIM_IDLE)
        return;
    claim->phase = CW_CLAIM_IDLE;
    claim->must_publish = true;
    forget_grants(claim);
}

void cw_claim_withdraw(struct cw_claim *claim)
{
    end_claim(claim);
    claim->revision = 0;
}

/* Whether another node's claim goes before this node's, which is open. */
static bool outranks(const struct cw_claim *claim, const struct cw_entry *entry,
                     const struct cw_party *party)
{
    if (party->is_clearing != (claim->phase == CW_CLAIM_CLEARING))
        return party->is_clearing;
    return cw_bid_beats((struct cw_bid){party->bid, entry->id},
                        (struct cw_bid){claim->gain, claim->mesh->tli.self->id});
}

static bool needs_grant(const struct cw_claim *claim, const struct cw_party *party)
{
    return party->relation == CW_RIVAL && (party->is_asked || !claim->methods->choose_asked);
}

/* Reads the records, and gives up a claim that cannot or should not go on. */
static void survey(struct cw_claim *claim, cw_time now)
{
    const struct cw_mesh *mesh = claim->mesh;
    bool must_end = claim->incarnation != mesh->tli.self->version.incarnation;
    claim->is_waiting = claim->has_absentees = false;
    claim->is_stuck = mesh->tli.is_full || mesh->is_unlisted || cw_mesh_must_be_silent(mesh);
    for (size_t i = 0; i < mesh->topology.wanted.count; i++) {
        const struct cw_entry *entry = mesh->topology.wanted.items[i];
        struct cw_party *party = cw_claim_party(claim, entry);
        party->relation = CW_UNRELATED;
        if (cw_entry_is_gone(entry))
            continue;
        cw_claim_read(claim, entry, party);
        if (cw_entry_has_record(entry))
            party->relation = claim->methods->relation(claim->role, entry);
        bool is_doubtful = cw_claim_await_voucher(claim, entry, party, now);
        bool matters = party->relation == CW_RIVAL || party->is_asking || is_doubtful ||
                       !cw_entry_has_record(entry);
        if (cw_claim_excuses(claim, entry)) {
            claim->has_absentees |= matters || party->relation == CW_OBSTACLE;
            party->relation = CW_UNRELATED;
            continue;
        }
        if (matters) {
            claim->is_waiting |= entry->presence == CW_AWAITED || is_doubtful;
            claim->is_stuck |= entry->presence == CW_SILENT;
        }
        claim->is_stuck |= party->relation == CW_OBSTACLE;
        must_end |= (needs_grant(claim, party) && !party->is_asked) ||
                    (party->is_asking && outranks(claim, entry, party));
    }
    if (must_end || claim->is_stuck)
        end_claim(claim);
}

static bool has_every_grant(struct cw_claim *claim)
{
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    for (size_t i = 0; i < wanted->count; i++) {
        const struct cw_party *party = cw_claim_party(claim, wanted->items[i]);
        if (needs_grant(claim, party) && !cw_claim_has_seen(wanted->items[i], party->grant))
            return false;
    }
    return !claim->is_waiting;
}

void cw_claim_postpone(struct cw_claim *claim)
{
    claim->is_postponed = true;
}

static void advance(struct cw_claim *claim)
{
    claim->is_postponed = false;
    if (!has_every_grant(claim)) {
        if (claim->phase == CW_CLAIM_CLEARING) /* a rival has restarted */
            end_claim(claim);
        return;
    }
    if (claim->phase == CW_CLAIM_ASKING &&
        !claim->methods->choose(claim->role, claim->number, claim->is_joint)) {
        if (!claim->is_postponed)
            end_claim(claim);
    } else if (claim->methods->is_clear(claim->role)) {
        claim->methods->commit(claim->role);
        end_claim(claim);
    } else if (claim->phase == CW_CLAIM_ASKING) {
        claim->phase = CW_CLAIM_CLEARING;
        claim->must_publish = true;
    }
}

static bool beats_rivals(struct cw_claim *claim)
{
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    struct cw_bid own = {claim->gain, claim->mesh->tli.self->id};
    for (size_t i = 0; i < wanted->count; i++) {
        const struct cw_party *party = cw_claim_party(claim, wanted->items[i]);
        if (party->relation == CW_RIVAL &&
            !cw_bid_beats(own, (struct cw_bid){party->bid, wanted->items[i]->id}))
            return false;
    }
    return claim->gain > 0;
}

static void open_claim(struct cw_claim *claim)
{
    claim->phase = CW_CLAIM_ASKING;
    claim->number++;
    claim->incarnation = claim->mesh->tli.self->version.incarnation;
    claim->must_publish = true;
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    CW_SCRATCH cw_entries chosen = {0};
    if (claim->methods->choose_asked) {
        claim->methods->choose_asked(claim->role, &chosen);
        wanted = &chosen;
    }
    for (size_t i = 0; i < wanted->count; i++) {
        struct cw_party *party = cw_claim_party(claim, wanted->items[i]);
        party->is_asked = party->relation == CW_RIVAL;
    }
}

static void consider(struct cw_claim *claim)
{
    struct cw_intent intent =
        claim->is_stuck ? (struct cw_intent){0} : claim->methods->plan(claim->role);
    claim->gain = intent.bid;
    claim->is_joint = intent.is_joint;
    if (claim->election)
        claim->election->own_gain = claim->is_waiting ? 0 : claim->gain;
}

/* Plans, and opens a claim if it is this node's turn. Without rivals that is the whole move. */
static void compete(struct cw_claim *claim, cw_time now)
{
    do {
        consider(claim);
        if (claim->is_waiting ||
            !(claim->election ? cw_election_is_won(claim->election, now) : beats_rivals(claim)))
            return;
        open_claim(claim);
        advance(claim);
    } while (claim->phase == CW_CLAIM_IDLE);
}

/* A published bid may stay out of date for as long as that misleads no rival about who is first. */
static bool bid_misleads(struct cw_claim *claim)
{
    if (claim->election || claim->gain == claim->bid)
        return false;
    const char *id = claim->mesh->tli.self->id;
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    for (size_t i = 0; i < wanted->count; i++) {
        const struct cw_party *party = cw_claim_party(claim, wanted->items[i]);
        struct cw_bid other = {party->bid, wanted->items[i]->id};
        if (party->relation == CW_RIVAL && party->bid > 0 &&
            cw_bid_beats((struct cw_bid){claim->gain, id}, other) !=
                cw_bid_beats((struct cw_bid){claim->bid, id}, other))
            return true;
    }
    return claim->bid == 0 || claim->is_stuck;
}

static void publish(struct cw_claim *claim)
{
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    CW_SCOPED_ARENA(arena);
    Cw__Wire__Claim section = CW__WIRE__CLAIM__INIT;
    section.bid = claim->bid = claim->election && claim->phase == CW_CLAIM_IDLE ? 0 : claim->gain;
    if (claim->phase != CW_CLAIM_IDLE) {
        section.number = claim->number;
        section.joint = claim->is_joint;
        section.asked = cw_arena_take(&arena, wanted->count, sizeof *section.asked);
        for (size_t i = 0; i < wanted->count; i++)
            if (cw_claim_party(claim, wanted->items[i])->is_asked)
                section.asked[section.n_asked++] = (uint32_t)wanted->items[i]->key;
    }
    section.clearing = claim->phase == CW_CLAIM_CLEARING;
    if (section.clearing)
        section.proposal = cw_wire_data(claim->methods->propose(claim->role, &arena));
    cw_tli_publish(&claim->mesh->tli, claim->first_kind, &section.base);
    claim->must_publish = false;
}

cw_time cw_claim_update(struct cw_claim *claim, cw_time now)
{
    bool has_won = claim->election && cw_election_is_won(claim->election, now);
    if (claim->revision == claim->mesh->revision && now < claim->deadline && !has_won)
        return claim->deadline;
    claim->revision = claim->mesh->revision;
    claim->deadline = CW_NEVER;
    claim->is_frozen = false;
    survey(claim, now);
    if (claim->phase != CW_CLAIM_IDLE)
        advance(claim);
    if (claim->phase == CW_CLAIM_IDLE)
        cw_claim_answer(claim, now);
    /* A frozen node need not plan until it thaws, unless its record is changing anyway. */
    if (claim->phase == CW_CLAIM_IDLE && !claim->is_frozen)
        compete(claim, now);
    else if (claim->phase == CW_CLAIM_IDLE &&
             (claim->is_stuck || claim->must_publish || claim->mesh->tli.self->is_news))
        consider(claim);
    if (claim->must_publish || (claim->mesh->tli.self->is_news && claim->phase == CW_CLAIM_IDLE) ||
        bid_misleads(claim))
        publish(claim);
    return claim->deadline;
}

bool cw_claim_is_settled(const struct cw_claim *claim)
{
    return claim->is_stuck ||
           (claim->phase == CW_CLAIM_IDLE && !claim->is_frozen && claim->gain == 0);
}

struct cw_bytes cw_claim_offer(struct cw_claim *claim, const struct cw_entry *rival)
{
    return cw_wire_bytes(cw_claim_party(claim, rival)->offer);
}

bool cw_claim_is_stuck(const struct cw_claim *claim)
{
    return claim->is_stuck;
}
