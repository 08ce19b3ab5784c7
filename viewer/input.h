/* Turns the window's keys and mouse into actions and moves of the pointer. */
#ifndef FR_VIEWER_INPUT_H
#define FR_VIEWER_INPUT_H

#include "ui/actions.h"
#include "ui/pointer.h"

struct GLFWwindow;

typedef struct {
    const fr_targets *targets; /* these two are borrowed */
    fr_pointer *pointer;
    int frames_owed; /* widgets take a few frames to follow an input */
    double help_due; /* the moment of fr_now() at which a control under the pointer explains itself, or 0 */
} fr_input;

/* Before fr_ui_start. The input must outlive the window. */
void fr_input_attach(fr_input *input, struct GLFWwindow *window);
/* Notes that someone has done something. */
void fr_input_stir(fr_input *input);
/* The seconds until the input needs a frame drawn. */
double fr_input_patience(const fr_input *input);
void fr_input_note_frame(fr_input *input);

static inline bool fr_input_wants_frame(const fr_input *input)
{
    return fr_input_patience(input) <= 0;
}

#endif
