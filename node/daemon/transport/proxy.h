/* The daemon makes its TCP connections itself, and a thread carries their bytes to and from
 * ZeroMQ's sockets, which are bound to abstract Unix sockets. ZeroMQ alone could not set the size
 * of TCP's segments, limit callers, or limit the frames of a message. */
#ifndef CW_NODE_DAEMON_TRANSPORT_PROXY_H
#define CW_NODE_DAEMON_TRANSPORT_PROXY_H

#include "node/daemon/transport/connection.h"
#include "node/host/log.h"
#include "node/host/loop.h"

struct cw_proxy;

/* The most files that a daemon has open. A call to a peer takes five: the TCP socket, both ends of
 * a Unix connection, and ZeroMQ's listener and mailbox. */
static inline size_t cw_proxy_descriptors(size_t peers)
{
    return 5 * peers + 32;
}

/* Listens on `address`, in which a port of 0 is replaced by the one it got. */
struct cw_proxy *cw_proxy_new(char address[CW_ADDRESS_SIZE], struct cw_loop *loop,
                              const struct cw_log *log, struct cw_error *error);
void cw_proxy_free(struct cw_proxy *proxy);

/* Limits on callers and descriptors follow from the number of peers. */
void cw_proxy_expect(struct cw_proxy *proxy, size_t peers);

/* From now on, callers are joined to the ZeroMQ socket that is bound to `local_name`. */
void cw_proxy_serve(struct cw_proxy *proxy, const char *local_name);

/* Roughly when the last caller came. */
cw_time cw_proxy_called_at(struct cw_proxy *proxy);

/* Call with each frame that ZeroMQ hands over, which makes room for more. */
void cw_proxy_release(struct cw_proxy *proxy, zframe_t *frame);

/* The host of the caller that awaits an answer to this frame of its handshake, counted from 1.
 * Those of several read "A or B". */
void cw_proxy_name_caller(struct cw_proxy *proxy, size_t frame, char *text, size_t size);

/* Told from the loop each time that a callee proves who it is, even if it then refuses us. */
struct cw_answer_handler {
    void (*on_answer)(void *context);
    void *context;
};

/* Keeps the socket at `local_name` connected to a numeric address, until it is rejected. */
struct cw_dialler *cw_dialler_new(struct cw_proxy *proxy, const char *address,
                                  const char *local_name, struct cw_answer_handler handler);
void cw_dialler_free(struct cw_dialler *dialler);

enum cw_rejection {
    CW_REJECTION_NONE,
    CW_REJECTION_HUNG_UP, /* as a peer does when it cannot read a handshake made for another key */
    CW_REJECTION_REFUSED,
};

enum cw_rejection cw_dialler_rejection(struct cw_dialler *dialler);

#endif
