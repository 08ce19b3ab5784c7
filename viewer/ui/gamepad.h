/* Game controllers, through SDL. They may come and go, and none is no error. */
#ifndef FR_VIEWER_GAMEPAD_H
#define FR_VIEWER_GAMEPAD_H

#include "ui/actions.h"
#include "ui/pointer.h"

typedef struct {
    const fr_targets *targets; /* these two are borrowed */
    fr_pointer *pointer;
    double polled_at;
    bool touched; /* in the last poll */
} fr_gamepad;

/* Returns the seconds after which to call it again. */
double fr_gamepad_poll(fr_gamepad *gamepad);

#endif
