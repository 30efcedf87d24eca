#include "emulator/scenes/cell/shared/json.h"

static json_t *finite_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *radio_json(const struct cw_network *network, const struct cw_air_plan *plan,
                          uint32_t radio, const char *user)
{
    uint32_t channels = network->spectrum.channels;
    return json_pack("{ss ss* si si}", "station", network->stations.items[radio / channels].id,
                     "user", user, "channel", (int)(radio % channels), "power_level",
                     (int)plan->levels[radio]);
}

/* Links are in the order of their radios. */
static void add_radios_and_links(json_t *cells, const struct cw_network *network,
                                 const struct cw_air_plan *plan, const double *rates_bps,
                                 const double *sinrs)
{
    const cw_sites *users = &network->surroundings.sites[CW_USERS];
    CW_SCRATCH struct cw_ranked *ranks = cw_alloc(users->count, sizeof *ranks);
    for (uint32_t user = 0; user < users->count; user++)
        ranks[user] = (struct cw_ranked){plan->radios[user], user};
    cw_sort_rising(ranks, users->count);
    json_t *radios = json_array(), *links = json_array();
    size_t next = 0;
    for (uint32_t radio = 0; radio < network->stations.count * network->spectrum.channels;
         radio++) {
        if (plan->levels[radio] == 0)
            continue;
        size_t first = next;
        double total_bps = 0;
        for (; next < users->count && plan->radios[ranks[next].item] == radio; next++) {
            uint32_t user = ranks[next].item;
            json_t *link = radio_json(network, plan, radio, users->items[user].id);
            json_object_set_new(link, "rate_bps", json_real(rates_bps[user]));
            json_object_set_new(link, "sinr_db", finite_or_null(cw_to_db(sinrs[user])));
            json_array_append_new(links, link);
            total_bps += rates_bps[user];
        }
        json_t *entry = radio_json(network, plan, radio, NULL);
        json_object_set_new(entry, "users", json_integer((json_int_t)(next - first)));
        json_object_set_new(entry, "rate_bps", json_real(total_bps));
        json_array_append_new(radios, entry);
    }
    json_object_set_new(cells, "radios", radios);
    json_object_set_new(cells, "links", links);
}

/* Every radio is summed, however far away. */
static json_t *primary_json(const struct cw_network *network, const struct cw_air *air,
                            const struct cw_air_plan *plan, const struct cw_site *primary)
{
    const struct cw_spectrum *spectrum = &network->spectrum;
    double sum_w = 0;
    for (uint32_t station = 0; station < network->stations.count; station++) {
        uint16_t level = plan->levels[station * spectrum->channels + primary->channel];
        if (level > 0)
            sum_w += cw_air_power_w(air, station, level) *
                     cw_spectrum_gain(spectrum, CW_TERMINAL_OF(&network->stations.items[station]),
                                      CW_TERMINAL_OF(primary));
    }
    return json_pack("{ss si sf so}", "id", primary->id, "channel", (int)primary->channel,
                     "interference_w", sum_w, "margin_db",
                     finite_or_null(cw_to_db(spectrum->interference_threshold_w / sum_w)));
}

static void add_service(json_t *cells, const struct cw_air *air, const double *rates_bps)
{
    json_int_t reachable = 0, served = 0;
    double sum_bps = 0, squares = 0, least_bps = INFINITY;
    for (uint32_t user = 0; user < air->users.count; user++) {
        if (!cw_air_is_reachable(air, user))
            continue;
        reachable++;
        served += rates_bps[user] > 0;
        sum_bps += rates_bps[user];
        squares += rates_bps[user] * rates_bps[user];
        least_bps = fmin(least_bps, rates_bps[user]);
    }
    json_object_update_new(
        cells, json_pack("{sf sf so sI sI sI so so}", "throughput_bps", sum_bps, "score_bps",
                         cw_air_score_bps(air, rates_bps), "least_rate_bps",
                         finite_or_null(least_bps), "users", (json_int_t)air->users.count,
                         "users_reachable", reachable, "users_served", served, "fairness_index",
                         finite_or_null(sum_bps * sum_bps / (squares * (double)air->users.count)),
                         "fairness_index_reachable",
                         finite_or_null(sum_bps * sum_bps / (squares * (double)reachable))));
}

