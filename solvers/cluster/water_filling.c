/* Pegging: solve as if the free subchannels had no limits, then fix those on the side that is
 * broken more. The bracket round the level says which subchannels are fixed. */
#include "solvers/cluster/water_filling.h"

#include <math.h>

double cw_water_level(struct cw_water water, const struct cw_subchannel *subchannels, size_t count)
{
    const struct cw_subchannel *end = subchannels + count;
    double bottom = 1 + water.least_snr, top = 1 + water.most_snr, low = 0, high = INFINITY;
    for (;;) {
        double left = water.power, slope = 0;
        for (const struct cw_subchannel *v = subchannels; v < end; v++)
            if (v->weight * high <= v->noise * bottom) {
                left -= v->noise * water.least_snr;
            } else if (v->weight * low >= v->noise * top) {
                left -= v->noise * water.most_snr;
            } else {
                left += v->noise;
                slope += v->weight;
            }
        if (slope == 0)
            return left > 0 ? high : low;

        double level = left / slope, under = 0, over = 0;
        for (const struct cw_subchannel *v = subchannels; v < end; v++) {
            double height = v->weight * level, least = v->noise * bottom, most = v->noise * top;
            if (height < least && v->weight * high > least)
                under += least - height;
            else if (height > most && v->weight * low < most)
                over += height - most;
        }
        if (under > over && level < high)
            high = level;
        else if (over > under && level > low)
            low = level;
        else
            return level;
    }
}
