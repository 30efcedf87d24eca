/* Every IP packet that a node sends, as it comes into the hub, in a pcap file. */
#ifndef CW_EMULATOR_BACKENDS_CONTAINER_CAPTURE_H
#define CW_EMULATOR_BACKENDS_CONTAINER_CAPTURE_H

#include <stdio.h>

#include "emulator/backends/container/namespaces.h"

/* All zeros is one that captures nothing. */
struct cw_capture {
    FILE *file; /* it has no name, so that a run which is killed leaves none */
    int socket_fd;
    uint8_t *ring;
    size_t next_frame;
    uint32_t missed_packets; /* once stopped */
};

/* It is to be stopped either way, and the caller closes `file`. */
bool cw_capture_start(struct cw_capture *capture, const struct cw_namespaces *namespaces,
                      struct cw_error *error);
void cw_capture_stop(struct cw_capture *capture);

/* Moves what has come to the file. Call it often. */
void cw_capture_drain(struct cw_capture *capture);

#endif
