/* The one use of cuSPARSE: block ILU(0) and its two triangular solves. */
#include "base/pool.h"
#include "device.h"

#define DISABLE_CUSPARSE_DEPRECATED /* the library has no newer interface for blocks */
#include <cusparse.h>
#include <dlfcn.h>
#include <stdlib.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(Create) X(Destroy) X(SetStream) X(GetErrorString) X(CreateMatDescr) X(DestroyMatDescr) X(SetMatFillMode) \
    X(SetMatDiagType) X(CreateBsrilu02Info) X(DestroyBsrilu02Info) X(CreateBsrsv2Info) X(DestroyBsrsv2Info) \
    X(Dbsrilu02_bufferSize) X(Dbsrilu02_analysis) X(Dbsrilu02) X(Dbsrsv2_bufferSize) X(Dbsrsv2_analysis) \
    X(Dbsrsv2_solve)
/* clang-format on */

enum { LOWER, UPPER, WHOLE };

typedef struct {
#define POINTER(name) __typeof__(cusparse##name) *name;
    FUNCTIONS(POINTER)
    fr_device *device;
    fr_matrix m;
    cusparseHandle_t handle;
    cusparseMatDescr_t kind[WHOLE + 1];
    bsrilu02Info_t factoring;
    bsrsv2Info_t solving[UPPER + 1];
    void *work;
    double *between;
    fr_buffers buffers;
} device_ilu;

#define BY_COLUMNS CUSPARSE_DIRECTION_COLUMN
#define AS_IT_IS CUSPARSE_OPERATION_NON_TRANSPOSE
#define BY_LEVELS CUSPARSE_SOLVE_POLICY_USE_LEVEL
#define VALUES(ilu) (ilu)->m.values, (ilu)->m.row_start, (ilu)->m.column, (ilu)->m.size
#define CALL(ilu, name, ...) check(ilu, (ilu)->name(__VA_ARGS__), #name)

static bool check(device_ilu *ilu, cusparseStatus_t code, const char *what)
{
    fr_backend *backend = &ilu->device->base;
    if (code != CUSPARSE_STATUS_SUCCESS && backend->status == FR_OK)
        backend->status = FR_FAIL(&backend->error, FR_ERR_DEVICE, "cusparse%s failed on %s: %s", what, backend->device,
                                  ilu->GetErrorString(code));
    return backend->status == FR_OK;
}

static fr_status load_library(device_ilu *ilu, fr_error *err)
{
#define TEXT(x) #x
#define FILE_NAME(major) "libcusparse.so." TEXT(major)
    void *library = dlopen(FILE_NAME(CUSPARSE_VER_MAJOR), RTLD_NOW);
    if (!library)
        library = dlopen(FR_CUDA_LIBRARIES "/" FILE_NAME(CUSPARSE_VER_MAJOR), RTLD_NOW);
    bool found = library;
#define LOOK_UP(name) found = found && (*(void **)&ilu->name = dlsym(library, "cusparse" #name));
    FUNCTIONS(LOOK_UP)
    if (!found)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "ILU on the GPU needs cuSPARSE (%s); install it, or use solver.preconditioner=block_jacobi",
                       dlerror());
    return FR_OK;
}

/* Returns the bytes of work space that all three phases need. */
static int describe(device_ilu *ilu)
{
    int most = 0;
    bool good = CALL(ilu, Create, &ilu->handle) && CALL(ilu, SetStream, ilu->handle, ilu->device->stream) &&
                CALL(ilu, CreateMatDescr, &ilu->kind[WHOLE]) && CALL(ilu, CreateBsrilu02Info, &ilu->factoring) &&
                CALL(ilu, Dbsrilu02_bufferSize, ilu->handle, BY_COLUMNS, ilu->m.rows, ilu->m.entries, ilu->kind[WHOLE],
                     VALUES(ilu), ilu->factoring, &most);
    for (int part = LOWER; good && part <= UPPER; part++) {
        int bytes = 0;
        good = CALL(ilu, CreateMatDescr, &ilu->kind[part]) && CALL(ilu, CreateBsrsv2Info, &ilu->solving[part]) &&
               CALL(ilu, SetMatFillMode, ilu->kind[part],
                    part == LOWER ? CUSPARSE_FILL_MODE_LOWER : CUSPARSE_FILL_MODE_UPPER) &&
               CALL(ilu, SetMatDiagType, ilu->kind[part],
                    part == LOWER ? CUSPARSE_DIAG_TYPE_UNIT : CUSPARSE_DIAG_TYPE_NON_UNIT) &&
               CALL(ilu, Dbsrsv2_bufferSize, ilu->handle, BY_COLUMNS, AS_IT_IS, ilu->m.rows, ilu->m.entries,
                    ilu->kind[part], VALUES(ilu), ilu->solving[part], &bytes);
        most = bytes > most ? bytes : most;
    }
    return most;
}

