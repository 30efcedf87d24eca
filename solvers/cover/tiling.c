/* Regular covers. Relays stand on the lattice spanned by (width, 0) and (shear, height), which
 * sorts the squares into width * height classes. It covers the plane if one relay's footprint has a
 * square of every class. */
#include "solvers/cover/candidates.h"

enum {
    MAX_RANGE = 12,    /* beyond it, blocks of squares stand for squares */
    MAX_CLASSES = 512, /* more than a circle of that radius holds */
    MAX_PHASES = 32,
};

struct footprint {
    struct cw_square squares[MAX_CLASSES];
    int count;
};

struct tiling {
    int width, height, shear;
    struct cw_square of_class[MAX_CLASSES]; /* a square of the footprint */
};

static int64_t modulo(int64_t value, int64_t divisor)
{
    return (value % divisor + divisor) % divisor;
}

static int64_t class_of(const struct tiling *tiling, int64_t column, int64_t row)
{
    int64_t level = modulo(row, tiling->height);
    column -= (row - level) / tiling->height * tiling->shear;
    return level * tiling->width + modulo(column, tiling->width);
}

static bool fills_classes(struct tiling *tiling, const struct footprint *footprint)
{
    bool is_filled[MAX_CLASSES] = {0};
    int spare = footprint->count - tiling->width * tiling->height;
    for (int i = 0; i < footprint->count && spare >= 0; i++) {
        int64_t class = class_of(tiling, footprint->squares[i].column, footprint->squares[i].row);
        spare -= is_filled[class];
        is_filled[class] = true;
        tiling->of_class[class] = footprint->squares[i];
    }
    return spare >= 0;
}

/* Replaces `best` if this footprint allows a sparser lattice. */
static void try_lattices(const struct footprint *footprint, struct tiling *best)
{
    struct tiling trial = {0};
    for (int classes = footprint->count; classes > best->width * best->height; classes--)
        for (trial.height = 1; trial.height <= CW_MIN(classes, 2 * MAX_RANGE); trial.height++) {
            trial.width = classes / trial.height;
            for (trial.shear = 0; classes % trial.height == 0 && trial.shear < trial.width;
                 trial.shear++)
                if (fills_classes(&trial, footprint)) {
                    *best = trial;
                    return;
                }
        }
}

static void find_tiling(double limit, struct tiling *best)
{
    static const struct cw_point relays[] = {{0.5, 0.5},  {0.5, 0},  {0, 0},
                                             {0.5, 0.25}, {0.25, 0}, {0.25, 0.25}};
    *best = (struct tiling){.width = 1, .height = 1};
    for (size_t i = 0; i < CW_COUNT(relays); i++) {
        struct footprint footprint = {0};
        for (int x = -MAX_RANGE; x <= MAX_RANGE; x++)
            for (int y = -MAX_RANGE; y <= MAX_RANGE; y++)
                if (cw_farthest_squared(relays[i], (struct cw_point){x, y}) <= limit)
                    footprint.squares[footprint.count++] = (struct cw_square){x, y};
        try_lattices(&footprint, best);
    }
}

/* A set for each square, whose one member is its relay. */
static struct cw_sets lay(const struct cw_terrain *terrain, const struct tiling *tiling,
                          double block, struct cw_square phase)
{
    struct cw_sets inverse = {0};
    CW_SCOPED(cw_index) index = {0};
    CW_SCRATCH cw_spots relays = {0};
    for (size_t i = 0; i < terrain->count; i++) {
        struct cw_point low = cw_square_from(terrain->squares[0], terrain->squares[i]);
        double x = floor(low.x_m / block) + phase.column, y = floor(low.y_m / block) + phase.row;
        struct cw_square own = tiling->of_class[class_of(tiling, (int64_t)x, (int64_t)y)];
        uint32_t relay =
            cw_spots_find(&relays, &index, (struct cw_point){x - own.column, y - own.row});
        cw_sets_add(&inverse, (struct cw_span){&relay, 1}, 1);
    }
    inverse.elements = relays.count;
    return inverse;
}

void cw_candidates_tile(const struct cw_terrain *terrain, struct cw_sets *sets)
{
    double block = ceil(terrain->range / MAX_RANGE);
    struct tiling tiling;
    find_tiling(terrain->limit / (block * block), &tiling);
    int classes = tiling.width * tiling.height, phases = CW_MIN(classes, MAX_PHASES);
    CW_SCOPED(cw_sets) best = lay(terrain, &tiling, block, tiling.of_class[0]);
    for (int i = 1; i < phases; i++) {
        struct cw_sets trial = lay(terrain, &tiling, block, tiling.of_class[i * classes / phases]);
        bool is_better = trial.elements < best.elements;
        cw_sets_free(is_better ? &best : &trial);
        if (is_better)
            best = trial;
    }
    cw_sets_add_inverse(sets, &best);
}
