#include "backend/backend.h"

#include "base/clock.h"

#include <assert.h>
#include <math.h>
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
    /* On ranks each iteration has halos and all-reduces, which pass through the host. So do the timers. */
    const bool needs_host = backend->ranks.ops || backend->timers;
    if (!needs_host && backend->ops->repeat && backend->ops->repeat(backend, loop))
        return;

    fr_error sticks;
    for (int goes_on = 1; goes_on && loop->body(loop->context);)
        if (fr_backend_read(backend, &goes_on, loop->goes_on, sizeof goes_on, &sticks) != FR_OK)
            return;
}

/* A rank whose back end has failed still takes part, and reports that at its next read. */
void fr_backend_allreduce(fr_backend *backend, double *values, int sums, int maxima)
{
    if (!backend->ranks.ops)
        return;
    FR_PHASE(backend, "all-reduce");

    enum { PORTION = 512 };
    double on_host[PORTION] = {0};
    for (int done = 0; done < sums + maxima; done += PORTION) {
        const int count = (int)fmin(sums + maxima - done, PORTION);
        const int own_sums = (int)fmax(0, fmin(sums - done, count));
        const size_t bytes = (size_t)count * sizeof(double);

        fr_error sticks;
        const fr_status status = fr_backend_read(backend, on_host, values + done, bytes, &sticks);
        fr_ranks_allreduce(&backend->ranks, on_host, own_sums, count - own_sums);
        fr_backend_write(backend, values + done, on_host, status == FR_OK ? bytes : 0);
    }
}

fr_backend *fr_phase_begin(fr_backend *backend, const char *name)
{
    if (backend->timers) {
        fr_backend_wait(backend);
        fr_timer_start(backend->timers, name);
    }
    if (backend->ops->mark)
        backend->ops->mark(name);
    return backend;
}

void fr_phase_end(fr_backend *const *backend)
{
    fr_backend *own = *backend;
    if (own->timers) {
        fr_backend_wait(own);
        fr_timer_stop(own->timers);
    }
    if (own->ops->mark)
        own->ops->mark(NULL);
}

/* Without timers a GPU holds its launches back, so a range round one would mean nothing. */
void fr_backend_launch(fr_backend *backend, fr_kernel kernel, int items, const void *args, double *result)
{
    if (backend->status != FR_OK || items <= 0)
        return;
    if (!backend->timers) {
        backend->ops->launch(backend, kernel, items, args, result);
        return;
    }
    FR_PHASE(backend, fr_kernel_name(kernel));
    backend->ops->launch(backend, kernel, items, args, result);
}

/* The passes take turns on each tile, so the time of them all is divided as one thread has spent its own. */
void fr_backend_run_tiles(fr_backend *backend, fr_thread_ranges ranges, int passes)
{
    if (backend->status != FR_OK)
        return;
    if (!backend->timers) {
        backend->ops->tiling(backend, &ranges);
        return;
    }

    enum { MAX_PASSES = 8 };
    assert(passes <= MAX_PASSES);
    double seconds[MAX_PASSES] = {0};
    ranges.pass_seconds = seconds;
    const double start = fr_now();
    backend->ops->tiling(backend, &ranges);
    const double elapsed = fr_now() - start;

    double spent = 0;
    for (int pass = 0; pass < passes; pass++)
        spent += seconds[pass];
    for (int pass = 0; pass < passes; pass++)
        if (seconds[pass] > 0)
            fr_timer_add(backend->timers, fr_kernel_name(ranges.passes[pass].kernel), elapsed * seconds[pass] / spent);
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
    *buffer = (struct fr_buffer){.older = buffers->newest, .data = data, .bytes = bytes, .kind = kind};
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
