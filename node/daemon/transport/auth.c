#include "node/daemon/transport/auth.h"

#include "node/host/clock.h"

#define COMPLAINT_INTERVAL (30 * CW_SECOND)

/* The frames of a request. */
enum {
    REQUEST_ID = 1,
    CREDENTIAL = 6,
    PASSWORD = 7,
    MOST_FRAMES = 8,
};

static size_t count_credentials(const struct cw_config *config, size_t peer)
{
    return config->insecure ? 1 : config->peers.items[peer].public_keys.count;
}

static const char *credential_of(const struct cw_config *config, size_t peer, size_t which)
{
    const struct cw_peer_config *entry = &config->peers.items[peer];
    return config->insecure ? entry->id : entry->public_keys.items[which].z85;
}

static uint32_t peer_with(const struct cw_auth *auth, const char *credential)
{
    uint32_t peer = cw_index_get(&auth->peer_of_credential, cw_id_key(credential));
    for (size_t i = 0; peer != CW_NONE && i < count_credentials(auth->config, peer); i++)
        if (strcmp(credential_of(auth->config, peer, i), credential) == 0)
            return peer;
    return CW_NONE;
}

/* Empty unless the frame is fit to print. */
static void read_text(zframe_t *frame, char text[CW_ID_SIZE])
{
    size_t size = frame && zframe_size(frame) < CW_ID_SIZE ? zframe_size(frame) : 0;
    if (size > 0)
        memcpy(text, zframe_data(frame), size);
    text[size] = '\0';
    if (!cw_id_is_valid(text))
        text[0] = '\0';
}

static bool admits(struct cw_auth *auth, zframe_t *frames[MOST_FRAMES], char credential[CW_ID_SIZE])
{
    const struct cw_config *config = auth->config;
    char callee[CW_ID_SIZE];
    read_text(frames[PASSWORD], callee);
    read_text(config->insecure ? frames[CREDENTIAL] : NULL, credential);
    if (!config->insecure && frames[CREDENTIAL] && zframe_size(frames[CREDENTIAL]) == 32)
        zmq_z85_encode(credential, zframe_data(frames[CREDENTIAL]), 32);
    bool is_known = peer_with(auth, credential) != CW_NONE;
    if (is_known && (!config->insecure || strcmp(callee, config->node.id) == 0))
        return true;
    if (cw_clock_now() >= auth->complain_at) {
        auth->complain_at = cw_clock_now() + COMPLAINT_INTERVAL;
        /* PLAIN gives its credentials in the first frame, and CURVE in the second. */
        char address[2 * CW_ADDRESS_SIZE];
        cw_proxy_name_caller(auth->proxy, config->insecure ? 1 : 2, address, sizeof address);
        if (is_known)
            cw_log_warning(auth->log, "refused %s, which was calling %s", credential, callee);
        else
            cw_log_warning(auth->log, "refused a caller from %s: no peer has the %s \"%s\"",
                           address, config->insecure ? "id" : "key", credential);
    }
    return false;
}

static void answer(void *context)
{
    struct cw_auth *auth = context;
    zsock_t *socket = auth->reader.socket;
    zmsg_t *request = zmsg_recv(socket);
    if (!request)
        return;
    zframe_t *frames[MOST_FRAMES] = {zmsg_first(request)};
    for (size_t i = 1; i < MOST_FRAMES && frames[i - 1]; i++)
        frames[i] = zmsg_next(request);
    char credential[CW_ID_SIZE];
    bool is_admitted = admits(auth, frames, credential);
    zsock_send(socket, "sfssss", "1.0", frames[REQUEST_ID], is_admitted ? "200" : "400", "",
               is_admitted ? credential : "", "");
    zmsg_destroy(&request);
    if (is_admitted)
        auth->on_admit(auth->context, peer_with(auth, credential));
}

bool cw_auth_open(struct cw_auth *auth, struct cw_loop *loop, struct cw_error *error)
{
    zsock_t *socket = zsock_new_rep("@inproc://zeromq.zap.01");
    if (!socket)
        return cw_fail(error, CW_SYSTEM, "cannot make a socket: %s", zmq_strerror(errno));
    /* The loop must never wait for a caller. */
    zsock_set_rcvtimeo(socket, 0);
    zsock_set_sndtimeo(socket, 0);
    auth->reader = (struct cw_reader){loop, socket, answer, .context = auth};
    cw_reader_start(&auth->reader);
    return true;
}

void cw_auth_close(struct cw_auth *auth)
{
    cw_reader_stop(&auth->reader);
    zsock_destroy(&auth->reader.socket);
    cw_index_free(&auth->peer_of_credential);
}

bool cw_auth_configure(struct cw_auth *auth, const struct cw_config *config)
{
    const struct cw_config *old = auth->config;
    auth->config = config;
    auth->complain_at = 0;
    cw_index_free(&auth->peer_of_credential);
    auth->peer_of_credential = (struct cw_index){0};
    for (uint32_t i = 0; i < config->peers.count; i++)
        for (size_t j = 0; j < count_credentials(config, i); j++)
            cw_index_put(&auth->peer_of_credential, cw_id_key(credential_of(config, i, j)), i);
    for (size_t i = 0; old && i < old->peers.count; i++)
        for (size_t j = 0; j < count_credentials(old, i); j++)
            if (peer_with(auth, credential_of(old, i, j)) == CW_NONE)
                return true;
    return false;
}

uint32_t cw_auth_sender(const struct cw_auth *auth, zframe_t *frame)
{
    const char *credential = zframe_meta(frame, "User-Id");
    return credential ? peer_with(auth, credential) : CW_NONE;
}
