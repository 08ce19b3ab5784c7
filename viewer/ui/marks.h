/* What is drawn on a picture: nulls, the wind and the lift, the cut, the probe, a fault, pokes and the brush. */
#ifndef FR_VIEWER_MARKS_H
#define FR_VIEWER_MARKS_H

#include "ui/pointer.h"

/* With no pointer, it leaves out what follows that. */
void fr_marks_draw(const fr_scene *scene, const fr_pane *pane, const fr_pointer *pointer);

#endif
