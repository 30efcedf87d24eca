#include "common/schema/builder.h"

#include <string.h>

#include "common/diagnostic.h"
#include "common/id.h"
#include "common/index.h"
#include "common/schema/yaml_quirks.h"

struct anchor {
    struct cw_value value;
    size_t weight; /* its values, with aliases expanded */
};

/* A list or map that has not ended yet. */
struct frame {
    struct cw_value value;
    const char *anchor;
    size_t first_item, weight_before;
};

struct builder {
    struct cw_document *document;
    struct cw_error *error;
    struct cw_origin origin;        /* of the current event */
    CW_LIST(struct cw_value) stack; /* the items so far of every open frame */
    struct frame frames[CW_DOCUMENT_MAX_DEPTH];
    size_t depth, written, aliased;
    CW_LIST(struct anchor) anchors;
    struct cw_index anchor_index;
    bool is_syntax_error;
};

#define refuse(builder, ...) cw_fail((builder)->error, CW_BAD_INPUT, __VA_ARGS__)

static void push(struct builder *builder, struct cw_value value, const char *anchor, size_t weight)
{
    CW_PUSH(builder->stack, value);
    if (!anchor)
        return;
    cw_index_put(&builder->anchor_index, cw_id_key(anchor), (uint32_t)builder->anchors.count);
    CW_PUSH(builder->anchors, (struct anchor){value, weight});
}

static bool admit(struct builder *builder, const yaml_char_t *tag)
{
    static const char standard[] = "tag:yaml.org,2002:";
    if (tag && strncmp((const char *)tag, standard, sizeof standard - 1) != 0)
        return refuse(builder,
                      "the tag '%s' means nothing here; put text that starts with ! in quotes",
                      cw_excerpt((const char *)tag).text);
    if (builder->anchors.count > CW_DOCUMENT_MAX_ANCHORS)
        return refuse(builder, "more than the limit of %d anchors", CW_DOCUMENT_MAX_ANCHORS);
    return ++builder->written <= CW_DOCUMENT_MAX_VALUES ||
           refuse(builder, "more than the limit of %d values", CW_DOCUMENT_MAX_VALUES);
}

static bool spells_null(const char *text)
{
    return !*text || strcmp(text, "~") == 0 || strcmp(text, "null") == 0 ||
           strcmp(text, "Null") == 0 || strcmp(text, "NULL") == 0;
}

static bool add_scalar(struct builder *builder, const yaml_event_t *event)
{
    const char *text = (const char *)event->data.scalar.value;
    size_t length = event->data.scalar.length;
    if (!admit(builder, event->data.scalar.tag))
        return false;
    if (length > CW_DOCUMENT_MAX_SCALAR_BYTES)
        return refuse(builder, "'%s' is longer than the limit of %d bytes", cw_excerpt(text).text,
                      CW_DOCUMENT_MAX_SCALAR_BYTES);
    if (strlen(text) != length)
        return refuse(builder, "text cannot hold a NUL character");
    bool is_null = event->data.scalar.plain_implicit && spells_null(text);
    struct cw_value value = {.text = cw_document_keep_text(builder->document, text, length),
                             .kind = is_null ? CW_VALUE_NULL : CW_VALUE_SCALAR,
                             .origin = builder->origin};
    push(builder, value, (const char *)event->data.scalar.anchor, 1);
    return true;
}

static bool add_alias(struct builder *builder, const char *name)
{
    uint32_t position = cw_index_get(&builder->anchor_index, cw_id_key(name));
    if (position >= builder->anchors.count)
        return refuse(builder, "the alias *%s needs a finished anchor &%s before it",
                      cw_excerpt(name).text, cw_excerpt(name).text);
    struct anchor anchor = builder->anchors.items[position];
    builder->aliased += anchor.weight;
    if (builder->aliased > CW_DOCUMENT_MAX_ALIASED)
        return refuse(builder, "aliases expand to more than the limit of %d values",
                      CW_DOCUMENT_MAX_ALIASED);
    anchor.value.origin = builder->origin;
    push(builder, anchor.value, NULL, 0);
    return true;
}

static bool open_frame(struct builder *builder, bool is_map, const yaml_char_t *anchor,
                       const yaml_char_t *tag)
{
    const char *name = (const char *)anchor;
    if (builder->depth == CW_DOCUMENT_MAX_DEPTH)
        return refuse(builder, "nested deeper than the limit of %d levels", CW_DOCUMENT_MAX_DEPTH);
    builder->frames[builder->depth++] = (struct frame){
        .value = {.kind = is_map ? CW_VALUE_MAP : CW_VALUE_LIST, .origin = builder->origin},
        .anchor = name ? cw_document_keep_text(builder->document, name, strlen(name)) : NULL,
        .first_item = builder->stack.count,
        .weight_before = builder->written + builder->aliased};
    return admit(builder, tag);
}

/* Appends to `map`, whose items are `pairs`. A merged-in pair is dropped if its key exists. */
static bool add_pair(struct builder *builder, struct cw_value *map, struct cw_value *pairs,
                     const struct cw_value pair[2], bool is_inherited)
{
    const struct cw_value *earlier = cw_value_find_key(map, pair->text);
    if (earlier && is_inherited)
        return true;
    builder->origin = pair->origin;
    if (earlier && earlier->origin.is_override)
        return refuse(builder, "the key '%s' is given twice", cw_excerpt(pair->text).text);
    if (earlier)
        return refuse(builder, "the key '%s' is given twice, first on line %u; keep one",
                      cw_excerpt(pair->text).text, (unsigned)earlier->origin.line);
    if (map->count == 2 * CW_DOCUMENT_MAX_KEYS)
        return refuse(builder, "a map has more than the limit of %d keys", CW_DOCUMENT_MAX_KEYS);
    pairs[map->count++] = pair[0];
    pairs[map->count++] = pair[1];
    return true;
}

