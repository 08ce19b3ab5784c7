/* The mouse, or a controller's cursor, on the pictures. */
#ifndef FR_VIEWER_POINTER_H
#define FR_VIEWER_POINTER_H

#include "scene/scene.h"
#include "ui/controls.h"

typedef enum { FR_LEFT_BUTTON, FR_RIGHT_BUTTON, FR_MIDDLE_BUTTON } fr_button; /* GLFW's numbers */

typedef struct {
    fr_session *session; /* these three are borrowed */
    fr_scene *scene;
    const fr_controls *controls;

    double x, y, pressed_at[2];
    double last[2]; /* a point of the mesh */
    fr_button button;
    int pane; /* on which the button is held, or -1 */
    bool dragged, by_gamepad;
    bool probe_untold; /* a click has asked for a probe's values, which have not yet been printed */
} fr_pointer;

/* One that is outside the window. */
fr_pointer fr_pointer_over(fr_session *session, fr_scene *scene, const fr_controls *controls);
void fr_pointer_move(fr_pointer *pointer, double x, double y);
void fr_pointer_button(fr_pointer *pointer, fr_button button, bool pressed);
void fr_pointer_scroll(const fr_pointer *pointer, double amount);
/* The pane under the pointer, or -1, and the point of the surface there. */
int fr_pointer_pane(const fr_pointer *pointer, double point[2]);
double fr_poke_radius(const fr_scene *scene);

#endif
