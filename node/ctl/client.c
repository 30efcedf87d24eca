#include "node/ctl/client.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

#include "node/ctl/text.h"

enum {
    PATIENCE_S = 30,
    MAX_REPLY_BYTES = 256 << 20,
};

static const char *advice(int cause)
{
    if (cause == EACCES)
        return "; only the daemon's user and group may use it";
    return cause == ENOENT || cause == ECONNREFUSED
               ? "; is cellweaved running, with this control_socket?"
               : "";
}

static bool send_request(int fd, const struct cw_question *question, struct cw_error *error)
{
    const char *path = question->socket_path;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (!*path || strlen(path) >= sizeof address.sun_path)
        return cw_fail(error, CW_BAD_INPUT, "a socket's path has 1 to %zu bytes",
                       sizeof address.sun_path - 1);
    memcpy(address.sun_path, path, strlen(path));
    struct timeval patience = {.tv_sec = PATIENCE_S};
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    bool is_sent = connect(fd, (struct sockaddr *)&address, sizeof address) == 0;
    for (const char *rest = question->request; is_sent && *rest;) {
        ssize_t sent = send(fd, rest, strlen(rest), MSG_NOSIGNAL);
        is_sent = sent > 0;
        rest += is_sent ? sent : 0;
    }
    return is_sent ||
           cw_fail(error, CW_SYSTEM, "cannot reach %s: %s%s", path, strerror(errno), advice(errno));
}

static const char *member(const struct cw_value *reply, const char *name)
{
    const struct cw_value *key = cw_value_find_key(reply, name);
    return key && key[1].kind == CW_VALUE_SCALAR ? key[1].text : "";
}

/* The user gave no request, so its name and line would only puzzle. */
static bool check_reply(const struct cw_value *reply, struct cw_error *error)
{
    static const char place[] = "request:1: ";
    const char *message = member(reply, "error");
    if (strcmp(member(reply, "format"), "1") != 0)
        return cw_fail(error, CW_SYSTEM, "the answer is not of format 1");
    return !*message ||
           cw_fail(error, strcmp(member(reply, "status"), "2") == 0 ? CW_BAD_INPUT : CW_SYSTEM,
                   "%s",
                   message + (strncmp(message, place, strlen(place)) == 0 ? strlen(place) : 0));
}

/* `is_last` is set if no more lines will come. */
static bool print_line(const struct cw_question *question, const char *line, bool *is_last,
                       struct cw_error *error)
{
    struct cw_document reply;
    if (!cw_document_parse(cw_bytes_of(line), "the answer", MAX_REPLY_BYTES, &reply, error)) {
        error->status = CW_SYSTEM;
        return false;
    }
    const char *event = member(&reply.root, "event");
    *is_last = !question->is_watch || strcmp(event, "stopped") == 0;
    bool is_sound = check_reply(&reply.root, error);
    if (is_sound && question->wants_json && (*event || !question->is_watch))
        fputs(line, stdout);
    else if (is_sound)
        (*event ? cw_reply_print_event : cw_reply_print)(&reply.root, stdout);
    cw_document_free(&reply);
    return is_sound && ((fflush(stdout) == 0 && !ferror(stdout)) ||
                        cw_fail(error, CW_SYSTEM, "cannot write: %s", strerror(errno)));
}

static bool print_lines(const struct cw_question *question, FILE *stream, struct cw_error *error)
{
    char *line = NULL;
    size_t room = 0;
    bool is_sound = true, is_last = false;
    while (is_sound && !is_last) {
        errno = 0;
        ssize_t length = getline(&line, &room, stream);
        if (length > 0 && line[length - 1] == '\n')
            is_sound = print_line(question, line, &is_last, error);
        else if (errno == EAGAIN)
            is_sound = cw_fail(error, CW_SYSTEM, "the daemon gave no answer in %d s", PATIENCE_S);
        else
            is_sound = cw_fail(error, CW_SYSTEM, "the daemon has died, or this client fell behind");
        /* Events may be any time apart. */
        setsockopt(fileno(stream), SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){0},
                   sizeof(struct timeval));
    }
    free(line);
    return is_sound;
}

bool cw_question_ask(const struct cw_question *question, struct cw_error *error)
{
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return cw_fail(error, CW_SYSTEM, "cannot make a socket: %s", strerror(errno));
    FILE *stream = cw_need(fdopen(fd, "r"));
    bool is_answered = send_request(fd, question, error) && print_lines(question, stream, error);
    fclose(stream);
    return is_answered;
}
