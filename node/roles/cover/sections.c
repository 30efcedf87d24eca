#include "node/roles/cover/sections.h"

#include <string.h>

/* Far from overflow, and exact in JSON. */
#define MAX_PLAN_NUMBER (UINT64_C(1) << 53)

void cw_square_set_settle(cw_square_set *set)
{
    cw_sort(set->items, set->count, sizeof *set->items, cw_square_compare);
    size_t kept = 0;
    for (size_t i = 0; i < set->count && kept < CW_COVER_MAX_SQUARES; i++)
        if (kept == 0 || cw_square_compare(&set->items[kept - 1], &set->items[i]) != 0)
            set->items[kept++] = set->items[i];
    set->count = kept;
}

void cw_square_set_copy(cw_square_set *to, const cw_square_set *from)
{
    to->count = 0;
    for (size_t i = 0; i < from->count; i++)
        CW_PUSH(*to, from->items[i]);
}

bool cw_square_set_equal(const cw_square_set *a, const cw_square_set *b)
{
    return a->count == b->count &&
           (a->count == 0 || memcmp(a->items, b->items, a->count * sizeof *a->items) == 0);
}

uint32_t cw_square_set_find(const cw_square_set *set, struct cw_square square)
{
    if (set->count == 0)
        return CW_NONE;
    const struct cw_square *found =
        bsearch(&square, set->items, set->count, sizeof square, cw_square_compare);
    return found ? (uint32_t)(found - set->items) : CW_NONE;
}

bool cw_square_set_decode(const int32_t *numbers, size_t count, double square_m, cw_square_set *set)
{
    if (count % 2 != 0)
        return false;
    set->count = 0;
    for (size_t i = 0; i < count; i += 2) {
        struct cw_point centre = {(numbers[i] + 0.5) * square_m, (numbers[i + 1] + 0.5) * square_m};
        if (cw_point_is_valid(centre))
            CW_PUSH(*set, (struct cw_square){numbers[i], numbers[i + 1]});
    }
    cw_square_set_settle(set);
    return true;
}

static int32_t *encode_squares(const cw_square_set *set, size_t *count, struct cw_arena *arena)
{
    *count = 2 * set->count;
    int32_t *numbers = cw_arena_take(arena, *count, sizeof *numbers);
    for (size_t i = 0; i < set->count; i++) {
        numbers[2 * i] = set->items[i].column;
        numbers[2 * i + 1] = set->items[i].row;
    }
    return numbers;
}

bool cw_cover_point_decode(const Cw__Cover__Point *message, struct cw_point *point)
{
    if (!message || !cw_point_is_valid((struct cw_point){message->x_m, message->y_m}))
        return false;
    *point = (struct cw_point){message->x_m, message->y_m};
    return true;
}

Cw__Cover__Point *cw_cover_point_encode(struct cw_point point, struct cw_arena *arena)
{
    Cw__Cover__Point *message = cw_arena_take(arena, 1, sizeof *message);
    cw__cover__point__init(message);
    message->x_m = point.x_m;
    message->y_m = point.y_m;
    return message;
}

static bool decode_version(const Cw__Cover__Version *message, struct cw_plan_version *version)
{
    if (!message || message->number > MAX_PLAN_NUMBER)
        return false;
    *version = (struct cw_plan_version){message->number, message->planner};
    return true;
}

static Cw__Cover__Version *encode_version(struct cw_plan_version version, struct cw_arena *arena)
{
    Cw__Cover__Version *message = cw_arena_take(arena, 1, sizeof *message);
    cw__cover__version__init(message);
    message->number = version.number;
    message->planner = version.planner;
    return message;
}

bool cw_cover_station_decode(struct cw_bytes bytes, const struct cw_cover_settings *settings,
                             struct cw_cover_station *station)
{
    CW_SCOPED_ARENA(arena);
    const Cw__Cover__Station *message =
        cw_wire_decode(&arena, &cw__cover__station__descriptor, bytes);
    bool is_sound = message && message->square_m == settings->square_m &&
                    message->range_m == settings->range_m &&
                    message->beacon_range_m == cw_cover_beacon_range_m(settings) &&
                    (!message->at || cw_cover_point_decode(message->at, &station->at)) &&
                    decode_version(message->promised, &station->promised) &&
                    cw_square_set_decode(message->squares, message->n_squares, settings->square_m,
                                         &station->squares);
    station->is_placed = is_sound && message->at;
    return is_sound;
}

