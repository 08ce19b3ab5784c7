#include "backend/backend.h"

#include <stdlib.h>

struct fr_buffer {
    struct fr_buffer *older;
    void *data;
    size_t bytes;
    fr_memory_kind kind;
};

void fr_backend_destroy(fr_backend **backend)
{
    if (*backend)
        (*backend)->ops->destroy(*backend);
    *backend = NULL;
}

fr_status fr_backend_check(const fr_backend *backend, fr_error *err)
{
    if (backend->status != FR_OK)
        *err = backend->error;
    return backend->status;
}

void fr_backend_write(fr_backend *backend, void *to, const void *host, size_t bytes)
{
    backend->bytes_moved += bytes;
    if (backend->status == FR_OK && bytes)
        backend->ops->write(backend, to, host, bytes);
}

void fr_backend_copy(fr_backend *backend, void *to, const void *from, size_t bytes)
{
    if (backend->status == FR_OK && bytes)
        backend->ops->copy(backend, to, from, bytes);
}

fr_status fr_backend_read(fr_backend *backend, void *host, const void *from, size_t bytes, fr_error *err)
{
    backend->bytes_moved += bytes;
    if (backend->status == FR_OK)
        backend->ops->read(backend, host, from, bytes);
    return fr_backend_check(backend, err);
}

void fr_backend_wait(fr_backend *backend)
{
    if (backend->status == FR_OK && !backend->shares_host_memory)
        backend->ops->read(backend, NULL, NULL, 0);
}

void fr_backend_start(fr_backend *backend)
{
    if (backend->status == FR_OK && backend->ops->start)
        backend->ops->start(backend);
}

void fr_backend_repeat(fr_backend *backend, const fr_loop *loop)
{
    const bool is_alone =
        !backend->ranks.ops; /* otherwise each turn has halos and all-reduces, which pass through the host */
    if (is_alone && backend->ops->repeat && backend->ops->repeat(backend, loop))
        return;

    fr_error sticks;
    for (int goes_on = 1; goes_on && loop->body(loop->context);)
        if (fr_backend_read(backend, &goes_on, loop->goes_on, sizeof goes_on, &sticks) != FR_OK)
            return;
}

/* A rank whose back end has failed still takes part, and reports that at its next read. */
void fr_backend_allreduce(fr_backend *backend, double *values, int sums, int maxima)
{
    enum { PORTION = 512 };
    double on_host[PORTION] = {0};
    fr_error sticks;
    for (int done = 0, count = 0; backend->ranks.ops && done < sums + maxima; done += count) {
        count = sums + maxima - done < PORTION ? sums + maxima - done : PORTION;
        const int own_sums = sums - done < 0 ? 0 : sums - done < count ? sums - done : count;
        const bool read =
            fr_backend_read(backend, on_host, values + done, (size_t)count * sizeof(double), &sticks) == FR_OK;
        fr_ranks_allreduce(&backend->ranks, on_host, own_sums, count - own_sums);
        fr_backend_write(backend, values + done, on_host, read ? (size_t)count * sizeof(double) : 0);
    }
}

void fr_backend_launch(fr_backend *backend, fr_kernel kernel, int items, const void *args, double *result)
{
    if (backend->status == FR_OK && items > 0)
        backend->ops->launch(backend, kernel, items, args, result);
}

static size_t bytes_in_backend(const struct fr_buffer *buffer)
{
    return buffer->kind == FR_PINNED_MEMORY ? 0 : buffer->bytes;
}

void *fr_buffers_add(fr_buffers *buffers, size_t count, size_t size)
{
    return fr_buffers_add_in(buffers, FR_OWN_MEMORY, count, size);
}

void *fr_buffers_add_in(fr_buffers *buffers, fr_memory_kind kind, size_t count, size_t size)
{
    fr_backend *backend = buffers->backend;
    const size_t bytes = count ? count * size : size;
    struct fr_buffer *buffer = buffers->refused ? NULL : malloc(sizeof *buffer);
    void *data = buffer ? backend->ops->allocate(backend, kind, bytes) : NULL;
    if (!data) {
        free(buffer);
        buffers->refused += bytes;
        return NULL;
    }
    *buffer = (struct fr_buffer){buffers->newest, data, bytes, kind};
    buffers->newest = buffer;
    backend->bytes_held += bytes_in_backend(buffer);
    return data;
}

void *fr_buffers_upload(fr_buffers *buffers, const void *host, size_t count, size_t size)
{
    void *data = fr_buffers_add(buffers, count, size);
    if (data)
        fr_backend_write(buffers->backend, data, host, count * size);
    return data;
}

fr_status fr_buffers_check(const fr_buffers *buffers, fr_error *err)
{
    const fr_backend *backend = buffers->backend;
    FR_TRY(fr_backend_check(backend, err));
    if (buffers->refused)
        return FR_FAIL(err, FR_ERR_MEMORY,
                       "the case does not fit on %s: it holds %.1f MB there and needs at least %.1f MB more; use fewer "
                       "cells%s",
                       backend->device, (double)backend->bytes_held / 1e6, (double)buffers->refused / 1e6,
                       backend->shares_host_memory ? "" : ", or --backend cpu");
    return FR_OK;
}

fr_status fr_buffers_provide(fr_buffers *buffers, double **array, size_t count, fr_error *err)
{
    if (!*array)
        *array = FR_BUFFER(buffers, double, count);
    const fr_status status = fr_buffers_check(buffers, err);
    buffers->refused = 0;
    return status;
}

void fr_buffers_free(fr_buffers *buffers)
{
    while (buffers->newest) {
        struct fr_buffer *buffer = buffers->newest;
        buffers->newest = buffer->older;
        buffers->backend->ops->release(buffers->backend, buffer->kind, buffer->data, buffer->bytes);
        buffers->backend->bytes_held -= bytes_in_backend(buffer);
        free(buffer);
    }
    buffers->refused = 0;
}
