#include "emulator/report/track.h"

#include <inttypes.h>

void cw_track_free(struct cw_track *track)
{
    free(track->changes.items);
    free(track->numbers.items);
}

void cw_track_begin(struct cw_track *track, cw_time time, uint32_t node)
{
    CW_PUSH(track->changes, (struct cw_track_change){time, node, track->numbers.count, 0});
}

void cw_track_put(struct cw_track *track, int64_t number)
{
    CW_PUSH(track->numbers, number);
    track->changes.items[track->changes.count - 1].count++;
}

struct selection {
    CW_LIST(struct cw_track_change) changes;
    size_t numbers, moments;
};

/* A stretch has `length` changes, and any more of the same time as its last. */
static void select_outcomes(const struct cw_track *track, size_t length, size_t *latest,
                            struct selection *kept)
{
    const struct cw_track_change *changes = track->changes.items;
    kept->changes.count = kept->numbers = kept->moments = 0;
    for (size_t first = 0, end; first < track->changes.count; first = end, kept->moments++) {
        end = CW_MIN(first + length, track->changes.count);
        while (end < track->changes.count && changes[end].time == changes[end - 1].time)
            end++;
        for (size_t i = first; i < end; i++)
            latest[changes[i].node] = i;
        for (size_t i = first; i < end; i++) {
            struct cw_track_change change = changes[i];
            if (latest[change.node] != i)
                continue;
            change.time = changes[end - 1].time;
            CW_PUSH(kept->changes, change);
            kept->numbers += 2 + change.count;
        }
    }
}

void cw_track_write(const struct cw_track *track, size_t nodes, size_t most_numbers, FILE *stream)
{
    size_t *latest = cw_alloc(nodes, sizeof *latest), length = 1;
    struct selection kept = {0};
    select_outcomes(track, length, latest, &kept);
    while (kept.numbers > most_numbers && kept.moments > 1) {
        length += (length + 1) / 2;
        select_outcomes(track, length, latest, &kept);
    }
    fputs("{\"changes\":[", stream);
    for (size_t i = 0; i < kept.changes.count; i++) {
        struct cw_track_change change = kept.changes.items[i];
        fprintf(stream, "%s[%" PRId64 ",%" PRIu32, i ? "," : "", change.time, change.node);
        for (size_t k = 0; k < change.count; k++)
            fprintf(stream, ",%" PRId64, track->numbers.items[change.first + k]);
        fputc(']', stream);
    }
    if (length > 1)
        fprintf(stream, "],\"moments\":%zu}", kept.moments);
    else
        fputs("],\"moments\":null}", stream);
    free(kept.changes.items);
    free(latest);
}
