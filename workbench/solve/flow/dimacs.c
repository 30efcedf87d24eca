/* The first pass checks the lines and measures the numbers. The second stores them, at a scale and
 * width that hold them all exactly. */
#include "workbench/solve/flow/dimacs.h"

#include <ctype.h>

#include "common/input/text.h"
#include "workbench/solve/flow/lines.h"

/* The digits that some numbers need before and after the point. */
struct column {
    int whole, places;
};

struct reader {
    struct cw_dimacs *dimacs;
    struct cw_error *error;
    struct cw_dimacs_line line;
    bool storing;
    uint32_t problem_line, nodes, promised_arcs, arcs;
    uint32_t *supply_lines; /* by node */
    struct column costs, amounts;
};

#define refuse(reader, ...) cw_fail((reader)->error, CW_BAD_INPUT, __VA_ARGS__)

static bool check_fields(struct reader *reader, size_t count, const char *form)
{
    return reader->line.count == count || refuse(reader, "this line has too %s fields; write '%s'",
                                                 reader->line.count < count ? "few" : "many", form);
}

static bool read_whole(struct reader *reader, size_t field, const char *key, uint32_t least,
                       uint32_t most, uint32_t *value)
{
    const char *text = reader->line.fields[field];
    struct cw_decimal decimal;
    uint64_t whole = UINT64_MAX;
    if (cw_decimal_parse(text, &decimal) == CW_NUMBER_OK && decimal.exponent >= 0 &&
        decimal.exponent + decimal.digit_count < 10)
        cw_decimal_scale(&decimal, 0, &whole, 1);
    *value = (uint32_t)whole;
    return (whole >= least && whole <= most) ||
           refuse(reader, "%s is '%s'; give a whole number from %u to %u", key, text, least, most);
}

/* `value` is NULL in the first pass. */
static bool read_number(struct reader *reader, size_t field, const char *key, struct column *column,
                        uint64_t *value)
{
    const char *text = reader->line.fields[field];
    struct cw_decimal decimal;
    enum cw_number_status status = cw_decimal_parse(text, &decimal);
    if (status == CW_NUMBER_INVALID)
        return refuse(reader, "%s is '%s'; give a number like 12, -0.5 or 1e6%s", key, text,
                      strchr(text, ',') ? ", with no comma" : "");
    if (status == CW_NUMBER_TOO_LARGE)
        return refuse(reader, "%s is '%s'; keep its digits between 1e-%d and 1e%d", key, text,
                      CW_DECIMAL_MAX_EXPONENT, CW_DECIMAL_MAX_EXPONENT);
    column->whole = CW_MAX(column->whole, decimal.exponent + decimal.digit_count);
    column->places = CW_MAX(column->places, -decimal.exponent);
    if (column->whole + column->places > CW_DIMACS_MAX_DIGITS)
        return refuse(reader,
                      "%s is '%s', which makes the file's numbers span %d digits; round them to "
                      "span at most %d",
                      key, text, column->whole + column->places, CW_DIMACS_MAX_DIGITS);
    if (value)
        cw_decimal_scale(&decimal, column->places, value, reader->dimacs->flow.words);
    return true;
}

static bool read_problem(struct reader *reader)
{
    if (reader->storing)
        return true;
    if (reader->problem_line)
        return refuse(reader, "line %u is the 'p' line already; give one problem in a file",
                      reader->problem_line);
    if (reader->line.count > 1 && strcasecmp(reader->line.fields[1], "min") != 0)
        return refuse(reader, "the problem is '%s'; give a minimum-cost flow, 'p min NODES ARCS'",
                      reader->line.fields[1]);
    if (!check_fields(reader, 4, "p min NODES ARCS") ||
        !read_whole(reader, 2, "NODES", 1, CW_DIMACS_MAX_NODES, &reader->nodes) ||
        !read_whole(reader, 3, "ARCS", 0, CW_DIMACS_MAX_ARCS, &reader->promised_arcs))
        return false;
    reader->problem_line = reader->line.number;
    reader->supply_lines = cw_alloc(reader->nodes, sizeof *reader->supply_lines);
    return true;
}

static bool read_node(struct reader *reader)
{
    uint32_t node;
    if (!check_fields(reader, 3, "n NODE SUPPLY") ||
        !read_whole(reader, 1, "NODE", 1, reader->nodes, &node))
        return false;
    uint32_t *line = &reader->supply_lines[node - 1];
    if (*line && *line != reader->line.number)
        return refuse(reader, "node %u has its supply on line %u already; give it once", node,
                      *line);
    *line = reader->line.number;
    return read_number(reader, 2, "SUPPLY", &reader->amounts,
                       reader->storing ? cw_flow_supply(&reader->dimacs->flow, node - 1) : NULL);
}

static bool means_no_limit(const char *text)
{
    text += *text == '+';
    return strcasecmp(text, "inf") == 0 || strcasecmp(text, "infinity") == 0 ||
           strcmp(text, "∞") == 0;
}

