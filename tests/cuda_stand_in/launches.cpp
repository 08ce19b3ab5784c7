/* Kernels and graphs. */
#include "shared.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <memory>
#include <numeric>
#include <random>

using stand_in::fails;

dim3 gridDim, blockDim, blockIdx, threadIdx;

struct stand_in_node {
    stand_in::work run;
    cudaGraph_t body; /* of a loop, which `run` owns */
};
struct stand_in_graph {
    std::vector<std::shared_ptr<stand_in_node>> nodes;
};

namespace
{
std::map<const void *, stand_in::kernel> kernels;
std::minstd_rand shuffler; // NOLINT(cert-msc32-c,cert-msc51-cpp): each launch seeds it

/* Of the launch that is running. */
std::vector<double> gathered, shared_memory;
size_t arrived;

cudaGraphConditionalHandle handles_made, running_loop;
int condition; /* of that loop; -1 until this turn has set it */

void run_grid(const stand_in::work &thread, const cudaKernelNodeParams &params)
{
    gridDim = params.gridDim;
    blockDim = params.blockDim;
    shared_memory.assign(params.sharedMemBytes / sizeof(double), 0);
    shuffler.seed(++stand_in_cuda.seed);
    for (const unsigned number : stand_in::shuffled(static_cast<int>(gridDim.x * blockDim.x))) {
        blockIdx = {number / blockDim.x, 0, 0};
        threadIdx = {number % blockDim.x, 0, 0};
        thread();
    }
    if (arrived)
        abort(); /* on a device, the threads that did come would wait for ever */
    stand_in_cuda.kernels_run++;
    stand_in_cuda.single_blocks += gridDim.x == 1;
}

cudaError_t bind(const cudaKernelNodeParams &params, stand_in::work *run)
{
    const auto found = kernels.find(params.func);
    if (found == kernels.end())
        return cudaErrorInvalidDeviceFunction;
    const stand_in::kernel &kernel = found->second;
    if (!params.gridDim.x || !params.blockDim.x || params.blockDim.x > 1024 ||
        params.sharedMemBytes > static_cast<unsigned>(kernel.max_shared_bytes))
        return cudaErrorInvalidValue;
    for (int i = 0; i < 2; i++)
        if (stand_in::holds_host_pointer(params.kernelParams[i], kernel.sizes[i]))
            return cudaErrorIllegalAddress;
    *run = [thread = kernel.bind(params.kernelParams), params] { run_grid(thread, params); };
    return cudaSuccess;
}

void run_loop(const stand_in_graph &body, cudaGraphConditionalHandle handle)
{
    running_loop = handle;
    do {
        condition = -1;
        for (const auto &node : body.nodes)
            node->run();
        if (condition < 0)
            abort(); /* on a device it would never end */
    } while (condition);
    running_loop = 0;
}

/* Only chains are known: a node that did not wait for the one before it would race with it. */
cudaError_t add_node(cudaGraphNode_t *node, cudaGraph_t graph, const cudaGraphNode_t *after, size_t count)
{
    if (fails())
        return cudaErrorLaunchFailure;
    if (graph->nodes.empty() ? count != 0 : count != 1 || *after != graph->nodes.back().get())
        return cudaErrorInvalidValue;
    *node = graph->nodes.emplace_back(std::make_shared<stand_in_node>()).get();
    return cudaSuccess;
}
} // namespace

cudaError_t stand_in::learn(const void *function, kernel what)
{
    kernels.emplace(function, std::move(what));
    return fails() ? cudaErrorLaunchFailure : cudaSuccess;
}

const double *stand_in::gather_from_grid(const double *values, int count)
{
    const size_t threads = size_t{gridDim.x} * blockDim.x, own = size_t{blockIdx.x} * blockDim.x + threadIdx.x;
    gathered.resize(threads * count + 1);
    std::copy_n(values, count, gathered.data() + own * count);
    arrived = (arrived + 1) % threads;
    return arrived ? nullptr : gathered.data();
}

std::vector<int> stand_in::shuffled(int count)
{
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), shuffler);
    return order;
}

void *stand_in::shared_room(size_t bytes)
{
    if (bytes * blockDim.x > shared_memory.size() * sizeof(double))
        abort(); /* the launch has asked for too little */
    return shared_memory.data() + threadIdx.x * bytes / sizeof(double);
}

cudaError_t cudaFuncSetAttribute(const void *function, cudaFuncAttribute, int value)
{
    constexpr int on_any_device = 64 << 10;
    if (value > on_any_device)
        return cudaErrorInvalidValue;
    kernels.at(function).max_shared_bytes = value;
    return fails() ? cudaErrorLaunchFailure : cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void *function, dim3 grid, dim3 block, void **arguments, size_t shared,
                             cudaStream_t stream)
{
    if (fails())
        return cudaErrorLaunchFailure;
    stand_in::work run;
    const cudaError_t code =
        bind({const_cast<void *>(function), grid, block, static_cast<unsigned>(shared), arguments}, &run);
    if (code == cudaSuccess)
        stream->queue.push_back(run);
    stand_in_cuda.kernel_launches++;
    return code;
}

cudaError_t cudaGraphCreate(cudaGraph_t *graph, unsigned)
{
    return stand_in::create(graph, {});
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph)
{
    delete graph;
    return stand_in::freed();
}

cudaError_t cudaGraphAddKernelNode(cudaGraphNode_t *node, cudaGraph_t graph, const cudaGraphNode_t *after, size_t count,
                                   const cudaKernelNodeParams *params)
{
    const cudaError_t code = add_node(node, graph, after, count);
    return code == cudaSuccess ? bind(*params, &(*node)->run) : code;
}

cudaError_t cudaGraphConditionalHandleCreate(cudaGraphConditionalHandle *handle, cudaGraph_t, unsigned first_value,
                                             unsigned flags)
{
    if (first_value != 1 ||
        flags != cudaGraphCondAssignDefault) /* only loops whose body runs at least once are known */
        return cudaErrorInvalidValue;
    *handle = ++handles_made;
    return fails() ? cudaErrorLaunchFailure : cudaSuccess;
}

cudaError_t cudaGraphAddNode(cudaGraphNode_t *node, cudaGraph_t graph, const cudaGraphNode_t *after, const void *,
                             size_t count, cudaGraphNodeParams *params)
{
    if (params->type != cudaGraphNodeTypeConditional || params->conditional.type != cudaGraphCondTypeWhile ||
        params->conditional.size != 1)
        return cudaErrorInvalidValue;
    const cudaError_t code = add_node(node, graph, after, count);
    if (code != cudaSuccess)
        return code;

    const auto body = std::make_shared<stand_in_graph>();
    **node = {[body, handle = params->conditional.handle] { run_loop(*body, handle); }, body.get()};
    params->conditional.phGraph_out = &(*node)->body;
    return cudaSuccess;
}

void cudaGraphSetConditional(cudaGraphConditionalHandle handle, unsigned value)
{
    if (!running_loop || handle != running_loop)
        abort();
    condition = value != 0;
}

/* Nodes never change, so the executable can share them. */
cudaError_t cudaGraphInstantiate(cudaGraphExec_t *executable, cudaGraph_t graph, unsigned long long)
{
    stand_in_cuda.graphs_built++;
    return stand_in::create(executable, *graph);
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable)
{
    return cudaGraphDestroy(executable);
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream)
{
    if (fails())
        return cudaErrorLaunchFailure;
    for (const auto &node : executable->nodes)
        stream->queue.push_back(node->run);
    stand_in_cuda.graph_launches++;
    return cudaSuccess;
}
