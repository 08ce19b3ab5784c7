/* A call that can fail returns a status and explains itself in *err. Library code never exits and never prints. */
#ifndef FR_BASE_ERROR_H
#define FR_BASE_ERROR_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    FR_OK = 0,
    FR_ERR_INPUT,       /* the user can mend it: a case, a flag, a command */
    FR_ERR_MEMORY,      /* host or device memory ran out */
    FR_ERR_IO,          /* a file, a socket or another program failed */
    FR_ERR_DEVICE,      /* the GPU or its driver failed */
    FR_ERR_DIVERGED,    /* no step could be taken; the last good state is intact */
    FR_ERR_INTERRUPTED, /* a step was abandoned on request; the state is as it was */
} fr_status;

typedef struct {
    char message[1024];
    bool agreed; /* all ranks know of it */
} fr_error;

#define FR_MUST_CHECK __attribute__((warn_unused_result))
#define FR_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define FR_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

void fr_error_set(fr_error *err, const char *format, ...) FR_PRINTF(2);
/* Puts a place, such as "gem.yaml:12: ", before the message. */
void fr_error_prefix(fr_error *err, const char *format, ...) FR_PRINTF(2);

#define FR_FAIL(err, status, ...) (fr_error_set(err, __VA_ARGS__), (status))
#define FR_TRY(call)                                                                                                   \
    do {                                                                                                               \
        const fr_status fr_try_status = (call);                                                                        \
        if (fr_try_status != FR_OK)                                                                                    \
            return fr_try_status;                                                                                      \
    } while (0)

#ifdef __cplusplus
}
#endif
#endif
