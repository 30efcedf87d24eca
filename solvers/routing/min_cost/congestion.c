/* Time is in slots, and traffic in packets a slot. The harm is the mean number of packets in the
 * relays' queues, which by Little's law is traffic times delay, plus a fine for each lost one.
 * Airtimes, failures and prices depend on each other, so each call starts from the last one's. */
#include "solvers/routing/min_cost/congestion.h"

#include "solvers/routing/min_cost/contention.h"

#define LOSS_FINE_SLOTS 500.0
#define FULL_LOAD 0.9
#define YIELDING 0.75   /* a sender defers exp(this times the airtime that it senses) - 1 times */
#define MOST_SENSED 3.0 /* airtime beyond this is load that the contenders cannot send either */
#define COST_PER_SLOT 0.01

enum {
    MODELLED_ATTEMPTS = 16
};

/* A quantity, and its derivative by the chance that an attempt fails. */
struct curve {
    double value, slope;
};

/* What one packet takes on a link. */
struct service {
    double success; /* of an attempt */
    struct curve attempts, lost;
    struct curve retry_slots; /* waited after failures */
    struct curve defer_slots; /* waited if every attempt found the channel busy once */
};

struct cw_congestion {
    struct cw_traffic_model *model;
    const struct cw_link_graph *graph;
    struct cw_contention contention;
    double rate_bps, threshold;
    struct service *services;         /* by link */
    double *airtimes;                 /* by node, as are the prices */
    double *air_prices, *next_prices; /* the harm that a slot on air does to others */
};

struct cw_congestion *cw_congestion_new(struct cw_traffic_model *model)
{
    const struct cw_link_graph *graph = model->graph;
    struct cw_congestion congestion = {.model = model,
                                       .graph = graph,
                                       .contention = cw_contention_make(graph),
                                       .rate_bps = cw_backhaul_rate_bps(&graph->radio),
                                       .threshold = cw_backhaul_threshold(&graph->radio),
                                       .services =
                                           cw_alloc(graph->link_count, sizeof(struct service)),
                                       .airtimes = cw_alloc(graph->node_count, sizeof(double)),
                                       .air_prices = cw_alloc(graph->node_count, sizeof(double)),
                                       .next_prices = cw_alloc(graph->node_count, sizeof(double))};
    for (size_t i = 0; i < graph->link_count; i++)
        congestion.services[i].attempts.value = 1;
    return cw_clone(&congestion, 1, sizeof congestion);
}

void cw_congestion_free(struct cw_congestion *congestion)
{
    cw_contention_free(&congestion->contention);
    free(congestion->services);
    free(congestion->airtimes);
    free(congestion->air_prices);
    free(congestion->next_prices);
    free(congestion);
}

static void add(struct curve *sum, double factor, struct curve term)
{
    sum->value += factor * term.value;
    sum->slope += factor * term.slope;
}

static struct service serve(double success, uint32_t retries)
{
    struct service service = {.success = success};
    struct curve reached = {1, 0}; /* the chance that this attempt is needed */
    for (uint32_t failures = 0; failures <= retries && failures < MODELLED_ATTEMPTS; failures++) {
        double wait_slots = (cw_backhaul_window(failures) + 1) / 2.0;
        add(&service.attempts, 1, reached);
        add(&service.retry_slots, failures > 0 ? wait_slots - 1 : 0, reached);
        add(&service.defer_slots, wait_slots, reached);
        reached = (struct curve){reached.value * (1 - success),
                                 reached.slope * (1 - success) + reached.value};
    }
    service.lost = reached;
    return service;
}

static double traffic(const struct cw_congestion *congestion, size_t link)
{
    return congestion->model->flow_bps[link] / congestion->rate_bps;
}

static void update_airtimes(struct cw_congestion *congestion)
{
    const struct cw_link_graph *graph = congestion->graph;
    for (uint32_t i = 0; i < graph->node_count; i++) {
        double airtime = 0;
        for (CW_EACH_LINK_FROM(k, graph, i))
            airtime += traffic(congestion, k) * congestion->services[k].attempts.value;
        congestion->airtimes[i] = fmin(airtime, 1);
    }
}

