/* The fields of a stored run at one time: those of a step, or a blend of two steps'. */
#ifndef FR_ARCHIVE_INSTANT_H
#define FR_ARCHIVE_INSTANT_H

#include "archive/stored_run.h"
#include "control/client.h"
#include "store/field_file.h"

/* A step's fields, from its file or from the run itself. */
typedef struct {
    long step;
    double time;
    fr_field_file file;
    fr_packet frame; /* if there is no file */
    int refinements;
    fr_forest *forest; /* NULL while this is no step's */
} fr_step_fields;

/* Zero is none yet. */
typedef struct {
    double time;
    fr_step_fields ends[2];
    double share; /* of the second end */

    /* A blend has the finest mesh that both ends' cells fit into. */
    fr_mesh *mesh, *root; /* one and the same if no cell is split */
    fr_forest *forest;
    int refinements;
    long mesh_revision;
} fr_instant;

/* After a failure of these, the instant has no fields until one succeeds. */
FR_MUST_CHECK fr_status fr_instant_at_step(fr_instant *instant, const fr_stored_run *run, size_t index, fr_error *err);
/* Beyond the last file, `present` is the other end if it holds a frame of the run. The instant takes it over. With
 * nothing on both sides of the time, the instant is at the nearest step. */
FR_MUST_CHECK fr_status fr_instant_at_time(fr_instant *instant, const fr_stored_run *run, double time,
                                           fr_packet *present, fr_error *err);
void fr_instant_free(fr_instant *instant);

/* The field that files have in the place of one: itself, or the vector of which it is a component. */
const fr_field *fr_field_in_files(const fr_case *c, const fr_field *field);
/* By cell of the instant's mesh. The caller frees *values, after a failure too. */
FR_MUST_CHECK fr_status fr_instant_values(const fr_instant *instant, const fr_stored_run *run, const fr_field *field,
                                          double **values, fr_error *err);

#endif
