#include "solvers/alignment/cliques.h"

#include "common/memory.h"

/* Sets of vertices are `words` words of bits. Each depth of the search has three of them. */
enum {
    CANDIDATES, /* joined to the whole clique so far */
    EXCLUDED,   /* likewise, but every clique with them has been seen */
    PENDING,    /* the candidates still to be tried */
    SETS_A_DEPTH,
};

struct search {
    size_t words;
    uint64_t *neighbours, *stack;
};

static uint64_t bit(uint32_t vertex)
{
    return UINT64_C(1) << vertex % 64;
}

static uint32_t lowest(size_t word, uint64_t bits)
{
    return (uint32_t)(64 * word) + (uint32_t)__builtin_ctzll(bits);
}

static uint64_t *set_at(const struct search *search, size_t depth, size_t which)
{
    return &search->stack[(depth * SETS_A_DEPTH + which) * search->words];
}

/* Leaves pending the candidates that the best pivot is not joined to. False if there is no pivot,
 * which means that the clique is maximal. */
static bool choose_pending(const struct search *search, size_t depth)
{
    const uint64_t *candidates = set_at(search, depth, CANDIDATES), *pivot = NULL;
    int most = -1;
    for (size_t word = 0; word < search->words; word++) {
        for (uint64_t bits = candidates[word] | set_at(search, depth, EXCLUDED)[word]; bits;
             bits &= bits - 1) {
            const uint64_t *neighbours = &search->neighbours[lowest(word, bits) * search->words];
            int count = 0;
            for (size_t i = 0; i < search->words; i++)
                count += __builtin_popcountll(candidates[i] & neighbours[i]);
            if (count > most) {
                most = count;
                pivot = neighbours;
            }
        }
    }
    for (size_t i = 0; i < search->words; i++)
        set_at(search, depth, PENDING)[i] = pivot ? candidates[i] & ~pivot[i] : 0;
    return pivot;
}

/* Takes a pending vertex, and prepares the next depth for it. False if none is left. */
static bool descend(const struct search *search, size_t depth, uint32_t *vertex)
{
    uint64_t *pending = set_at(search, depth, PENDING);
    size_t word = 0;
    while (word < search->words && !pending[word])
        word++;
    if (word == search->words)
        return false;
    *vertex = lowest(word, pending[word]);
    pending[word] ^= bit(*vertex);
    for (size_t which = CANDIDATES; which <= EXCLUDED; which++) {
        uint64_t *set = set_at(search, depth, which);
        for (size_t i = 0; i < search->words; i++)
            set_at(search, depth + 1, which)[i] =
                set[i] & search->neighbours[*vertex * search->words + i];
        set[word] ^= bit(*vertex);
    }
    return true;
}

bool cw_cliques_visit(const struct cw_clique_graph *graph)
{
    size_t count = graph->vertices, words = (count + 63) / 64;
    struct search search = {words, cw_alloc(count * words, sizeof(uint64_t)),
                            cw_alloc((count + 1) * SETS_A_DEPTH * words, sizeof(uint64_t))};
    for (uint32_t b = 0; b < count; b++) {
        set_at(&search, 0, CANDIDATES)[b / 64] |= bit(b);
        for (uint32_t a = 0; a < b; a++) {
            if (graph->are_joined(graph->context, a, b)) {
                search.neighbours[a * words + b / 64] |= bit(b);
                search.neighbours[b * words + a / 64] |= bit(a);
            }
        }
    }
    uint32_t *clique = cw_alloc(count + 1, sizeof *clique), depth = 0;
    bool goes_on = true;
    choose_pending(&search, 0);
    while (goes_on) {
        if (descend(&search, depth, &clique[depth])) {
            depth++;
            goes_on = choose_pending(&search, depth) || graph->visit(graph->context, clique, depth);
        } else if (depth-- == 0) {
            break;
        }
    }
    free(clique);
    free(search.neighbours);
    free(search.stack);
    return goes_on;
}
