/* Frames in version 1.0 of VTK's HDF format, the newest that ParaView 5.11 reads. A frame's file links to another
 * beside it for its mesh. That one is named after its content, so all frames on one mesh share it. */
#ifndef FR_STORE_VTKHDF_H
#define FR_STORE_VTKHDF_H

#include "base/files.h"
#include "store/frame.h"

typedef struct {
    char name[48]; /* in the frames' folder; empty for none */
    bool has_tags;
} fr_mesh_file;

/* Unless the folder has it already. */
FR_MUST_CHECK fr_status fr_vtkhdf_write_mesh(const char *folder, const fr_frame *frame, fr_mesh_file *file,
                                             fr_error *err);
/* With no mesh's file, the mesh goes into this one. Otherwise the frame needs it only for values at nodes. */
FR_MUST_CHECK fr_status fr_vtkhdf_write(const char *path, const fr_frame *frame, const fr_mesh_file *mesh,
                                        fr_error *err);

/* The one that a frame's file links to. Its name is empty if the file is not such a frame. */
fr_mesh_file fr_vtkhdf_mesh_of(const char *path);
/* Whether a name is that of a mesh's file, with this ending after it. */
bool fr_is_mesh_file_name(const char *name, const char *ending);

#endif
