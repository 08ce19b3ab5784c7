#include "base/pool.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

struct fr_pool_item {
    struct fr_pool_item *older;
    max_align_t data[];
};

/* A large mesh's arrays are otherwise faulted in 4 kB at a time, and walked through as many entries of the TLB. */
static void favour_huge_pages(char *bytes, size_t size)
{
    enum { PAGE = 4096, LARGE = 4 << 20 };
    if (size >= LARGE)
        madvise(bytes - (uintptr_t)bytes % PAGE, size, MADV_HUGEPAGE);
}

void *fr_pool_alloc(fr_pool *pool, size_t count, size_t size)
{
    size_t bytes = 0;
    struct fr_pool_item *item = NULL;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2)
        bytes = SIZE_MAX;
    else
        item = calloc(1, sizeof *item + bytes);
    if (!item) {
        if (!pool->refused)
            pool->refused = bytes ? bytes : 1;
        return NULL;
    }

    favour_huge_pages((char *)item, bytes);
    item->older = pool->newest;
    pool->newest = item;
    return item->data;
}

char *fr_pool_text(fr_pool *pool, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = FR_NEW(pool, char, size);
    return copy ? memcpy(copy, text, size) : NULL;
}

fr_status fr_pool_check(const fr_pool *pool, fr_error *err)
{
    if (pool->refused)
        return FR_FAIL(err, FR_ERR_MEMORY, "out of memory while asking for %.3g MB more; use fewer cells",
                       (double)pool->refused / 1e6);
    return FR_OK;
}

void fr_pool_free(fr_pool *pool)
{
    struct fr_pool_item *item = pool->newest;
    *pool = (fr_pool){0};
    while (item) {
        struct fr_pool_item *older = item->older;
        free(item);
        item = older;
    }
}
