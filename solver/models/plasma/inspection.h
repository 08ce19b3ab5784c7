/* What a case's initial state says of its plasma: its scales, and whether it obeys the constraints. */
#ifndef FR_MODELS_PLASMA_INSPECTION_H
#define FR_MODELS_PLASMA_INSPECTION_H

#include "case/case.h"
#include "models/plasma/plasma.h"

typedef struct {
    char name[2 * FR_NAME_SIZE];
    bool is_length, is_skin_depth;
    double value;  /* the shortest length, or the highest angular frequency */
    double demand; /* the largest cell size over the length; for a frequency, the frequency itself */
} fr_plasma_scale;

enum { FR_SCALES_OF_A_SPECIES = 6 };
enum { FR_NO_MONOPOLES, FR_GAUSS_LAW, FR_CONSTRAINTS };

typedef struct {
    fr_plasma_scale scales[FR_MAX_SPECIES * FR_SCALES_OF_A_SPECIES];
    int scale_count;
    /* For each constraint: the largest error, over the largest of the terms that should cancel, and its cell. */
    double violation[FR_CONSTRAINTS];
    int violated_at[FR_CONSTRAINTS];
    /* The most that B, or a density or a temperature, changes across a cell, over its largest size. Jumps do not count.
     */
    double steepness;
    int steepest_at;
} fr_inspection;

/* Once the model is calibrated. It takes derivatives of the formulas themselves, so the mesh plays no part in them. */
FR_MUST_CHECK fr_status fr_plasma_inspect(fr_case *c, const fr_mesh *mesh, fr_inspection *inspection, fr_error *err);
/* Collective. A cell in which the initial state has a charge that its E does not account for, or -1. */
FR_MUST_CHECK fr_status fr_plasma_find_bare_charge(fr_case *c, const fr_part *part, fr_global *cell, fr_error *err);

#endif
