#include "protocol/claim.h"

#include "protocol/bid.h"

/* Another node in the scope, as far as claims go. */
struct party {
    uint64_t key;
    enum cw_relation relation;

    /* Its claim section, as of `stamp`. */
    uint64_t stamp;
    double bid;
    uint64_t number;
    bool is_asking; /* for this node's grant */
    bool is_clearing;

    /* The grant that it was given. */
    struct cw_version granted; /* its incarnation, and the number of its claim */
    uint64_t granted_as;       /* this node's incarnation */
    cw_time granted_at, regrant_at;

    /* For the open claim of this node. */
    bool is_asked;
    struct cw_version grant; /* how new its record must be; zeros until it has granted */
};

enum phase {
    IDLE,
    ASKING,
    CLEARING,
};

struct cw_claim {
    struct cw_mesh *mesh;
    uint32_t first_kind;
    const struct cw_claim_methods *methods;
    void *role;
    struct cw_election *election;
    CW_LIST(struct party) parties; /* by slot */

    enum phase phase;
    uint64_t number, incarnation; /* of the latest claim */
    double gain;                  /* of the best move, or of the open claim */
    double bid;                   /* as published */
    bool must_publish;

    uint64_t revision; /* of the mesh when last looked at; 0 to look again */
    bool is_waiting;   /* for records or links that are on their way */
    bool is_stuck;     /* on a silent node, or something else that may last */
    bool is_frozen;    /* by a grant that it has given */
    cw_time deadline;
};

static struct party *party_of(struct cw_claim *claim, const struct cw_entry *entry)
{
    while (claim->parties.count <= entry->slot)
        CW_PUSH(claim->parties, (struct party){0});
    struct party *party = &claim->parties.items[entry->slot];
    if (party->key != entry->key)
        *party = (struct party){.key = entry->key};
    return party;
}

static void hear_grant(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct cw_claim *claim = context;
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Wire__Grant *grant = cw_wire_decode(&arena, &cw__wire__grant__descriptor, data);
    if (grant && claim->phase == ASKING && grant->number == claim->number &&
        grant->claimant_incarnation == claim->incarnation) {
        party_of(claim, from)->grant =
            (struct cw_version){grant->granter_incarnation, grant->granter_sequence};
        claim->revision = 0;
    }
    cw_arena_close(&arena);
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
    return claim;
}

void cw_claim_free(struct cw_claim *claim)
{
    free(claim->parties.items);
    free(claim);
}

static void end_claim(struct cw_claim *claim)
{
    claim->must_publish |= claim->phase != IDLE;
    claim->phase = IDLE;
}