static bool inherit(struct builder *builder, struct cw_value *map, struct cw_value *pairs,
                    const struct cw_value *merged)
{
    bool is_list = merged->kind == CW_VALUE_LIST;
    for (size_t i = 0; i < (is_list ? merged->count : 1U); i++) {
        const struct cw_value *source = is_list ? &merged->items[i] : merged;
        builder->origin = source->origin;
        if (source->kind != CW_VALUE_MAP)
            return refuse(builder, "<< merges maps only, as in <<: *name");
        for (size_t k = 0; k < source->count; k += 2)
            if (!add_pair(builder, map, pairs, &source->items[k], true))
                return false;
    }
    return true;
}

static bool finish_map(struct builder *builder, struct cw_value *map, const struct cw_value *items,
                       size_t count)
{
    struct cw_value pairs[2 * CW_DOCUMENT_MAX_KEYS];
    struct cw_value draft = {.items = pairs, .kind = CW_VALUE_MAP};
    const struct cw_value *merged = NULL;
    for (size_t i = 0; i < count; i += 2) {
        builder->origin = items[i].origin;
        if (items[i].kind == CW_VALUE_LIST || items[i].kind == CW_VALUE_MAP)
            return refuse(builder, "a key must be a word, not a list or a map");
        if (strcmp(items[i].text, "<<") != 0) {
            if (!add_pair(builder, &draft, pairs, &items[i], false))
                return false;
        } else if (merged) {
            return refuse(builder, "<< is given twice; write <<: [*one, *other]");
        } else {
            merged = &items[i + 1];
        }
    }
    if (merged && !inherit(builder, &draft, pairs, merged))
        return false;
    map->items = cw_document_keep_items(builder->document, pairs, draft.count, draft.count);
    map->count = draft.count;
    return true;
}

static bool close_frame(struct builder *builder)
{
    struct frame *frame = &builder->frames[--builder->depth];
    const struct cw_value *items = builder->stack.items + frame->first_item;
    size_t count = builder->stack.count - frame->first_item;
    if (frame->value.kind == CW_VALUE_LIST) {
        frame->value.items = cw_document_keep_items(builder->document, items, count, count);
        frame->value.count = count & CW_VALUE_MAX_COUNT;
    } else if (!finish_map(builder, &frame->value, items, count)) {
        return false;
    }
    builder->stack.count = frame->first_item;
    push(builder, frame->value, frame->anchor,
         builder->written + builder->aliased - frame->weight_before);
    return true;
}

/* An empty document, as a stray `---` makes, does not count. */
static bool close_document(struct builder *builder)
{
    struct cw_value last = builder->stack.items[builder->stack.count - 1];
    if (last.kind == CW_VALUE_NULL)
        builder->stack.count--;
    builder->origin = last.origin;
    return builder->stack.count <= 1 ||
           refuse(builder, "a second document starts here; remove the --- before it");
}

static bool handle(struct builder *builder, const yaml_event_t *event)
{
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(builder, event);
    case YAML_ALIAS_EVENT:
        return add_alias(builder, (const char *)event->data.alias.anchor);
    case YAML_SEQUENCE_START_EVENT:
        return open_frame(builder, false, event->data.sequence_start.anchor,
                          event->data.sequence_start.tag);
    case YAML_MAPPING_START_EVENT:
        return open_frame(builder, true, event->data.mapping_start.anchor,
                          event->data.mapping_start.tag);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return close_frame(builder);
    case YAML_DOCUMENT_END_EVENT:
        return close_document(builder);
    default:
        return true;
    }
}

static void move_to_line(struct builder *builder, size_t line)
{
    if (!builder->origin.is_override)
        builder->origin.line = line & CW_ORIGIN_MAX_LINE;
}

static bool run(struct builder *builder, yaml_parser_t *parser, struct cw_text text)
{
    for (bool ended = false; !ended;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event)) {
            move_to_line(builder, cw_yaml_explain_error(parser, text, builder->error));
            builder->is_syntax_error = true;
            return false;
        }
        move_to_line(builder, event.start_mark.line + 1);
        bool handled = handle(builder, &event);
        ended = event.type == YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
        if (!handled)
            return false;
    }
    return true;
}

static bool build(struct builder *builder, struct cw_text text, struct cw_value *root)
{
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return cw_fail(builder->error, CW_SYSTEM, "out of memory");
    yaml_parser_set_input_string(&parser, (const unsigned char *)text.data, text.size);
    move_to_line(builder, 1);
    *root = (struct cw_value){.text = "", .origin = builder->origin};
    CW_RESERVE(builder->stack, 1);
    bool built = run(builder, &parser, text);
    if (!built)
        cw_document_blame(builder->document, builder->origin, builder->error);
    else if (builder->stack.count > 0)
        *root = builder->stack.items[0];
    yaml_parser_delete(&parser);
    free(builder->stack.items);
    free(builder->anchors.items);
    cw_index_free(&builder->anchor_index);
    return built;
}

bool cw_builder_parse(struct cw_document *document, struct cw_text text, struct cw_origin origin,
                      struct cw_value *root, struct cw_error *error)
{
    struct builder first = {.document = document, .error = error, .origin = origin};
    struct builder second = first;
    /* Repairs could alter quoted text, so they are tried only after a parse has failed. */
    return build(&first, text, root) ||
           (first.is_syntax_error && cw_yaml_repair(&text) && build(&second, text, root));
}
