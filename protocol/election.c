#include "protocol/election.h"

#include "protocol/bid.h"

static struct cw_bid best_bid(const struct cw_election *election)
{
    return (struct cw_bid){election->best_gain, election->best_id};
}

static void adopt(struct cw_election *election, struct cw_bid bid, uint64_t source)
{
    election->best_gain = bid.gain;
    cw_id_copy(election->best_id, bid.id);
    election->is_news = true;
    election->source = source;
}

static void tell(struct cw_election *election, const struct cw_entry *neighbour)
{
    Cw__Wire__Ballot ballot = CW__WIRE__BALLOT__INIT;
    ballot.round = election->round;
    ballot.gain = election->best_gain;
    ballot.id = election->best_id;
    cw_mesh_send(election->mesh, neighbour, CW_TOPIC_BALLOT, &ballot.base);
}

static void hear(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct cw_election *election = context;
    CW_SCOPED_ARENA(arena);
    const Cw__Wire__Ballot *ballot = cw_wire_decode(&arena, &cw__wire__ballot__descriptor, data);
    if (ballot && cw_id_is_valid(ballot->id)) {
        struct cw_bid bid = {cw_bid_gain(ballot->gain), ballot->id};
        if (ballot->round < election->round) {
            tell(election, from);
        } else if (ballot->round > election->round || cw_bid_beats(bid, best_bid(election))) {
            election->round = ballot->round;
            adopt(election, bid, from->key);
        }
    }
}

void cw_election_init(struct cw_election *election, struct cw_mesh *mesh, cw_time quiet)
{
    *election = (struct cw_election){.mesh = mesh, .quiet = quiet};
    cw_id_copy(election->best_id, mesh->tli.self->id);
    cw_mesh_listen(mesh, (struct cw_listener){CW_TOPIC_BALLOT, hear, election});
}

static bool is_leading(const struct cw_election *election)
{
    return election->best_gain > 0 && strcmp(election->best_id, election->mesh->tli.self->id) == 0;
}

bool cw_election_is_won(const struct cw_election *election, cw_time now)
{
    return !election->is_news && is_leading(election) && now >= election->quiet_at &&
           election->own_gain == election->best_gain;
}

/* When the leader ends the round; or the others do, if it has not. */
static cw_time round_end(const struct cw_election *election)
{
    if (cw_election_is_over(election))
        return CW_NEVER;
    if (is_leading(election))
        return election->quiet_at;
    return election->quiet_at + 2 * election->quiet + 2 * election->mesh->pace.heartbeat;
}

cw_time cw_election_update(struct cw_election *election, cw_time now)
{
    const struct cw_entry *self = election->mesh->tli.self;
    struct cw_bid own = {election->own_gain, self->id};
    if (!election->is_news && now >= round_end(election) && !cw_election_is_won(election, now)) {
        election->round++;
        adopt(election, own, 0);
    } else if (cw_bid_beats(own, best_bid(election))) {
        adopt(election, own, 0);
    }
    if (election->is_news) {
        election->is_news = false;
        election->quiet_at = now + election->quiet;
        for (size_t i = 0; i < self->edges.count; i++)
            if (self->edges.items[i].to->key != election->source)
                tell(election, self->edges.items[i].to);
    }
    return round_end(election) > now ? round_end(election) : CW_NEVER;
}
