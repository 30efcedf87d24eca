#include "workbench/report/track.h"

#include <math.h>
#include <string.h>

void cw_track_init(struct cw_track *track, struct cw_error *failure)
{
    *track = (struct cw_track){.changes = cw_spool_new(failure)};
}

void cw_track_free(struct cw_track *track)
{
    cw_spool_free(track->changes);
    free(track->draft.items);
}

cw_track_numbers *cw_track_begin(struct cw_track *track, uint32_t node)
{
    track->draft.count = 0;
    CW_PUSH(track->draft, node);
    return &track->draft;
}

void cw_track_end(struct cw_track *track, cw_time time)
{
    size_t size = track->draft.count * sizeof *track->draft.items;
    memcpy(cw_spool_add(track->changes, time, size), track->draft.items, size);
}

/* A node's last change in a stretch. */
struct outcome {
    size_t position; /* in the stretch, from 1; 0 for none */
    cw_track_numbers numbers;
};

/* One pass over a track. A stretch has `length` changes, and any more of the same time as its last.
 */
struct selection {
    size_t length, most_numbers;
    struct cw_writer *writer; /* NULL only to count */
    struct outcome *outcomes; /* by node */
    CW_LIST(struct outcome *) changed;
    size_t taken; /* into the present stretch */
    cw_time time;
    size_t numbers, moments;
};

static int earlier_first(const void *left, const void *right)
{
    const struct outcome *a = *(struct outcome *const *)left, *b = *(struct outcome *const *)right;
    return (a->position > b->position) - (a->position < b->position);
}

static void write_change(const struct selection *kept, const cw_track_numbers *numbers)
{
    cw_writer_open(kept->writer, '[');
    cw_writer_integer(kept->writer, kept->time);
    for (size_t i = 0; i < numbers->count; i++)
        cw_writer_integer(kept->writer, numbers->items[i]);
    cw_writer_close(kept->writer, ']');
}

static void end_stretch(struct selection *kept)
{
    cw_sort(kept->changed.items, kept->changed.count, sizeof(struct outcome *), earlier_first);
    for (size_t i = 0; i < kept->changed.count; i++) {
        struct outcome *outcome = kept->changed.items[i];
        if (kept->writer)
            write_change(kept, &outcome->numbers);
        kept->numbers += 1 + outcome->numbers.count;
        outcome->position = 0;
    }
    kept->moments += kept->taken > 0;
    kept->changed.count = kept->taken = 0;
}

static bool is_too_long(const struct selection *kept)
{
    return kept->numbers > kept->most_numbers && kept->moments > 1;
}

static bool take_change(void *context, cw_time time, const void *record, size_t size)
{
    struct selection *kept = context;
    if (kept->taken >= kept->length && time != kept->time)
        end_stretch(kept);
    struct outcome *outcome = &kept->outcomes[*(const int64_t *)record];
    if (outcome->position == 0)
        CW_PUSH(kept->changed, outcome);
    outcome->position = ++kept->taken;
    outcome->numbers.count = size / sizeof(int64_t);
    CW_RESERVE(outcome->numbers, outcome->numbers.count);
    memcpy(outcome->numbers.items, record, size);
    kept->time = time;
    return !is_too_long(kept);
}

/* False if the stretches are too short. */
static bool select_outcomes(const struct cw_track *track, struct selection *kept)
{
    kept->numbers = kept->moments = 0;
    cw_spool_read(track->changes, take_change, kept);
    end_stretch(kept);
    return !is_too_long(kept);
}

void cw_track_write(struct cw_track *track, size_t nodes, size_t most_numbers,
                    struct cw_writer *writer)
{
    struct selection kept = {.length = 1,
                             .most_numbers = most_numbers,
                             .outcomes = cw_alloc(nodes, sizeof *kept.outcomes)};
    while (!select_outcomes(track, &kept))
        kept.length += (kept.length + 1) / 2;
    cw_writer_open(writer, '{');
    cw_put_open(writer, "changes", '[');
    kept.writer = writer;
    select_outcomes(track, &kept);
    cw_writer_close(writer, ']');
    cw_put_number(writer, "moments", kept.length > 1 ? (double)kept.moments : NAN);
    cw_writer_close(writer, '}');
    for (size_t i = 0; i < nodes; i++)
        free(kept.outcomes[i].numbers.items);
    free(kept.outcomes);
    free(kept.changed.items);
}
