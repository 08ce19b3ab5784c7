#include "base/encoding.h"

#include "base/files.h"
#include "base/pool.h"
#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char byte_order_mark[] = "\xef\xbb\xbf";

/* The name of the text's encoding, or NULL for UTF-8. UTF-16 without a byte-order mark shows by its zero bytes. */
static const char *encoding_of(const char *text, size_t size, bool may_be_binary)
{
    if (size >= 4 && (!memcmp(text, "\xff\xfe", 2) || (text[0] && !text[1] && text[2] && !text[3])))
        return "UTF-16LE";
    if (size >= 4 && (!memcmp(text, "\xfe\xff", 2) || (!text[0] && text[1] && !text[2] && text[3])))
        return "UTF-16BE";
    return may_be_binary || fr_is_utf8(text) ? NULL : "WINDOWS-1252";
}

static fr_status convert(const char *path, const char *encoding, char **text, size_t *size, fr_error *err)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return FR_FAIL(err, FR_ERR_INPUT, "cannot read %s as %s: %s; save it as UTF-8", path, encoding,
                       strerror(errno));

    size_t left = *size, room = 3 * *size;
    char *converted = malloc(room + 1);
    char *from = *text, *to = converted;
    const bool whole = converted && iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    iconv_close(converter);
    if (!converted)
        return FR_NO_MEMORY(err);

    *to = 0;
    free(*text);
    *text = converted;
    *size = (size_t)(to - converted);
    if (whole)
        return FR_OK;

    int line = 1;
    for (const char *at = converted; at < to; at++)
        line += *at == '\n';
    return FR_FAIL(err, FR_ERR_INPUT, "%s:%d: this is neither UTF-8 nor %s text; save the file as UTF-8", path, line,
                   encoding);
}

fr_status fr_decode_text(const char *path, bool may_be_binary, char **text, size_t *size, fr_error *err)
{
    const char *encoding = encoding_of(*text, *size, may_be_binary);
    if (encoding)
        FR_TRY(convert(path, encoding, text, size, err));

    const size_t mark_size = strlen(byte_order_mark);
    if (!strncmp(*text, byte_order_mark, mark_size)) {
        *size -= mark_size;
        memmove(*text, *text + mark_size, *size + 1);
    }
    if (memchr(*text, 0, *size))
        return FR_OK; /* raw numbers must stay as they are */

    if (*size && (*text)[*size - 1] == '\x1a') { /* DOS's end-of-file mark */
        (*size)--;
        (*text)[*size] = 0;
    }
    if (!strchr(*text, '\n'))
        for (char *end = strchr(*text, '\r'); end; end = strchr(end, '\r'))
            *end = '\n';
    return FR_OK;
}

fr_status fr_read_text(const char *path, size_t limit, char **text, size_t *size, fr_error *err)
{
    FR_TRY(fr_read_file(path, limit, text, size, err));
    const fr_status status = fr_decode_text(path, false, text, size, err);
    if (status != FR_OK) {
        free(*text);
        *text = NULL;
    }
    return status;
}
