/* The first rank alone has the loop, the files and the socket. Whatever needs all ranks, it broadcasts as a command in
 * the journal's form, a method and its params, and every rank then runs the same handler. */
#ifndef FR_RUN_DISPATCH_H
#define FR_RUN_DISPATCH_H

#include "run/handlers.h"

/* On the first rank: a share with a new number, which has no simulation yet. */
fr_share fr_share_new(fr_backend *backend, fr_insitu *insitu);

/* On the first rank. Takes over `params`, which may be NULL, as may `leader`. */
FR_MUST_CHECK fr_status fr_dispatch(fr_share *share, const char *method, json_t *params, fr_leader_data *leader,
                                    fr_error *err);
/* For the commands that have no params and cannot fail. */
void fr_dispatch_plain(fr_share *share, const char *method);

/* The cell that holds a point, and its centre. Refuses a point outside the mesh. */
FR_MUST_CHECK fr_status fr_dispatch_locate(fr_share *share, const double at[3], fr_leader_data *found, fr_error *err);
void fr_dispatch_centre(fr_share *share, fr_global cell, double centre[3]);
/* The whole mesh, which the caller owns. */
FR_MUST_CHECK fr_status fr_dispatch_mesh(fr_share *share, fr_mesh_detail detail, fr_mesh **mesh, fr_error *err);

/* On the other ranks: carries out commands until the first one calls fr_dispatch_dismiss. */
void fr_dispatch_serve(fr_backend *backend, fr_insitu *insitu);
void fr_dispatch_dismiss(fr_ranks *ranks);

#endif
