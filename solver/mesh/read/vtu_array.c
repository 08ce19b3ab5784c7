#include "mesh/read/vtu_array.h"

#include "base/memory.h"
#include "base/pool.h"

#include <assert.h>
#include <lz4.h>
#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* Bytes from the file, raw or in base64. Writers may pad the header's base64 apart from the data's. */
typedef struct {
    const char *at, *end;
    bool raw;
    unsigned bits; /* decoded from base64 */
    int held;      /* how many of the lowest of those are not given out yet */
} stream;

static int base64_value(char c)
{
    if (c >= 'A' && c <= 'Z')
        return c - 'A';
    if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
    if (c >= '0' && c <= '9')
        return c - '0' + 52;
    if (c == '+')
        return 62;
    return c == '/' ? 63 : -1;
}

static bool take(stream *from, unsigned char *out, size_t count)
{
    if (count > (size_t)(from->end - from->at))
        return false;
    if (from->raw) {
        memcpy(out, from->at, count);
        from->at += count;
        return true;
    }

    for (size_t done = 0; done < count; from->at++) {
        const char c = *from->at;
        const int value = base64_value(c);
        if (value >= 0) {
            from->bits = from->bits << 6 | (unsigned)value;
            from->held += 6;
        } else if (c == '=') {
            from->held = 0;
        } else if (!c || !strchr(" \t\r\n", c)) {
            return false;
        }

        if (from->held >= 8) {
            from->held -= 8;
            out[done++] = (unsigned char)(from->bits >> from->held);
        }
    }
    return true;
}

static uint64_t bits_at(const unsigned char *bytes, size_t size, bool big_endian)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits |= (uint64_t)bytes[i] << 8 * (big_endian ? size - 1 - i : i);
    return bits;
}

/* Returns UINT64_MAX if the stream has ended. */
static uint64_t take_header(stream *from, const fr_vtu_encoding *encoding)
{
    unsigned char bytes[8] = {0};
    const size_t size = (size_t)encoding->header_bytes;
    assert(size <= sizeof bytes);
    return take(from, bytes, size) ? bits_at(bytes, size, encoding->big_endian) : UINT64_MAX;
}

static bool expand(fr_vtu_compressor compressor, const unsigned char *in, size_t in_size, unsigned char *out,
                   size_t size)
{
    if (compressor == FR_VTU_ZLIB) {
        uLongf got = size;
        return uncompress(out, &got, in, in_size) == Z_OK && got == size;
    }
    if (compressor == FR_VTU_LZ4)
        return (size | in_size) < INT32_MAX &&
               LZ4_decompress_safe((const char *)in, (char *)out, (int)in_size, (int)size) == (int)size;

    size_t read = 0, written = 0;
    uint64_t memory = 1U << 30;
    return lzma_stream_buffer_decode(&memory, 0, NULL, in, &read, in_size, out, &written, size) == LZMA_OK &&
           written == size;
}

/* The header has the count of blocks, their size, the last one's size or 0, and each one's compressed size. */
static bool take_blocks(stream *from, const fr_vtu_encoding *encoding, unsigned char *out, size_t size, fr_pool *pool)
{
    const uint64_t blocks = take_header(from, encoding);
    const uint64_t full = take_header(from, encoding);
    const uint64_t last = take_header(from, encoding);
    const size_t left = (size_t)(from->end - from->at);

    uint64_t *sizes = blocks <= left ? FR_NEW(pool, uint64_t, blocks) : NULL;
    if (!sizes)
        return false;
    uint64_t largest = 0;
    for (uint64_t i = 0; i < blocks; i++) {
        sizes[i] = take_header(from, encoding);
        if (sizes[i] > largest)
            largest = sizes[i];
    }

    unsigned char *packed = largest <= left ? FR_NEW(pool, unsigned char, largest) : NULL;
    if (!packed)
        return false;
    uint64_t done = 0;
    for (uint64_t i = 0; i < blocks; i++) {
        const uint64_t piece = i + 1 == blocks && last ? last : full;
        if (piece > size - done || !take(from, packed, sizes[i]) ||
            !expand(encoding->compressor, packed, sizes[i], out + done, piece))
            return false;
        done += piece;
    }
    return done == size;
}

static double value_at(const unsigned char *bytes, char kind, size_t size, bool big_endian)
{
    const uint64_t bits = bits_at(bytes, size, big_endian);
    const uint32_t half = (uint32_t)bits;
    double wide = 0;
    float narrow = 0;
    memcpy(&wide, &bits, sizeof wide);
    memcpy(&narrow, &half, sizeof narrow);

    if (kind == 'F')
        return size == sizeof wide ? wide : narrow;
    const uint64_t sign = 1ULL << (8 * size - 1);
    return kind == 'I' && bits & sign ? -1 - (double)(~bits & (sign - 1)) : (double)bits;
}

static bool decode_bytes(const fr_scanner *s, const fr_vtu_encoding *encoding, const fr_vtu_source *source,
                         double *values, size_t count)
{
    const size_t size = strtoul(source->type + strcspn(source->type, "1368"), NULL, 10) / 8;
    const bool appended = !strcmp(source->format, "appended");
    if (size < 1 || size > 8 ||
        (appended && (!encoding->appended || source->offset > (size_t)(s->end - encoding->appended))))
        return false;

    stream from = {.at = appended ? encoding->appended + source->offset : source->text,
                   .end = s->end,
                   .raw = appended && encoding->appended_raw};
    fr_pool pool = {0};
    const size_t total = count * size;
    unsigned char *bytes = FR_NEW(&pool, unsigned char, total);
    bool good = false;
    if (bytes && encoding->compressor)
        good = take_blocks(&from, encoding, bytes, total, &pool);
    else if (bytes)
        good = take_header(&from, encoding) == total && take(&from, bytes, total);

    for (size_t i = 0; good && i < count; i++)
        values[i] = value_at(bytes + i * size, source->type[0], size, encoding->big_endian);
    fr_pool_free(&pool);
    return good;
}

double *fr_vtu_decode(fr_scanner *s, const fr_vtu_encoding *encoding, const fr_vtu_source *source, size_t count)
{
    enum { BEST_COMPRESSION = 10000 };
    if (s->status != FR_OK)
        return NULL;

    s->line = source->line;
    const double most = (double)(s->end - s->start) * (encoding->compressor ? BEST_COMPRESSION : 1);
    const bool fits = (double)count <= most && 8.0 * (double)count < fr_memory_available() / 4;
    double *values = fits ? calloc(count + 1, sizeof *values) : NULL;
    const bool is_text = !strcmp(source->format, "ascii");
    if (!source->text)
        fr_scan_fail(s, "a piece needs its Points, and the arrays connectivity, offsets and types");
    else if (!values)
        fr_scan_fail(s, "the array is said to have %zu values, more than the file or this machine can hold", count);
    else if (!is_text && !decode_bytes(s, encoding, source, values, count))
        fr_scan_fail(s, "the array is damaged, or has not the %zu values that its piece needs; export it again", count);

    if (source->text)
        s->at = source->text;
    for (size_t i = 0; is_text && values && i < count && s->status == FR_OK; i++)
        values[i] = fr_scan_real(s, "a value of the array");

    if (s->status == FR_OK)
        return values;
    free(values);
    return NULL;
}
