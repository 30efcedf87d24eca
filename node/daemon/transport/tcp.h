/* The TCP sockets between peers, set up for bad paths. None blocks, and none outlives an exec. */
#ifndef CW_NODE_DAEMON_TRANSPORT_TCP_H
#define CW_NODE_DAEMON_TRANSPORT_TCP_H

#include "common/error.h"
#include "node/config/address.h"

/* Some paths drop large packets and send no ICMP to say so. TCP then stalls, unless root has turned
 * on its probing. So both ends are held to segments that fit in 576 bytes, with IPv6 too. */
enum {
    CW_TCP_SEGMENT_BYTES = 512 /* with TCP's options */
};

/* Listens on a numeric address or `*`. A port of 0 is replaced by the one it got.
 * Returns a descriptor or -1, as do the next two. */
int cw_tcp_listen(char address[CW_ADDRESS_SIZE], struct cw_error *error);

/* These two give the other end's host, in the same spelling. */
int cw_tcp_accept(int listener, char host[CW_ADDRESS_SIZE]);
int cw_tcp_dial(const char *numeric_address, char host[CW_ADDRESS_SIZE]);

/* Has a connection send at once, resend as soon as the kernel allows, and notice a dead path. */
void cw_tcp_tune(int fd);

/* Makes close() send a reset. A caller then tries again, and does not suspect its keys. */
void cw_tcp_reset_on_close(int fd);

#endif
