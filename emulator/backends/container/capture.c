#include "emulator/backends/container/capture.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define PCAP_MAGIC 0xa1b2c3d4

enum {
    FRAME_BYTES = 2048,
    BLOCK_BYTES = 1 << 16,
    RING_BYTES = 32 << 20,
    FRAMES = RING_BYTES / FRAME_BYTES,
    LINKTYPE_RAW = 101,
};

/* A socket for one protocol sees packets on their way in alone. Unlike a receive buffer, a ring can
 * be large without root. */
static int open_socket(const void *context)
{
    (void)context;
    struct tpacket_req ring = {BLOCK_BYTES, RING_BYTES / BLOCK_BYTES, FRAME_BYTES, FRAMES};
    struct sockaddr_ll everywhere = {.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_IP)};
    int fd = socket(AF_PACKET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (fd < 0 ||
        (setsockopt(fd, SOL_PACKET, PACKET_VERSION, &(int){TPACKET_V2}, sizeof(int)) == 0 &&
         setsockopt(fd, SOL_PACKET, PACKET_RX_RING, &ring, sizeof ring) == 0 &&
         bind(fd, (struct sockaddr *)&everywhere, sizeof everywhere) == 0))
        return fd;
    close(fd);
    return -1;
}

bool cw_capture_start(struct cw_capture *capture, const struct cw_namespaces *namespaces,
                      struct cw_error *error)
{
    static const struct {
        uint32_t magic;
        uint16_t major, minor;
        uint32_t reserved[2], longest_bytes, link_type;
    } header = {PCAP_MAGIC, 2, 4, {0}, FRAME_BYTES, LINKTYPE_RAW};
    capture->file = tmpfile();
    if (!capture->file)
        return cw_fail(error, CW_SYSTEM, "cannot make a file in " P_tmpdir " for the packets: %s",
                       strerror(errno));
    fwrite(&header, sizeof header, 1, capture->file);
    int fd = capture->socket_fd = cw_namespaces_call(namespaces, CW_HUB_NETWORK, open_socket, NULL);
    void *ring =
        fd < 0 ? MAP_FAILED : mmap(NULL, RING_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (ring != MAP_FAILED) {
        capture->ring = ring;
        return true;
    }
    cw_error_set(error, CW_SYSTEM, "cannot capture packets: %s; run without --pcap",
                 strerror(errno));
    if (fd >= 0)
        close(fd);
    return false;
}

void cw_capture_drain(struct cw_capture *capture)
{
    for (size_t i = 0; capture->ring && i < FRAMES; i++) {
        uint8_t *frame = capture->ring + capture->next_frame * FRAME_BYTES;
        struct tpacket2_hdr *packet = (void *)frame;
        if (!(__atomic_load_n(&packet->tp_status, __ATOMIC_ACQUIRE) & TP_STATUS_USER))
            return;
        uint32_t record[] = {packet->tp_sec, packet->tp_nsec / 1000, packet->tp_snaplen,
                             packet->tp_len};
        fwrite(record, sizeof record, 1, capture->file);
        fwrite(frame + packet->tp_net, 1, packet->tp_snaplen, capture->file);
        __atomic_store_n(&packet->tp_status, TP_STATUS_KERNEL, __ATOMIC_RELEASE);
        capture->next_frame = (capture->next_frame + 1) % FRAMES;
    }
}

void cw_capture_stop(struct cw_capture *capture)
{
    if (!capture->ring)
        return;
    cw_capture_drain(capture);
    struct tpacket_stats statistics = {0};
    getsockopt(capture->socket_fd, SOL_PACKET, PACKET_STATISTICS, &statistics,
               &(socklen_t){sizeof statistics});
    capture->missed_packets = statistics.tp_drops;
    munmap(capture->ring, RING_BYTES);
    close(capture->socket_fd);
    capture->ring = NULL;
}