const ProtobufCMessage *cw_cover_station_encode(const struct cw_cover_station *station,
                                                const struct cw_cover_settings *settings,
                                                struct cw_arena *arena)
{
    Cw__Cover__Station *message = cw_arena_take(arena, 1, sizeof *message);
    cw__cover__station__init(message);
    message->square_m = settings->square_m;
    message->range_m = settings->range_m;
    message->beacon_range_m = cw_cover_beacon_range_m(settings);
    message->at = station->is_placed ? cw_cover_point_encode(station->at, arena) : NULL;
    message->squares = encode_squares(&station->squares, &message->n_squares, arena);
    message->promised = encode_version(station->promised, arena);
    return &message->base;
}

void cw_fleet_plan_free(struct cw_fleet_plan *plan)
{
    free(plan->squares.items);
    free(plan->postings.items);
    *plan = (struct cw_fleet_plan){0};
}

const struct cw_posting *cw_fleet_plan_find(const struct cw_fleet_plan *plan, uint64_t key,
                                            uint64_t incarnation)
{
    for (size_t i = 0; i < plan->postings.count; i++) {
        const struct cw_posting *posting = &plan->postings.items[i];
        if (posting->key == key && posting->incarnation == incarnation)
            return posting;
    }
    return NULL;
}

bool cw_fleet_plan_gives_away(const struct cw_fleet_plan *plan, uint64_t key, struct cw_point post)
{
    for (size_t i = 0; i < plan->postings.count; i++) {
        const struct cw_posting *posting = &plan->postings.items[i];
        if (posting->key != key && posting->duty == CW_DUTY_POST &&
            cw_point_equal(posting->to, post))
            return true;
    }
    return false;
}

static bool add_posting(struct cw_fleet_plan *plan, const Cw__Cover__Plan__Order *order)
{
    if (order->duty >= CW_DUTIES)
        return false;
    struct cw_posting posting = {order->key, order->incarnation, order->duty, {0, 0}};
    if ((posting.duty != CW_DUTY_WAIT && !cw_cover_point_decode(order->to, &posting.to)) ||
        (posting.duty == CW_DUTY_POST && cw_fleet_plan_gives_away(plan, posting.key, posting.to)))
        return false;
    CW_PUSH(plan->postings, posting);
    return true;
}

bool cw_fleet_plan_decode(struct cw_bytes bytes, double square_m, struct cw_fleet_plan *plan)
{
    CW_SCOPED_ARENA(arena);
    const Cw__Cover__Plan *message = cw_wire_decode(&arena, &cw__cover__plan__descriptor, bytes);
    bool is_sound =
        message && message->n_orders <= CW_COVER_MAX_RELAYS &&
        decode_version(message->version, &plan->version) &&
        cw_square_set_decode(message->squares, message->n_squares, square_m, &plan->squares);
    for (size_t i = 0; is_sound && i < message->n_orders; i++)
        is_sound = add_posting(plan, message->orders[i]);
    plan->needed = is_sound ? message->needed : 0;
    return is_sound;
}

const ProtobufCMessage *cw_fleet_plan_encode(const struct cw_fleet_plan *plan,
                                             struct cw_arena *arena)
{
    Cw__Cover__Plan *message = cw_arena_take(arena, 1, sizeof *message);
    cw__cover__plan__init(message);
    message->version = encode_version(plan->version, arena);
    message->squares = encode_squares(&plan->squares, &message->n_squares, arena);
    message->needed = plan->needed;
    message->orders = cw_arena_take(arena, plan->postings.count, sizeof *message->orders);
    for (size_t i = 0; i < plan->postings.count; i++) {
        const struct cw_posting *posting = &plan->postings.items[i];
        Cw__Cover__Plan__Order *order = cw_arena_take(arena, 1, sizeof *order);
        cw__cover__plan__order__init(order);
        order->key = posting->key;
        order->incarnation = posting->incarnation;
        order->duty = posting->duty;
        if (posting->duty != CW_DUTY_WAIT)
            order->to = cw_cover_point_encode(posting->to, arena);
        message->orders[message->n_orders++] = order;
    }
    return &message->base;
}
