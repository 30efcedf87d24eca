#include "node/roles/cell/views.h"

#include "node/roles/cell/sections.h"

void cw_views_free(struct cw_views *views)
{
    for (size_t slot = 0; slot < views->by_slot.count; slot++) {
        struct cw_view *view = views->by_slot.items[slot];
        if (view) {
            cw_rival_free(&view->rival);
            cw_cell_free(&view->cell);
        }
        free(view);
    }
    free(views->by_slot.items);
    free(views->rivals.items);
    free(views->entries.items);
}

static void refresh(const struct cw_views *views, const struct cw_entry *entry,
                    struct cw_view *view)
{
    const struct cw_section *profile = cw_entry_section(entry, views->first_kind + CW_CELL_PROFILE);
    const struct cw_section *holding = cw_entry_section(entry, views->first_kind + CW_CELL_HOLDING);
    bool is_new = view->profile_stamp != profile->stamp;
    if (is_new)
        view->has_profile = cw_profile_decode(views->spectrum, entry->key,
                                              cw_section_bytes(profile), &view->cell, &view->cycle);
    if (is_new || view->holding_stamp != holding->stamp)
        view->is_readable =
            view->has_profile && cw_holding_decode(views->spectrum, &view->cell,
                                                   cw_section_bytes(holding), &view->cell.links);
    if (is_new || view->own_stamp != views->own_stamp) {
        cw_rival_free(&view->rival);
        view->is_rival = view->has_profile &&
                         cw_rival_init(&view->rival, views->spectrum, views->own, &view->cell);
        view->own_stamp = views->own_stamp;
        view->checked_stamp = 0;
    }
    view->profile_stamp = profile->stamp;
    view->holding_stamp = holding->stamp;
    view->entry_stamp = entry->stamp;
}

/* Stamps are unique in the table, so a slot that passes to another node needs no special care. */
struct cw_view *cw_views_get(struct cw_views *views, const struct cw_entry *entry)
{
    while (views->by_slot.count <= entry->slot)
        CW_PUSH(views->by_slot, NULL);
    if (!views->by_slot.items[entry->slot])
        views->by_slot.items[entry->slot] = cw_alloc(1, sizeof(struct cw_view));
    struct cw_view *view = views->by_slot.items[entry->slot];
    if (view->entry_stamp != entry->stamp || view->own_stamp != views->own_stamp)
        refresh(views, entry, view);
    return view;
}

enum cw_relation cw_view_relation(const struct cw_view *view)
{
    if (view->profile_stamp != 0 && !view->is_readable)
        return CW_OBSTACLE;
    return view->is_rival ? CW_RIVAL : CW_UNRELATED;
}

struct cw_neighbourhood cw_views_neighbourhood(struct cw_views *views)
{
    const cw_entries *wanted = &views->mesh->topology.wanted;
    views->signature =
        cw_mix(views->own_stamp << 32 ^
               cw_entry_section(views->mesh->tli.self, views->first_kind + CW_CELL_HOLDING)->stamp);
    views->rivals.count = views->entries.count = 0;
    for (size_t i = 0; i < wanted->count; i++) {
        if (cw_entry_is_gone(wanted->items[i]))
            continue;
        const struct cw_view *view = cw_views_get(views, wanted->items[i]);
        if (cw_view_relation(view) == CW_RIVAL) {
            CW_PUSH(views->rivals, view->rival);
            CW_PUSH(views->entries, wanted->items[i]);
            views->signature += cw_mix(view->profile_stamp << 32 ^ view->holding_stamp);
        }
    }
    return (struct cw_neighbourhood){views->spectrum, views->own, views->rivals.items,
                                     views->rivals.count};
}
