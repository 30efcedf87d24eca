/* cellweavectl's end of the control socket. */
#ifndef CW_NODE_CTL_CLIENT_H
#define CW_NODE_CTL_CLIENT_H

#include "common/error.h"

struct cw_question {
    const char *socket_path, *request;
    bool wants_json, is_watch;
};

/* Sends the request, and prints the reply or the events that follow it. */
bool cw_question_ask(const struct cw_question *question, struct cw_error *error);

#endif
