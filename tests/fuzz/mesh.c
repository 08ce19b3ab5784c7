/* A mesh file of any format. One that is accepted must be sound. */
#include "fuzz.h"

#include "mesh/baffles.h"
#include "mesh/file.h"
#include "mesh/periodic.h"
#include "mesh/quadrature.h"
#include "mesh/quality.h"
#include "mesh/survey.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (memmem(data, size, "HDF", 3) || memmem(data, size, "ADF", 3))
        return 0; /* these are parsed by libcgns */
    fr_mesh *mesh = NULL;
    fr_error err = {""};
    fr_status status = fr_mesh_read(put_file("mesh", data, size).text, 1, &mesh, &err);
    if (status == FR_OK)
        status = fr_mesh_cut_baffles(mesh, true, &err);
    if (status == FR_OK)
        status = fr_mesh_join_as_filed(mesh, &err);
    if (status == FR_OK) {
        fr_mesh_finish(mesh);
        if (!(fr_mesh_quality(mesh).smallest > 0))
            abort();
        status = fr_mesh_survey(mesh, &err);
    }
    if (status == FR_OK)
        status = fr_mesh_curve(mesh, &err);
    judge(status, &err);
    fr_mesh_destroy(&mesh);
    return 0;
}
