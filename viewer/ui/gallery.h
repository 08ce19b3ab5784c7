/* The shipped cases as pictures, in groups. A kiosk's has those of its playlist. */
#ifndef FR_VIEWER_GALLERY_H
#define FR_VIEWER_GALLERY_H

#include "outreach/tour.h"
#include "scene/rect.h"
#include "ui/controls.h"

/* Zero has no pictures yet. Its textures go with the context. */
typedef struct {
    json_t *textures; /* by a case's name; 0 for one that has no picture */
} fr_gallery;

/* Into the panel that is open. */
void fr_gallery_draw(fr_gallery *gallery, const fr_session *session, const fr_tour *tour, fr_controls *controls,
                     fr_rect area);
void fr_gallery_free(fr_gallery *gallery);

#endif
