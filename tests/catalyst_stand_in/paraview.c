/* A stand-in for ParaView's own library, libcatalyst-paraview.so, with just the symbols that tell what it is.
 * STAND_IN_VTK names its VTK. The build chooses the rest: WITH_MPI, WITH_OWN_MPI and WITH_NEWER_COMPILER. */
#include <stdlib.h>

/* NOLINTBEGIN: the names are those of the libraries that it stands for. */
const char *GetVTKVersion(void)
{
    const char *version = getenv("STAND_IN_VTK");
    return version ? version : "9.6.0";
}

#ifdef WITH_MPI
void _ZN16vtkMPIController3NewEv(void)
{
}
#endif

#ifdef WITH_OWN_MPI
void PMPI_Initialized(void)
{
}
#endif

#ifdef WITH_NEWER_COMPILER
void from_a_newer_library(void);
void use_it(void)
{
    from_a_newer_library();
}
#endif
/* NOLINTEND */