void cw_claim_withdraw(struct cw_claim *claim)
{
    end_claim(claim);
    claim->revision = 0;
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

static void read_party(const struct cw_claim *claim, const struct cw_entry *entry,
                       struct party *party)
{
    uint64_t stamp = cw_entry_section(entry, claim->first_kind)->stamp;
    if (party->stamp == stamp)
        return;
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Wire__Claim *decoded = decode_claim(claim, entry, &arena);
    party->stamp = stamp;
    party->bid = cw_bid_gain(decoded->bid);
    party->number = decoded->number;
    party->is_clearing = decoded->clearing;
    party->is_asking = false;
    for (size_t i = 0; decoded->number != 0 && i < decoded->n_asked; i++)
        party->is_asking |= decoded->asked[i] == (uint32_t)claim->mesh->tli.self->key;
    cw_arena_close(&arena);
}

/* Whether another node's claim goes before this node's, which is open. */
static bool outranks(const struct cw_claim *claim, const struct cw_entry *entry,
                     const struct party *party)
{
    if (party->is_clearing != (claim->phase == CLEARING))
        return party->is_clearing;
    return cw_bid_beats((struct cw_bid){party->bid, entry->id},
                        (struct cw_bid){claim->gain, claim->mesh->tli.self->id});
}

/* Reads the records, and gives up a claim that cannot or should not go on. */
static void survey(struct cw_claim *claim)
{
    const struct cw_mesh *mesh = claim->mesh;
    bool must_end = claim->incarnation != mesh->tli.self->version.incarnation;
    claim->is_waiting = false;
    claim->is_stuck = mesh->tli.is_full || cw_mesh_must_be_silent(mesh);
    for (size_t i = 0; i < mesh->topology.wanted.count; i++) {
        const struct cw_entry *entry = mesh->topology.wanted.items[i];
        struct party *party = party_of(claim, entry);
        party->relation = CW_UNRELATED;
        if (cw_entry_is_gone(entry))
            continue;
        read_party(claim, entry, party);
        if (cw_entry_has_record(entry))
            party->relation = claim->methods->relation(claim->role, entry);
        if (party->relation == CW_RIVAL || party->is_asking || !cw_entry_has_record(entry)) {
            claim->is_waiting |= entry->presence == CW_AWAITED;
            claim->is_stuck |= entry->presence == CW_SILENT;
        }
        claim->is_stuck |= party->relation == CW_OBSTACLE;
        must_end |= (party->relation == CW_RIVAL && !party->is_asked) ||
                    (party->is_asking && outranks(claim, entry, party));
    }
    if (must_end || claim->is_stuck)
        end_claim(claim);
}

/* The sequence at which what this node holds last changed. */
static uint64_t holding_sequence(const struct cw_claim *claim)
{
    uint64_t sequence = 0;
    for (uint32_t i = 1; i < CW_BLOCK_SIZE; i++) {
        uint64_t changed = cw_entry_section(claim->mesh->tli.self, claim->first_kind + i)->changed;
        sequence = CW_MAX(sequence, changed);
    }
    return sequence;
}

/* Notes can be lost, so a grant is repeated, ever more slowly, for as long as it is asked for. */
static void grant(struct cw_claim *claim, const struct cw_entry *entry, struct party *party,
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
        grant.granter_sequence = holding_sequence(claim);
        cw_mesh_send(claim->mesh, entry, claim->first_kind, &grant.base);
        party->regrant_at =
            now + CW_MIN(heartbeat / 4 + (now - party->granted_at) / 2, 2 * heartbeat);
    }
    cw_time_lower(&claim->deadline, party->regrant_at);
}

static void make_way(struct cw_claim *claim, const struct cw_entry *entry)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    claim->methods->make_way(claim->role, entry,
                             cw_wire_bytes(decode_claim(claim, entry, &arena)->proposal));
    cw_arena_close(&arena);
}

/* With no claim of its own open, a node grants to all who ask. */
static void answer(struct cw_claim *claim, cw_time now)
{
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    for (size_t i = 0; i < wanted->count; i++) {
        const struct cw_entry *entry = wanted->items[i];
        struct party *party = party_of(claim, entry);
        if (!party->is_asking || cw_entry_is_gone(entry))
            continue;
        claim->is_frozen = true;
        if (party->is_clearing)
            make_way(claim, entry);
        else if (entry->presence != CW_SILENT)
            grant(claim, entry, party, now);
    }
}

static bool has_every_grant(struct cw_claim *claim)
{
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    for (size_t i = 0; i < wanted->count; i++) {
        const struct party *party = party_of(claim, wanted->items[i]);
        struct cw_version seen = wanted->items[i]->version;
        if (party->relation == CW_RIVAL &&
            (seen.incarnation != party->grant.incarnation || seen.sequence < party->grant.sequence))
            return false;
    }
    return !claim->is_waiting;
}