/* Under Rayleigh fading an attempt succeeds with probability exp(-threshold / SINR). */
static void update_services(struct cw_congestion *congestion, bool idle_links_too)
{
    const struct cw_contention *contention = &congestion->contention;
    const struct cw_link_graph *graph = congestion->graph;
    for (size_t i = 0; i < graph->link_count; i++) {
        if (!idle_links_too && congestion->model->flow_bps[i] == 0)
            continue;
        double exponent =
            cw_contention_sum(contention, &contention->hidden[i], congestion->airtimes);
        congestion->model->sinr[i] = congestion->threshold / exponent;
        congestion->services[i] = serve(exp(-exponent), graph->radio.retries);
    }
}

static struct curve slots_per_packet(const struct service *service, double deferrals)
{
    struct curve slots = service->attempts;
    add(&slots, 1, service->retry_slots);
    add(&slots, deferrals, service->defer_slots);
    return slots;
}

static void charge(struct cw_congestion *congestion, const struct cw_contenders *contenders,
                   double price)
{
    for (size_t i = contenders->first; price > 0 && i < contenders->end; i++) {
        struct cw_contender contender = congestion->contention.contenders.items[i];
        congestion->next_prices[contender.node] += price * contender.weight;
    }
}

/* Prices a node's links, charges its contenders for the harm that they do it, and returns its part
 * of the harm. Its queue is M/M/1 up to FULL_LOAD, and grows in a straight line from there. */
static double price_node(struct cw_congestion *congestion, uint32_t index)
{
    const struct cw_contention *contention = &congestion->contention;
    double sensed = cw_contention_sum(contention, &contention->sensed[index], congestion->airtimes);
    double deferrals = expm1(YIELDING * fmin(sensed, MOST_SENSED)), load = 0, deferred = 0,
           lost = 0;
    for (CW_EACH_LINK_FROM(k, congestion->graph, index)) {
        const struct service *service = &congestion->services[k];
        load += traffic(congestion, k) * slots_per_packet(service, deferrals).value;
        deferred += traffic(congestion, k) * service->defer_slots.value;
        lost += traffic(congestion, k) * service->lost.value;
    }
    double held = fmin(load, FULL_LOAD), load_price = 1 / ((1 - held) * (1 - held));
    charge(congestion, &contention->sensed[index],
           load_price * deferred * YIELDING * (deferrals + 1));
    for (CW_EACH_LINK_FROM(k, congestion->graph, index)) {
        const struct service *service = &congestion->services[k];
        struct curve harm = {0};
        add(&harm, load_price, slots_per_packet(service, deferrals));
        add(&harm, LOSS_FINE_SLOTS, service->lost);
        add(&harm, congestion->air_prices[index], service->attempts);
        congestion->model->costs[k] = COST_PER_SLOT * harm.value;
        charge(congestion, &contention->hidden[k],
               traffic(congestion, k) * harm.slope * service->success);
    }
    return held / (1 - held) + load_price * (load - held) + LOSS_FINE_SLOTS * lost;
}

static double update_prices(struct cw_congestion *congestion)
{
    double harm = 0;
    for (uint32_t i = 0; i < congestion->graph->node_count; i++)
        harm += price_node(congestion, i);
    for (uint32_t i = 0; i < congestion->graph->node_count; i++) {
        congestion->air_prices[i] = fmin(congestion->next_prices[i], LOSS_FINE_SLOTS);
        congestion->next_prices[i] = 0;
    }
    return harm;
}

/* The traffic that the links' capacities leave behind. */
static double stranded(const struct cw_congestion *congestion)
{
    const struct cw_link_graph *graph = congestion->graph;
    double left_bps = 0;
    for (uint32_t i = 0; i < graph->node_count; i++)
        left_bps += graph->nodes[i].gateway ? 0 : graph->nodes[i].load_bps;
    for (size_t i = 0; i < graph->link_count; i++)
        if (graph->nodes[graph->links[i].to].gateway)
            left_bps -= congestion->model->flow_bps[i];
    return left_bps / congestion->rate_bps;
}

double cw_congestion_price(struct cw_congestion *congestion)
{
    update_airtimes(congestion);
    update_services(congestion, false);
    update_airtimes(congestion);
    update_services(congestion, true);
    update_prices(congestion);
    return update_prices(congestion) + LOSS_FINE_SLOTS * stranded(congestion);
}
