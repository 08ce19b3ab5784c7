#include "catalyst/destination.h"

#include "base/text.h"
#include "store/extracts.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void name_paths(fr_destination *destination, const char *name)
{
    char process[32] = ""; /* as /proc numbers it, which in a container may not be as getpid() does */
    if (readlink("/proc/self", process, sizeof process - 1) < 0)
        strcpy(process, "self");
    fr_format(destination->path.text, sizeof destination->path.text, "/proc/%s/fd/%d/%s", process,
              destination->parent.descriptor, name);

    destination->incoming = fr_path_join(destination->path.text, FR_EXTRACTS_INCOMING);
    if (destination->is_shared)
        fr_append(destination->incoming.text, sizeof destination->incoming.text, "-%s", process);

    setenv("FLUXROPE_CATALYST_DIR", destination->path.text, 1);
    setenv("PARAVIEW_OVERRIDE_EXTRACTS_OUTPUT_DIRECTORY", destination->incoming.text, 1);
}

/* ParaView reads its folder's name once, and makes it once. So the same descriptor is made to lead elsewhere. */
static fr_status move_to(fr_destination *destination, fr_anchor *parent, fr_error *err)
{
    const bool had_incoming = destination->is_keeper && fr_is_folder(destination->incoming.text);
    if (had_incoming)
        fr_remove_scratch_folder(&destination->incoming);

    const bool moved = dup3(parent->descriptor, destination->parent.descriptor, O_CLOEXEC) >= 0;
    const int cause = errno;
    fr_anchor_close(parent);
    if (!moved)
        return FR_FAIL(err, FR_ERR_IO, "cannot move the pipelines to their new folder: %s", strerror(cause));
    return had_incoming ? fr_make_folders(destination->incoming.text, err) : FR_OK;
}

fr_status fr_destination_choose(fr_destination *destination, const char *folder, fr_error *err)
{
    fr_anchor parent;
    FR_TRY(fr_make_folders(folder, err));
    FR_TRY(fr_anchor_open(&parent, fr_path_folder(folder).text, err));
    if (destination->path.text[0]) {
        assert(!strcmp(fr_path_name(destination->path.text), fr_path_name(folder)));
        return move_to(destination, &parent, err);
    }

    destination->parent = parent;
    name_paths(destination, fr_path_name(folder));
    if (destination->is_keeper)
        fr_remove_scratch_folder(&destination->incoming); /* a killed run's, with half a step */
    return FR_OK;
}

void fr_destination_close(fr_destination *destination)
{
    if (destination->is_keeper && destination->path.text[0])
        fr_remove_scratch_folder(&destination->incoming);
    fr_anchor_close(&destination->parent);
}
