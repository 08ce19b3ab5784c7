/* Shares a figure's room out among its pictures. */
#ifndef FR_VIEWER_ARRANGEMENT_H
#define FR_VIEWER_ARRANGEMENT_H

#include "scene/scene_state.h"
#include "ui/ui.h"

/* Sets each pane's box, and gives the cell of the area in which it stands with its axes and its title. */
void fr_arrange_panes(fr_scene *scene, fr_rect area, fr_rect cells[FR_MOST_PANES]);
/* A narrow picture has its title in a row of its own, above the names of its axis and its colours. This is that row's
 * height, or 0. */
float fr_title_row(const fr_pane *pane);
/* The height that suits a figure of a width. */
float fr_figure_height(const fr_scene *scene, float width);

#endif
