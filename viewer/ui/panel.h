/* The controls beside the pictures. Those of the solver are made from its registry. */
#ifndef FR_VIEWER_PANEL_H
#define FR_VIEWER_PANEL_H

#include "scene/scene.h"
#include "ui/controls.h"

typedef struct {
    fr_session *session;
    fr_scene *scene;
    fr_controls *controls;
    bool playing, recording, sounding;
} fr_panel;

/* The scene must have a frame. */
void fr_panel_draw(const fr_panel *panel, fr_rect area);

#endif
