/* What a survey does not measure: where the stations stand, and how well they hear each other. The
 * spots at which a station is loudest stand in for it. */
#include "workbench/import/steps.h"

#define NEAR_DB 10.0 /* a spot that hears a station this much under its loudest is not near it */
#define HEARD_SHARE (1.0 / 3) /* scans often miss a station, so one miss does not mean silence */

struct nearest {
    struct cw_signal spots[CW_SITE_SURVEY_NEAREST_SPOTS]; /* the loudest first */
    uint32_t count;
};

struct evidence {
    float sum_dbm;
    uint32_t readings;
};

static void offer(struct nearest *nearest, struct cw_signal signal)
{
    size_t at = nearest->count;
    nearest->count += nearest->count < CW_SITE_SURVEY_NEAREST_SPOTS;
    for (; at > 0 && nearest->spots[at - 1].dbm < signal.dbm; at--)
        if (at < CW_SITE_SURVEY_NEAREST_SPOTS)
            nearest->spots[at] = nearest->spots[at - 1];
    if (at < CW_SITE_SURVEY_NEAREST_SPOTS)
        nearest->spots[at] = signal;
    while (nearest->spots[nearest->count - 1].dbm < nearest->spots[0].dbm - NEAR_DB)
        nearest->count--;
}

/* Each spot weighs as much as the amplitude of its signal. */
static void place(struct cw_inventory_site *station, const struct nearest *nearest,
                  const struct cw_inventory *spots)
{
    struct cw_point mean = {0, 0};
    double total = 0;
    for (size_t i = 0; i < nearest->count; i++) {
        const struct cw_inventory_site *spot = &spots->sites.items[nearest->spots[i].at];
        double weight = sqrt(cw_from_db(nearest->spots[i].dbm));
        if (spot->is_placed)
            mean = cw_point_between(mean, spot->at, weight / (total += weight));
    }
    station->is_placed = total > 0;
    if (station->is_placed)
        station->at = cw_import_round(mean);
}

static struct evidence *evidence_of(struct evidence *pairs, size_t a, size_t b)
{
    return &pairs[CW_MAX(a, b) * (CW_MAX(a, b) - 1) / 2 + CW_MIN(a, b)];
}

/* A spot is a poor stand-in for a station that it hears faintly, as one outside the surveyed area:
 * that station is no nearer to the others than to the spot. So the weaker signal counts. */
static void listen_at(const cw_signals *heard, size_t first, struct cw_signal own,
                      struct evidence *pairs)
{
    for (size_t i = first; i < heard->count && heard->items[i].at == own.at; i++) {
        if (heard->items[i].from == own.from)
            continue;
        struct evidence *evidence = evidence_of(pairs, own.from, heard->items[i].from);
        evidence->sum_dbm += (float)fmin(own.dbm, heard->items[i].dbm);
        evidence->readings++;
    }
}

static void estimate_pairs(struct cw_site_survey *survey, const struct nearest *nearest,
                           uint32_t count)
{
    const cw_signals *heard = &survey->heard;
    CW_SCRATCH struct evidence *pairs = cw_alloc((size_t)count * count / 2, sizeof *pairs);
    CW_SCRATCH size_t *first_of_spot = cw_alloc(survey->spots->sites.count, sizeof *first_of_spot);
    for (size_t i = heard->count; i-- > 0;)
        first_of_spot[heard->items[i].at] = i;
    for (uint32_t a = 0; a < count; a++)
        for (size_t i = 0; i < nearest[a].count; i++)
            listen_at(heard, first_of_spot[nearest[a].spots[i].at], nearest[a].spots[i], pairs);
    for (uint32_t a = 0; a < count; a++)
        for (uint32_t b = a + 1; b < count; b++) {
            struct evidence evidence = *evidence_of(pairs, a, b);
            if (evidence.readings >= HEARD_SHARE * (nearest[a].count + nearest[b].count))
                CW_PUSH(survey->between,
                        (struct cw_signal){b, a, (double)evidence.sum_dbm / evidence.readings});
        }
}

void cw_site_survey_estimate(struct cw_site_survey *survey, struct cw_inventory *stations)
{
    uint32_t count = (uint32_t)stations->sites.count, placed = 0;
    CW_SCRATCH struct nearest *nearest = cw_alloc(count, sizeof *nearest);
    for (size_t i = 0; i < survey->heard.count; i++)
        offer(&nearest[survey->heard.items[i].from], survey->heard.items[i]);
    for (uint32_t i = 0; i < count; i++) {
        place(&stations->sites.items[i], &nearest[i], survey->spots);
        placed += stations->sites.items[i].is_placed;
    }
    estimate_pairs(survey, nearest, count);
    cw_phrase_add(cw_inventory_note(stations),
                  "the gains between stations are estimated: each is taken to hear what is heard "
                  "at the %d spots where it is loudest, as a mean in dB over both directions",
                  CW_SITE_SURVEY_NEAREST_SPOTS);
    cw_phrase_add(cw_inventory_note(stations), "%s; no gain depends on a position",
                  placed > 0
                      ? "each station's position is estimated as the middle of those spots"
                      : "the spots have no positions, so pictures show a layout of the gains");
}
