/* The kinds of warning that a run gives, each at most once. Clients know them by name: see run/warnings.c. */
#ifndef FR_SIM_WARNING_H
#define FR_SIM_WARNING_H

typedef enum {
    FR_WARN_INITIAL, /* these six say that the answer may be wrong */
    FR_WARN_BOUNDARY,
    FR_WARN_ENERGY,
    FR_WARN_GAUSS,
    FR_WARN_DIV_B,
    FR_WARN_STEP,
    FR_WARN_OUTPUT,
    FR_WARN_COMMAND,
    FR_WARN_PIPELINE,
    FR_WARN_MESH,
    FR_WARN_CELLS,
    FR_WARN_ADAPT,
    FR_WARNING_KINDS
} fr_warning_kind;

typedef struct {
    void (*warn)(void *context, fr_warning_kind kind, const char *text);
    void *context;
} fr_warner;

#endif