static void advance(struct cw_claim *claim)
{
    if (!has_every_grant(claim)) {
        if (claim->phase == CLEARING) /* a rival has restarted */
            end_claim(claim);
        return;
    }
    if (claim->phase == ASKING && claim->methods->plan(claim->role) <= 0) {
        end_claim(claim);
    } else if (claim->methods->is_clear(claim->role)) {
        claim->methods->commit(claim->role);
        claim->gain = 0;
        end_claim(claim);
    } else if (claim->phase == ASKING) {
        claim->phase = CLEARING;
        claim->must_publish = true;
    }
}

static bool beats_rivals(struct cw_claim *claim)
{
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    struct cw_bid own = {claim->gain, claim->mesh->tli.self->id};
    for (size_t i = 0; i < wanted->count; i++) {
        const struct party *party = party_of(claim, wanted->items[i]);
        if (party->relation == CW_RIVAL &&
            !cw_bid_beats(own, (struct cw_bid){party->bid, wanted->items[i]->id}))
            return false;
    }
    return claim->gain > 0;
}

static void open_claim(struct cw_claim *claim)
{
    claim->phase = ASKING;
    claim->number++;
    claim->incarnation = claim->mesh->tli.self->version.incarnation;
    claim->must_publish = true;
    for (size_t slot = 0; slot < claim->parties.count; slot++) {
        struct party *party = &claim->parties.items[slot];
        party->is_asked = false;
        party->grant = (struct cw_version){0};
    }
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    for (size_t i = 0; i < wanted->count; i++) {
        struct party *party = party_of(claim, wanted->items[i]);
        party->is_asked = party->relation == CW_RIVAL;
    }
}

/* Plans, and opens a claim if it is this node's turn. Without rivals that is the whole move. */
static void compete(struct cw_claim *claim, cw_time now)
{
    do {
        claim->gain = claim->is_stuck ? 0 : claim->methods->plan(claim->role);
        if (claim->election)
            claim->election->own_gain = claim->is_waiting ? 0 : claim->gain;
        if (claim->is_waiting ||
            !(claim->election ? cw_election_is_won(claim->election, now) : beats_rivals(claim)))
            return;
        open_claim(claim);
        advance(claim);
    } while (claim->phase == IDLE);
}

/* A published bid may stay out of date for as long as that misleads no rival about who is first. */
static bool bid_misleads(struct cw_claim *claim)
{
    if (claim->election || claim->gain == claim->bid)
        return false;
    const char *id = claim->mesh->tli.self->id;
    const cw_entries *wanted = &claim->mesh->topology.wanted;
    for (size_t i = 0; i < wanted->count; i++) {
        const struct party *party = party_of(claim, wanted->items[i]);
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
    struct cw_arena arena;
    cw_arena_open(&arena);
    Cw__Wire__Claim section = CW__WIRE__CLAIM__INIT;
    section.bid = claim->bid = claim->election && claim->phase == IDLE ? 0 : claim->gain;
    if (claim->phase != IDLE) {
        section.number = claim->number;
        section.asked = cw_arena_take(&arena, wanted->count, sizeof *section.asked);
        for (size_t i = 0; i < wanted->count; i++)
            if (party_of(claim, wanted->items[i])->is_asked)
                section.asked[section.n_asked++] = (uint32_t)wanted->items[i]->key;
    }
    section.clearing = claim->phase == CLEARING;
    if (section.clearing)
        section.proposal = cw_wire_data(claim->methods->propose(claim->role, &arena));
    cw_tli_publish(&claim->mesh->tli, claim->first_kind, &section.base);
    cw_arena_close(&arena);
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
    survey(claim);
    if (claim->phase != IDLE)
        advance(claim);
    if (claim->phase == IDLE)
        answer(claim, now);
    if (claim->phase == IDLE && (!claim->is_frozen || claim->is_stuck))
        compete(claim, now);
    if (claim->must_publish || bid_misleads(claim))
        publish(claim);
    return claim->deadline;
}

bool cw_claim_is_settled(const struct cw_claim *claim)
{
    return claim->is_stuck || (claim->phase == IDLE && !claim->is_frozen && claim->gain == 0);
}
