/* What an import kept, and what it left out and why. */
#include "emulator/scenes/cell/scenario.h"
#include "workbench/import/import.h"

enum {
    EXAMPLES = 3
};

static const struct {
    const char *key, *words;
} fates[CW_FATES] = {
    [CW_OFFLINE] = {"offline", "offline"},
    [CW_NO_POSITION] = {"no_position", "no position"},
    [CW_FAR_OFF] = {"far_off", "far off"},
    [CW_NOT_A_POINT] = {"not_a_point", "not a point"},
    [CW_REPEATED] = {"repeated", "listed before"},
    [CW_UNCONNECTED] = {"unconnected", "not connected to the largest part"},
    [CW_NEVER_HEARD] = {"never_heard", "heard at no spot"},
    [CW_UNWANTED] = {"unwanted", "by --only or --ignore"},
    [CW_OTHER_BAND] = {"other_band", "not on that --band"},
    [CW_UNKNOWN_END] = {"unknown_end", "an end is not in the file"},
    [CW_END_LEFT_OUT] = {"end_left_out", "an end was left out"},
    [CW_SELF_LINK] = {"self_link", "from a node to itself"},
    [CW_DEAD_LINK] = {"dead", "quality 0 in one direction or both"},
    [CW_WEAK_LINK] = {"weak", "loss above --max-loss"},
    [CW_PARALLEL_LINK] = {"parallel", "parallel to one at least as good"},
};

static void list_remarks(const struct cw_inventory *inventory, json_t *left_out, json_t *notes)
{
    for (size_t i = 0; i < inventory->notes.count; i++)
        json_array_append_new(notes, cw_json_text(inventory->notes.items[i].text));
    for (size_t i = 0; i < inventory->omissions.count; i++) {
        const struct cw_omission *omission = &inventory->omissions.items[i];
        const char *reason = fates[omission->fate].key;
        if (*omission->other)
            json_array_append_new(
                json_object_get(left_out, "links"),
                json_pack("{ss ss ss}", "a", omission->id, "b", omission->other, "reason", reason));
        else
            json_array_append_new(json_object_get(left_out, cw_inventory_noun(inventory)),
                                  json_pack("{ss ss}", "id", omission->id, "reason", reason));
    }
}

static json_t *real_if(bool is_known, double value)
{
    return is_known ? json_real(value) : json_null();
}

json_t *cw_import_json(const struct cw_import *import)
{
    const struct cw_inventory *nodes = &import->nodes;
    json_t *left_out = json_pack("{s[] s[] s[]}", "nodes", "users", "links");
    json_t *added = json_array(), *notes = json_array();
    list_remarks(nodes, left_out, notes);
    list_remarks(&import->users, left_out, notes);
    for (size_t i = nodes->links.count - import->added_links; i < nodes->links.count; i++)
        json_array_append_new(added, json_pack("{ss ss}", "a",
                                               nodes->sites.items[nodes->links.items[i].a].id, "b",
                                               nodes->sites.items[nodes->links.items[i].b].id));
    bool is_map = !import->survey.exists;
    json_t *summary =
        json_pack("{ss sI sI sI sI sb so so so so so so}", "source_format", nodes->format, "nodes",
                  (json_int_t)nodes->sites.count, "users", (json_int_t)import->users.sites.count,
                  "moving_users", (json_int_t)import->movers, "links",
                  (json_int_t)import->scenario.links.count, "laid_out", import->is_laid_out,
                  "spacing_m", real_if(is_map, import->spacing_m), "reach_m",
                  real_if(is_map && import->request->has_cells, import->reach_m), "relay_range_m",
                  real_if(import->request->has_relays, import->relay_range_m), "left_out", left_out,
                  "added_links", added, "notes", notes);
    if (import->format > 1 && import->request->has_cells)
        json_object_update_new(
            summary, json_pack("{ss sI}", "air", cw_air_names[import->air], "users_reachable",
                               (json_int_t)cw_scenario_users_in_reach(&import->scenario)));
    if (!is_map)
        json_object_update_new(
            summary, json_pack("{sI sI}", "measured_gains", (json_int_t)import->survey.heard.count,
                               "estimated_gains", (json_int_t)import->survey.between.count));
    return summary;
}

