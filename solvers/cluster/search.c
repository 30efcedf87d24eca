/* Local search: pass a cell on, swap two, or turn a half-duplex node round. A cell's worth bounds
 * what a move can bring, so few moves need water-filling to be judged. */
#include "solvers/cluster/steps.h"

/* The most that a move can do for the links on its two sides. */
struct hope {
    double utility;
    bool helps, harms; /* a link that is short; one that is not */
};

static inline void weigh(const struct cw_sheet *sheet, uint32_t index, double change,
                         struct hope *hope)
{
    if (index == CW_NONE)
        return;
    const struct cw_sheet_link *link = &sheet->links[index];
    hope->utility += link->weight * change;
    hope->helps |= link->lack > 0 && (change > 0 || link->shares);
    hope->harms |= link->lack == 0 && !link->shares && link->rate + change < link->need - 1e-9;
}

static bool is_promising(struct hope hope)
{
    return hope.helps || (!hope.harms && hope.utility > 1e-12);
}

static bool pass_on(struct cw_sheet *sheet, uint32_t cell)
{
    struct hope giving = {0};
    uint32_t owner = sheet->cells[cell].owner, slot = sheet->cells[cell].slot;
    weigh(sheet, owner, -cw_sheet_worth(sheet, owner, cell), &giving);
    sheet->work += sheet->link_count;
    for (uint32_t link = 0; link < sheet->link_count && !cw_sheet_is_spent(sheet); link++) {
        struct hope hope = giving;
        weigh(sheet, link, cw_sheet_worth(sheet, link, cell), &hope);
        if (link == owner || !is_promising(hope) || !cw_sheet_may_send(sheet, link, slot))
            continue;
        struct cw_sheet_mark mark = cw_sheet_mark(sheet);
        cw_sheet_move(sheet, cell, link);
        if (cw_sheet_keep_if_better(sheet, mark))
            return true;
    }
    return false;
}

static bool pass_all_on(struct cw_sheet *sheet, uint32_t first, uint32_t count)
{
    bool has_improved = false;
    for (uint32_t cell = first; cell < first + count && !cw_sheet_is_spent(sheet); cell++)
        has_improved |= pass_on(sheet, cell);
    return has_improved;
}

/* Swaps a cell with any later one. */
static bool swap(struct cw_sheet *sheet, uint32_t cell)
{
    uint32_t link = sheet->cells[cell].owner;
    double held = cw_sheet_worth(sheet, link, cell);
    sheet->work += 2 * (uint64_t)(sheet->cell_count - cell);
    for (uint32_t other = cell + 1; other < sheet->cell_count; other++) {
        uint32_t partner = sheet->cells[other].owner;
        if (partner == link)
            continue;
        struct hope hope = {0};
        weigh(sheet, link, cw_sheet_worth(sheet, link, other) - held, &hope);
        weigh(sheet, partner,
              cw_sheet_worth(sheet, partner, cell) - cw_sheet_worth(sheet, partner, other), &hope);
        if (!is_promising(hope) || link == CW_NONE || partner == CW_NONE ||
            !cw_sheet_may_send(sheet, link, sheet->cells[other].slot) ||
            !cw_sheet_may_send(sheet, partner, sheet->cells[cell].slot))
            continue;
        if (cw_sheet_is_spent(sheet))
            return false;
        struct cw_sheet_mark mark = cw_sheet_mark(sheet);
        cw_sheet_move(sheet, cell, partner);
        cw_sheet_move(sheet, other, link);
        if (cw_sheet_keep_if_better(sheet, mark))
            return true;
    }
    return false;
}

/* Gives a link a cell come what may, and shares out the cells that its rivals lose by it. */
static void force(struct cw_sheet *sheet, uint32_t link, uint32_t cell)
{
    uint32_t slot = sheet->cells[cell].slot;
    bool is_blocked = !cw_sheet_may_send(sheet, link, slot);
    for (uint32_t rival = 0; is_blocked && rival < sheet->link_count; rival++) {
        const struct cw_sheet_turn *turn = cw_sheet_turn(sheet, rival, slot);
        if (turn->first == CW_NONE || !cw_sheet_are_rivals(sheet, link, rival))
            continue;
        while (turn->first != CW_NONE)
            cw_sheet_give(sheet, turn->first, CW_NONE);
        cw_sheet_fill(sheet, rival, slot);
    }
    cw_sheet_move(sheet, cell, link);
    if (is_blocked)
        pass_all_on(sheet, slot * sheet->subcarriers, sheet->subcarriers);
}

static uint32_t best_subcarrier(const struct cw_sheet *sheet, uint32_t link)
{
    uint32_t best = 0;
    for (uint32_t n = 1; n < sheet->subcarriers; n++)
        if (cw_sheet_tone(sheet, link, n)->noise < cw_sheet_tone(sheet, link, best)->noise)
            best = n;
    return best;
}

/* Lets links into the slots that their rivals hold. While some are short, only those. */
static bool turn_round(struct cw_sheet *sheet)
{
    bool has_improved = false;
    for (uint32_t link = 0; sheet->has_rivals && link < sheet->link_count; link++)
        for (uint32_t slot = 0; slot < sheet->slots && !cw_sheet_is_spent(sheet); slot++) {
            if (cw_sheet_may_send(sheet, link, slot) || sheet->links[link].is_refused)
                continue;
            struct cw_sheet_mark mark = cw_sheet_mark(sheet);
            if (mark.score.lack > 0 && sheet->links[link].lack == 0)
                break;
            force(sheet, link, slot * sheet->subcarriers + best_subcarrier(sheet, link));
            cw_cluster_repair_all(sheet);
            has_improved |= cw_sheet_keep_if_better(sheet, mark);
        }
    return has_improved;
}

static bool swap_all(struct cw_sheet *sheet)
{
    bool has_improved = false;
    for (uint32_t cell = 0; cell < sheet->cell_count && !cw_sheet_is_spent(sheet); cell++)
        has_improved |= swap(sheet, cell);
    return has_improved;
}

void cw_cluster_descend(struct cw_sheet *sheet)
{
    for (bool has_improved = true; has_improved;) {
        has_improved = pass_all_on(sheet, 0, sheet->cell_count);
        has_improved |= turn_round(sheet);
        has_improved |= swap_all(sheet);
    }
}

void cw_cluster_shake(struct cw_sheet *sheet, bool stops_when_met)
{
    struct cw_random random = {sheet->work};
    uint64_t patience = 2 * (uint64_t)sheet->link_count * sheet->cell_count;
    for (uint64_t failures = 0; failures < patience && !cw_sheet_is_spent(sheet); failures++) {
        struct cw_sheet_mark mark = cw_sheet_mark(sheet);
        if (stops_when_met && mark.score.lack == 0)
            return;
        for (uint32_t kicks = 1 + cw_random_below(&random, 5); kicks > 0; kicks--) {
            uint32_t link = cw_random_below(&random, sheet->link_count);
            uint32_t cell = cw_random_below(&random, sheet->cell_count);
            if (!sheet->links[link].is_refused && sheet->cells[cell].owner != link)
                force(sheet, link, cell);
        }
        if (sheet->changes.count == mark.changes)
            continue;
        cw_cluster_repair_all(sheet);
        while (pass_all_on(sheet, 0, sheet->cell_count) || swap_all(sheet))
            ;
        if (cw_sheet_keep_if_better(sheet, mark))
            failures = 0;
    }
}
