/* Wraps the kernel bodies of the build named FR_BUILD in CUDA kernels: a thread for an item, or a warp for a chain. */
#include "wrap.cuh"

#define FR_BLOCK FR_WARP
#define FR_ON_GPU
#include <grid_reduce.cuh>
#include <warp_team.cuh>

#include "kernels/build.h"

constexpr bool starts_with(const char *text, const char *start)
{
    return !*start || (*text == *start && starts_with(text + 1, start + 1));
}

/* Asking for no more than one block on a multiprocessor leaves a kernel all the registers that it wants. */
constexpr int least_blocks(const char *kernel)
{
    const char *const hungry[] = {FR_REGISTER_HUNGRY};
    for (const char *start : hungry)
        if (starts_with(kernel, start))
            return 1;
    return 0;
}

#define IS_FOLLOWED(kernel, sequel, type) || id == FR_KERNEL_##kernel
#define DO_SEQUEL(kernel, name, type)                                                                                  \
    if constexpr (id == FR_KERNEL_##kernel)                                                                            \
        fr_kernel_##name((const type *)call.sequel.bytes, 0);

template <fr_kernel id> static constexpr bool may_have_sequel = false FR_BUILT_SEQUELS(IS_FOLLOWED);

/* What one thread does once all the others have ended. */
template <fr_kernel id> static __device__ void conclude(const fr_gpu_call &call)
{
    if constexpr (may_have_sequel<id>) {
        if (!call.has_sequel)
            return;
        FR_BUILT_SEQUELS(DO_SEQUEL)
        if (call.goes_on)
            cudaGraphSetConditional(call.loop, (unsigned)*call.goes_on);
    }
}

/* Warps take the chains in their order, so those that one waits for have all been taken by warps that are running. */
template <typename Body>
static __device__ void walk_a_chain(const fr_factor_args &args, int chains, bool is_backward, Body body)
{
    if (thread_number() / FR_WARP >= chains || !fr_team_works())
        return;
    const int ticket = fr_team_ticket(args.ticket, chains);
    const int chain = is_backward ? chains - 1 - ticket : ticket;
    const unsigned walked = args.walked[chain] ^ 1U;

    if (args.preconditioner == FR_ILU) {
        const int *neighbours = args.neighbours + args.neighbour_start[chain];
        FR_SHARES(i, args.neighbour_start[chain + 1] - args.neighbour_start[chain], 1)
            if ((neighbours[i] > chain) == is_backward)
                fr_await_mark(args.walked + neighbours[i], walked);
    }
    FR_MEET();

    body(chain);
    fr_team_mark(args.walked + chain, walked);
}

template <fr_kernel id, typename Args, typename Body>
static __device__ void map_items(const Args &args, const fr_gpu_call &call, Body body)
{
    if constexpr (FR_WALKS_CHAINS(id))
        walk_a_chain(args, call.items, id == FR_KERNEL_matrix_backward, body);
    else if (thread_number() < call.items)
        body(thread_number());

    if constexpr (may_have_sequel<id>)
        if (call.has_sequel && fr_grid_reduce<0, 0>(nullptr, call))
            conclude<id>(call);
}

#define MAP(name, type)                                                                                                \
    KERNEL(name, type, least_blocks(#name))                                                                            \
    {                                                                                                                  \
        map_items<FR_KERNEL_##name>(args, call, [&](int item) { fr_kernel_##name(&args, item); });                     \
    }
#define REDUCTION(name, type, sums, maxima)                                                                            \
    KERNEL(name, type, least_blocks(#name))                                                                            \
    {                                                                                                                  \
        double tally[(sums) + (maxima)] = {0};                                                                         \
        for (int item = thread_number(); item < call.items; item += (int)gridDim.x * FR_THREADS)                       \
            fr_kernel_##name(&args, item, tally);                                                                      \
        if (fr_grid_reduce<sums, maxima>(tally, call))                                                                 \
            conclude<FR_KERNEL_##name>(call);                                                                          \
    }

FR_BUILT_KERNELS(MAP, MAP, REDUCTION)

#define TEXT_OF(build) #build
#define LOAD_IN(build, name) load(&kernels[FR_KERNEL_##name], #name " (" TEXT_OF(build) ")", fr_gpu_##name, status);
#define LOAD(name, ...) LOAD_IN(FR_BUILD, name)
#define LOAD_SEQUEL(kernel, name, type)                                                                                \
    FR_FITS(type, fr_gpu_call, sequel);                                                                                \
    kernels[FR_KERNEL_##kernel].sequel = FR_KERNEL_##name;
#define LOAD_ROOM(kernel, used, most)                                                                                  \
    kernels[FR_KERNEL_##kernel].room = used;                                                                           \
    kernels[FR_KERNEL_##kernel].max_room = most;
#define LOADER_OF(build) FR_GPU_LOADER(build)

LOADER_OF(FR_BUILD)
{
    FR_BUILT_KERNELS(LOAD, LOAD, LOAD)
    FR_BUILT_SEQUELS(LOAD_SEQUEL)
    FR_BUILT_ROOMS(LOAD_ROOM)
}
