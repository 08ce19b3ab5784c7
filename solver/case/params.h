/* The registry of parameters. One row feeds the case file, --set, the socket, the viewer and the manual. */
#ifndef FR_CASE_PARAMS_H
#define FR_CASE_PARAMS_H

#include "mesh/box.h"
#include "models/model.h"
#include "space/settings.h"

#include <jansson.h>

typedef struct {
    fr_box box;
    fr_model_settings model;
    fr_numerics numerics;
    double mesh_scale, output_every, pace, checkpoint_every, wall_limit, rewind_memory;
    int output_polynomial;
} fr_params;

typedef enum { FR_REAL, FR_INTEGER, FR_CHOICE } fr_param_type;

/* The kinds of run. A key may have a row for each, with a default and a meaning of its own. */
enum { FR_OF_PLASMA = 1, FR_OF_UNSTEADY_GAS = 2, FR_OF_STEADY_GAS = 4 };
enum { FR_OF_GAS = FR_OF_UNSTEADY_GAS | FR_OF_STEADY_GAS, FR_OF_UNSTEADY = FR_OF_PLASMA | FR_OF_UNSTEADY_GAS };

typedef struct {
    char name[72];
    const char *initial, *help;
    size_t offset;
    fr_param_type type;
    double min, max;
    const char *choices; /* "a|b|c"; an empty one keeps a number free */
    int runs;            /* the kinds that have it; 0 for all */
    bool live, may_be_auto;
    bool abrupt;  /* changing it changes the equations, so the next step forgets the old levels */
    bool passive; /* it has no effect on the state, so a rewind leaves it alone */
} fr_param;

/* Ends with a row whose name is empty. */
extern const fr_param fr_registry[];
/* The keys of each species, with offsets into fr_species_settings. A row with no initial value must be given. */
extern const fr_param fr_species_registry[];
extern const fr_param fr_collision_param;

/* The registry's rows for a kind of run, then a case's own live parameters: its species' keys, and a rate of collisions
 * for each pair. */
typedef struct {
    fr_param rows[192];
} fr_param_list;
void fr_params_list(const fr_params *params, fr_param_list *list);

/* The defaults of a model, in a steady run or not. */
void fr_params_start(fr_params *params, int model, bool steady);
/* Refuses values that are each in range, but make no sense together. */
FR_MUST_CHECK fr_status fr_params_check(const fr_params *params, fr_error *err);
/* Refuses a key that only another kind of run has, and says which. */
FR_MUST_CHECK fr_status fr_param_refuse_foreign(const fr_params *params, const char *name, fr_error *err);

void fr_params_defaults(const fr_param *rows, void *values);
const fr_param *fr_param_find(const fr_param *rows, const char *name);
/* Finds one of that list, or names the nearest. A pair of species may come in either order. */
FR_MUST_CHECK fr_status fr_param_lookup(const fr_params *params, const char *name, fr_param *param, fr_error *err);

/* Checks the text, a choice or a formula of `constants`, and stores it; on failure `values` is as it was. */
FR_MUST_CHECK fr_status fr_param_set(const fr_param *param, void *values, const char *text, fr_symbols *constants,
                                     fr_error *err);
/* Text that fr_param_set reads back exactly. */
void fr_param_text(const fr_param *param, const void *values, char *text, size_t size);
json_t *fr_param_value(const fr_param *param, const void *values);
/* A list with each parameter's type, range, help and value. */
json_t *fr_params_describe(const fr_params *params);

/* The position of `text` among "a|b|c", in any letter case. */
FR_MUST_CHECK fr_status fr_choose(const char *what, const char *choices, const char *text, int *index, fr_error *err);

#endif
