/* Under the pictures: the plots, or one that is enlarged, and the timeline. */
#ifndef FR_VIEWER_DASHBOARD_H
#define FR_VIEWER_DASHBOARD_H

#include "ui/charts.h"

typedef struct {
    fr_session *session;
    const fr_scene *scene;
    fr_controls *controls;
    bool is_recording; /* the timeline cannot be dragged meanwhile */
    bool has_pointer;  /* or what follows it is left out */
} fr_dashboard;

/* Of a window's. */
float fr_dashboard_height(const fr_dashboard *dashboard, float height);
/* The scene must have a picture. */
void fr_dashboard_draw(const fr_dashboard *dashboard, fr_rect area);
/* The enlarged chart, as it is zoomed. Returns false if there is none. */
bool fr_enlarged_chart(const fr_scene *scene, const fr_controls *controls, fr_chart *chart);

#endif
