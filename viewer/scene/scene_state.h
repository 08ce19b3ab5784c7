/* What is shown, and from where: the runs, the pictures of their fields, the overlays and the camera. */
#ifndef FR_VIEWER_SCENE_STATE_H
#define FR_VIEWER_SCENE_STATE_H

#include "scene/isosurface.h"
#include "scene/layer.h"
#include "scene/rect.h"
#include "scene/texels.h"

enum { FR_MOST_PANES = 2 * FR_MOST_FIELDS_SHOWN, FR_MOST_SEPARATRICES = 4, FR_RIPPLES = 16 };

typedef struct {
    fr_colour_map map;
    double low, high;
    bool is_logarithmic; /* of the magnitude */
} fr_colouring;

/* One picture, of one field. */
typedef struct {
    int field; /* an index of the view's */
    fr_layer *layer;
    const float *values; /* by cell of the layer; NULL while there are none */
    float *room;         /* for values that are worked out here */
    fr_colouring colouring;
    fr_rect box; /* where it was last drawn */

    bool is_developed; /* these follow from the values on show */
    fr_texels texels;
    bool has_lines, has_sides;
    float separatrices[FR_MOST_SEPARATRICES]; /* values of FR_TEXEL_LINES */
    int separatrix_count;
    fr_shell shells[2]; /* at the high level, and at the low one of a signed field */
} fr_pane;

/* Field lines lie at whole multiples of `spacing`, from an offset. Both are fixed for a case, so that each line keeps
 * its flux; a zoom only puts more lines between them. */
typedef struct {
    double spacing, sides[2];
    int halvings;
    fr_grid chosen_for;
} fr_line_scale;

typedef struct {
    bool is_pinned;
    int cell; /* -1 if a new mesh has none there */
    double place[3];
    char field[FR_FIELD_NAME_SIZE];
    FR_LIST_OF(double) times, values; /* of that field, in each frame since it was pinned */
} fr_probe;

/* Marks a poke, whose effect may not show in the field on view. */
typedef struct {
    double place[3], radius, began; /* the last is a moment of fr_now() */
} fr_ripple;

/* It must not move. */
typedef struct {
    json_t *wishes; /* the user's keys of a view, which hold for every case */
    fr_view_settings view;
    fr_layer layers[2]; /* the run, and the one that it is compared with */
    bool shows_difference;
    int *partners; /* for a difference: by cell of the first layer, the second's cell there, or -1 */
    long partners_for[2];

    fr_pane panes[FR_MOST_PANES];
    int pane_count, chosen; /* keys act on the chosen field */
    bool is_stale;          /* the panes do not follow from the above */
    fr_line_scale lines;

    fr_camera camera;
    bool camera_moved;
    double home[2], frame[2]; /* the middle and the size of what a zoom of 1 must show: the body, or else the mesh */
    bool fills_room;          /* the picture has any shape, and shows more than that frame */
    double aspect;            /* the pictures' height over their width */
    double low[2], high[2];   /* what a picture spans, before it is tilted */

    char case_name[64];
    bool is_driven;                             /* a recorder sets the time, in the place of the clock */
    double frame_came, glide_seconds, moved_at; /* the first and last are moments of fr_now() */
    long edits_seen;

    fr_probe probe;
    bool has_cut;
    double cut[2][2]; /* the ends of the line-out, on the surface */
    fr_ripple ripples[FR_RIPPLES];
} fr_scene;

static inline bool fr_scene_has_picture(const fr_scene *scene)
{
    return fr_layer_has_frame(&scene->layers[0]);
}

static inline bool fr_scene_is_volume(const fr_scene *scene)
{
    return scene->layers[0].volume.cells > 0;
}

static inline bool fr_scene_is_line(const fr_scene *scene)
{
    return scene->layers[0].surface.is_line;
}

static inline bool fr_scene_compares(const fr_scene *scene)
{
    return scene->layers[1].session;
}

static inline bool fr_scene_subtracts(const fr_scene *scene)
{
    return scene->shows_difference && fr_scene_compares(scene);
}

/* Whether it compares two branches of one run. */
static inline bool fr_scene_compares_branches(const fr_scene *scene)
{
    const fr_session *first = scene->layers[0].session, *other = scene->layers[1].session;
    return other && !strcmp(fr_text_of(first->info, "out"), fr_text_of(other->info, "out"));
}

/* The first pane of the chosen field. */
static inline const fr_pane *fr_chosen_pane(const fr_scene *scene)
{
    return &scene->panes[scene->chosen * scene->pane_count / scene->view.field_count];
}

#endif
