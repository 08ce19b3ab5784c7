/* Round numbers for axes and colour bars. */
#ifndef FR_VIEWER_TICKS_H
#define FR_VIEWER_TICKS_H

enum { FR_MAX_TICKS = 24, FR_TICK_LABEL_SIZE = 24 };

typedef struct {
    int count;
    double values[FR_MAX_TICKS];
    char labels[FR_MAX_TICKS][FR_TICK_LABEL_SIZE];
} fr_ticks;

/* Up to about `most` ticks between low and high, with just the digits that tell them apart. */
fr_ticks fr_ticks_between(double low, double high, double most);

/* For a logarithmic scale: powers of ten, or plain ticks where there are too few. */
fr_ticks fr_decades_between(double low, double high, double most);

#endif
