#include "device.h"

#include <stdlib.h>
#include <string.h>

enum { SHORTEST_GRAPH = 4 };

typedef struct {
    void *arguments[3];
    struct cudaKernelNodeParams params;
} launch_call;

static void describe(fr_device *device, fr_gpu_launch *launch, launch_call *call)
{
    *call = (launch_call){.arguments = {&launch->args, &launch->items, &device->partial},
                          .params = {.func = (void *)device->kernels[launch->kernel].function,
                                     .gridDim = {(unsigned)launch->blocks, 1, 1},
                                     .blockDim = {FR_THREADS, 1, 1},
                                     .kernelParams = call->arguments}};
}

static size_t used_size(const fr_device *device, const fr_gpu_launch *launch)
{
    return offsetof(fr_gpu_launch, args) + device->kernels[launch->kernel].argument_size;
}

static void launch_each(fr_device *device)
{
    for (int i = 0; i < device->batched && device->base.status == FR_OK; i++) {
        launch_call call;
        describe(device, &device->batch[i], &call);
        const struct cudaKernelNodeParams *p = &call.params;
        cudaError_t code = cudaLaunchKernel(p->func, p->gridDim, p->blockDim, p->kernelParams, 0, device->stream);
        if (code == cudaSuccess && device->one_by_one)
            code = cudaStreamSynchronize(device->stream);
        fr_device_check(device, code, device->kernels[device->batch[i].kernel].name);
    }
}

static fr_gpu_graph *find_graph(fr_device *device)
{
    for (fr_gpu_graph *graph = device->graphs; graph < device->graphs + device->graph_count; graph++) {
        int alike = 0;
        while (graph->count == device->batched && alike < graph->count &&
               graph->launches[alike].kernel == device->batch[alike].kernel)
            alike++;
        if (alike == device->batched)
            return graph;
    }
    return NULL;
}

/* With no room, the sequence is just launched kernel by kernel each time. */
static void remember(fr_device *device)
{
    const size_t bytes = (size_t)device->batched * sizeof *device->batch;
    fr_gpu_launch *launches = device->graph_count < FR_MOST_GRAPHS ? malloc(bytes) : NULL;
    if (launches)
        device->graphs[device->graph_count++] =
            (fr_gpu_graph){.count = device->batched, .launches = memcpy(launches, device->batch, bytes)};
}

static bool instantiate(fr_device *device, fr_gpu_graph *graph)
{
    memcpy(graph->launches, device->batch, (size_t)graph->count * sizeof *device->batch);
    bool good = FR_CUDA(device, cudaGraphCreate, &graph->graph, 0);
    for (int i = 0; good && i < graph->count; i++) {
        launch_call call;
        describe(device, &graph->launches[i], &call);
        good = FR_CUDA(device, cudaGraphAddKernelNode, &graph->nodes[i], graph->graph, i ? &graph->nodes[i - 1] : NULL,
                       i > 0, &call.params);
    }
    return good && FR_CUDA(device, cudaGraphInstantiate, &graph->executable, graph->graph, 0);
}

/* An update does not touch launches of the graph that are already under way. */
static bool update(fr_device *device, fr_gpu_graph *graph)
{
    for (int i = 0; i < graph->count; i++) {
        const size_t size = used_size(device, &device->batch[i]);
        if (!memcmp(&graph->launches[i], &device->batch[i], size))
            continue;
        memcpy(&graph->launches[i], &device->batch[i], size);
        launch_call call;
        describe(device, &graph->launches[i], &call);
        if (!FR_CUDA(device, cudaGraphExecKernelNodeSetParams, graph->executable, graph->nodes[i], &call.params))
            return false;
    }
    return true;
}

void fr_batch_flush(fr_device *device)
{
    const bool worth_a_graph = device->batched >= SHORTEST_GRAPH && !device->one_by_one && device->base.status == FR_OK;
    fr_gpu_graph *graph = worth_a_graph ? find_graph(device) : NULL;
    if (!graph)
        launch_each(device);
    else if (graph->graph ? update(device, graph) : instantiate(device, graph))
        FR_CUDA(device, cudaGraphLaunch, graph->executable, device->stream);
    if (worth_a_graph && !graph)
        remember(device);
    device->batched = 0;
}

void fr_batch_add(fr_device *device, int kernel, int blocks, int items, const void *args)
{
    if (device->batched == FR_MOST_LAUNCHES)
        fr_batch_flush(device);
    fr_gpu_launch *launch = &device->batch[device->batched++];
    launch->kernel = kernel;
    launch->blocks = blocks;
    launch->items = items;
    memcpy(&launch->args, args, device->kernels[kernel].argument_size);
}

void fr_batch_free(fr_device *device)
{
    for (fr_gpu_graph *graph = device->graphs; graph < device->graphs + device->graph_count; graph++) {
        if (graph->executable)
            FR_CUDA(device, cudaGraphExecDestroy, graph->executable);
        if (graph->graph)
            FR_CUDA(device, cudaGraphDestroy, graph->graph);
        free(graph->launches);
    }
}
