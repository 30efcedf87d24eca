/* Every pair of points of a square lattice has an independent value, hashed from the seed. A path
 * blends those between the corners around its two ends. Lattices of several spacings are summed. */
#include "radio/random_field.h"

#include "common/memory.h"
#include "common/random.h"

enum {
    CORNERS = 4
};

struct lattice {
    uint64_t seed;
    double spacing_m;
    double cosine, sine; /* it is turned, so that no two line up */
};

struct corner {
    uint64_t name;
    double weight; /* the squares of the four add up to 1, which keeps the variance */
};

static void find_corners(struct lattice lattice, struct cw_point at, struct corner *corners)
{
    double x = (lattice.cosine * at.x_m - lattice.sine * at.y_m) / lattice.spacing_m +
               (double)(lattice.seed & 0xffff) / 0x10000;
    double y = (lattice.sine * at.x_m + lattice.cosine * at.y_m) / lattice.spacing_m +
               (double)(lattice.seed >> 48) / 0x10000;
    double column = floor(x), row = floor(y);
    double across[] = {sqrt(1 - (x - column)), sqrt(x - column)};
    double up[] = {sqrt(1 - (y - row)), sqrt(y - row)};
    for (uint64_t i = 0; i < 2; i++) {
        uint64_t line = cw_mix(lattice.seed + (uint64_t)(int64_t)column + i);
        for (uint64_t k = 0; k < 2; k++)
            corners[2 * i + k] =
                (struct corner){cw_mix(line + (uint64_t)(int64_t)row + k), across[i] * up[k]};
    }
}

/* The sum of four uniform numbers is nearly normal, and a blend of such sums more so. */
static double value_between(uint64_t a, uint64_t b)
{
    uint64_t bits = cw_mix(a + b);
    uint64_t sum = (bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48);
    return ((double)sum - 2 * 0xffff) * (sqrt(3) / 0x10000);
}

/* Ends that share corners take some values twice, which the divisor makes up for. */
static double blend(struct lattice lattice, struct cw_point a, struct cw_point b)
{
    struct corner first[CORNERS], second[CORNERS];
    find_corners(lattice, a, first);
    find_corners(lattice, b, second);
    double sum = 0, shared = 0;
    for (size_t i = 0; i < CORNERS; i++)
        for (size_t k = 0; k < CORNERS; k++) {
            double weight = first[i].weight * second[k].weight;
            if (first[i].name == second[k].name) {
                shared += weight;
                weight *= M_SQRT2;
            }
            sum += weight * value_between(first[i].name, second[k].name);
        }
    return sum / sqrt(1 + shared * shared);
}

/* One order of the ends, so that the sums round alike in both directions. */
static double blend_in_order(struct lattice lattice, struct cw_point a, struct cw_point b)
{
    bool is_ordered = a.x_m != b.x_m ? a.x_m < b.x_m : a.y_m < b.y_m;
    return is_ordered ? blend(lattice, a, b) : blend(lattice, b, a);
}

double cw_field_exponential(uint64_t seed, double decorrelation_m, struct cw_point a,
                            struct cw_point b)
{
    /* Spacings, in decorrelation distances, and shares of the variance: a minimax fit. */
    static const struct {
        double spacing, share, cosine, sine;
    } scales[] = {
        {0.074, 0.096, 1, 0},
        {0.383, 0.275, 0.96, 0.28},
        {1.138, 0.441, 0.8, 0.6},
        {2.637, 0.188, 0.6, 0.8},
    };
    double sum = 0;
    for (size_t i = 0; i < CW_COUNT(scales); i++) {
        struct lattice lattice = {cw_mix(seed + i), scales[i].spacing * decorrelation_m,
                                  scales[i].cosine, scales[i].sine};
        sum += sqrt(scales[i].share) * blend_in_order(lattice, a, b);
    }
    return sum;
}

double cw_field_smooth(uint64_t seed, double decorrelation_m, struct cw_point a, struct cw_point b)
{
    return blend_in_order((struct lattice){cw_mix(seed), decorrelation_m, 0.96, 0.28}, a, b);
}
