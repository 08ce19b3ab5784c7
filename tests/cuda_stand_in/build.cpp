/* The real kernels, for the host's compiler. */
#include "build.cu" // NOLINT(bugprone-suspicious-include)
