/* What takes the whole window for a while: the list of keys, and the gallery. */
#ifndef FR_VIEWER_SHEETS_H
#define FR_VIEWER_SHEETS_H

#include "outreach/tour.h"
#include "ui/controls.h"
#include "ui/gallery.h"

void fr_sheet_draw(fr_gallery *gallery, const fr_session *session, const fr_tour *tour, fr_controls *controls,
                   fr_rect area);

#endif
