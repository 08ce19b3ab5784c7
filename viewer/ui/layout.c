#include "ui/layout.h"

#include "base/files.h"

#include <jansson.h>

static json_t *parts; /* NULL while nobody asks */
static json_int_t frames;

void fr_layout_begin(void)
{
    json_decref(parts);
    parts = json_array();
}

void fr_layout_note(const char *kind, const char *name, fr_rect box)
{
    if (parts && name[0])
        json_array_append_new(parts, json_pack("{ss ss s[ffff]}", "kind", kind, "name", name, "box", box.x, box.y,
                                               box.width, box.height));
}

fr_status fr_layout_end(const char *path, float width, float height, fr_error *err)
{
    json_t *layout = json_pack("{sI s[ff] so}", "frame", ++frames, "size", width, height, "parts", parts);
    parts = NULL;

    fr_draft draft;
    fr_status status = fr_draft_open(&draft, path, err);
    if (status == FR_OK)
        status = fr_draft_close(&draft, json_dumpf(layout, draft.file, 0) ? fr_write_failed(path, err) : FR_OK, err);
    json_decref(layout);
    return status;
}
