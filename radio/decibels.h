/* Ratios of powers in decibels. */
#ifndef CW_RADIO_DECIBELS_H
#define CW_RADIO_DECIBELS_H

#include <math.h>

/* What a file may give as a loss. Antennas close together can gain more than their path loses. */
#define CW_LEAST_LOSS_DB (-100.0)
#define CW_MOST_LOSS_DB 1000.0

static inline double cw_from_db(double db)
{
    return db == 0 ? 1 : pow(10, db / 10);
}

static inline double cw_to_db(double ratio)
{
    return 10 * log10(ratio);
}

/* A loss that gives back exactly this gain, if any does, and a round one if one does. */
double cw_loss_db_of(double gain);

#endif