json_t *cw_shared_cells_json(const char *algorithm, const struct cw_network *network,
                             const struct cw_air *air, const struct cw_air_plan *plan)
{
    CW_SCRATCH double *rates_bps = cw_alloc(air->users.count, sizeof *rates_bps);
    CW_SCRATCH double *sinrs = cw_alloc(air->users.count, sizeof *sinrs);
    cw_air_rates(air, plan, rates_bps, sinrs);
    json_t *cells =
        json_pack("{ss ss}", "algorithm", algorithm, "air", cw_air_names[network->spectrum.air]);
    add_service(cells, air, rates_bps);
    add_radios_and_links(cells, network, plan, rates_bps, sinrs);
    const cw_sites *sites = &network->surroundings.sites[CW_PRIMARY_USERS];
    json_t *primaries = json_array();
    for (size_t i = 0; i < sites->count; i++)
        json_array_append_new(primaries, primary_json(network, air, plan, &sites->items[i]));
    json_object_set_new(cells, "primary_users", primaries);
    return cells;
}

void cw_cell_add_primary_users(json_t *result, const struct cw_spectrum *spectrum,
                               const json_t *sums)
{
    double limit_w = spectrum->interference_threshold_w, worst_w = 0;
    json_t *over = json_array();
    for (size_t i = 0; i < json_array_size(sums); i++) {
        json_t *user = json_array_get(sums, i);
        worst_w = fmax(worst_w, cw_json_number(user, "interference_w"));
        if (cw_json_number(user, "interference_w") >= limit_w)
            json_array_append(over, user);
    }
    json_object_set_new(json_object_get(result, "safety"), "primary_users_over_limit",
                        json_integer((json_int_t)json_array_size(over)));
    json_object_set_new(result, "primary_users",
                        json_pack("{sI sf so}", "count", (json_int_t)json_array_size(sums),
                                  "worst_ratio", worst_w / limit_w, "over_limit", over));
}

void cw_shared_cells_print_radios(const json_t *cells, FILE *stream)
{
    const json_t *radios = json_object_get(cells, "radios");
    fprintf(stream, "%-12s %7s %5s %5s %9s\n", "station", "channel", "level", "users", "Mbit/s");
    for (size_t i = 0; i < json_array_size(radios); i++) {
        const json_t *radio = json_array_get(radios, i);
        fprintf(stream, "%-12s %7.0f %5.0f %5.0f %9.3f\n", cw_json_string(radio, "station"),
                cw_json_number(radio, "channel"), cw_json_number(radio, "power_level"),
                cw_json_number(radio, "users"), cw_json_number(radio, "rate_bps") / 1e6);
    }
}

static void print_primaries(const json_t *primaries, FILE *stream)
{
    size_t count = json_array_size(primaries), over = 0;
    double least_db = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const json_t *margin = json_object_get(json_array_get(primaries, i), "margin_db");
        double margin_db = json_is_number(margin) ? json_number_value(margin) : INFINITY;
        over += margin_db <= 0;
        least_db = fmin(least_db, margin_db);
    }
    if (count == 0)
        return;
    fprintf(stream, "primaries    %zu of %zu primary users over their summed limit", over, count);
    if (isfinite(least_db))
        fprintf(stream, "; the least margin is %.1f dB", least_db);
    fputc('\n', stream);
}

void cw_shared_cells_print_summary(const json_t *cells, FILE *stream)
{
    double users = cw_json_number(cells, "users");
    double reachable = cw_json_number(cells, "users_reachable");
    fprintf(stream, "score        %.3f Mbit/s, the geometric mean of users' rates (%s, %s air)\n",
            cw_json_number(cells, "score_bps") / 1e6, cw_json_string(cells, "algorithm"),
            cw_json_string(cells, "air"));
    fprintf(stream, "throughput   %.3f Mbit/s to %.0f of %.0f reachable users",
            cw_json_number(cells, "throughput_bps") / 1e6, cw_json_number(cells, "users_served"),
            reachable);
    if (users > reachable)
        fprintf(stream, " (%.0f more hear no station)", users - reachable);
    fputc('\n', stream);
    if (json_is_number(json_object_get(cells, "fairness_index_reachable")))
        fprintf(stream, "fairness     %.3f by Jain's index; the slowest user gets %.3f Mbit/s\n",
                cw_json_number(cells, "fairness_index_reachable"),
                cw_json_number(cells, "least_rate_bps") / 1e6);
    const json_t *moving = json_object_get(cells, "moving");
    if (moving)
        fprintf(stream, "over the run %.3f Mbit/s of score and %.3f of throughput, on average\n",
                cw_json_number(moving, "mean_score_bps") / 1e6,
                cw_json_number(moving, "mean_throughput_bps") / 1e6);
    print_primaries(json_object_get(cells, "primary_users"), stream);
}
