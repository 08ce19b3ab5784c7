/* Makes a probe's signal audible. The signal comes far too slowly to be played, so a tone follows its frequency
 * instead. */
#ifndef FR_VIEWER_SOUND_H
#define FR_VIEWER_SOUND_H

#include "base/error.h"

#include <stddef.h>

typedef struct fr_sound fr_sound;

FR_MUST_CHECK fr_status fr_sound_open(fr_sound **out, fr_error *err);
void fr_sound_close(fr_sound **sound);
/* Takes a trace that has grown since the last call, or another one. Its times are simulated ones. */
void fr_sound_follow(fr_sound *sound, const double *times, const double *values, size_t count);
void fr_sound_mute(fr_sound *sound, bool muted);

#endif
