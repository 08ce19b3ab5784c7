#include "sim/sim.h"

fr_status fr_loaded_case_init(fr_loaded_case *loaded, const fr_case_desc *desc, fr_error *err)
{
    *loaded = (fr_loaded_case){0};
    FR_TRY(fr_problem_load(desc, &loaded->problem, err));
    FR_TRY(fr_problem_build_mesh(loaded->problem, 0, &loaded->mesh, err));
    return fr_case_create(loaded->problem, loaded->mesh, &loaded->c, err);
}

void fr_loaded_case_free(fr_loaded_case *loaded)
{
    fr_case_destroy(&loaded->c);
    fr_problem_destroy(&loaded->problem);
    fr_mesh_destroy(&loaded->mesh);
}
