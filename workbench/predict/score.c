#include "workbench/predict/score.h"

#include "common/json.h"
#include "common/number.h"

struct cw_outcome *cw_outcomes_new(const struct cw_layout *layout)
{
    const struct cw_trace *trace = layout->trace;
    struct cw_outcome *outcomes = cw_alloc(trace->fixes.count, sizeof *outcomes);
    CW_SCRATCH size_t *following = cw_alloc(trace->users.count, sizeof *following); /* 0 for none */
    for (size_t i = trace->fixes.count; i-- > 0;) {
        if (layout->serving[i] == CW_NO_RELAY)
            continue;
        const struct cw_fix *fix = &trace->fixes.items[i];
        size_t next = following[fix->user];
        following[fix->user] = i;
        double gap_s = trace->fixes.items[next].time_s - fix->time_s;
        if (next == 0 || gap_s > CW_JOURNEY_GAP_S)
            continue;
        if (layout->serving[next] != layout->serving[i])
            outcomes[i] = (struct cw_outcome){layout->serving[next], gap_s, true};
        else
            outcomes[i] =
                (struct cw_outcome){outcomes[next].next, outcomes[next].in_s + gap_s, false};
    }
    return outcomes;
}

void cw_score_free(struct cw_score *score)
{
    for (size_t i = 0; i < CW_GUESSERS; i++)
        free(score->tallies[i].time_errors_s.items);
}

void cw_score_add(struct cw_score *score, const struct cw_replay_row *row,
                  struct cw_outcome outcome)
{
    if (outcome.next == CW_NO_RELAY)
        return;
    score->judged++;
    score->handovers += outcome.is_last;
    for (size_t i = 0; i < CW_GUESSERS; i++) {
        struct cw_forecast guess = row->guesses[i];
        struct cw_guess_counts *tally = &score->tallies[i];
        tally->early_hits += guess.relay == outcome.next;
        tally->hits += guess.relay == outcome.next && outcome.is_last;
        if (guess.relay != CW_NO_RELAY && (i == CW_GUESSER_HSMM || i == CW_GUESSER_LINE))
            CW_PUSH(tally->time_errors_s, fabs(guess.in_s - outcome.in_s));
    }
    struct cw_forecast own = row->guesses[CW_GUESSER_HSMM];
    if (own.relay == CW_NO_RELAY)
        return;
    size_t tenth = (size_t)(own.probability * CW_SCORE_BANDS);
    struct cw_score_band *band = &score->bands[CW_MIN(tenth, CW_SCORE_BANDS - 1)];
    band->fixes++;
    band->hits += own.relay == outcome.next;
    band->probability += own.probability;
}

static json_t *tally_to_json(const struct cw_score *score, struct cw_guess_counts *tally)
{
    double *errors_s = tally->time_errors_s.items;
    size_t count = tally->time_errors_s.count;
    cw_sort(errors_s, count, sizeof *errors_s, cw_number_compare);
    return json_pack(
        "{sIsososo}", "hits", (json_int_t)tally->hits, "hit_rate",
        cw_json_ratio((double)tally->hits, (double)score->handovers), "all_fixes_hit_rate",
        cw_json_ratio((double)tally->early_hits, (double)score->judged), "median_time_error_s",
        count > 0 ? json_real(errors_s[count / 2]) : json_null());
}

void cw_score_to_json(struct cw_score *score, json_t *section)
{
    json_t *algorithms = json_object(), *bands = json_array();
    for (size_t i = 0; i < CW_GUESSERS; i++)
        json_object_set_new(algorithms, cw_guesser_names[i],
                            tally_to_json(score, &score->tallies[i]));
    double error = 0;
    size_t fixes = 0;
    for (const struct cw_score_band *band = score->bands; band < score->bands + CW_SCORE_BANDS;
         band++) {
        error += fabs(band->probability - (double)band->hits);
        fixes += band->fixes;
        json_array_append_new(
            bands, json_pack("{sIsoso}", "fixes", (json_int_t)band->fixes, "probability",
                             cw_json_ratio(band->probability, (double)band->fixes), "hit_rate",
                             cw_json_ratio((double)band->hits, (double)band->fixes)));
    }
    json_object_set_new(section, "handovers", json_integer((json_int_t)score->handovers));
    json_object_set_new(section, "algorithms", algorithms);
    json_object_set_new(section, "calibration", bands);
    json_object_set_new(section, "calibration_error", cw_json_ratio(error, (double)fixes));
}
