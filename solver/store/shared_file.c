#include "store/shared_file.h"

#include "base/text.h"
#include "comm/parcel.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

/* Another machine may have another file under the same name, on a disk of its own. */
typedef struct {
    int64_t inode, size, seconds, nanoseconds;
} fingerprint;

static fr_status refuse_reading(const fr_shared_file *file, fr_error *err)
{
    return FR_FAIL(err, FR_ERR_INPUT, "cannot read %s: %s", fr_path_in_message(file->path.text).text, strerror(errno));
}

static fr_status open_own(fr_shared_file *file, fingerprint *found, fr_error *err)
{
    struct stat facts;
    file->descriptor = open(file->path.text, (file->use == FR_TO_READ ? O_RDONLY : O_WRONLY) | O_CLOEXEC);
    if (file->descriptor < 0 || fstat(file->descriptor, &facts) != 0)
        return file->use == FR_TO_READ ? refuse_reading(file, err) : fr_write_failed(file->path.text, err);
    *found = (fingerprint){.inode = (int64_t)facts.st_ino,
                           .size = facts.st_size,
                           .seconds = facts.st_mtim.tv_sec,
                           .nanoseconds = facts.st_mtim.tv_nsec};
    return FR_OK;
}

fr_status fr_shared_file_open(fr_shared_file *file, fr_ranks *ranks, const char *path, fr_file_use use, fr_error *err)
{
    *file = (fr_shared_file){.use = use, .descriptor = -1};
    struct {
        fr_path path;
        fingerprint print;
    } first = {0};
    fr_status status = FR_OK;
    if (ranks->rank == 0) {
        fr_format(file->path.text, sizeof file->path.text, "%s", path);
        status = open_own(file, &first.print, err);
    }
    FR_TRY(fr_ranks_agree(ranks, status, err));
    if (!ranks->ops)
        return FR_OK;

    if (ranks->rank == 0)
        first.path = fr_path_shown(path);
    fr_ranks_broadcast(ranks, &first, sizeof first);
    fingerprint own = first.print;
    fr_error unseen;
    if (ranks->rank != 0) {
        file->path = first.path;
        status = open_own(file, &own, &unseen);
    }

    double misses = status != FR_OK || memcmp(&own, &first.print, sizeof own) != 0;
    fr_ranks_allreduce(ranks, &misses, 0, 1);
    file->is_shared = misses == 0;
    return FR_OK;
}

fr_status fr_shared_file_close(fr_shared_file *file, const fr_ranks *ranks, fr_status status, fr_error *err)
{
    if (file->descriptor >= 0) {
        bool good = file->use != FR_TO_WRITE_DURABLY || fdatasync(file->descriptor) == 0;
        good &= close(file->descriptor) == 0; /* where NFS writes, and reports */
        if (!good && status == FR_OK && file->use != FR_TO_READ)
            status = fr_write_failed(file->path.text, err);
    }
    file->descriptor = -1;
    return fr_ranks_agree(ranks, status, err);
}

fr_status fr_shared_file_write(const fr_shared_file *file, int64_t offset, const void *bytes, size_t size,
                               fr_error *err)
{
    for (size_t done = 0; done < size;) {
        const ssize_t more = pwrite(file->descriptor, (const char *)bytes + done, size - done, offset + (off_t)done);
        if (more <= 0)
            return fr_write_failed(file->path.text, err);
        done += (size_t)more;
    }
    return FR_OK;
}

fr_status fr_shared_file_read(const fr_shared_file *file, int64_t offset, void *bytes, size_t size, fr_error *err)
{
    for (size_t done = 0; done < size;) {
        errno = ENODATA;
        const ssize_t more = pread(file->descriptor, (char *)bytes + done, size - done, offset + (off_t)done);
        if (more <= 0)
            return refuse_reading(file, err);
        done += (size_t)more;
    }
    return FR_OK;
}

typedef struct {
    uint64_t sum;
    int64_t size;
} partial_sum;

static fr_status sum_stretch(const fr_shared_file *file, int64_t from, int64_t to, partial_sum *own, fr_error *err)
{
    unsigned char bytes[1 << 16];
    *own = (partial_sum){.size = to - from};
    for (int64_t at = from; at < to; at += (int64_t)sizeof bytes) {
        const size_t size = to - at < (int64_t)sizeof bytes ? (size_t)(to - at) : sizeof bytes;
        FR_TRY(fr_shared_file_read(file, at, bytes, size, err));
        own->sum = crc32_z(own->sum, bytes, size);
    }
    return FR_OK;
}

static fr_status sum_file(const fr_shared_file *file, const fr_ranks *ranks, int64_t size, fr_pool *scratch,
                          unsigned long *sum, fr_error *err)
{
    partial_sum own = {0};
    const int64_t readers = file->is_shared ? ranks->size : 1;
    if (ranks->rank < readers)
        FR_TRY(sum_stretch(file, size * ranks->rank / readers, size * (ranks->rank + 1) / readers, &own, err));

    fr_items all;
    const fr_items items = {.items = &own, .count = 1, .item_size = sizeof own};
    FR_TRY(fr_ranks_collect(ranks, items, FR_TO_FIRST_RANK, scratch, &all, err));
    const partial_sum *parts = all.items;
    *sum = 0;
    for (int rank = 0; parts && rank < readers; rank++)
        *sum = crc32_combine(*sum, parts[rank].sum, parts[rank].size);
    return FR_OK;
}

fr_status fr_shared_checksum(fr_ranks *ranks, const char *path, int64_t size, unsigned long *sum, fr_error *err)
{
    fr_shared_file file;
    fr_pool scratch = {0};
    fr_ranks_broadcast(ranks, &size, sizeof size);
    fr_status status = fr_shared_file_open(&file, ranks, path, FR_TO_READ, err);
    if (status == FR_OK)
        status = sum_file(&file, ranks, size, &scratch, sum, err);
    fr_pool_free(&scratch);
    return fr_shared_file_close(&file, ranks, status, err);
}
