/* The map that the backhaul's problems draw on. */
#include "workbench/solve/routing/backhaul.h"

double cw_task_weight(double amount, double greatest)
{
    return 0.4 + 2.6 * (greatest > 0 ? sqrt(amount / greatest) : 0);
}

void cw_task_draw_link(const struct cw_task *task, uint32_t link, struct cw_figure figure)
{
    const struct cw_radio_link *ends = &task->request.graph->links[link];
    char text[256];
    snprintf(text, sizeof text, "%s to %s: %s", cw_task_id(task, ends->from),
             cw_task_id(task, ends->to), figure.text);
    figure.a = task->deployment->sites[ends->from].at;
    figure.b = task->deployment->sites[ends->to].at;
    figure.text = text;
    cw_picture_add(task->picture, figure);
}

static struct cw_figure mark_of(const struct cw_deployment *deployment, uint32_t node)
{
    if (deployment->graph.nodes[node].gateway)
        return (struct cw_figure){CW_SQUARE, .colour = CW_BLACK, .weight = 1.5,
                                  .legend = "gateway"};
    if (deployment->graph.hops[node] == CW_NONE && deployment->gateway_count > 0)
        return (struct cw_figure){CW_CROSS, .colour = CW_RED, .legend = "unreachable"};
    if (deployment->sites[node].is_user)
        return (struct cw_figure){CW_DOT, .colour = CW_BLACK, .weight = 0.6, .legend = "user"};
    return (struct cw_figure){CW_TRIANGLE, .colour = CW_BLACK, .legend = "relay"};
}

void cw_task_draw_nodes(const struct cw_task *task)
{
    for (uint32_t node = 0; node < task->request.graph->node_count; node++) {
        struct cw_figure mark = mark_of(task->deployment, node);
        mark.a = task->deployment->sites[node].at;
        mark.text = cw_task_id(task, node);
        cw_picture_add(task->picture, mark);
    }
}
