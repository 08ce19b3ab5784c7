/* The one interface to in situ adaptors. An adaptor is a shared library that exports `fr_adaptor_v4`. */
#ifndef FR_CATALYST_ADAPTOR_H
#define FR_CATALYST_ADAPTOR_H

#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FR_CHANNEL "grid"
#define FR_GHOST_ARRAY "vtkGhostType"
#define FR_PARAVIEW_LACKS_MPI                                                                                          \
    "this ParaView was built without MPI, so each rank would write its own cells over the others'; attach the "        \
    "pipelines with 'fluxrope insitu' instead, or use a ParaView that was built with the run's MPI"

typedef struct {
    const char *name;
    int components;
    double *values;
} fr_adaptor_array;

/* What the channel carries. All of it stays in place until the next `describe` or `stop`. */
typedef struct {
    int node_count, cell_count;
    double *nodes; /* x, y, z */
    int *cell_start, *cell_nodes;
    uint8_t *shapes;                 /* VTK's numbers */
    uint8_t *ghosts;                 /* 1 for each cell that is another rank's, as VTK marks them; NULL on one rank */
    const fr_adaptor_array *fields;  /* by cell; current only after `fetch` */
    const fr_adaptor_array *numbers; /* one tuple each */
    int field_count, number_count;
    void (*fetch)(void *context); /* to be called at most once a step, and only if the fields may be needed */
    void *context;
} fr_adaptor_data;

/* A property of the steering proxy. The guard reads and writes it in place: see fluxrope_offer.py. */
typedef struct {
    char name[72];
    bool whole;            /* an integer or a choice */
    bool is_news;          /* the run's value has changed, and the proxy is to take it */
    double value, earlier; /* the proxy's, now and when it was last looked at */
    double in_run;
} fr_steering_property;

/* All of it stays in place until `stop`. */
typedef struct {
    const char *const *scripts; /* the first is pipelines/support/guard.py */
    int script_count;
    const bool *failed;               /* by script: those that are not to run again */
    const char *steering_file;        /* defines the steering proxy */
    fr_steering_property *properties; /* `execute` leaves the proxy's values in them */
    int property_count;
    const char *installation; /* the folder of a ParaView with Catalyst 2, or NULL */
    bool device_pointers;
    int ranks;
    long communicator; /* as Fortran has it, if there are several ranks */
    void (*warn)(void *context, const char *text);
    void *context;
} fr_adaptor_setup;

/* A process starts one adaptor, once. A later `describe` moves the same pipelines to another mesh. */
typedef struct {
    fr_status (*start)(const fr_adaptor_setup *setup, fr_error *err);
    int (*vtk_release)(void); /* once started: 903 for 9.3, or 0 if it is not known */
    fr_status (*describe)(const fr_adaptor_data *data, fr_error *err);
    fr_status (*execute)(long step, double time, fr_error *err);
    void (*stop)(void);
} fr_adaptor;

extern const fr_adaptor fr_adaptor_v4;

#ifdef __cplusplus
}
#endif
#endif
