/* Values in other programs' JSON, where names and spellings vary. */
#include <string.h>

#include "common/number.h"
#include "workbench/import/reader.h"

struct cw_place cw_import_member(const struct cw_place *map, const char *names)
{
    const struct cw_value *value = map->value;
    for (const char *name = names; *name && value->kind == CW_VALUE_MAP;) {
        size_t length = strcspn(name, " ");
        for (size_t i = 0; i < value->count; i += 2) {
            const char *key = value->items[i].text;
            if (strncasecmp(key, name, length) == 0 && !key[length] &&
                value->items[i + 1].kind != CW_VALUE_NULL)
                return cw_place_key(map, key);
        }
        name += length + (name[length] == ' ');
    }
    static const struct cw_value nothing = {.text = "", .kind = CW_VALUE_NULL};
    struct cw_place missing = cw_place_key(map, names);
    missing.value = &nothing;
    return missing;
}

struct cw_place cw_import_property(const struct cw_place *map, const char *names,
                                   struct cw_place *inner)
{
    struct cw_place outer = cw_import_member(map, names);
    *inner = cw_import_member(map, "properties nodeinfo");
    return cw_place_is_given(&outer) || !cw_place_is_given(inner) ? outer
                                                                  : cw_import_member(inner, names);
}

bool cw_import_member_is(const struct cw_place *map, const char *names, const char *text)
{
    struct cw_place member = cw_import_member(map, names);
    return cw_place_text(&member) && strcasecmp(cw_place_text(&member), text) == 0;
}

bool cw_import_number(const struct cw_place *place, double *value, struct cw_error *error)
{
    const char *text = cw_place_text(place);
    *value = NAN;
    if (!cw_place_is_given(place) || (text && (!*text || strcasecmp(text, "nan") == 0)))
        return true;
    return (text && cw_number_parse(text, strchr(text, '.') ? '.' : ',', value) == CW_NUMBER_OK) ||
           cw_place_expect(place, error, "a number like 12 or -0.5");
}

bool cw_import_boolean(const struct cw_place *place, bool *value, struct cw_error *error)
{
    static const char *const words[] = {"false", "true", "0", "1", "no", "yes"};
    const char *text = cw_place_text(place);
    for (size_t i = 0; text && i < CW_COUNT(words); i++)
        if (strcasecmp(text, words[i]) == 0) {
            *value = i % 2;
            return true;
        }
    return !cw_place_is_given(place) || cw_place_expect(place, error, "true or false");
}

bool cw_import_locate_error(const struct cw_place *place, struct cw_error *error)
{
    cw_document_blame(place->document, place->origin, error);
    return false;
}
