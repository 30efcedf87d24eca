#include "node/roles/cluster/formation.h"

#define FOUNDING_BID 1e6
#define SUCCESSION_BID 1e9

static bool is_nearer(struct cw_point from, struct cw_point a, struct cw_point b)
{
    double first = cw_point_distance_squared(from, a), second = cw_point_distance_squared(from, b);
    if (first != second)
        return first < second;
    return a.x_m != b.x_m ? a.x_m < b.x_m : a.y_m < b.y_m;
}

bool cw_formation_centre(const struct cw_seats *seats, struct cw_point *centre)
{
    bool is_found = false;
    for (size_t i = 0; i < seats->near.count; i++) {
        const struct cw_seat *seat = seats->near.items[i];
        if (seat->is_alive && seat->has_centre &&
            cw_cluster_is_within(seats->own.at, seat->centre, seats->settings->radius_m) &&
            (!is_found || is_nearer(seats->own.at, seat->centre, *centre))) {
            *centre = seat->centre;
            is_found = true;
        }
    }
    return is_found;
}

const struct cw_seat *cw_formation_head(const struct cw_seats *seats)
{
    const struct cw_seat *head = NULL;
    for (size_t i = 0; i < seats->near.count; i++) {
        const struct cw_seat *seat = seats->near.items[i];
        if (seat->is_head && cw_seats_is_fellow(seats, seat) &&
            (!head || cw_seat_precedes(seat, head)))
            head = seat;
    }
    return head;
}

/* The node that would gather the most goes first, and among equals the one most in their midst. */
static double founding_bid(const struct cw_seats *seats)
{
    double gathered = 0, spread_m2 = 0;
    for (size_t i = 0; i < seats->near.count; i++) {
        const struct cw_seat *seat = seats->near.items[i];
        if (seat->is_alive && !seat->has_centre &&
            cw_cluster_is_within(seat->at, seats->own.at, seats->settings->radius_m)) {
            gathered++;
            spread_m2 += cw_point_distance_squared(seat->at, seats->own.at);
        }
    }
    return FOUNDING_BID + gathered + 1 / (2 + sqrt(spread_m2));
}

double cw_formation_bid(const struct cw_seats *seats)
{
    const struct cw_seat *own = &seats->own;
    if (!own->has_centre)
        return founding_bid(seats);
    if (cw_formation_head(seats))
        return 0;
    return SUCCESSION_BID - cw_point_distance(own->at, own->centre);
}

static const struct cw_seat *first_receiver(const struct cw_seats *seats,
                                            const struct cw_seat *seat)
{
    return seat->receiver_count > 0 ? cw_seats_find(seats, seat->receivers[0]) : NULL;
}

/* Depths round a ring count from the node with the lowest key. */
static bool starts_ring(const struct cw_seats *seats)
{
    const struct cw_seat *seat = &seats->own;
    for (size_t steps = 0; steps < seats->near.count; steps++) {
        seat = first_receiver(seats, seat);
        if (!seat || seat->entry->key <= seats->own.entry->key)
            break;
    }
    return seat == &seats->own;
}

uint32_t cw_formation_depth(const struct cw_seats *seats)
{
    const struct cw_seat *receiver = first_receiver(seats, &seats->own);
    return !receiver || starts_ring(seats) ? 0 : CW_MIN(receiver->depth + 1, CW_MAX_DEPTH);
}

static bool sends_to(const struct cw_seat *sender, const struct cw_seat *receiver)
{
    for (uint32_t i = 0; sender->is_alive && i < sender->receiver_count; i++)
        if (sender->receivers[i] == receiver->entry->key)
            return true;
    return false;
}

Cw__Cluster__Request__Turn cw_formation_turn(const struct cw_seats *seats, uint64_t receiver)
{
    const struct cw_seat *far_end = cw_seats_find(seats, receiver);
    bool is_bound = far_end && far_end->receiver_count > 0;
    for (size_t i = 1; !is_bound && i < seats->near.count; i++)
        is_bound = sends_to(seats->near.items[i], &seats->own);
    if (!is_bound)
        return CW__CLUSTER__REQUEST__TURN__ANY;
    return seats->own.depth % 2 ? CW__CLUSTER__REQUEST__TURN__ODD
                                : CW__CLUSTER__REQUEST__TURN__EVEN;
}

bool cw_formation_is_border(const struct cw_seats *seats)
{
    const struct cw_seat *own = &seats->own;
    for (size_t i = 1; own->receiver_count > 0 && i < seats->near.count; i++) {
        const struct cw_seat *seat = seats->near.items[i];
        if (seat->receiver_count > 0 && !cw_seats_is_fellow(seats, seat) &&
            (sends_to(seat, own) || sends_to(own, seat)))
            return true;
    }
    return false;
}
