#include "node/roles/cover/search.h"

#include "solvers/assignment/assignment.h"

/* In beacon ranges. It is less than the root of 2, so that posts near a centre hear it all too. */
#define SECTOR_SIDE 1.2

static double sectors_along(const struct cw_cover_settings *settings, uint32_t squares)
{
    return ceil(squares * settings->square_m / (SECTOR_SIDE * cw_cover_beacon_range_m(settings)));
}

double cw_search_count_sectors(const struct cw_cover_settings *settings)
{
    if (isinf(settings->search_every_s))
        return 0;
    return sectors_along(settings, settings->columns) * sectors_along(settings, settings->rows);
}

void cw_search_init(struct cw_search *search, const struct cw_cover_settings *settings)
{
    *search = (struct cw_search){0};
    double count = cw_search_count_sectors(settings), side_m = settings->square_m;
    struct cw_point low = {settings->first_column * side_m, settings->first_row * side_m};
    struct cw_point high = {low.x_m + settings->columns * side_m,
                            low.y_m + settings->rows * side_m};
    if (!(count >= 1 && count <= CW_MAX_SECTORS) || !cw_point_is_valid(low) ||
        !cw_point_is_valid(high))
        return;
    double columns = sectors_along(settings, settings->columns);
    *search = (struct cw_search){.corner = low,
                                 .width_m = (high.x_m - low.x_m) / columns,
                                 .height_m = (high.y_m - low.y_m) / (count / columns),
                                 .range_m = cw_cover_beacon_range_m(settings),
                                 .columns = (size_t)columns,
                                 .count = (size_t)count,
                                 .interval = cw_time_from_s(settings->search_every_s),
                                 .due_at = cw_alloc((size_t)count, sizeof *search->due_at)};
}

void cw_search_free(struct cw_search *search)
{
    free(search->due_at);
}

static struct cw_point centre_of(const struct cw_search *search, size_t sector)
{
    size_t column = sector % search->columns, row = sector / search->columns;
    return (struct cw_point){search->corner.x_m + ((double)column + 0.5) * search->width_m,
                             search->corner.y_m + ((double)row + 0.5) * search->height_m};
}

static bool hears(const struct cw_search *search, struct cw_point from, struct cw_point centre)
{
    double x_m = fabs(centre.x_m - from.x_m) + search->width_m / 2,
           y_m = fabs(centre.y_m - from.y_m) + search->height_m / 2;
    return x_m * x_m + y_m * y_m <= search->range_m * search->range_m;
}

cw_time cw_search_update(struct cw_search *search, const struct cw_fleet *fleet, cw_time now)
{
    cw_time next = CW_NEVER;
    for (size_t sector = 0; sector < search->count; sector++) {
        struct cw_point centre = centre_of(search, sector);
        cw_time *due_at = &search->due_at[sector];
        bool is_heard = false;
        for (size_t i = 0; !is_heard && i < fleet->members.count; i++)
            is_heard = hears(search, fleet->members.items[i].at, centre);
        *due_at = is_heard ? CW_NEVER : CW_MIN(*due_at, now + search->interval);
        if (*due_at > now)
            cw_time_lower(&next, *due_at);
    }
    return next;
}

static bool is_free(const struct cw_search *search, const struct cw_fleet_member *member,
                    const struct cw_posting *posting)
{
    return posting->duty == CW_DUTY_WAIT ||
           (posting->duty == CW_DUTY_LOOKOUT && hears(search, member->at, posting->to));
}

static bool is_neglected(const struct cw_search *search, size_t sector,
                         const struct cw_posting *postings, size_t count, cw_time now)
{
    if (search->due_at[sector] > now)
        return false;
    struct cw_point centre = centre_of(search, sector);
    for (size_t i = 0; i < count; i++)
        if (postings[i].duty != CW_DUTY_WAIT && hears(search, postings[i].to, centre))
            return false;
    return true;
}

bool cw_search_wants_lookouts(const struct cw_search *search, const struct cw_fleet *fleet,
                              const struct cw_posting *postings, cw_time now)
{
    bool has_spare = false;
    for (size_t i = 0; i < fleet->members.count; i++)
        has_spare |= is_free(search, &fleet->members.items[i], &postings[i]);
    for (size_t sector = 0; has_spare && sector < search->count; sector++)
        if (is_neglected(search, sector, postings, fleet->members.count, now))
            return true;
    return false;
}

/* Sends the free members that now have `duty`. Those sectors go first that have waited longest. */
static void send(const struct cw_search *search, const struct cw_fleet *fleet,
                 struct cw_posting *postings, enum cw_duty duty, cw_time now)
{
    uint32_t spares[CW_COVER_MAX_RELAYS], errand_of[CW_COVER_MAX_RELAYS];
    size_t rows = 0, columns = 0;
    for (uint32_t i = 0; i < fleet->members.count; i++)
        if (postings[i].duty == duty && is_free(search, &fleet->members.items[i], &postings[i]))
            spares[rows++] = i;
    CW_SCRATCH CW_LIST(struct cw_ranked) errands = {0}; /* sectors, by when they fell due */
    for (uint32_t sector = 0; rows > 0 && sector < search->count; sector++)
        if (is_neglected(search, sector, postings, fleet->members.count, now))
            CW_PUSH(errands, (struct cw_ranked){(double)search->due_at[sector], sector});
    if (errands.count == 0)
        return;
    cw_sort_rising(errands.items, errands.count);
    while (columns < errands.count &&
           (columns < rows || errands.items[columns].key == errands.items[columns - 1].key))
        columns++;
    CW_SCRATCH double *costs = cw_alloc(rows * columns, sizeof *costs);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            costs[i * columns + j] = cw_point_distance(fleet->members.items[spares[i]].at,
                                                       centre_of(search, errands.items[j].item));
    bool is_matched = cw_assignment_solve(costs, rows, columns, errand_of);
    for (size_t i = 0; is_matched && i < rows; i++) {
        if (errand_of[i] == CW_UNMATCHED)
            continue;
        postings[spares[i]].duty = CW_DUTY_LOOKOUT;
        postings[spares[i]].to = centre_of(search, errands.items[errand_of[i]].item);
    }
}

void cw_search_send_lookouts(const struct cw_search *search, const struct cw_fleet *fleet,
                             struct cw_posting *postings, cw_time now)
{
    send(search, fleet, postings, CW_DUTY_WAIT, now);
    send(search, fleet, postings, CW_DUTY_LOOKOUT, now);
}
