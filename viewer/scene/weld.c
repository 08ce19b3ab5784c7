#include "scene/weld.h"

#include "base/hash.h"

#include <math.h>

fr_status fr_weld_init(fr_weld *weld, size_t most, const double origin[3], double reach, fr_pool *pool, fr_error *err)
{
    size_t size = 16;
    while (size < 2 * most)
        size *= 2;

    /* Round places must not lie where the rounding changes, so the grain is no round number. */
    *weld = (fr_weld){.places = fr_pool_alloc(pool, most, sizeof *weld->places),
                      .grain = 1e-9 * M_PI * reach,
                      .keys = FR_NEW(pool, uint64_t, size),
                      .numbers = FR_NEW(pool, int, size),
                      .mask = size - 1};
    memcpy(weld->origin, origin, sizeof weld->origin);
    return fr_pool_check(pool, err);
}

static size_t slot_of(const fr_weld *weld, const double place[3], int sheet, uint64_t *key)
{
    *key = (uint64_t)sheet;
    for (int d = 0; d < 3; d++)
        *key = fr_scramble(*key ^ (uint64_t)llround((place[d] - weld->origin[d]) / weld->grain));
    *key |= 1;

    size_t slot = *key >> 1 & weld->mask;
    while (weld->keys[slot] && weld->keys[slot] != *key)
        slot = (slot + 1) & weld->mask;
    return slot;
}

void fr_weld_add(fr_weld *weld, const double place[3], int sheet)
{
    uint64_t key = 0;
    const size_t slot = slot_of(weld, place, sheet, &key);
    if (weld->keys[slot])
        return;
    weld->keys[slot] = key;
    weld->numbers[slot] = weld->count;
    memcpy(weld->places[weld->count++], place, sizeof *weld->places);
}

int fr_weld_find(const fr_weld *weld, const double place[3], int sheet)
{
    uint64_t key = 0;
    const size_t slot = slot_of(weld, place, sheet, &key);
    return weld->keys[slot] ? weld->numbers[slot] : -1;
}
