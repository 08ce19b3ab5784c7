/* A case file, up to its first step. The case that a run writes must open again. */
#include "fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (names_a_device(data, size))
        return 0;
    const fr_path path = put_file("case.yaml", data, size), written = scratch_path("out/case.yaml");
    fr_run *run = open_run((fr_session_desc){.case_desc.source = path.text, .old_run = FR_REPLACE_OLD}, false, 0);
    if (!run)
        return 0;
    fr_run_destroy(&run);
    fr_loaded_case again;
    fr_error err;
    if (fr_loaded_case_init(&again, &(fr_case_desc){.source = written.text}, &err) != FR_OK) {
        fprintf(stderr, "%s\n", err.message);
        abort();
    }
    fr_loaded_case_free(&again);
    return 0;
}
