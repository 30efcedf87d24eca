#include <stdio.h>
#include <string.h>

#include "workbench/import/reader.h"

enum {
    STEM_BYTES = 46 /* of a long id, which leaves room for a hash and a count */
};

struct cw_phrase *cw_inventory_note(struct cw_inventory *inventory)
{
    CW_PUSH(inventory->notes, (struct cw_phrase){{0}});
    return &inventory->notes.items[inventory->notes.count - 1];
}

const char *cw_inventory_noun(const struct cw_inventory *inventory)
{
    return inventory->subject == CW_INVENTORY_USERS ? "users" : "nodes";
}

bool cw_inventory_is_other_kind(const struct cw_inventory *inventory, const char *kind)
{
    static const char *const kinds[] = {"primary_station", "primary_user", "link", "cell_link",
                                        "cluster_link",    "route",        "track"};
    for (size_t i = 0; kind && i < CW_COUNT(kinds); i++)
        if (strcmp(kind, kinds[i]) == 0)
            return true;
    return kind && strcmp(kind, inventory->subject == CW_INVENTORY_USERS ? "node" : "user") == 0;
}

uint32_t cw_inventory_find(const struct cw_inventory *inventory, const char *id)
{
    uint32_t found = cw_index_get(&inventory->ids, cw_id_key(id));
    size_t digits = strspn(id, "0123456789");
    if (found != CW_NONE || digits >= CW_ID_SIZE || strcmp(id + digits, ".0") != 0)
        return found;
    char whole[CW_ID_SIZE] = "";
    memcpy(whole, id, digits);
    return cw_index_get(&inventory->ids, cw_id_key(whole));
}

/* The longest start of `text` that is an id, within STEM_BYTES. */
static void take_stem(const char *text, char id[CW_ID_SIZE])
{
    snprintf(id, STEM_BYTES + 1, "%s", text);
    for (size_t length = strlen(id); length > 0 && !cw_id_is_valid(id);)
        id[--length] = '\0';
}

static void make_fit(const char *text, char id[CW_ID_SIZE])
{
    if (cw_id_is_valid(text)) {
        cw_id_copy(id, text);
        return;
    }
    take_stem(text, id);
    snprintf(id + strlen(id), CW_ID_SIZE - strlen(id), "~%08x", (uint32_t)cw_id_key(text));
}

static void make_unique(const struct cw_inventory *inventory, char id[CW_ID_SIZE])
{
    char stem[CW_ID_SIZE];
    take_stem(id, stem);
    for (size_t number = inventory->sites.count + 1; cw_inventory_find(inventory, id) != CW_NONE;
         number++)
        snprintf(id, CW_ID_SIZE, "%.*s#%u", STEM_BYTES, stem, (unsigned)number);
}

bool cw_inventory_add_site(struct cw_inventory *inventory, const char *id,
                           struct cw_inventory_site site, struct cw_error *error)
{
    if (inventory->sites.count == CW_INVENTORY_MAX_SITES)
        return cw_fail(error, CW_BAD_INPUT, "the file passes the limit of %d %s",
                       CW_INVENTORY_MAX_SITES, cw_inventory_noun(inventory));
    bool is_named = id && *id;
    uint32_t position = (uint32_t)inventory->sites.count;
    uint32_t twin = is_named ? cw_inventory_find(inventory, id) : CW_NONE;
    if (is_named)
        make_fit(id, site.id);
    else
        snprintf(site.id, sizeof site.id, "%c%u",
                 inventory->subject == CW_INVENTORY_USERS ? 'u' : 'b', position);
    /* Links refer to nodes by id, so in a graph a repeated id is the same node. */
    if (twin != CW_NONE &&
        (inventory->is_graph || cw_point_equal(site.at, inventory->sites.items[twin].at))) {
        site.fate = CW_REPEATED;
    } else {
        make_unique(inventory, site.id);
        inventory->renamed += is_named && strcmp(id, site.id) != 0;
        cw_index_put(&inventory->ids, cw_id_key(site.id), position);
        if (is_named && twin == CW_NONE)
            cw_index_put(&inventory->ids, cw_id_key(id), position);
    }
    CW_PUSH(inventory->sites, site);
    return true;
}

static void omit(struct cw_inventory *inventory, enum cw_fate fate, const char *id,
                 const char *other)
{
    struct cw_omission omission = {.fate = fate};
    make_fit(id, omission.id);
    if (other)
        make_fit(other, omission.other);
    CW_PUSH(inventory->omissions, omission);
}

