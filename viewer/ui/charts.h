/* What the plots show: the history of each branch, the wall's pressure, the cut and the probe. */
#ifndef FR_VIEWER_CHARTS_H
#define FR_VIEWER_CHARTS_H

#include "client/units.h"
#include "scene/scene_state.h"
#include "ui/controls.h"
#include "ui/plot.h"

enum { FR_MOST_CURVES = FR_CURVE_INKS, FR_MOST_FAMILIES = FR_MOST_OLD_BRANCHES + 2, FR_CUT_SAMPLES = 400 };

typedef enum { FR_ABANDONED, FR_COMPARED, FR_PRESENT } fr_standing;

/* The curves of one branch or run, which share their x. One that it lacks has a count of 0. */
typedef struct {
    char name[FR_FIELD_NAME_SIZE];
    fr_standing standing;
    fr_curve curves[FR_MOST_CURVES];
} fr_family;

/* It borrows from its scene and sessions, and from itself. */
typedef struct {
    fr_label title, across;
    const char *column_across;
    const char *columns[FR_MOST_CURVES], *legend[FR_MOST_CURVES]; /* NULL where there is no curve, or no legend */
    int first_ink;
    fr_family families[FR_MOST_FAMILIES]; /* in the order of their drawing */
    int family_count;

    double span[2];
    bool is_zoomed, from_zero;
    bool by_its_end; /* the range is that of the later part, since the start is violent */
    bool as_dots;
    const json_t *changes; /* marks along a history; NULL for another chart */
    double time;           /* that is on show */

    double own_x[FR_CUT_SAMPLES], own_y[2][FR_CUT_SAMPLES];
} fr_chart;

bool fr_chart_applies(const fr_scene *scene, fr_chart_kind kind);
/* Of a kind that applies. */
void fr_chart_make(fr_chart *chart, const fr_scene *scene, fr_chart_kind kind);
/* Where the timeline and the plots of the history end. */
double fr_end_of_time(const fr_session *session);
/* All its rows, as the run has them: with no logarithm taken, and no first value taken off. */
FR_MUST_CHECK fr_status fr_chart_write_csv(const fr_chart *chart, const char *path, fr_error *err);

#endif
