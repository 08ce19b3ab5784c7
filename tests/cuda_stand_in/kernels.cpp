/* The real kernels, for the host's compiler. */
#include "kernels.cu" // NOLINT(bugprone-suspicious-include)
