#include "control/packing.h"

#include <stdbool.h>
#include <stdlib.h>
#include <zlib.h>

enum { PLANES = 8 };
enum { BEST_RATIO = 1100 }; /* zlib compresses no better than this */

static void shuffle(const char *from, char *to, size_t size, bool back)
{
    size_t gathered = 0;
    for (size_t plane = 0; plane < PLANES; plane++)
        for (size_t at = plane; at < size; at += PLANES, gathered++)
            to[back ? at : gathered] = from[back ? gathered : at];
}

char *fr_pack_bytes(const char *bytes, size_t size, size_t *packed_size)
{
    uLongf room = compressBound(size);
    char *shuffled = malloc(size);
    char *packed = malloc(room);
    if (shuffled)
        shuffle(bytes, shuffled, size, false);
    if (!shuffled || !packed ||
        compress2((Bytef *)packed, &room, (const Bytef *)shuffled, size, Z_BEST_SPEED) != Z_OK) {
        free(packed);
        packed = NULL;
    }
    free(shuffled);
    *packed_size = room;
    return packed;
}

char *fr_unpack_bytes(const char *packed, size_t packed_size, size_t size)
{
    uLongf room = size;
    char *shuffled = size / BEST_RATIO <= packed_size ? malloc(size) : NULL;
    char *bytes = NULL;
    if (shuffled && uncompress((Bytef *)shuffled, &room, (const Bytef *)packed, packed_size) == Z_OK && room == size)
        bytes = malloc(size);
    if (bytes)
        shuffle(shuffled, bytes, size, true);
    free(shuffled);
    return bytes;
}
