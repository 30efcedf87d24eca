#include "radio/decibels.h"

#include "common/memory.h"

double cw_loss_db_of(double gain)
{
    double loss_db = 0 - cw_to_db(gain);
    const double tries_db[] = {round(loss_db * 1e9) / 1e9, loss_db, nextafter(loss_db, -INFINITY),
                               nextafter(loss_db, INFINITY)};
    for (size_t i = 0; i < CW_COUNT(tries_db); i++)
        if (cw_from_db(-tries_db[i]) == gain)
            return tries_db[i];
    return loss_db;
}