static bool read_arc(struct reader *reader)
{
    struct cw_flow *flow = &reader->dimacs->flow;
    const struct cw_dimacs_line *line = &reader->line;
    uint32_t from, to;
    if (!check_fields(reader, 6, "a FROM TO LOWER UPPER COST") ||
        !read_whole(reader, 1, "FROM", 1, reader->nodes, &from) ||
        !read_whole(reader, 2, "TO", 1, reader->nodes, &to))
        return false;
    bool unlimited = means_no_limit(line->fields[4]);
    uint64_t *lower = NULL, *upper = NULL, *cost = NULL;
    if (reader->storing) {
        size_t arc = cw_flow_add_arc(flow, from - 1, to - 1, unlimited ? -1 : 0, 0);
        lower = cw_flow_number(flow, arc, CW_FLOW_LOWER);
        upper = cw_flow_number(flow, arc, CW_FLOW_UPPER);
        cost = cw_flow_number(flow, arc, CW_FLOW_COST);
    }
    reader->arcs++;
    if (!read_number(reader, 3, "LOWER", &reader->amounts, lower) ||
        (!unlimited && !read_number(reader, 4, "UPPER", &reader->amounts, upper)) ||
        !read_number(reader, 5, "COST", &reader->costs, cost))
        return false;
    if (!reader->storing || unlimited || cw_wide_compare(lower, upper, flow->words) <= 0)
        return true;
    /* Other programs write no limit so. */
    flow->arcs.items[flow->arcs.count - 1].unlimited = true;
    return strcmp(line->fields[4], "-1") == 0 ||
           refuse(
               reader,
               "UPPER is %s, which is under LOWER, %s; give at least that, or 'inf' for no limit",
               line->fields[4], line->fields[3]);
}

static bool read_line(struct reader *reader)
{
    const char *first = reader->line.fields[0];
    int kind = first[1] ? 0 : tolower((unsigned char)*first);
    if (reader->line.overlong)
        return refuse(reader, "a field is too long; keep each under %d bytes", CW_NUMBER_MAX_BYTES);
    if (kind == 'p')
        return read_problem(reader);
    if (kind != 'n' && kind != 'a')
        return refuse(reader,
                      "this line starts with '%s'; DIMACS lines start with c (a comment), "
                      "p (the problem), n (a node) or a (an arc), and then a space",
                      first);
    if (!reader->problem_line)
        return refuse(reader, "give 'p min NODES ARCS' before any node or arc");
    return kind == 'n' ? read_node(reader) : read_arc(reader);
}

static bool read_lines(struct reader *reader, const char *text)
{
    reader->line.number = reader->arcs = 0;
    while (cw_dimacs_next_line(&text, &reader->line))
        if (!read_line(reader))
            return cw_wrap(reader->error, "%s:%u", reader->dimacs->name, reader->line.number);
    return true;
}

static bool make_room(struct reader *reader)
{
    struct cw_dimacs *dimacs = reader->dimacs;
    if (!reader->problem_line)
        return refuse(reader, "%s: there is no problem; start with 'p min NODES ARCS'",
                      dimacs->name);
    if (reader->arcs != reader->promised_arcs)
        return refuse(reader, "%s:%u: ARCS is %u, but the file has %u; %s", dimacs->name,
                      reader->problem_line, reader->promised_arcs, reader->arcs,
                      reader->arcs < reader->promised_arcs
                          ? "correct it, unless the file was cut short"
                          : "correct it");
    int digits = CW_MAX(reader->costs.whole + reader->costs.places,
                        reader->amounts.whole + reader->amounts.places);
    double bits = digits * log2(10) + log2(8 * (reader->nodes + 2.0 * reader->arcs + 1)) + 1;
    size_t words = (size_t)(bits / 64) + 1, most = CW_DIMACS_MAX_WORDS / words;
    if (reader->nodes + reader->arcs > most)
        return refuse(
            reader,
            "%s: numbers that span %d digits allow only %zu nodes and arcs in all; round them",
            dimacs->name, digits, most);
    dimacs->flow = cw_flow_make(reader->nodes, words);
    dimacs->cost_places = reader->costs.places;
    dimacs->amount_places = reader->amounts.places;
    reader->storing = true;
    return true;
}

bool cw_dimacs_read(const char *path, struct cw_dimacs *dimacs, struct cw_error *error)
{
    *dimacs = (struct cw_dimacs){.name = cw_text_name(path)};
    struct cw_text text;
    if (!cw_text_read(path, CW_DIMACS_MAX_BYTES, &text, error))
        return false;
    struct reader reader = {.dimacs = dimacs, .error = error};
    bool done =
        read_lines(&reader, text.data) && make_room(&reader) && read_lines(&reader, text.data);
    free(reader.supply_lines);
    free(text.data);
    return done;
}

void cw_dimacs_free(struct cw_dimacs *dimacs)
{
    cw_flow_free(&dimacs->flow);
}

static double to_double(const uint64_t *number, size_t words, int places)
{
    char text[CW_DECIMAL_TEXT_BYTES];
    return strtod(cw_decimal_format(number, words, places, text), NULL);
}

double cw_dimacs_supply(const struct cw_dimacs *dimacs, uint32_t node)
{
    return to_double(cw_flow_supply(&dimacs->flow, node), dimacs->flow.words,
                     dimacs->amount_places);
}

double cw_dimacs_number(const struct cw_dimacs *dimacs, size_t arc, enum cw_flow_field field)
{
    if (field == CW_FLOW_UPPER && dimacs->flow.arcs.items[arc].unlimited)
        return INFINITY;
    return to_double(cw_flow_number(&dimacs->flow, arc, field), dimacs->flow.words,
                     field == CW_FLOW_COST ? dimacs->cost_places : dimacs->amount_places);
}
