/* The folder that pipelines write in. Scripts get a path to it that stays right through a rename and a `load`. */
#ifndef FR_CATALYST_DESTINATION_H
#define FR_CATALYST_DESTINATION_H

#include "base/files.h"

typedef struct {
    fr_anchor parent; /* the run's folder, as a rule */
    fr_path path;     /* good in a script's own subprocesses too */
    fr_path incoming; /* where extractors write; the guard moves their files on when the step is done */
    bool is_shared;   /* with a run in another process */
    bool is_keeper;   /* this is the one rank that tidies it */
} fr_destination;

/* Makes the folder, and tells ParaView and the scripts of it. A later folder must have the same last name. */
FR_MUST_CHECK fr_status fr_destination_choose(fr_destination *destination, const char *folder, fr_error *err);
void fr_destination_close(fr_destination *destination);

#endif
