#include "sim/forest_text.h"

#include "mesh/mesh.h"

#include <stdlib.h>

_Static_assert(FR_MAX_TREE_LEVEL == 9, "a level is one digit");

static bool pack_digits(const uint8_t *levels, size_t count, json_t *record, const char *key)
{
    char *digits = malloc(count);
    for (size_t leaf = 0; digits && leaf < count; leaf++)
        digits[leaf] = (char)('0' + levels[leaf]);
    const bool good = digits && json_object_set_new(record, key, json_stringn_nocheck(digits, count)) == 0;
    free(digits);
    return good;
}

bool fr_forest_pack(const fr_forest *forest, json_t *record)
{
    return pack_digits(forest->levels, (size_t)forest->count, record, "levels") &&
           pack_digits(forest->by_hand, (size_t)forest->count, record, "levels_by_hand");
}

bool fr_forest_unpack(const json_t *record, fr_forest **out)
{
    const json_t *levels = json_object_get(record, "levels"), *by_hand = json_object_get(record, "levels_by_hand");
    const size_t count = json_string_length(levels);
    *out = NULL;
    if (!levels)
        return true;

    fr_error no_memory;
    bool good = count > 0 && count <= FR_MAX_CELLS && json_string_length(by_hand) == count &&
                fr_forest_create((int)count, out, &no_memory) == FR_OK;
    for (size_t leaf = 0; good && leaf < count; leaf++) {
        const char level = json_string_value(levels)[leaf], asked = json_string_value(by_hand)[leaf];
        good = '0' <= asked && asked <= level && level <= '9';
        (*out)->levels[leaf] = (uint8_t)(level - '0');
        (*out)->by_hand[leaf] = (uint8_t)(asked - '0');
    }
    if (!good)
        fr_forest_destroy(out);
    return good;
}
