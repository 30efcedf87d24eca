/* Any reply as text for people, so that text and JSON never differ in what they say. */
#ifndef CW_NODE_CTL_TEXT_H
#define CW_NODE_CTL_TEXT_H

#include <stdio.h>

#include "common/schema/document.h"

/* A line for each member; a list of maps becomes a table. */
void cw_reply_print(const struct cw_value *reply, FILE *stream);

/* All on one line. */
void cw_reply_print_event(const struct cw_value *event, FILE *stream);

#endif
