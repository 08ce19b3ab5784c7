/* Under the pictures: the timeline, the history's plots and the line-out. */
#ifndef FR_VIEWER_DASHBOARD_H
#define FR_VIEWER_DASHBOARD_H

#include "scene/scene.h"

typedef struct {
    fr_session *session;
    const fr_scene *scene;
    bool kiosk;     /* visitors are spared the plots of the solver's work */
    bool recording; /* the timeline cannot be dragged meanwhile */
} fr_dashboard;

/* The scene must have a frame. */
void fr_dashboard_draw(const fr_dashboard *dashboard, fr_rect area);

#endif