bool cw_inventory_add_link(struct cw_inventory *inventory, const char *a, const char *b,
                           struct cw_inventory_link link, struct cw_error *error)
{
    if (inventory->links.count + inventory->omissions.count == CW_INVENTORY_MAX_LINKS)
        return cw_fail(error, CW_BAD_INPUT, "the file passes the limit of %d links",
                       CW_INVENTORY_MAX_LINKS);
    link.a = cw_inventory_find(inventory, a);
    link.b = cw_inventory_find(inventory, b);
    if (link.a == CW_NONE || link.b == CW_NONE)
        omit(inventory, CW_UNKNOWN_END, a, b);
    else
        CW_PUSH(inventory->links, link);
    return true;
}

void cw_inventory_sweep(struct cw_inventory *inventory)
{
    struct cw_inventory_site *sites = inventory->sites.items;
    uint32_t *moved_to = cw_alloc(inventory->sites.count, sizeof *moved_to), kept = 0;
    for (size_t i = 0; i < inventory->sites.count; i++)
        moved_to[i] = sites[i].fate == CW_KEPT ? kept++ : CW_NONE;
    size_t kept_links = 0;
    for (size_t i = 0; i < inventory->links.count; i++) {
        struct cw_inventory_link link = inventory->links.items[i];
        if (moved_to[link.a] == CW_NONE || moved_to[link.b] == CW_NONE)
            link.fate = CW_END_LEFT_OUT;
        if (link.fate != CW_KEPT) {
            omit(inventory, link.fate, sites[link.a].id, sites[link.b].id);
            continue;
        }
        link.a = moved_to[link.a];
        link.b = moved_to[link.b];
        inventory->links.items[kept_links++] = link;
    }
    for (size_t i = 0; i < inventory->sites.count; i++) {
        if (moved_to[i] == CW_NONE)
            omit(inventory, sites[i].fate, sites[i].id, NULL);
        else
            sites[moved_to[i]] = sites[i];
    }
    inventory->links.count = kept_links;
    inventory->sites.count = kept;
    free(moved_to);
}

static bool read_json(struct cw_inventory *inventory, struct cw_text text, struct cw_error *error)
{
    struct cw_document document;
    if (!cw_document_parse((struct cw_bytes){(const uint8_t *)text.data, text.size},
                           inventory->name, SIZE_MAX, &document, error))
        return false;
    struct cw_place root = cw_place_root(&document, NULL);
    struct cw_place signs = cw_import_member(&root, "features geometry coordinates");
    bool sound =
        cw_place_is_given(&signs) || cw_import_member_is(&root, "type", "FeatureCollection")
            ? cw_inventory_read_geojson(inventory, &root, error)
            : cw_inventory_read_graph(inventory, &root, error);
    cw_document_free(&document);
    return sound;
}

/* A table's title may start with a square bracket too. Comments and fences are passed over, so that
 * the right parser reports them. */
static bool is_json(const char *text)
{
    for (text += strspn(text, " \t\r\n"); *text && strchr("#/`", *text);
         text += strspn(text, " \t\r\n"))
        text += strcspn(text, "\r\n");
    return text[strspn(text, " \t\r\n[")] == '{';
}

bool cw_inventory_read(const char *path, struct cw_inventory *inventory, struct cw_error *error)
{
    struct cw_text text;
    inventory->name = cw_text_name(path);
    if (!cw_text_read(path, CW_INVENTORY_MAX_BYTES, &text, error))
        return false;
    bool sound = is_json(text.data) ? read_json(inventory, text, error)
                                    : cw_inventory_read_csv(inventory, text.data, error);
    free(text.data);
    cw_index_free(&inventory->ids);
    if (inventory->renamed > 0)
        cw_phrase_add(cw_inventory_note(inventory),
                      "%zu of the %s got a new id: one that is too long or unprintable ends in ~ "
                      "and a hash, and one used at two places in # and a number",
                      inventory->renamed, cw_inventory_noun(inventory));
    return sound &&
           (inventory->sites.count > 0 || cw_fail(error, CW_BAD_INPUT, "%s: it lists no %s",
                                                  inventory->name, cw_inventory_noun(inventory)));
}

void cw_inventory_free(struct cw_inventory *inventory)
{
    free(inventory->sites.items);
    free(inventory->links.items);
    free(inventory->omissions.items);
    free(inventory->notes.items);
    *inventory = (struct cw_inventory){0};
}
