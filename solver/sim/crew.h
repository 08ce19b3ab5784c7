/* The first rank alone runs the loop, the files and the socket. The others wait for its orders, each of which has all
 * ranks do one task on their shares of a simulation. */
#ifndef FR_SIM_CREW_H
#define FR_SIM_CREW_H

#include "sim/sim.h"

/* Every rank gets the `order`; `own` is the first rank's, and NULL on the others. A task may call others. */
typedef fr_status fr_task(fr_sim *sim, const void *order, void *own, fr_error *err);

/* All ranks get the same status. The order must hold no pointers. */
FR_MUST_CHECK fr_status fr_crew_do(fr_sim *sim, fr_task *task, const void *order, size_t size, void *own,
                                   fr_error *err);
/* Has the others destroy their shares. */
void fr_crew_forget(fr_sim *sim);

/* On the other ranks: follows orders until the first one calls fr_crew_dismiss. */
void fr_crew_serve(fr_backend *backend);
void fr_crew_dismiss(fr_ranks *ranks);

#endif
