#include "store/vtu_data.h"

#include "base/pool.h"

#include <assert.h>
#include <string.h>
#include <zlib.h>

static void print_base64(FILE *file, const uint8_t *bytes, size_t count)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char text[1 << 14];
    for (size_t at = 0; at < count;) {
        size_t used = 0;
        for (; at < count && used < sizeof text; at += 3) {
            const bool second = at + 1 < count, third = at + 2 < count;
            const int group = bytes[at] << 16 | (second ? bytes[at + 1] << 8 : 0) | (third ? bytes[at + 2] : 0);
            text[used++] = digits[group >> 18];
            text[used++] = digits[group >> 12 & 63];
            text[used++] = second ? digits[group >> 6 & 63] : '=';
            text[used++] = third ? digits[group & 63] : '=';
        }
        fwrite(text, 1, used, file);
    }
}

/* The size and the data are one stream, so the first byte of the data fills up the size's last group. */
void fr_vtu_print_plain(FILE *file, const void *data, uint64_t size)
{
    uint8_t head[sizeof size + 1];
    memcpy(head, &size, sizeof size);
    const size_t lent = size > 0;
    memcpy(head + sizeof size, data, lent);
    print_base64(file, head, sizeof size + lent);
    print_base64(file, (const uint8_t *)data + lent, size - lent);
}

enum { BLOCK = 1 << 18, MAX_PACKED = BLOCK + BLOCK / 4 };

/* Returns the packed size, or 0 if there is no memory. */
static size_t pack(const uint8_t *bytes, size_t size, int level, uint8_t *packed)
{
    assert(size <= BLOCK);
    uLongf made = MAX_PACKED;
    return compress2(packed, &made, bytes, size, level) == Z_OK ? made : 0;
}

/* The doubles of a field that varies would shrink by a twentieth, and take as long as the steps between two files. So a
 * sample decides whether a block of them is worth packing, as it is where the field is uniform. */
static size_t pack_block(const uint8_t *bytes, size_t size, bool may_be_noise, uint8_t *packed)
{
    enum { SAMPLE = 1 << 12 };
    const double worthwhile = 0.85;
    int level = Z_BEST_SPEED;
    if (may_be_noise && size > SAMPLE) {
        const size_t of_sample = pack(bytes + (size - SAMPLE) / 2, SAMPLE, level, packed);
        if ((double)of_sample > worthwhile * SAMPLE)
            level = Z_NO_COMPRESSION;
    }
    return pack(bytes, size, level, packed);
}

/* The header has the count of blocks, their size, the last one's size or 0, and each one's packed size. */
static fr_status print_blocks(FILE *file, const uint8_t *bytes, size_t size, bool may_be_noise, fr_pool *pool,
                              fr_error *err)
{
    enum { BEFORE_SIZES = 3 };
    const size_t blocks = (size + BLOCK - 1) / BLOCK;
    uint64_t *header = FR_NEW(pool, uint64_t, BEFORE_SIZES + blocks);
    uint8_t *packed = FR_NEW(pool, uint8_t, blocks * MAX_PACKED);
    FR_TRY(fr_pool_check(pool, err));
    memcpy(header, (const uint64_t[BEFORE_SIZES]){blocks, BLOCK, size % BLOCK}, BEFORE_SIZES * sizeof *header);

    size_t used = 0;
    for (size_t block = 0; block < blocks; block++) {
        const size_t left = size - block * BLOCK;
        const size_t made = pack_block(bytes + block * BLOCK, left < BLOCK ? left : BLOCK, may_be_noise, packed + used);
        if (!made)
            return FR_NO_MEMORY(err);
        header[BEFORE_SIZES + block] = made;
        used += made;
    }
    print_base64(file, (const uint8_t *)header, (BEFORE_SIZES + blocks) * sizeof *header);
    print_base64(file, packed, used);
    return FR_OK;
}

fr_status fr_vtu_print_compressed(FILE *file, const void *data, uint64_t size, bool may_be_noise, fr_error *err)
{
    fr_pool pool = {0};
    const fr_status status = print_blocks(file, data, size, may_be_noise, &pool, err);
    fr_pool_free(&pool);
    return status;
}
