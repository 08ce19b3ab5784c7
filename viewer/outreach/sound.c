#include "outreach/sound.h"

#include "base/pool.h"
#include "outreach/pitch.h"

#include <SDL.h>
#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { RATE = 44100, HERTZ_PER_CYCLE = 500 /* for one cycle in a unit of simulated time */ };

struct fr_sound {
    SDL_AudioDeviceID device;
    fr_pitch signal;
    size_t heard;   /* samples of the trace */
    double last[2]; /* the time and the value of the last of those */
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

void fr_sound_follow(fr_sound *s, const double *times, const double *values, size_t count)
{
    enum { MOST_AT_ONCE = 2 * FR_PITCH_SAMPLES };
    assert(count > 0);
    const bool goes_on =
        s->heard && s->heard <= count && times[s->heard - 1] == s->last[0] && values[s->heard - 1] == s->last[1];
    if (!goes_on) {
        s->signal = (fr_pitch){0};
        s->heard = count > MOST_AT_ONCE ? count - MOST_AT_ONCE : 0;
    }
    for (; s->heard < count; s->heard++)
        fr_pitch_hear(&s->signal, times[s->heard], values[s->heard]);
    s->last[0] = times[count - 1];
    s->last[1] = values[count - 1];

    const double pitch = HERTZ_PER_CYCLE * s->signal.frequency;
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
