/* Reads the commands of an ns-2 movement file. It is Tcl, but is never run: only the lines that
 * setdest, BonnMotion and SUMO write are understood. */
#include "emulator/scenario/trace/ns2.h"

#include <string.h>

#include "common/diagnostic.h"
#include "common/number.h"

#define GAPS " \t\v\f\"{}"

enum {
    MAX_LINE_BYTES = 1000, /* before any comment */
    MAX_WORDS = 9,         /* one more than the longest command has */
    MAX_COMMANDS = 2 * CW_TRACE_MAX_FIXES,
};

struct reader {
    struct cw_trace_builder *builder;
    CW_LIST(struct cw_ns2_command) commands;
    uint32_t line;
};

static bool read_number(const char *word, const char *meaning, double least, double most,
                        double *value, struct cw_error *error)
{
    return (!strchr(word, ',') && cw_number_parse(word, '.', value) == CW_NUMBER_OK &&
            *value >= least && *value <= most) ||
           cw_fail(error, CW_BAD_INPUT, "%s is '%s', not a number from %g to %g", meaning,
                   cw_excerpt(word).text, least, most);
}

static bool read_coordinate(const char *word, const char *axis, double *value,
                            struct cw_error *error)
{
    return read_number(word, axis, -CW_MAX_COORDINATE_M, CW_MAX_COORDINATE_M, value, error);
}

static bool fail_unknown(struct cw_error *error)
{
    return cw_fail(error, CW_BAD_INPUT,
                   "this is not a movement command like $node_(0) set X_ 5.0 or $ns_ at 1.0 "
                   "\"$node_(0) setdest 20.0 30.0 1.5\"; loops and variables are not run");
}

/* `words` follow the node. */
static bool read_action(char *const *words, size_t count, struct cw_ns2_command *command,
                        struct cw_error *error)
{
    if (count == 4 && strcmp(words[0], "setdest") == 0) {
        command->verb = CW_NS2_SETDEST;
        return read_coordinate(words[1], "x", &command->to.x_m, error) &&
               read_coordinate(words[2], "y", &command->to.y_m, error) &&
               read_number(words[3], "the speed", 0, 1e9, &command->speed_mps, error);
    }
    if (count == 1 && (strcmp(words[0], "start") == 0 || strcmp(words[0], "stop") == 0)) {
        command->verb = strcmp(words[0], "start") == 0 ? CW_NS2_START : CW_NS2_STOP;
        return true;
    }
    if (count != 3 || strcmp(words[0], "set") != 0)
        return fail_unknown(error);
    if (strcmp(words[1], "X_") == 0) {
        command->verb = CW_NS2_SET_X;
        return read_coordinate(words[2], "X_", &command->to.x_m, error);
    }
    command->verb = CW_NS2_SET_Y;
    return strcmp(words[1], "Y_") == 0 ? read_coordinate(words[2], "Y_", &command->to.y_m, error)
                                       : fail_unknown(error);
}

/* The id of $node_(7) is 7, and that of $n7 is n7. */
static bool read_node(struct cw_trace_builder *builder, char *word, uint32_t *user,
                      struct cw_error *error)
{
    char *open = strchr(word, '('), *last = word + strlen(word) - 1;
    if (*word != '$' || strpbrk(word + 1, "$[") || (open && *last != ')'))
        return fail_unknown(error);
    if (open)
        *last = '\0';
    return cw_trace_ids_intern(&builder->trace->users, &builder->user_index,
                               (open ? open : word) + 1, user, error);
}

/* Heights, SUMO's options, and the hop counts that setdest works out for ns-2's oracle. */
static bool is_ignored(char *const *words, size_t count)
{
    return strcmp(words[0], "set") == 0 || strncmp(words[0], "$god", 4) == 0 ||
           (count == 4 && strcmp(words[1], "set") == 0 && strcmp(words[2], "Z_") == 0) ||
           (count == 3 && strcmp(words[1], "random-motion") == 0 && strcmp(words[2], "0") == 0);
}

static bool read_command(struct reader *reader, char *text, struct cw_error *error)
{
    struct cw_ns2_command command = {.line = reader->line, .time_s = CW_NS2_BEFORE_START};
    char *all[MAX_WORDS], **words = all, *rest;
    size_t count = 0;
    for (char *word; count < MAX_WORDS && (word = strtok_r(count ? NULL : text, GAPS, &rest));)
        all[count++] = word;
    if (count > 3 && strcmp(words[1], "at") == 0) {
        if (!read_number(words[2], "the time", 0, CW_TRACE_MAX_TIME_S, &command.time_s, error))
            return false;
        words += 3;
        count -= 3;
    }
    if (count == 0 || is_ignored(words, count))
        return true;
    if (!read_action(words + 1, count - 1, &command, error) ||
        !read_node(reader->builder, words[0], &command.user, error))
        return false;
    if (reader->commands.count == MAX_COMMANDS)
        return cw_fail(error, CW_BAD_INPUT, "the file passes the limit of %d commands",
                       MAX_COMMANDS);
    command.order = (uint32_t)reader->commands.count;
    CW_PUSH(reader->commands, command);
    return true;
}

static bool read_line(struct reader *reader, const char *line, struct cw_error *error)
{
    char copy[MAX_LINE_BYTES + 1], *rest = copy;
    size_t length = strcspn(line, "#\r\n"), quotes = 0;
    if (length > MAX_LINE_BYTES)
        return cw_fail(error, CW_BAD_INPUT, "the line passes the limit of %d bytes",
                       MAX_LINE_BYTES);
    memcpy(copy, line, length);
    copy[length] = '\0';
    for (size_t i = 0; i < length; i++)
        quotes += strchr("\"{}", copy[i]) != NULL;
    if (quotes % 2 != 0)
        return cw_fail(error, CW_BAD_INPUT,
                       "a quote or brace does not close on this line; is the file cut short?");
    while (rest)
        if (!read_command(reader, strsep(&rest, ";"), error))
            return false;
    return true;
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\r\n");
    return line + (strncmp(line, "\r\r\n", 3) == 0 ? 3
                   : strncmp(line, "\r\n", 2) == 0 ? 2
                                                   : !!*line);
}

bool cw_trace_is_ns2(const char *text)
{
    for (const char *line = strchr(text, '$') ? text : ""; *line; line = next_line(line)) {
        size_t length = strcspn(line, "\r\n");
        if (line[strspn(line, " \t")] == '$' &&
            (memmem(line, length, "setdest", 7) || memmem(line, length, "X_", 2)))
            return true;
    }
    return false;
}

bool cw_trace_read_ns2(struct cw_trace_builder *builder, const char *text, struct cw_error *error)
{
    struct reader reader = {.builder = builder, .line = 1};
    bool sound = true;
    for (; sound && *text; text = next_line(text), reader.line++)
        sound =
            read_line(&reader, text, error) || cw_wrap(error, "%s:%u", builder->name, reader.line);
    sound = sound && cw_ns2_play(builder, reader.commands.items, reader.commands.count, error);
    free(reader.commands.items);
    return sound;
}