static void print_fate(const struct cw_import *import, const struct cw_inventory *inventory,
                       enum cw_fate fate, FILE *stream)
{
    struct cw_phrase examples = {0};
    size_t count = 0;
    bool is_link = fate >= CW_UNKNOWN_END;
    for (size_t i = 0; i < inventory->omissions.count; i++) {
        const struct cw_omission *omission = &inventory->omissions.items[i];
        if (omission->fate == fate && count++ < EXAMPLES)
            cw_phrase_add(&examples, "%s%s", count > 1 ? ", " : "", omission->id);
    }
    if (count == 0)
        return;
    fprintf(stream, "left out     %zu %.*s: %s", count, count == 1 ? 4 : 5,
            is_link ? "links" : cw_inventory_noun(inventory), fates[fate].words);
    if (fate == CW_FAR_OFF)
        fprintf(stream, ", over %.4g km from the middle", import->radius_m / 1000);
    if (fate == CW_WEAK_LINK)
        fprintf(stream, " %g", import->request->max_loss);
    if (!is_link)
        fprintf(stream, " (%s%s)", examples.text, count > EXAMPLES ? ", ..." : "");
    fputc('\n', stream);
}

static void print_remarks(const struct cw_import *import, const struct cw_inventory *inventory,
                          FILE *stream)
{
    for (enum cw_fate fate = CW_KEPT + 1; fate < CW_FATES; fate++)
        print_fate(import, inventory, fate, stream);
    for (size_t i = 0; i < inventory->notes.count; i++)
        fprintf(stream, "note         %s\n", inventory->notes.items[i].text);
}

static void print_air(const struct cw_spectrum *spectrum, FILE *stream)
{
    fprintf(stream, "air          %s, %u channel%s of %g MHz, noise at %.0f dBm%s\n",
            cw_air_names[spectrum->air], spectrum->channels, spectrum->channels == 1 ? "" : "s",
            spectrum->channel_width_hz / 1e6, cw_to_db(spectrum->noise_w) + 30,
            spectrum->steering ? ", with steering" : "");
}

static void print_survey(const struct cw_import *import, FILE *stream)
{
    fprintf(stream, "users        %zu, %zu of them with a signal of %.0f dBm or more\n",
            import->users.sites.count, cw_scenario_users_in_reach(&import->scenario),
            cw_to_db(import->spectrum.receive_threshold_w) + 30);
    fprintf(stream, "gains        %zu measured, and %zu estimated between stations\n",
            import->survey.heard.count, import->survey.between.count);
}

void cw_import_print(const struct cw_import *import, FILE *stream)
{
    const struct cw_import_request *request = import->request;
    fprintf(stream, "nodes        %zu from %s", import->nodes.sites.count, import->nodes.format);
    if (!import->survey.exists)
        fprintf(stream, ", about %.0f m apart", import->spacing_m);
    fputc('\n', stream);
    if (import->is_laid_out)
        fputs("positions    laid out from the links\n", stream);
    if (import->projection.exists)
        fprintf(stream, "positions    metres east and north of latitude %.6f, longitude %.6f\n",
                import->projection.origin.latitude, import->projection.origin.longitude);
    fprintf(stream, "links        %zu%s\n", import->scenario.links.count,
            import->nodes.is_graph ? "" : ", between the nodes that need them");
    if (import->added_links > 0)
        fprintf(stream, "added        %zu of those, between rivals that had no path\n",
                import->added_links);
    if (import->survey.exists)
        print_survey(import, stream);
    else if (request->has_cells)
        fprintf(stream, "users        %zu%s, %zu of them within the reach of %.0f m at %g W\n",
                import->users.sites.count, request->users_path ? "" : " drawn",
                cw_scenario_users_in_reach(&import->scenario), import->reach_m,
                import->spectrum.max_power_w);
    if (request->has_cells && import->format > 1)
        print_air(&import->spectrum, stream);
    if (request->has_relays)
        fprintf(stream, "relays       a range of %.0f m at %g W, and %u moving users\n",
                import->relay_range_m, import->backhaul.relay_power_w, import->movers);
    print_remarks(import, &import->nodes, stream);
    print_remarks(import, &import->users, stream);
}
