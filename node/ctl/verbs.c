#include "node/ctl/verbs.h"

#include <string.h>

#include "node/config/reading.h"
#include "node/daemon/control/request.h"
#include "node/host/json_line.h"

static const struct cw_verb first_verbs[] = {
    {"status", "", "the node at a glance", "status", ""},
    {"neighbours", "", "its peers, and its link to each", "neighbours", ""},
    {"neighbors", "", NULL, "neighbours", ""},
    {"tli", "", "the records in its table of local information", "tli", ""},
    {"plan", "", "what it has decided for its radio", "plan", ""},
    {"counters", "", "messages, verdicts and runs of the hook", "counters", ""},
    {"sensed", "", "the users and primaries that it knows", "sensed", ""},
    {"watch", "", "print events as they happen", "watch", ""},
    {"reload", "", "read the configuration and the key again", "reload", ""},
    {"leave", "", "go off air, tell the peers, and stop", "leave", ""},
    {"position", "X_M Y_M", "the node has moved", "position", ",'x_m':$,'y_m':$"},
    {0},
};

static const struct cw_verb last_verbs[] = {
    {"reading", "ROLE FILE", "a whole reading", "reading", ",'role':$,'reading':@"},
    {0},
};

/* By position, with the roles' verbs between ours. NULL past the end. */
static const struct cw_verb *verb_at(size_t position)
{
    for (uint32_t list = 0; list <= cw_role_count + 1; list++) {
        const struct cw_verb *verb = list == 0              ? first_verbs
                                     : list > cw_role_count ? last_verbs
                                                            : cw_roles[list - 1]->verbs;
        for (; verb && verb->name; verb++)
            if (position-- == 0)
                return verb;
    }
    return NULL;
}

void cw_verbs_describe(FILE *stream)
{
    enum {
        WIDTH = 30
    };
    const struct cw_verb *verb;
    for (size_t i = 0; (verb = verb_at(i)); i++) {
        if (!verb->summary)
            continue;
        int used = fprintf(stream, "  %s %s", verb->name, verb->arguments);
        fprintf(stream, "%s%*s", used < WIDTH ? "" : "\n", used < WIDTH ? WIDTH - used : WIDTH, "");
        if (verb == last_verbs)
            fprintf(stream, "%s: ", cw_roles_with_readings(", ").text);
        fprintf(stream, "%s\n", verb->summary);
    }
}

/* Scalars go as text, which is how the daemon reads them anyway. */
// NOLINTNEXTLINE(misc-no-recursion): a document's depth is limited
static void write_value(const struct cw_value *value, bool is_bare, struct cw_writer *writer)
{
    if (value->kind == CW_VALUE_NULL || value->kind == CW_VALUE_SCALAR) {
        cw_writer_text(writer, value->kind == CW_VALUE_NULL ? NULL : value->text);
        return;
    }
    bool is_map = value->kind == CW_VALUE_MAP;
    if (!is_bare)
        cw_writer_open(writer, is_map ? '{' : '[');
    for (size_t i = 0; i < value->count; i += is_map ? 2 : 1) {
        if (is_bare && strcmp(value->items[i].text, "format") == 0)
            continue;
        if (is_map)
            cw_writer_key(writer, value->items[i].text);
        write_value(&value->items[i + is_map], false, writer);
    }
    if (!is_bare)
        cw_writer_close(writer, is_map ? '}' : ']');
}

static bool check_reading(const char *role_name, const struct cw_place *root,
                          struct cw_error *error)
{
    uint32_t role = 0;
    while (role < cw_role_count && strcmp(cw_role_names[role], role_name) != 0)
        role++;
    if (role == cw_role_count)
        return cw_fail(error, CW_BAD_INPUT, "ROLE must be %s, not '%s'",
                       cw_roles_with_readings(" or ").text, cw_excerpt(role_name).text);
    CW_SCOPED_ARENA(arena);
    return cw_reading_read(role, root, &arena, error);
}

/* It is checked here as well as in the daemon, so that an error can name the file's own lines. */
static bool write_file(const char *role_name, const char *path, FILE *stream,
                       struct cw_error *error)
{
    struct cw_document document;
    if (!cw_document_load(path, CW_MAX_REQUEST_BYTES, &document, error))
        return false;
    struct cw_place root = cw_place_root(&document, NULL);
    bool is_sound =
        role_name ? check_reading(role_name, &root, error) : cw_request_check_sites(&root, error);
    if (is_sound)
        write_value(&document.root, !role_name,
                    &(struct cw_writer){
                        .stream = stream, .layout = CW_JSON_COMPACT, .follows_item = !role_name});
    cw_document_free(&document);
    return is_sound;
}

static bool write_body(const struct cw_verb *verb, char *const *words, size_t count, FILE *stream,
                       struct cw_error *error)
{
    size_t next = 1;
    for (const char *at = verb->body; *at; at++) {
        if (*at == '$')
            cw_writer_text(&(struct cw_writer){.stream = stream},
                           next < count ? words[next++] : NULL);
        else if (*at != '*' && *at != '@')
            fputc(*at == '\'' ? '"' : *at, stream);
        else if (!write_file(*at == '@' ? words[1] : NULL, words[count - 1], stream, error))
            return false;
    }
    return true;
}

static const struct cw_verb *find_verb(const char *name, size_t arguments, struct cw_error *error)
{
    struct cw_nearest nearest = {.wanted = name};
    const struct cw_verb *verb;
    for (size_t i = 0; (verb = verb_at(i)); i++) {
        cw_nearest_offer(&nearest, verb->name);
        if (strcmp(verb->name, name) != 0)
            continue;
        size_t most = *verb->arguments != '\0';
        for (const char *at = verb->arguments; *at; at++)
            most += *at == ' ';
        if (arguments == most || (arguments + 1 == most && strchr(verb->arguments, '[')))
            return verb;
        cw_error_set(error, CW_BAD_INPUT, "`%s` takes %s", name,
                     most > 0 ? verb->arguments : "no arguments");
        return NULL;
    }
    cw_error_set(error, CW_BAD_INPUT, "unknown command '%s'%s", cw_excerpt(name).text,
                 cw_nearest_question(&nearest).text);
    return NULL;
}

char *cw_verbs_request(char *const *words, size_t count, struct cw_error *error)
{
    const struct cw_verb *verb = find_verb(words[0], count - 1, error);
    if (!verb)
        return NULL;
    struct cw_json_line line;
    cw_put_text(cw_json_line_open(&line), "command", verb->command);
    bool is_sound = write_body(verb, words, count, line.writer.stream, error);
    char *request = cw_json_line_close(&line);
    if (is_sound && strlen(request) > CW_MAX_REQUEST_BYTES)
        is_sound = cw_fail(error, CW_BAD_INPUT, "as JSON this is over %d MiB; feed it in parts",
                           CW_MAX_REQUEST_BYTES >> 20);
    if (!is_sound)
        free(request);
    return is_sound ? request : NULL;
}
