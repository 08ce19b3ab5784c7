/* The real kernels for 3D, for the host's compiler. */
#include "kernels_3d.cu" // NOLINT(bugprone-suspicious-include)
