#include "node/daemon/control/counters.h"

static const char *message_type(size_t position)
{
    return cw_message_type_names[position];
}

static const char *notice_kind(size_t position)
{
    return cw_notice_wordings[position].name;
}

void cw_counters_list(const struct cw_runner *runner, struct cw_counter counters[CW_COUNTERS])
{
    static const struct cw_driver_queue_counts no_radio;
    const struct cw_runner_counts *own = &runner->counts;
    const struct cw_driver_queue_counts *radio = runner->radio ? &runner->radio->counts : &no_radio;
    const struct cw_counter all[] = {
        {"sent_messages", "Messages handed to the transport.", own->sent, "type", CW_MESSAGE_TYPES,
         message_type},
        {"sent_bytes", "Their size, without ZeroMQ and TCP.", .values = &own->sent_bytes},
        {"received_messages", "Messages from peers.", .values = &own->received},
        {"received_bytes", "Their size, without ZeroMQ and TCP.", .values = &own->received_bytes},
        {"withheld_messages", "Messages kept back for the hook.", .values = &own->withheld},
        {"notices", "Verdicts on others, and warnings.", own->notices, "event", CW_NOTICE_KINDS,
         notice_kind},
        {"air_changes", "Changes of the cell's links.", .values = &own->air_changes},
        {"actions", "Actions of the other roles.", .values = &own->actions},
        {"hook_runs", "Runs of the radio hook.", .values = &radio->runs},
        {"hook_failures", "Runs of the radio hook that failed.", .values = &radio->failures},
        {"hook_dropped_reports", "Reports that the hook never got.", .values = &radio->dropped},
    };
    _Static_assert(CW_COUNT(all) == CW_COUNTERS, "every counter is listed");
    memcpy(counters, all, sizeof all);
}
