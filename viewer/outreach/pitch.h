/* The frequency of a signal that comes one sample at a time, at any pace. */
#ifndef FR_VIEWER_PITCH_H
#define FR_VIEWER_PITCH_H

enum { FR_PITCH_SAMPLES = 128 };

/* Zero has heard nothing. */
typedef struct {
    double times[FR_PITCH_SAMPLES], values[FR_PITCH_SAMPLES];
    int count;
    double spacing;   /* samples that come sooner are left out, so that the rest span a period */
    double frequency; /* in cycles; 0 while the signal is no clear oscillation */
} fr_pitch;

/* A sample from before the last one starts afresh. */
void fr_pitch_hear(fr_pitch *pitch, double time, double value);

#endif
