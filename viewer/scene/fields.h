/* Which fields a scene shows, and so which it needs from a run. */
#ifndef FR_VIEWER_FIELDS_H
#define FR_VIEWER_FIELDS_H

#include "scene/scene_state.h"

void fr_scene_show(fr_scene *scene, int index, const char *field);
/* Each field that the run lacks, and each new one, becomes the most telling one that is not on show. */
void fr_scene_set_field_count(fr_scene *scene, int count);
/* Shows the next scalar field, or the one before, in the place of the chosen one. */
void fr_scene_next_field(fr_scene *scene, bool backwards);
/* Keeps the chosen field's present range, or lets it follow the values again. */
void fr_scene_lock_range(fr_scene *scene, bool locks);
void fr_scene_set_logarithmic(fr_scene *scene, bool is_logarithmic);
/* Takes the chosen field's range from automatic to locked, to logarithmic, and back. */
void fr_scene_next_range(fr_scene *scene);

/* Whether it can show anything in this run. */
bool fr_overlay_applies(const fr_session *session, fr_overlay overlay);
/* "" if the overlay is off, or has no field. */
const char *fr_overlay_field(const fr_scene *scene, const fr_layer *layer, fr_overlay overlay);
/* A new list of names, to subscribe to. */
json_t *fr_wanted_fields(const fr_scene *scene, const fr_layer *layer);

#endif
