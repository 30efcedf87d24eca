/* Traces as GPX 1.0 and 1.1. Each track or route is a user. */
#include <expat.h>
#include <string.h>

#include "common/diagnostic.h"
#include "common/number.h"
#include "emulator/scenario/trace/builder.h"
#include "emulator/scenario/trace/datetime.h"

enum {
    MAX_DEPTH = 64
};

enum element {
    OTHER, /* and all that is inside it */
    DOCUMENT,
    GPX,
    TRACK,
    SEGMENT,
    NAME,
    POINT,
    TIME,
};

static const struct {
    const char *name;
    enum element parent, element;
} grammar[] = {
    {"gpx", DOCUMENT, GPX},  {"trk", GPX, TRACK},        {"rte", GPX, TRACK},
    {"name", TRACK, NAME},   {"trkseg", TRACK, SEGMENT}, {"trkpt", SEGMENT, POINT},
    {"trkpt", TRACK, POINT}, {"rtept", TRACK, POINT},    {"time", POINT, TIME},
};

struct span {
    double first_s, last_s;
};

struct reader {
    struct cw_trace_builder *builder;
    XML_Parser parser;
    struct cw_error *error;
    bool failed;
    unsigned long skipped_lines; /* before the first tag */
    enum element open[MAX_DEPTH + 1];
    size_t depth;

    char text[CW_TRACE_MAX_ID_BYTES + 2]; /* of a name or time; one byte more than is kept */
    size_t text_size;
    struct cw_fix fix; /* its time is NAN until one is read */
    char track_name[CW_TRACE_MAX_ID_BYTES + 2];
    size_t track_count, track_first_fix;
    CW_LIST(struct span) spans; /* of each user */
};

/* Ends the parse, and adds the place to the error that has been set. */
static void stop(struct reader *reader)
{
    cw_error_prefix(reader->error, "%s:%lu", reader->builder->name,
                    reader->skipped_lines + XML_GetCurrentLineNumber(reader->parser));
    reader->failed = true;
    XML_StopParser(reader->parser, XML_FALSE);
}

static bool read_angle(const char **attributes, const char *name, double limit, double *degrees,
                       struct cw_error *error)
{
    while (*attributes && strcmp(*attributes, name) != 0)
        attributes += 2;
    if (!*attributes)
        return cw_fail(error, CW_BAD_INPUT, "the point has no %s attribute", name);
    const char *value = attributes[1] + strspn(attributes[1], " ");
    size_t length = strlen(value);
    while (length > 0 && value[length - 1] == ' ')
        length--;
    char *text = cw_need(strndup(value, length));
    bool is_number = cw_number_parse(text, strchr(text, ',') ? ',' : '.', degrees) == CW_NUMBER_OK;
    free(text);
    return (is_number && fabs(*degrees) <= limit) ||
           cw_fail(error, CW_BAD_INPUT, "%s is '%s', not decimal degrees from %g to %g", name,
                   cw_excerpt(value).text, -limit, limit);
}

static bool enter(struct reader *reader, const char *name, const char **attributes)
{
    struct cw_error *error = reader->error;
    const char *colon = strrchr(name, ':');
    enum element parent = reader->open[reader->depth], element = OTHER;
    for (size_t i = 0; i < CW_COUNT(grammar); i++)
        if (grammar[i].parent == parent && !strcmp(grammar[i].name, colon ? colon + 1 : name))
            element = grammar[i].element;
    if (parent == DOCUMENT && element != GPX)
        return cw_fail(error, CW_BAD_INPUT,
                       "this XML starts with <%s>, not <gpx>; export it as GPX, CSV or ns-2",
                       cw_excerpt(name).text);
    if (reader->depth == MAX_DEPTH)
        return cw_fail(error, CW_BAD_INPUT, "the nesting passes the limit of %d", MAX_DEPTH);
    reader->open[++reader->depth] = element;
    if (element == NAME || element == TIME)
        reader->text_size = 0;
    if (element != POINT)
        return true;
    reader->fix = (struct cw_fix){.time_s = NAN, .cell = CW_NONE};
    return read_angle(attributes, "lat", 90, &reader->fix.at.y_m, error) &&
           read_angle(attributes, "lon", 180, &reader->fix.at.x_m, error);
}

/* White space shrinks to single spaces. */
static void on_text(void *context, const char *text, int size)
{
    struct reader *reader = context;
    if (reader->open[reader->depth] != NAME && reader->open[reader->depth] != TIME)
        return;
    for (int i = 0; i < size && reader->text_size + 1 < sizeof reader->text; i++) {
        if ((unsigned char)text[i] > ' ')
            reader->text[reader->text_size++] = text[i];
        else if (reader->text_size > 0 && reader->text[reader->text_size - 1] != ' ')
            reader->text[reader->text_size++] = ' ';
    }
}

/* Cuts the text between characters, with room left for a track's number. */
static const char *finish_text(struct reader *reader)
{
    reader->text[reader->text_size] = '\0';
    size_t size =
        CW_MIN(reader->text_size, CW_TRACE_MAX_ID_BYTES - sizeof " #18446744073709551615");
    while (size > 0 &&
           (((unsigned char)reader->text[size] & 0xC0) == 0x80 || reader->text[size - 1] == ' '))
        size--;
    reader->text[size] = '\0';
    return reader->text;
}

