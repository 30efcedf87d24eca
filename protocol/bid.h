/* The order of bids: the greater gain wins, and among equals the id that sorts first. */
#ifndef CW_PROTOCOL_BID_H
#define CW_PROTOCOL_BID_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

struct cw_bid {
    double gain; /* 0 is no bid, which beats nothing */
    const char *id;
};

static inline bool cw_bid_beats(struct cw_bid a, struct cw_bid b)
{
    return a.gain > b.gain || (a.gain == b.gain && a.gain > 0 && strcmp(a.id, b.id) < 0);
}

/* A gain from the wire, made fit to compare. */
static inline double cw_bid_gain(double gain)
{
    return isfinite(gain) && gain > 0 ? gain : 0;
}

#endif
