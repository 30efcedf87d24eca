#include "workbench/solve/flow/picture.h"

#include "common/heap.h"
#include "common/index.h"

enum {
    MAX_ARCS = 1000, /* those that carry most */
    MAX_LABELS = 60,
};

struct arc {
    size_t index;
    uint32_t from, to; /* among the drawn nodes, the way that the flow goes */
    double amount;
};

struct node {
    uint32_t index, column;
    double supply, row;
};

struct drawing {
    const struct cw_dimacs *dimacs;
    CW_LIST(struct arc) arcs;
    CW_LIST(struct node) nodes;
    struct cw_index positions; /* of nodes */
};

static int largest_first(const void *left, const void *right)
{
    const struct arc *a = left, *b = right;
    if (a->amount != b->amount)
        return a->amount > b->amount ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static uint32_t include_node(struct drawing *drawing, uint32_t index)
{
    if (cw_index_get(&drawing->positions, index) == CW_NONE) {
        cw_index_put(&drawing->positions, index, (uint32_t)drawing->nodes.count);
        CW_PUSH(drawing->nodes,
                (struct node){index, CW_NONE, cw_dimacs_supply(drawing->dimacs, index), 0});
    }
    return cw_index_get(&drawing->positions, index);
}

/* Returns how many arcs carry flow. */
static size_t choose_arcs(struct drawing *drawing)
{
    const struct cw_flow *flow = &drawing->dimacs->flow;
    for (size_t i = 0; i < flow->arcs.count; i++) {
        struct cw_flow_arc arc = flow->arcs.items[i];
        double amount = cw_dimacs_number(drawing->dimacs, i, CW_FLOW_AMOUNT);
        if (amount != 0)
            CW_PUSH(drawing->arcs, (struct arc){i, amount > 0 ? arc.from : arc.to,
                                                amount > 0 ? arc.to : arc.from, fabs(amount)});
    }
    size_t used = drawing->arcs.count;
    cw_sort(drawing->arcs.items, used, sizeof(struct arc), largest_first);
    drawing->arcs.count = CW_MIN(used, MAX_ARCS);
    for (size_t i = 0; i < drawing->arcs.count; i++) {
        drawing->arcs.items[i].from = include_node(drawing, drawing->arcs.items[i].from);
        drawing->arcs.items[i].to = include_node(drawing, drawing->arcs.items[i].to);
    }
    return used;
}

static bool is_fed_by_unplaced(const struct drawing *drawing, uint32_t node)
{
    for (size_t i = 0; i < drawing->arcs.count; i++) {
        struct arc arc = drawing->arcs.items[i];
        if (arc.to == node && arc.from != node && drawing->nodes.items[arc.from].column == CW_NONE)
            return true;
    }
    return false;
}

/* The mean row of the placed nodes that feed it, so that few arcs cross. */
static double wanted_row(const struct drawing *drawing, uint32_t node)
{
    double sum = 0, count = 0;
    for (size_t i = 0; i < drawing->arcs.count; i++) {
        const struct node *from = &drawing->nodes.items[drawing->arcs.items[i].from];
        if (drawing->arcs.items[i].to == node && from->column != CW_NONE) {
            sum += from->row;
            count++;
        }
    }
    return count > 0 ? sum / count : 0;
}

/* A column takes the nodes whose feeders are all placed or, if a cycle leaves none, any one. Its
 * rows are a little askew, so that a long arc seldom runs through a node. */
static size_t place_column(struct drawing *drawing, uint32_t column)
{
    CW_SCOPED(cw_heap) ready = {0};
    struct node *nodes = drawing->nodes.items, *spare = NULL;
    for (uint32_t i = 0; i < drawing->nodes.count; i++) {
        if (nodes[i].column != CW_NONE)
            continue;
        if (!spare || nodes[i].supply > spare->supply)
            spare = &nodes[i];
        if (!is_fed_by_unplaced(drawing, i))
            cw_heap_push(&ready, llround(1e6 * wanted_row(drawing, i)), &nodes[i]);
    }
    if (ready.tree.count == 0)
        cw_heap_push(&ready, 0, spare);
    size_t count = ready.tree.count, done = 0;
    double skew = 0.5 + 0.3 * sin(2.0 * column);
    for (struct cw_heap_item item; cw_heap_pop(&ready, INT64_MAX, &item); done++) {
        struct node *node = item.value;
        node->column = column;
        node->row = ((double)done + skew) / (double)count;
    }
    return count;
}

static struct cw_point place_of(const struct node *node)
{
    return (struct cw_point){node->column, node->row};
}

static void draw_arc(const struct drawing *drawing, const struct arc *arc,
                     struct cw_picture *picture)
{
    const struct node *from = &drawing->nodes.items[arc->from],
                      *to = &drawing->nodes.items[arc->to];
    const struct cw_dimacs *dimacs = drawing->dimacs;
    double upper = cw_dimacs_number(dimacs, arc->index, CW_FLOW_UPPER);
    bool full = cw_dimacs_number(dimacs, arc->index, CW_FLOW_AMOUNT) == upper;
    char text[160];
    snprintf(text, sizeof text, "%u -> %u: %.15g of %.15g, at %.15g each", from->index + 1,
             to->index + 1, arc->amount, upper, cw_dimacs_number(dimacs, arc->index, CW_FLOW_COST));
    double share = fmin(arc->amount / drawing->arcs.items[0].amount, 1);
    cw_picture_add(picture, (struct cw_figure){.shape = from == to ? CW_RING : CW_ARROW,
                                               .a = place_of(from),
                                               .b = place_of(to),
                                               .colour = full ? CW_RED : CW_SKY,
                                               .weight = from == to ? 2 : 0.4 + 1.6 * share,
                                               .legend = full ? "full arc" : "arc with room",
                                               .text = text});
}

static void draw_node(const struct node *node, bool labelled, struct cw_picture *picture)
{
    static const struct cw_figure kinds[] = {
        {.shape = CW_SQUARE, .colour = CW_ORANGE, .legend = "demand"},
        {.shape = CW_DOT, .colour = CW_GREY, .legend = "other node"},
        {.shape = CW_TRIANGLE, .colour = CW_GREEN, .legend = "supply"},
    };
    char text[80];
    struct cw_figure figure = kinds[1 + (node->supply > 0) - (node->supply < 0)];
    figure.a = place_of(node);
    figure.text = text;
    snprintf(text, sizeof text, "node %u, supply %.15g", node->index + 1, node->supply);
    cw_picture_add(picture, figure);
    snprintf(text, sizeof text, "%u", node->index + 1);
    figure.a.y_m += 0.03;
    if (labelled)
        cw_picture_add(
            picture,
            (struct cw_figure){.shape = CW_LABEL, .a = figure.a, .colour = CW_BLACK, .text = text});
}

void cw_flow_draw(const struct cw_dimacs *dimacs, double cost, struct cw_picture *picture)
{
    struct drawing drawing = {.dimacs = dimacs};
    size_t used = choose_arcs(&drawing), placed = 0;
    for (uint32_t column = 0; placed < drawing.nodes.count; column++)
        placed += place_column(&drawing, column);
    cw_picture_title(picture, "Minimum-cost flow: cost %.15g, on %zu of %zu arcs%s", cost, used,
                     dimacs->flow.arcs.count, used > MAX_ARCS ? " (the busiest are drawn)" : "");
    picture->x_label = "arcs from the furthest supply";
    picture->y_label = "";
    for (size_t i = 0; i < drawing.arcs.count; i++)
        draw_arc(&drawing, &drawing.arcs.items[i], picture);
    for (size_t i = 0; i < drawing.nodes.count; i++)
        draw_node(&drawing.nodes.items[i], drawing.nodes.count <= MAX_LABELS, picture);
    cw_index_free(&drawing.positions);
    free(drawing.arcs.items);
    free(drawing.nodes.items);
}
