/* The `relay` section of a result. */
#ifndef CW_EMULATOR_SCENES_RELAY_SUMMARY_H
#define CW_EMULATOR_SCENES_RELAY_SUMMARY_H

#include "emulator/scenes/relay/attachment.h"
#include "emulator/scenes/relay/forwarding.h"

json_t *cw_relay_summary_json(const struct cw_attachment *attachment,
                              const struct cw_forwarding *forwarding,
                              const struct cw_packets_report *packets);
void cw_relay_summary_print(const json_t *section, FILE *stream);

#endif
