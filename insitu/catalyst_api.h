/* The few functions of libcatalyst that the adaptor calls, found at run time so that the build needs no Catalyst. */
#ifndef FR_INSITU_CATALYST_API_H
#define FR_INSITU_CATALYST_API_H

#include "base/files.h"

#include <stdint.h>

typedef struct conduit_node conduit_node;

#define FR_CATALYST_CALLS(CALL) CALL(initialize) CALL(execute) CALL(results) CALL(about) CALL(finalize)

/* Counts are of elements; offsets and strides are in bytes. */
#define FR_CONDUIT_CALLS(CALL)                                                                                         \
    CALL(conduit_node *, create, void)                                                                                 \
    CALL(void, destroy, conduit_node *)                                                                                \
    CALL(conduit_node *, fetch, conduit_node *, const char *)                                                          \
    CALL(conduit_node *, append, conduit_node *)                                                                       \
    CALL(int, has_path, const conduit_node *, const char *)                                                            \
    CALL(void, remove_path, conduit_node *, const char *)                                                              \
    CALL(void, set_char8_str, conduit_node *, const char *)                                                            \
    CALL(void, set_path_char8_str, conduit_node *, const char *, const char *)                                         \
    CALL(void, set_path_int32, conduit_node *, const char *, int32_t)                                                  \
    CALL(void, set_path_int64, conduit_node *, const char *, int64_t)                                                  \
    CALL(void, set_path_float64, conduit_node *, const char *, double)                                                 \
    CALL(void, set_path_external_uint8_ptr, conduit_node *, const char *, uint8_t *, int64_t)                          \
    CALL(void, set_path_external_int32_ptr, conduit_node *, const char *, int32_t *, int64_t)                          \
    CALL(void, set_path_external_float64_ptr, conduit_node *, const char *, double *, int64_t)                         \
    CALL(void, set_path_external_float64_ptr_detailed, conduit_node *, const char *, double *, int64_t count,          \
         int64_t offset, int64_t stride, int64_t element_bytes, int64_t endianness)                                    \
    CALL(char *, fetch_path_as_char8_str, conduit_node *, const char *)                                                \
    CALL(int32_t *, fetch_path_as_int32_ptr, conduit_node *, const char *)                                             \
    CALL(double *, fetch_path_as_float64_ptr, conduit_node *, const char *)

#define FR_CATALYST_MEMBER(name) int (*name)(conduit_node *); /* 0 is success */
#define FR_CONDUIT_MEMBER(result, name, ...) result (*name)(__VA_ARGS__);
typedef struct {
    FR_CATALYST_CALLS(FR_CATALYST_MEMBER)
    FR_CONDUIT_CALLS(FR_CONDUIT_MEMBER)
    fr_path file; /* of the library */
} fr_catalyst_api;

/* From a ParaView's folder or, with NULL, from the loader's path. */
FR_MUST_CHECK fr_status fr_catalyst_load(const char *installation, fr_catalyst_api *api, fr_error *err);

#endif
