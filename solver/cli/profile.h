/* The table that --profile prints. */
#ifndef FR_CLI_PROFILE_H
#define FR_CLI_PROFILE_H

#include <jansson.h>

/* From a summary's `profile`. */
void fr_profile_print(const json_t *profile);

#endif
