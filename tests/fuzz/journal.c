/* A journal, replayed on a small case. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const fr_path folder = fr_path_folder(put_file("journal.jsonl", data, size).text);
    finish_run(open_run(
        (fr_session_desc){{.source = "small", .text = small_case}, .old_run = FR_REPLACE_OLD, .replay = folder.text},
        false, 6));
    return 0;
}
