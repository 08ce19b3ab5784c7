/* The one interface to in situ adaptors. An adaptor is a shared library that exports `fr_adaptor_v1`. */
#ifndef FR_RUN_ADAPTOR_H
#define FR_RUN_ADAPTOR_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const char *name;
    int components;
    double *values; /* by cell; current only after `fetch` */
} fr_adaptor_field;

/* All of it stays valid, and in place, until the next `start` or `stop`. */
typedef struct {
    int node_count, cell_count;
    double *nodes; /* x, y, z */
    int *cell_start, *cell_nodes;
    uint8_t *shapes; /* VTK's numbers */
    const fr_adaptor_field *fields;
    int field_count;
    const char *const *number_names; /* the columns of the history */
    const double *numbers;
    int number_count;

    const char *const *scripts;
    int script_count;
    const char *folder; /* for what the pipelines write */

    void (*fetch)(void *context); /* derives the fields; to be called only on steps where a pipeline pulls data */
    void (*warn)(void *context, const char *text);
    void *context;
} fr_adaptor_desc;

/* A later `start` moves the same pipelines to another mesh. `stop` is final. */
typedef struct {
    void (*start)(const fr_adaptor_desc *desc);
    void (*execute)(long step, double time);
    void (*stop)(void);
} fr_adaptor;

extern const fr_adaptor fr_adaptor_v1;

#ifdef __cplusplus
}
#endif
#endif
