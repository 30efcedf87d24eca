/* The container backend: each cellweaved in a container, on a network that the kernel impairs. */
#ifndef CW_EMULATOR_BACKENDS_CONTAINER_BACKEND_H
#define CW_EMULATOR_BACKENDS_CONTAINER_BACKEND_H

#include "emulator/run/backend.h"

/* Ends the counting and capturing of packets, and hands over the `traffic.interfaces` section of a
 * result and the pcap file, or NULL. */
void cw_containers_finish(void *backend, json_t **interfaces, FILE **capture);

#endif
