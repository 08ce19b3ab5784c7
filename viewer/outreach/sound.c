#include "outreach/sound.h"

#include "base/pool.h"

#include <SDL.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RATE = 44100, KEPT = 40, REACH = 3, HERTZ_PER_CYCLE = 500 /* for one cycle in a unit of simulated time */ };

struct fr_sound {
    SDL_AudioDeviceID device;
    double times[KEPT], values[KEPT];
    int count;
    bool muted;
    double wanted_pitch;           /* 0 for silence; guarded by the device's lock */
    double pitch, loudness, phase; /* the audio thread's */
};

static void play(void *context, Uint8 *stream, int bytes)
{
    fr_sound *s = context;
    const double glide = 1e-3, wanted_loudness = s->wanted_pitch > 0 && !s->muted ? 0.25 : 0;
    for (size_t i = 0; i < (size_t)bytes / sizeof(Sint16); i++) {
        if (s->wanted_pitch > 0)
            s->pitch += (s->pitch > 0 ? glide : 1) * (s->wanted_pitch - s->pitch);
        s->loudness += glide * (wanted_loudness - s->loudness);
        s->phase = fmod(s->phase + 2 * M_PI * s->pitch / RATE, 2 * M_PI);
        ((Sint16 *)stream)[i] = (Sint16)(32767 * s->loudness * sin(s->phase));
    }
}

fr_status fr_sound_open(fr_sound **out, fr_error *err)
{
    fr_sound *s = calloc(1, sizeof *s);
    *out = s;
    if (!s)
        return FR_NO_MEMORY(err);

    const SDL_AudioSpec spec = {
        .freq = RATE, .format = AUDIO_S16SYS, .channels = 1, .samples = 1024, .callback = play, .userdata = s};
    if (SDL_WasInit(SDL_INIT_AUDIO) || SDL_InitSubSystem(SDL_INIT_AUDIO) == 0)
        s->device = SDL_OpenAudioDevice(NULL, 0, &spec, NULL, 0);
    if (!s->device) {
        fr_sound_close(out);
        return FR_FAIL(err, FR_ERR_IO, "There is no sound here: %s", SDL_GetError());
    }

    SDL_PauseAudioDevice(s->device, 0);
    return FR_OK;
}

void fr_sound_close(fr_sound **sound)
{
    if (*sound && (*sound)->device)
        SDL_CloseAudioDevice((*sound)->device);
    free(*sound);
    *sound = NULL;
}

/* An oscillation has x'' = -w^2 (x - mean), so a fit of x'' against x gives w from any part of a period. Differences
 * reach over several samples, or faint fast waves would make the pitch waver. */
static double frequency(const fr_sound *s)
{
    double n = 0, x = 0, bend = 0, xx = 0, x_bend = 0, spacing = 0;
    for (int i = REACH; i + REACH < s->count; i++, n++) {
        const double *t = s->times + i, *y = s->values + i, value = y[0] - s->values[0];
        const double ahead = t[REACH] - t[0], behind = t[0] - t[-REACH];
        const double second = 2 * ((y[REACH] - y[0]) / ahead - (y[0] - y[-REACH]) / behind) / (ahead + behind);
        spacing += (ahead + behind) / 2;
        x += value;
        bend += second;
        xx += value * value;
        x_bend += value * second;
    }

    const double spread = n * xx - x * x, w2 = n >= 4 && spread > 0 ? (x * bend - n * x_bend) / spread : 0;
    /* Over a spacing h, differences see 2 sin(w h/2)/h in place of w. */
    return w2 > 0 ? asin(fmin(1, sqrt(w2) * spacing / n / 2)) / (M_PI * spacing / n) : 0;
}

void fr_sound_feed(fr_sound *s, double time, double value)
{
    if (s->count && time <= s->times[s->count - 1])
        s->count = 0;
    if (s->count == KEPT) {
        s->count--;
        memmove(s->times, s->times + 1, s->count * sizeof *s->times);
        memmove(s->values, s->values + 1, s->count * sizeof *s->values);
    }
    s->times[s->count] = time;
    s->values[s->count] = value;
    s->count++;

    const double pitch = HERTZ_PER_CYCLE * frequency(s);
    SDL_LockAudioDevice(s->device);
    s->wanted_pitch = pitch > 20 && pitch < 12000 ? pitch : 0;
    SDL_UnlockAudioDevice(s->device);
}

void fr_sound_mute(fr_sound *s, bool muted)
{
    SDL_LockAudioDevice(s->device);
    s->muted = muted;
    SDL_UnlockAudioDevice(s->device);
}