static fr_status analyse(device_ilu *ilu, fr_error *err)
{
    FR_TRY(load_library(ilu, err));
    fr_batch_flush(ilu->device);
    ilu->work = FR_BUFFER(&ilu->buffers, char, describe(ilu));
    ilu->between = FR_BUFFER(&ilu->buffers, double, (size_t)ilu->m.rows * ilu->m.size);
    FR_TRY(fr_buffers_check(&ilu->buffers, err));
    bool good = CALL(ilu, Dbsrilu02_analysis, ilu->handle, BY_COLUMNS, ilu->m.rows, ilu->m.entries, ilu->kind[WHOLE],
                     VALUES(ilu), ilu->factoring, BY_LEVELS, ilu->work);
    for (int part = LOWER; good && part <= UPPER; part++)
        good = CALL(ilu, Dbsrsv2_analysis, ilu->handle, BY_COLUMNS, AS_IT_IS, ilu->m.rows, ilu->m.entries,
                    ilu->kind[part], VALUES(ilu), ilu->solving[part], BY_LEVELS, ilu->work);
    return fr_backend_check(&ilu->device->base, err);
}

static fr_status create(fr_backend *backend, const fr_matrix *factors, void **out, fr_error *err)
{
    device_ilu *ilu = *out = calloc(1, sizeof *ilu);
    if (!ilu)
        return FR_NO_MEMORY(err);
    *ilu = (device_ilu){.device = (fr_device *)backend, .m = *factors, .buffers = {.backend = backend}};
    return analyse(ilu, err);
}

/* A zero pivot is not asked for: it leaves values that are not finite, and the step is retried. */
static void factor(void *context)
{
    device_ilu *ilu = context;
    fr_batch_flush(ilu->device);
    CALL(ilu, Dbsrilu02, ilu->handle, BY_COLUMNS, ilu->m.rows, ilu->m.entries, ilu->kind[WHOLE], VALUES(ilu),
         ilu->factoring, BY_LEVELS, ilu->work);
}

static void solve(void *context, const double *in, double *out)
{
    device_ilu *ilu = context;
    const double one = 1;
    fr_batch_flush(ilu->device);
    for (int part = LOWER; part <= UPPER; part++)
        CALL(ilu, Dbsrsv2_solve, ilu->handle, BY_COLUMNS, AS_IT_IS, ilu->m.rows, ilu->m.entries, &one, ilu->kind[part],
             VALUES(ilu), ilu->solving[part], part == LOWER ? in : ilu->between, part == LOWER ? ilu->between : out,
             BY_LEVELS, ilu->work);
}

static void destroy(void *context)
{
    device_ilu *ilu = context;
    fr_buffers_free(&ilu->buffers);
    for (int part = LOWER; part <= WHOLE; part++) {
        if (part != WHOLE && ilu->solving[part])
            CALL(ilu, DestroyBsrsv2Info, ilu->solving[part]);
        if (ilu->kind[part])
            CALL(ilu, DestroyMatDescr, ilu->kind[part]);
    }
    if (ilu->factoring)
        CALL(ilu, DestroyBsrilu02Info, ilu->factoring);
    if (ilu->handle)
        CALL(ilu, Destroy, ilu->handle);
    free(ilu);
}

const fr_ilu_ops fr_device_ilu = {create, factor, solve, destroy};
