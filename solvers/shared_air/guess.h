/* What a user that reports nothing may hear from other stations. Planning for the mean of a guess
 * does worse than not planning at all, so the search plans for several samples at once. */
#ifndef CW_SOLVERS_SHARED_AIR_GUESS_H
#define CW_SOLVERS_SHARED_AIR_GUESS_H

#include "radio/shared_air.h"

enum {
    CW_GUESSES = 8 /* samples of each user */
};

/* Sets `paths` to one sample, loudest first, of a user that lists only its own station. It depends
 * on gains alone, so every station that knows the same ones draws the same sample. */
void cw_air_guess(const struct cw_air *air, const struct cw_air_user *user, uint32_t sample,
                  cw_air_paths *paths);

#endif
