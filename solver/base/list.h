/* Arrays that grow at their end. Zero is an empty one; its owner frees `items`. */
#ifndef FR_BASE_LIST_H
#define FR_BASE_LIST_H

#include <stdlib.h>
#include <string.h>

#define FR_LIST_OF(type)                                                                                               \
    struct {                                                                                                           \
        type *items;                                                                                                   \
        size_t count, capacity;                                                                                        \
    }

/* A new last item, zeroed; NULL if there is no memory. */
#define FR_LIST_ADD(list) fr_list_add(&(list).items, &(list).count, &(list).capacity, sizeof *(list).items)

static inline void *fr_list_add(void *pointer_to_items, size_t *count, size_t *capacity, size_t size)
{
    char *items = NULL;
    memcpy(&items, pointer_to_items, sizeof items);
    if (*count == *capacity) {
        const size_t larger = 2 * *capacity + 16;
        items = realloc(items, larger * size);
        if (!items)
            return NULL;
        *capacity = larger;
        memcpy(pointer_to_items, &items, sizeof items);
    }

    char *item = items + size * *count;
    (*count)++;
    return memset(item, 0, size);
}

#endif
