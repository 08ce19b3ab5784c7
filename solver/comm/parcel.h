/* Data of any size that goes from rank to rank. Calls that take the ranks are collective. */
#ifndef FR_COMM_PARCEL_H
#define FR_COMM_PARCEL_H

#include "base/pool.h"
#include "comm/ranks.h"

/* Bytes that are taken out in the order in which they were put in. Zero is an empty one. */
typedef struct {
    char *bytes;
    size_t size, taken;
} fr_parcel;

FR_MUST_CHECK fr_status fr_parcel_put(fr_parcel *parcel, const void *data, size_t size, fr_error *err);
void fr_parcel_take(fr_parcel *parcel, void *data, size_t size);
void fr_parcel_free(fr_parcel *parcel);

/* Gives one rank a copy of another's parcel, through PetscSF. The receiver's must be empty. */
FR_MUST_CHECK fr_status fr_parcel_pass(const fr_ranks *ranks, int from, int to, fr_parcel *parcel, fr_error *err);

/* Items of one size, which is a multiple of 8 bytes. */
typedef struct {
    void *items;
    int count;
    size_t item_size;
} fr_items;

typedef enum { FR_TO_FIRST_RANK, FR_TO_ALL_RANKS } fr_audience;

/* Lists all ranks' items, rank after rank, in the pool. Those who are not to have them learn only their count. */
FR_MUST_CHECK fr_status fr_ranks_collect(const fr_ranks *ranks, fr_items own, fr_audience audience, fr_pool *pool,
                                         fr_items *all, fr_error *err);

#endif
