/* A DIMACS flow problem: its exact numbers read back from plain DIMACS, and an answer keeps every
 * bound and balances every node. */
#include "workbench/solve/flow/dimacs.h"
#include "tests/fuzz/reader.h"

enum {
    MOST_NODES = 1000 /* a short file can promise a million, and they take a while */
};

static void put(const struct cw_flow *flow, const uint64_t *number, int places, FILE *stream)
{
    char text[CW_DECIMAL_TEXT_BYTES];
    fprintf(stream, " %s", cw_decimal_format(number, flow->words, places, text));
}

/* The caller frees it. */
static char *spell(const struct cw_dimacs *dimacs)
{
    const struct cw_flow *flow = &dimacs->flow;
    struct cw_memory_file file;
    FILE *stream = cw_memory_file_open(&file);
    fprintf(stream, "p min %u %zu", flow->node_count, flow->arcs.count);
    for (uint32_t node = 0; node < flow->node_count; node++) {
        fprintf(stream, "\nn %u", node + 1);
        put(flow, cw_flow_supply(flow, node), dimacs->amount_places, stream);
    }
    for (size_t i = 0; i < flow->arcs.count; i++) {
        struct cw_flow_arc arc = flow->arcs.items[i];
        fprintf(stream, "\na %u %u", arc.from + 1, arc.to + 1);
        put(flow, cw_flow_number(flow, i, CW_FLOW_LOWER), dimacs->amount_places, stream);
        if (arc.unlimited)
            fputs(" inf", stream);
        else
            put(flow, cw_flow_number(flow, i, CW_FLOW_UPPER), dimacs->amount_places, stream);
        put(flow, cw_flow_number(flow, i, CW_FLOW_COST), dimacs->cost_places, stream);
    }
    return cw_memory_file_close(&file);
}

static void check_written_back(const struct cw_dimacs *dimacs)
{
    char *text = spell(dimacs);
    struct cw_dimacs again;
    struct cw_error error;
    if (cw_dimacs_read(fuzz_file((struct cw_bytes){(uint8_t *)text, strlen(text)}), &again,
                       &error)) {
        char *second = spell(&again);
        assert_string_equal(second, text);
        free(second);
    } else {
        assert_contains(error.message, "a field is too long"); /* 1e400, written out */
    }
    cw_dimacs_free(&again);
    free(text);
}

/* Balances are checked in the lowest word, where sums wrap round alike. */
static void check_answer(const struct cw_flow *flow)
{
    uint64_t *sent = cw_alloc(flow->node_count, sizeof *sent);
    for (size_t i = 0; i < flow->arcs.count; i++) {
        struct cw_flow_arc arc = flow->arcs.items[i];
        const uint64_t *amount = cw_flow_number(flow, i, CW_FLOW_AMOUNT);
        assert_true(cw_wide_compare(cw_flow_number(flow, i, CW_FLOW_LOWER), amount, flow->words) <=
                    0);
        assert_true(arc.unlimited || cw_wide_compare(amount, cw_flow_number(flow, i, CW_FLOW_UPPER),
                                                     flow->words) <= 0);
        sent[arc.from] += *amount;
        sent[arc.to] -= *amount;
    }
    for (uint32_t node = 0; node < flow->node_count; node++)
        assert_int_equal(sent[node], *cw_flow_supply(flow, node));
    free(sent);
}

static void run(struct cw_bytes input)
{
    struct cw_dimacs dimacs;
    struct cw_error error;
    if (!cw_dimacs_read(fuzz_file(input), &dimacs, &error)) {
        fuzz_check_refusal(&error);
    } else if (dimacs.flow.node_count <= MOST_NODES) {
        check_written_back(&dimacs);
        if (cw_flow_solve(&dimacs.flow, (struct cw_deadline){0}) == CW_FLOW_OPTIMAL)
            check_answer(&dimacs.flow);
    }
    cw_dimacs_free(&dimacs);
}

const struct fuzz_target fuzz_dimacs = {"dimacs", run, NULL};
