#include "node/daemon/lookup.h"

#include <net/if.h>
#include <netdb.h>
#include <string.h>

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
        char host[INET6_ADDRSTRLEN + IF_NAMESIZE];
        if (answer->ai_family == family && getnameinfo(answer->ai_addr, answer->ai_addrlen, host,
                                                       sizeof host, NULL, 0, NI_NUMERICHOST) == 0)
            snprintf(found->addresses[found->count++], CW_ADDRESS_SIZE,
                     family == AF_INET6 ? "[%s]:%ld" : "%s:%ld", host, port);
    }
    cw_sort(found->addresses + first, found->count - first, CW_ADDRESS_SIZE, compare);
}

static void run(struct cw_job *job)
{
    struct cw_lookup *lookup = (struct cw_lookup *)job;
    struct cw_address name = cw_address_split(lookup->name);
    struct addrinfo *answer = NULL;
    struct found found = {0};
    int status =
        getaddrinfo(name.host, NULL, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &answer);
    if (status == 0) {
        collect(answer, lookup->prefers_ipv6 ? AF_INET6 : AF_INET, name.port, &found);
        collect(answer, lookup->prefers_ipv6 ? AF_INET : AF_INET6, name.port, &found);
        freeaddrinfo(answer);
    }
    size_t next = 0;
    for (size_t i = 0; i < found.count; i++)
        if (strcmp(found.addresses[i], lookup->address) == 0)
            next = (i + 1) % found.count;
    memcpy(lookup->address, found.addresses[next], CW_ADDRESS_SIZE);
    lookup->failure = found.count > 0 ? NULL : gai_strerror(status ? status : EAI_NODATA);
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
