/* Counts of the messages that agents send: by type, by agent, by phase and over time. */
#ifndef CW_EMULATOR_RUN_TRAFFIC_H
#define CW_EMULATOR_RUN_TRAFFIC_H

#include "common/json.h"
#include "emulator/scenario/scenario.h"
#include "protocol/outbox.h"

struct cw_message_count {
    int64_t messages, bytes, wire_bytes;
};

struct cw_traffic {
    struct cw_message_count total, converging, idle;
    struct cw_message_count by_type[CW_MESSAGE_TYPES];
    struct cw_message_count *by_agent;
    struct cw_message_count by_time[1024]; /* the span of each doubles as the run gets longer */
    cw_time span;
};

void cw_traffic_init(struct cw_traffic *traffic, size_t agents);
void cw_traffic_free(struct cw_traffic *traffic);

void cw_traffic_count(struct cw_traffic *traffic, uint32_t node, const struct cw_message *message,
                      cw_time time, bool is_idle);

/* The `traffic` section of a result. */
json_t *cw_traffic_json(const struct cw_traffic *traffic, const struct cw_scenario *scenario,
                        cw_time duration, cw_time idle);

/* Rows of time, and messages and bytes up to then. */
json_t *cw_traffic_timeline(const struct cw_traffic *traffic, cw_time duration);

#endif
