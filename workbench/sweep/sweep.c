#include "workbench/sweep/sweep.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "common/diagnostic.h"
#include "common/output.h"

bool cw_sweep_read_whole(const char **text, uint64_t *value)
{
    if (!isdigit((unsigned char)**text))
        return false;
    char *end = NULL;
    errno = 0;
    *value = strtoull(*text, &end, 10);
    *text = end;
    return errno == 0 && *value <= INT64_MAX;
}

bool cw_sweep_read_seeds(struct cw_sweep *sweep, const char *text, struct cw_error *error)
{
    const char *at = text;
    bool is_sound = cw_sweep_read_whole(&at, &sweep->first_seed);
    uint64_t last = sweep->first_seed;
    if (is_sound && strncmp(at, "..", 2) == 0) {
        at += 2;
        is_sound = cw_sweep_read_whole(&at, &last);
    }
    if (!is_sound || *at || last < sweep->first_seed)
        return cw_fail(error, CW_BAD_INPUT,
                       "--seeds is '%s'; give the first and the last, as in 1..20, in rising "
                       "order and from 0 to 2^63 - 1",
                       cw_excerpt(text).text);
    if (last - sweep->first_seed >= CW_SWEEP_MAX_RUNS)
        return cw_fail(error, CW_BAD_INPUT, "--seeds is '%s', but a sweep has at most %d runs",
                       cw_excerpt(text).text, CW_SWEEP_MAX_RUNS);
    sweep->seed_count = (size_t)(last - sweep->first_seed) + 1;
    return true;
}

static char *trimmed(const char *text, size_t length)
{
    for (; length && isspace((unsigned char)*text); length--)
        text++;
    while (length && isspace((unsigned char)text[length - 1]))
        length--;
    return cw_format("%.*s", (int)length, text);
}

/* A value is YAML, so a comma within brackets or quotes is part of it. */
static size_t value_length(const char *text)
{
    size_t at = 0, depth = 0;
    char quote = '\0', before = ',';
    for (; text[at] && (quote || depth || text[at] != ','); at++) {
        char letter = text[at];
        if (quote == '"' && letter == '\\' && text[at + 1])
            at++;
        else if (quote && letter == quote)
            quote = '\0';
        else if (!quote && strchr("'\"", letter) && (strchr(",:[{", before) || before == letter))
            quote = letter;
        else if (!quote && strchr("[{", letter))
            depth++;
        else if (!quote && depth && strchr("]}", letter))
            depth--;
        if (letter != ' ')
            before = letter;
    }
    return at;
}

static bool read_values(struct cw_sweep_key *key, const char *text, struct cw_error *error)
{
    for (bool has_more = true; has_more && key->values.count <= CW_SWEEP_MAX_POINTS;) {
        size_t length = value_length(text);
        char *value = trimmed(text, length);
        CW_PUSH(key->values, value);
        if (!*value)
            return cw_fail(error, CW_BAD_INPUT, "value %zu is empty; null leaves a key out",
                           key->values.count);
        for (size_t i = 0; i + 1 < key->values.count; i++)
            if (strcmp(key->values.items[i], value) == 0)
                return cw_fail(error, CW_BAD_INPUT, "'%s' is there twice", cw_excerpt(value).text);
        has_more = text[length] == ',';
        text += length + has_more;
    }
    return true;
}

static bool read_key(struct cw_sweep *sweep, const char *text, struct cw_error *error)
{
    size_t length = strcspn(text, "=");
    if (length == 0 || !text[length])
        return cw_fail(error, CW_BAD_INPUT, "write KEY=V1,V2, as in network.loss=0,0.1,0.2");
    if (sweep->keys.count == CW_SWEEP_MAX_KEYS)
        return cw_fail(error, CW_BAD_INPUT, "a sweep varies at most %d keys", CW_SWEEP_MAX_KEYS);
    CW_PUSH(sweep->keys, (struct cw_sweep_key){.name = trimmed(text, length)});
    struct cw_sweep_key *key = &sweep->keys.items[sweep->keys.count - 1];
    if (strcmp(key->name, "seed") == 0)
        return cw_fail(error, CW_BAD_INPUT, "give seeds with --seeds A..B");
    if (strcmp(key->name, "format") == 0)
        return cw_fail(error, CW_BAD_INPUT, "that is the file's version, and no setting");
    for (const struct cw_sweep_key *other = sweep->keys.items; other < key; other++)
        if (strcmp(other->name, key->name) == 0)
            return cw_fail(error, CW_BAD_INPUT, "the key is varied twice; give one list of values");
    if (!read_values(key, text + length + 1, error))
        return false;
    size_t points = cw_sweep_point_count(sweep);
    return (points <= CW_SWEEP_MAX_POINTS && sweep->seed_count <= CW_SWEEP_MAX_RUNS / points) ||
           cw_fail(error, CW_BAD_INPUT, "a sweep has at most %d combinations of values and %d runs",
                   CW_SWEEP_MAX_POINTS, CW_SWEEP_MAX_RUNS);
}

