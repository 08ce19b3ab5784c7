/* Serves a stored run to one client, as if it were up. Its steps are the field files. */
#ifndef FR_ARCHIVE_PLAYER_H
#define FR_ARCHIVE_PLAYER_H

#include "base/error.h"

#include <stdio.h>

typedef struct fr_player fr_player;

/* `run` is an output folder, one of those in its `branches`, or a run that is up. The caller owns *out, which is NULL
 * after a failure. */
FR_MUST_CHECK fr_status fr_player_open(const char *run, fr_player **out, fr_error *err);
/* Returns when the client has gone. */
void fr_player_serve(fr_player *player, int requests, FILE *answers);
void fr_player_close(fr_player **player);

#endif
