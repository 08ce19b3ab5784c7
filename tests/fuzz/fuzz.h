/* What the fuzz targets share. Each works in a scratch folder, with room for small meshes only. */
#ifndef FR_TESTS_FUZZ_H
#define FR_TESTS_FUZZ_H

#include "run/run.h"

#include <stdint.h>

/* libFuzzer's. */
int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);
/* NULL in a program that only repeats the kept inputs. */
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most) __attribute__((weak));

extern const char small_case[];

/* For what outlasts an input. Runs have another, which must hold nothing after each. */
fr_backend *spare_backend(void);

/* In the scratch folder. */
fr_path scratch_path(const char *name);
fr_path put_file(const char *name, const void *data, size_t size);
/* A case could name a device or a pipe as its mesh, and wait on it. */
bool names_a_device(const uint8_t *data, size_t size);
/* Aborts unless a refusal has a message that JSON can carry. */
void judge(fr_status status, const fr_error *err);
/* In the folder "out" of the scratch folder; NULL if it is refused. */
fr_run *open_run(fr_session_desc session, bool paused, long last_step);
/* Takes a run, which may be NULL, to its last step, and destroys it. */
void finish_run(fr_run *run);

#endif