bool cw_sweep_read_key(struct cw_sweep *sweep, const char *text, struct cw_error *error)
{
    return read_key(sweep, text, error) || cw_wrap(error, "--vary %s", cw_excerpt(text).text);
}

void cw_sweep_words_free(cw_sweep_words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
}

void cw_sweep_free(struct cw_sweep *sweep)
{
    for (size_t i = 0; sweep->points && i < cw_sweep_point_count(sweep); i++)
        free(sweep->points[i].trace);
    for (size_t i = 0; i < sweep->keys.count; i++) {
        free(sweep->keys.items[i].name);
        cw_sweep_words_free(&sweep->keys.items[i].values);
    }
    free(sweep->keys.items);
    free(sweep->points);
}

static size_t combinations_from(const struct cw_sweep *sweep, size_t key)
{
    size_t count = 1;
    for (; key < sweep->keys.count; key++)
        count *= sweep->keys.items[key].values.count;
    return count;
}

size_t cw_sweep_point_count(const struct cw_sweep *sweep)
{
    return combinations_from(sweep, 0);
}

size_t cw_sweep_run_count(const struct cw_sweep *sweep)
{
    return cw_sweep_point_count(sweep) * sweep->seed_count;
}

uint64_t cw_sweep_seed(const struct cw_sweep *sweep, size_t run)
{
    return sweep->first_seed + run % sweep->seed_count;
}

size_t cw_sweep_stride(const struct cw_sweep *sweep, size_t key)
{
    return combinations_from(sweep, key + 1);
}

size_t cw_sweep_choice(const struct cw_sweep *sweep, size_t point, size_t key)
{
    return point / cw_sweep_stride(sweep, key) % sweep->keys.items[key].values.count;
}

const char *cw_sweep_value(const struct cw_sweep *sweep, size_t point, size_t key)
{
    return sweep->keys.items[key].values.items[cw_sweep_choice(sweep, point, key)];
}

struct cw_sweep_run cw_sweep_run_of(const struct cw_sweep *sweep, size_t point, uint64_t seed)
{
    struct cw_sweep_run run = {.algorithm = sweep->algorithm};
    for (size_t i = 0; i < sweep->settings.count; i++)
        CW_PUSH(run.assignments, cw_format("%s", sweep->settings.items[i]));
    for (size_t key = 0; key < sweep->keys.count; key++) {
        const char *name = sweep->keys.items[key].name, *value = cw_sweep_value(sweep, point, key);
        if (sweep->problem && strcmp(name, "algorithm") == 0)
            run.algorithm = value;
        else
            CW_PUSH(run.assignments, cw_format("%s=%s", name, value));
    }
    CW_PUSH(run.assignments, cw_format("seed=%" PRIu64, seed));
    run.overrides =
        (struct cw_overrides){(const char *const *)run.assignments.items, run.assignments.count};
    return run;
}

void cw_sweep_run_free(struct cw_sweep_run *run)
{
    cw_sweep_words_free(&run->assignments);
}

void cw_sweep_blame(const struct cw_sweep *sweep, size_t run, struct cw_error *error)
{
    struct cw_phrase values = {0};
    for (size_t key = 0; key < sweep->keys.count; key++)
        cw_phrase_add(&values, ", %s=%s", cw_excerpt(sweep->keys.items[key].name).text,
                      cw_excerpt(cw_sweep_value(sweep, run / sweep->seed_count, key)).text);
    cw_error_prefix(error, "the run with seed %" PRIu64 "%s", cw_sweep_seed(sweep, run),
                    values.text);
}
