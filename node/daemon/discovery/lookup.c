#include "node/daemon/discovery/lookup.h"

#include <net/if.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

#include "node/host/interface.h"

enum {
    MAX_ADDRESSES = 16
};

struct found {
    char addresses[MAX_ADDRESSES][CW_ADDRESS_SIZE];
    size_t count;
};

static int compare(const void *a, const void *b)
{
    return strcmp(a, b);
}

/* Sorted, since a server may shuffle them, and each must get its turn. */
static void collect(const struct addrinfo *answer, int family, long port, struct found *found)
{
    size_t first = found->count;
    for (; answer && found->count < MAX_ADDRESSES; answer = answer->ai_next) {
        if (answer->ai_family == family) {
            union cw_endpoint endpoint = cw_endpoint_of(answer->ai_addr, port);
            cw_endpoint_format(&endpoint, found->addresses[found->count++]);
        }
    }
    cw_sort(found->addresses + first, found->count - first, CW_ADDRESS_SIZE, compare);
}

/* Returns NULL, or why it has found nothing. A name in brackets stands for IPv6, if it has any. */
static const char *find_name(const char *text, bool prefers_ipv6, struct found *found)
{
    struct cw_address name = cw_address_split(text);
    struct addrinfo *answer = NULL, hints = {.ai_flags = AI_V4MAPPED,
                                             .ai_family = text[0] == '[' ? AF_INET6 : AF_UNSPEC,
                                             .ai_socktype = SOCK_STREAM};
    int status = getaddrinfo(name.host, NULL, &hints, &answer);
    if (status == 0) {
        collect(answer, prefers_ipv6 ? AF_INET6 : AF_INET, name.port, found);
        collect(answer, prefers_ipv6 ? AF_INET : AF_INET6, name.port, found);
        freeaddrinfo(answer);
    }
    return found->count > 0 ? NULL : gai_strerror(status ? status : EAI_NODATA);
}

static void run(struct cw_job *job)
{
    struct cw_lookup *lookup = (struct cw_lookup *)job;
    struct found found = {0};
    lookup->failure = find_name(lookup->name, lookup->prefers_ipv6, &found);
    size_t next = 0;
    for (size_t i = 0; i < found.count; i++)
        if (strcmp(found.addresses[i], lookup->address) == 0)
            next = (i + 1) % found.count;
    memcpy(lookup->address, found.addresses[next], CW_ADDRESS_SIZE);
}

static void release(struct cw_job *job)
{
    free(job);
}

struct cw_job *cw_lookup_new(const struct cw_peer_config *peer, const char *tried,
                             bool prefers_ipv6)
{
    struct cw_lookup *lookup = cw_alloc(1, sizeof *lookup);
    *lookup = (struct cw_lookup){{.run = run, .release = release}, .prefers_ipv6 = prefers_ipv6};
    cw_id_copy(lookup->id, peer->id);
    memcpy(lookup->name, peer->address, CW_ADDRESS_SIZE);
    snprintf(lookup->address, CW_ADDRESS_SIZE, "%s", tried);
    return &lookup->job;
}

/* The first address of the interface that `text` names: IPv6 if it is in brackets, or else IPv4. */
static void find_interface(const char *text, struct found *found)
{
    struct cw_address name = cw_address_split(text);
    CW_SCOPED(cw_interface) interface = {0};
    cw_interface_read(&interface, name.host, name.port);
    for (size_t i = 0; i < interface.addresses.count && found->count == 0; i++) {
        const union cw_endpoint *own = &interface.addresses.items[i].own;
        if (own->any.sa_family == (text[0] == '[' ? AF_INET6 : AF_INET))
            cw_endpoint_format(own, found->addresses[found->count++]);
    }
}

static bool is_local(const char *address)
{
    union cw_endpoint endpoint;
    if (!cw_endpoint_parse(address, &endpoint))
        return false;
    endpoint = cw_endpoint_of(&endpoint.any, 0);
    int fd = cw_endpoint_bind(&endpoint, SOCK_STREAM);
    return fd >= 0 && close(fd) == 0;
}

static bool find_listener(const char *text, char numeric[CW_ADDRESS_SIZE], struct cw_error *error)
{
    union cw_endpoint endpoint;
    if (text[0] == '*' || cw_address_is_numeric(text)) {
        snprintf(numeric, CW_ADDRESS_SIZE, "%s", text);
        if (!cw_endpoint_parse(text, &endpoint))
            return cw_fail(error, CW_SYSTEM, "this host has no such interface");
        return !cw_endpoint_is_link_local(&endpoint) || endpoint.v6.sin6_scope_id ||
               cw_fail(error, CW_BAD_INPUT,
                       "a link-local address needs its interface, as in \"[fe80::1%%eth0]:7400\"");
    }
    if (cw_address_is_malformed(text))
        return cw_fail(error, CW_BAD_INPUT, "that is neither an IP address nor a host name");
    struct found found = {0};
    find_interface(text, &found);
    const char *failure = found.count > 0 ? NULL : find_name(text, false, &found);
    if (failure && if_nametoindex(cw_address_split(text).host))
        return cw_fail(error, CW_SYSTEM, "that interface has no IPv%d address",
                       text[0] == '[' ? 6 : 4);
    if (failure)
        return cw_fail(error, CW_SYSTEM, "cannot look up that name: %s", failure);
    for (size_t i = 0; i < found.count; i++) {
        if (is_local(found.addresses[i])) {
            memcpy(numeric, found.addresses[i], CW_ADDRESS_SIZE);
            return true;
        }
    }
    return cw_fail(error, CW_SYSTEM, "it stands for %s, which is no address of this host",
                   found.addresses[0]);
}

bool cw_lookup_listener(const char *text, char numeric[CW_ADDRESS_SIZE], struct cw_error *error)
{
    return find_listener(text, numeric, error) || cw_wrap(error, "cannot listen on %s", text);
}
