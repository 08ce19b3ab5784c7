/* A checkpoint with a good checksum and any content, resumed for a few steps. The input is its case, a zero, its
 * record, a zero, the shapes of its three tables as 16-bit numbers, and their values, which repeat if they run out. */
#include "fuzz.h"

#include "store/checkpoint.h"

#include <stdlib.h>
#include <string.h>

enum { TABLES = 3, MAX_VALUES = 1 << 16 };

static fr_status supply(void *levels, fr_checkpoint *checkpoint, fr_error *err)
{
    return fr_checkpoint_put(checkpoint, 0, (int)checkpoint->rows, levels, err);
}

static void resume(char *text, size_t size)
{
    static double values[TABLES][MAX_VALUES];
    uint16_t shapes[TABLES][2];
    const size_t record = strlen(text) + 1, numbers = record < size ? record + strlen(text + record) + 1 : size;
    if (numbers + sizeof shapes + sizeof(double) > size)
        return;
    memcpy(shapes, text + numbers, sizeof shapes);
    const size_t given = (size - numbers - sizeof shapes) / sizeof(double);
    fr_table tables[TABLES];
    for (size_t t = 0, used = 0; t < TABLES; t++) {
        tables[t] = (fr_table){.values = values[t], .rows = shapes[t][0], .columns = shapes[t][1]};
        if (tables[t].rows * shapes[t][1] > MAX_VALUES)
            return;
        for (size_t i = 0; i < tables[t].rows * shapes[t][1]; i++)
            memcpy(&values[t][i], text + numbers + sizeof shapes + used++ % given * sizeof(double), sizeof(double));
    }
    fr_checkpoint c = {text,
                       json_loads(text + record, 0, NULL),
                       tables[0],
                       tables[1],
                       tables[2].rows,
                       tables[2].columns,
                       FR_CHECKPOINT_VERSION};
    fr_error err;
    const fr_path path = scratch_path("out/checkpoint.h5");
    if (c.record && fr_make_folders(scratch_path("out").text, &err) == FR_OK &&
        fr_checkpoint_write(path.text, &c, supply, values[2], &err) == FR_OK)
        finish_run(open_run((fr_session_desc){{.source = "stored", .text = text}, .old_run = FR_RESUME_OLD}, false,
                            (long)tables[0].rows));
    json_decref(c.record);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1);
    if (text && !names_a_device(data, size))
        resume(memcpy(text, data, size), size);
    free(text);
    return 0;
}
