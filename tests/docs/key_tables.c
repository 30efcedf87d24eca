/* Prints the tables of keys by which a file is read, as a JSON list, for keys.py:
 *
 *     key_tables scenario|daemon TEXT
 *
 * The linker sends the readers' calls of cw_schema_read and cw_schema_check_keys through here. That
 * shows the root table, and also those which a reader chooses by what the file says. The text need
 * not be valid beyond the place in question. */
#include <string.h>

#include "emulator/scenario/loader.h"
#include "node/config/config.h"
#include "workbench/loader/load.h"

static struct cw_writer out;

static void put_text(const char *key, const char *text)
{
    if (!text)
        return;
    cw_writer_key(&out, key);
    cw_writer_text(&out, text);
}

static void put_number(const char *key, double number)
{
    cw_writer_key(&out, key);
    cw_writer_number(&out, number);
}

static const char *type_name(const struct cw_type *type)
{
    static const struct {
        const struct cw_type *type;
        const char *name;
    } known[] = {
        {&cw_type_number, "number"},     {&cw_type_integer, "integer"}, {&cw_type_seed, "seed"},
        {&cw_type_boolean, "boolean"},   {&cw_type_id, "id"},           {&cw_type_text, "text"},
        {&cw_type_enum, "enum"},         {&cw_type_flags, "flags"},     {&cw_type_map, "map"},
        {&cw_type_list, "list"},         {&cw_type_tuple, "tuple"},     {&cw_type_format, "format"},
        {&cw_type_node_name, "node id"}, {&cw_type_positive, "number"},
    };
    for (size_t i = 0; i < CW_COUNT(known); i++)
        if (known[i].type == type)
            return known[i].name;
    return "own";
}

static void put_rows(const struct cw_field *rows, const char *initial);

/* `initial` is what the row's owner starts from, or NULL. */
static void put_row(const struct cw_field *row, const char *initial) // NOLINT(misc-no-recursion)
{
    initial = row->initial ? row->initial : initial ? initial + row->offset : NULL;
    cw_writer_open(&out, '{');
    put_text("key", row->key);
    put_text("type", type_name(row->type));
    put_text("fallback", row->fallback);
    put_text("word", row->word.text);
    put_number("optional", row->optional);
    put_number("partial", row->partial);
    put_number("or_single", row->or_single);
    put_number("above_least", row->above_least);
    put_number("least", row->least);
    put_number("most", row->most);
    put_number("size", (double)row->size);
    if (row->names) {
        cw_writer_key(&out, "names");
        cw_writer_open(&out, '[');
        for (const char *const *name = row->names; *name; name++)
            cw_writer_text(&out, *name);
        cw_writer_close(&out, ']');
    }
    if (row->fields) {
        cw_writer_key(&out, "rows");
        put_rows(row->fields, initial);
    } else if (row->item) {
        cw_writer_key(&out, "item");
        put_row(row->item, NULL);
    } else if (initial && row->type != &cw_type_node_name &&
               !(row->type->is_unset && row->type->is_unset(row, initial))) {
        cw_writer_key(&out, "initial");
        row->type->write(row, initial, &out);
    }
    cw_writer_close(&out, '}');
}

static void put_rows(const struct cw_field *rows, const char *initial) // NOLINT(misc-no-recursion)
{
    cw_writer_open(&out, '[');
    for (; rows->type; rows++)
        put_row(rows, initial);
    cw_writer_close(&out, ']');
}

static void put_table(const struct cw_field *rows, const struct cw_place *place)
{
    while (place->parent && !place->key)
        place = place->parent;
    cw_writer_open(&out, '{');
    put_text("under", place->key ? place->key : "");
    cw_writer_key(&out, "rows");
    put_rows(rows, NULL);
    cw_writer_close(&out, '}');
}

typedef bool reader(const struct cw_field *, const struct cw_place *, void *, struct cw_error *);
typedef bool checker(const struct cw_field *, const struct cw_place *, struct cw_error *);
reader real_read __asm__("__real_cw_schema_read"), watch_read __asm__("__wrap_cw_schema_read");
checker real_check __asm__("__real_cw_schema_check_keys"), watch_check
    __asm__("__wrap_cw_schema_check_keys");

bool watch_read(const struct cw_field *rows, const struct cw_place *map, void *target,
                struct cw_error *error)
{
    put_table(rows, map);
    return real_read(rows, map, target, error);
}

bool watch_check(const struct cw_field *rows, const struct cw_place *map, struct cw_error *error)
{
    put_table(rows, map);
    return real_check(rows, map, error);
}

int main(int count, char **arguments)
{
    if (count != 3) {
        fputs("usage: key_tables scenario|daemon TEXT\n", stderr);
        return 2;
    }
    struct cw_bytes text = {(const void *)arguments[2], strlen(arguments[2])};
    struct cw_error error;
    struct cw_scenario scenario;
    struct cw_config config;
    out.stream = stdout;
    cw_writer_open(&out, '[');
    if (strcmp(arguments[1], "scenario") == 0) {
        if (cw_scenario_parse(text, "text", (struct cw_overrides){0}, &scenario, &error))
            cw_scenario_free(&scenario);
    } else if (cw_config_parse(text, "text", &config, &error)) {
        cw_config_free(&config);
    }
    cw_writer_close(&out, ']');
    return 0;
}
