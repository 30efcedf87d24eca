/* KEY=VALUE from the command line. */
#include <string.h>

#include "common/diagnostic.h"
#include "common/schema/builder.h"
#include "common/schema/place.h"

static bool is_position(const char *step)
{
    return step[strspn(step, "0123456789")] == '\0';
}

/* Gives a list or map items of its own, since aliases may share the old ones. */
static struct cw_value *unshare(struct cw_document *document, struct cw_value *value, size_t added)
{
    size_t count = value->count + added;
    struct cw_value *items = cw_document_keep_items(document, value->items, value->count, count);
    value->items = items;
    value->count = count & CW_VALUE_MAX_COUNT;
    return items;
}

static struct cw_value *enter_map(struct cw_document *document, struct cw_value *map,
                                  struct cw_value key, bool is_last)
{
    const struct cw_value *found = cw_value_find_key(map, key.text);
    if (!found && is_last && *cw_power_twin(key.text).key)
        found = cw_value_find_key(map, cw_power_twin(key.text).key);
    size_t at = found ? (size_t)(found - map->items) : map->count;
    struct cw_value *pair = unshare(document, map, found ? 0 : 2) + at;
    if (!found || is_last) {
        pair[0] = key;
        pair[1] = (struct cw_value){.text = "", .origin = key.origin};
    }
    return &pair[1];
}

static bool find_entry(const struct cw_value *list, const char *step, size_t *at,
                       struct cw_error *error)
{
    if (is_position(step)) {
        *at = strtoul(step, NULL, 10);
        return *at <= list->count ||
               cw_fail(error, CW_BAD_INPUT, "there is no entry %s: the list has %u, counted from 0",
                       cw_excerpt(step).text, (unsigned)list->count);
    }
    struct cw_nearest nearest = {.wanted = step};
    for (*at = 0; *at < list->count; ++*at) {
        const char *id = cw_value_id(&list->items[*at]);
        if (id && strcmp(id, step) == 0)
            return true;
        if (id)
            cw_nearest_offer(&nearest, id);
    }
    return cw_fail(error, CW_BAD_INPUT,
                   "'%s' is neither a position in this list (from 0) nor an entry's id%s",
                   cw_excerpt(step).text, cw_nearest_question(&nearest).text);
}

/* Returns the value at one step of a path, made if need be. */
static struct cw_value *enter(struct cw_document *document, struct cw_value *value,
                              struct cw_value step, bool is_last, struct cw_error *error)
{
    size_t at = 0;
    if (value->kind == CW_VALUE_NULL)
        *value = (struct cw_value){.kind = is_position(step.text) ? CW_VALUE_LIST : CW_VALUE_MAP,
                                   .origin = step.origin};
    if (value->kind == CW_VALUE_MAP)
        return enter_map(document, value, step, is_last);
    if (value->kind == CW_VALUE_SCALAR) {
        cw_error_set(error, CW_BAD_INPUT, "the single value '%s' has no part '%s'",
                     cw_excerpt(value->text).text, cw_excerpt(step.text).text);
        return NULL;
    }
    if (!find_entry(value, step.text, &at, error))
        return NULL;
    bool is_new = at == value->count;
    struct cw_value *entry = unshare(document, value, is_new) + at;
    if (is_new)
        *entry = (struct cw_value){.text = "", .origin = step.origin};
    return entry;
}

/* Cuts `path` into its steps; nodes[2].x_m is nodes.2.x_m. */
static struct cw_value *follow(struct cw_document *document, char *path, struct cw_origin origin,
                               struct cw_error *error)
{
    static const char separators[] = ".[]";
    struct cw_value *value = &document->root;
    char *rest = NULL, *step = strtok_r(path, separators, &rest);
    for (size_t depth = 0; step && depth < CW_DOCUMENT_MAX_DEPTH; depth++) {
        char *next = strtok_r(NULL, separators, &rest);
        struct cw_value key = {.text = step, .kind = CW_VALUE_SCALAR, .origin = origin};
        value = enter(document, value, key, !next, error);
        if (!value || !next)
            return value;
        step = next;
    }
    cw_error_set(error, CW_BAD_INPUT, "the key must have 1 to %d parts, as in network.loss=0.1",
                 CW_DOCUMENT_MAX_DEPTH);
    return NULL;
}

bool cw_document_override(struct cw_document *document, const char *assignment,
                          struct cw_error *error)
{
    struct cw_origin origin = {document->overrides.count & CW_ORIGIN_MAX_LINE, true};
    size_t length = strlen(assignment), key_length = strcspn(assignment, "=");
    const char *kept = cw_document_keep_text(document, assignment, length);
    CW_PUSH(document->overrides, kept);
    struct cw_value *target = NULL;
    if (key_length + 1 >= length)
        cw_error_set(error, CW_BAD_INPUT,
                     "write KEY=VALUE, as in network.loss=0.1; KEY=null leaves a key out");
    else
        target = follow(document, cw_document_keep_text(document, assignment, key_length), origin,
                        error);
    if (!target) {
        cw_document_blame(document, origin, error);
        return false;
    }
    struct cw_text text = {.size = length - key_length - 1};
    text.data = cw_document_keep_text(document, assignment + key_length + 1, text.size);
    return cw_builder_parse(document, text, origin, target, error);
}
