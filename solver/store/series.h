/* The field files of a run, and the index that lists them for ParaView: fields.pvd, or fields.hdf.series. */
#ifndef FR_STORE_SERIES_H
#define FR_STORE_SERIES_H

#include "store/field_folder.h"
#include "store/vtkhdf.h"
#include "store/vtu_job.h"

enum { FR_SERIES_STEP, FR_SERIES_TIME, FR_SERIES_COLUMNS };

typedef struct {
    const char *folder; /* borrowed */
    fr_output_format format;
    fr_table entries;
    long index_size; /* in bytes; 0 while the index lags behind the entries, and is to be written anew */

    fr_vtu_job *job; /* the file that is being written, which has no entry yet; or NULL */
    long job_step;
    double job_time;

    fr_mesh_file mesh_file; /* of the last frame in HDF */
    long mesh_revision;     /* of the mesh in that file; 0 if that has its cells taken apart */
} fr_series;

typedef struct {
    long step, mesh_revision;
} fr_frame_place;

/* The step of the last file, or -1. */
long fr_series_last_step(const fr_series *series);
/* Whether a frame that is to be added must have its mesh. */
bool fr_series_needs_mesh(const fr_series *series, fr_frame_place place, const fr_frame *frame);
/* A second file for the last step replaces the first. */
FR_MUST_CHECK fr_status fr_series_add(fr_series *series, fr_frame_place place, const fr_frame *frame, fr_error *err);
/* Likewise, but may only begin the file. Until it is finished, the series is not to be changed or stored. */
FR_MUST_CHECK fr_status fr_series_begin(fr_series *series, fr_frame_place place, const fr_frame *frame, fr_error *err);
/* Waits for that file, if there is one, and enters it. */
FR_MUST_CHECK fr_status fr_series_finish(fr_series *series, fr_error *err);
/* Forgets the entries after a step. No file changes. */
void fr_series_cut(fr_series *series, long step);
/* Drops the entries that have no file, and writes the index anew. */
FR_MUST_CHECK fr_status fr_series_write_index(fr_series *series, fr_error *err);
/* Moves the field files that have no entry to another folder, which is made only if there are any. */
FR_MUST_CHECK fr_status fr_series_move_unlisted(const fr_series *series, const char *aside, fr_error *err);

bool fr_series_is_index(const char *file_name);

#endif