static bool read_time(const char *text, double *time_s, struct cw_error *error)
{
    struct cw_datetime datetime;
    return !*text ||
           (cw_datetime_parse(text, &datetime) && datetime.has_date && !datetime.is_unordered &&
            cw_datetime_seconds(&datetime, CW_DATES_AUTO, time_s)) ||
           cw_fail(error, CW_BAD_INPUT, "the time is '%s', not one like 2024-01-25T10:15:00Z",
                   cw_excerpt(text).text);
}

/* Tracks with the same name belong to one user, unless that would put the user in two places at
 * once. */
static bool choose_user(struct reader *reader, size_t number, struct span span, uint32_t *user)
{
    struct cw_trace_builder *builder = reader->builder;
    char *name = reader->track_name;
    if (!*name)
        snprintf(name, sizeof reader->track_name, "%zu", number);
    if (!cw_trace_ids_intern(&builder->trace->users, &builder->user_index, name, user,
                             reader->error))
        return false;
    if (*user < reader->spans.count && span.first_s < reader->spans.items[*user].last_s &&
        span.last_s > reader->spans.items[*user].first_s) {
        snprintf(name + strlen(name), sizeof reader->track_name - strlen(name), " #%zu", number);
        if (!cw_trace_ids_intern(&builder->trace->users, &builder->user_index, name, user,
                                 reader->error))
            return false;
    }
    if (*user == reader->spans.count)
        CW_PUSH(reader->spans, span);
    struct span *all = &reader->spans.items[*user];
    *all = (struct span){fmin(all->first_s, span.first_s), fmax(all->last_s, span.last_s)};
    return true;
}

static bool finish_track(struct reader *reader)
{
    struct cw_fix *fixes = reader->builder->trace->fixes.items;
    size_t first = reader->track_first_fix, end = reader->builder->trace->fixes.count;
    struct span span = {INFINITY, -INFINITY};
    uint32_t user = 0;
    for (size_t i = first; i < end; i++)
        span =
            (struct span){fmin(span.first_s, fixes[i].time_s), fmax(span.last_s, fixes[i].time_s)};
    if (first < end && !choose_user(reader, reader->track_count, span, &user))
        return false;
    for (size_t i = first; i < end; i++)
        fixes[i].user = user;
    reader->track_count++;
    reader->track_first_fix = end;
    reader->track_name[0] = '\0';
    return true;
}

static bool leave(struct reader *reader)
{
    switch (reader->open[reader->depth--]) {
    case NAME:
        snprintf(reader->track_name, sizeof reader->track_name, "%s", finish_text(reader));
        return true;
    case TIME:
        return read_time(finish_text(reader), &reader->fix.time_s, reader->error);
    case POINT:
        reader->builder->trace->untimed += isnan(reader->fix.time_s) != 0;
        return isnan(reader->fix.time_s) ||
               cw_trace_builder_add(reader->builder, reader->fix, reader->error);
    case TRACK:
        return finish_track(reader);
    default:
        return true;
    }
}

static void on_start(void *context, const char *name, const char **attributes)
{
    struct reader *reader = context;
    if (!reader->failed && !enter(reader, name, attributes))
        stop(reader);
}

static void on_end(void *context, const char *name)
{
    struct reader *reader = context;
    (void)name;
    if (!reader->failed && !leave(reader))
        stop(reader);
}

/* Only declarations can make a document grow as it is read, and GPX needs none. Nothing external
 * is ever fetched, since expat has no handler for it. */
static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_declarations)
{
    struct reader *reader = context;
    (void)name, (void)system_id, (void)public_id;
    if (!has_declarations)
        return;
    cw_error_set(reader->error, CW_BAD_INPUT,
                 "declarations, such as entities, are not read; remove the DOCTYPE");
    stop(reader);
}

static bool fail_to_parse(struct reader *reader)
{
    enum XML_Error code = XML_GetErrorCode(reader->parser);
    bool is_cut = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN;
    cw_error_set(reader->error, code == XML_ERROR_NO_MEMORY ? CW_SYSTEM : CW_BAD_INPUT,
                 "this is not sound XML: %s",
                 is_cut ? "it ends before </gpx>, so it may have been cut short"
                        : XML_ErrorString(code));
    stop(reader);
    return false;
}

bool cw_trace_read_gpx(struct cw_trace_builder *builder, const char *text, struct cw_error *error)
{
    /* The text has been decoded, whatever it declares. Namespaces stay off because devices write
     * extensions whose prefixes they never declare. */
    struct reader reader = {.builder = builder,
                            .parser = cw_need(XML_ParserCreate("UTF-8")),
                            .error = error,
                            .open = {DOCUMENT}};
    for (; *text != '<'; text++)
        reader.skipped_lines += *text == '\n' || (*text == '\r' && text[1] != '\n');
    builder->in_degrees = true;
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader.parser, on_text);
    XML_SetStartDoctypeDeclHandler(reader.parser, on_doctype);
    size_t size = strlen(text);
    bool done = XML_Parse(reader.parser, text, (int)size, XML_TRUE) == XML_STATUS_OK ||
                (!reader.failed && fail_to_parse(&reader));
    XML_ParserFree(reader.parser);
    free(reader.spans.items);
    return done && (builder->trace->fixes.count + builder->trace->untimed > 0 ||
                    cw_fail(error, CW_BAD_INPUT,
                            "%s: no track has a point (<trkpt>), and waypoints are not movement",
                            builder->name));
}
