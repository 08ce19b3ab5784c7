#include "scene/probe.h"

#include <assert.h>

void fr_probe_pin(fr_scene *scene, const double point[2])
{
    const fr_layer *layer = &scene->layers[0];
    fr_probe *probe = &scene->probe;
    probe->cell = fr_surface_pick(&layer->surface, point, probe->place);
    probe->is_pinned = probe->cell >= 0;
    for (int d = 0; d < 3 && probe->is_pinned && layer->volume.cells; d++) /* off the face, and into the cell */
        probe->place[d] += 1e-3 * (layer->volume.centres[probe->cell][d] - probe->place[d]);

    probe->times.count = probe->values.count = 0;
    fr_probe_note(scene);
    scene->is_stale = true; /* a line runs through the probe */
}

void fr_probe_find_cell(fr_scene *scene)
{
    const fr_layer *layer = &scene->layers[0];
    fr_probe *probe = &scene->probe;
    if (layer->surface.is_line) /* only x counts, and a finer line of cells may be thinner */
        probe->place[1] = (layer->surface.min[1] + layer->surface.max[1]) / 2;
    probe->cell = layer->volume.cells ? fr_volume_cell_at(&layer->volume, probe->place)
                                      : fr_surface_cell_at(&layer->surface, probe->place);
}

/* A rewind takes the later values back. */
void fr_probe_note(fr_scene *scene)
{
    enum { MOST_VALUES = 1 << 20 };
    fr_probe *probe = &scene->probe;
    const fr_layer *layer = &scene->layers[0];
    const char *field = scene->view.fields[scene->chosen].name;
    float *room = NULL;
    const float *values = probe->is_pinned && probe->cell >= 0 ? fr_layer_scalar(layer, field, &room) : NULL;
    if (!values)
        return;

    size_t count = strcmp(probe->field, field) != 0 || probe->times.count == MOST_VALUES ? 0 : probe->values.count;
    while (count && probe->times.items[count - 1] >= layer->motion.time)
        count--;
    probe->times.count = probe->values.count = count;
    memcpy(probe->field, field, sizeof probe->field);

    double *time = FR_LIST_ADD(probe->times), *value = time ? FR_LIST_ADD(probe->values) : NULL;
    if (value) {
        *time = layer->motion.time;
        *value = values[probe->cell];
    }
    free(room);
}

json_t *fr_scene_coordinates(const fr_scene *scene, const double at[3])
{
    return fr_scene_is_volume(scene) ? json_pack("[fff]", at[0], at[1], at[2]) : json_pack("[ff]", at[0], at[1]);
}

void fr_probe_ask(const fr_scene *scene)
{
    assert(scene->probe.is_pinned);
    fr_session_ask(scene->layers[0].session, FR_ASK_PROBE,
                   json_pack("{so}", "at", fr_scene_coordinates(scene, scene->probe.place)));
}
