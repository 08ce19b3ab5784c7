#include "store/field_folder.h"

#include "base/list.h"
#include "base/text.h"
#include "store/vtkhdf.h"

#include <dirent.h>
#include <errno.h>
#include <unistd.h>

#define DRAFT ".part"

fr_path fr_field_file_name(fr_output_format format, long step)
{
    fr_path name;
    fr_format(name.text, sizeof name.text, "fields/step_%07ld.%s", step, format == FR_FORMAT_HDF ? "hdf" : "vtu");
    return name;
}

fr_path fr_field_file_path(const char *folder, fr_output_format format, long step)
{
    return fr_path_join(folder, fr_field_file_name(format, step).text);
}

typedef enum { FOREIGN, FRAME, MESH, UNFINISHED } file_kind;

typedef struct {
    file_kind kind;
    fr_output_format format; /* of a frame, as is its step */
    long step;
    fr_path path;
} found_file;

static void recognise(const char *name, found_file *file)
{
    static const char start[] = "step_";
    file->kind = FOREIGN;
    if (fr_is_mesh_file_name(name, ""))
        file->kind = MESH;
    if (fr_is_mesh_file_name(name, DRAFT))
        file->kind = UNFINISHED;
    if (strncmp(name, start, strlen(start)) != 0)
        return;

    file->step = strtol(name + strlen(start), NULL, 10);
    for (fr_output_format format = 0; file->step >= 0 && format < FR_FORMATS; format++) {
        const fr_path own = fr_field_file_name(format, file->step);
        const size_t length = strlen(fr_path_name(own.text));
        if (strncmp(name, fr_path_name(own.text), length) != 0)
            continue;
        file->format = format;
        if (!name[length] || !strcmp(name + length, DRAFT))
            file->kind = name[length] ? UNFINISHED : FRAME;
    }
}

/* Goes through the files of ours. */
typedef struct {
    fr_path folder;
    DIR *entries; /* NULL if it cannot be read, or once all have been seen */
    found_file file;
} walk;

static void start_walk(walk *w, const char *folder)
{
    w->folder = fr_path_join(folder, "fields");
    w->entries = opendir(w->folder.text);
}

static void end_walk(walk *w)
{
    if (w->entries)
        closedir(w->entries);
    w->entries = NULL;
}

static bool walk_on(walk *w)
{
    for (const struct dirent *entry = w->entries ? readdir(w->entries) : NULL; entry; entry = readdir(w->entries)) {
        recognise(entry->d_name, &w->file);
        w->file.path = fr_path_join(w->folder.text, entry->d_name);
        if (w->file.kind != FOREIGN)
            return true;
    }
    end_walk(w);
    return false;
}

fr_status fr_field_files_find(const char *folder, fr_output_format format, fr_table *steps, fr_error *err)
{
    walk w;
    fr_status status = FR_OK;
    for (start_walk(&w, folder); status == FR_OK && walk_on(&w);)
        if (w.file.kind == FRAME && w.file.format == format)
            status = fr_table_add(steps, &(double){(double)w.file.step}, err);
    end_walk(&w);
    return status;
}

/* A hard link takes no room. The mesh goes first, so that a kill leaves no frame without it. */
static fr_status move_frame(const walk *w, const char *aside, fr_error *err)
{
    const fr_path moved = fr_field_file_path(aside, w->file.format, w->file.step), folder = fr_path_folder(moved.text);
    const fr_mesh_file mesh =
        w->file.format == FR_FORMAT_HDF ? fr_vtkhdf_mesh_of(w->file.path.text) : (fr_mesh_file){0};
    const fr_path own = fr_path_join(w->folder.text, mesh.name), copy = fr_path_join(folder.text, mesh.name);
    if (mesh.name[0] && fr_exists(own.text)) {
        FR_TRY(fr_make_folders(folder.text, err));
        if (link(own.text, copy.text) != 0 && errno != EEXIST)
            FR_TRY(fr_copy_file(own.text, copy.text, err));
    }
    return fr_move_file(w->file.path.text, moved.text, err);
}

typedef FR_LIST_OF(fr_mesh_file) mesh_list;

static bool is_among(const mesh_list *meshes, const char *name)
{
    for (size_t i = 0; i < meshes->count; i++)
        if (!strcmp(meshes->items[i].name, name))
            return true;
    return false;
}

/* Returns false if it cannot tell. */
static bool list_linked_meshes(const char *folder, mesh_list *linked)
{
    walk w;
    bool is_known = true;
    for (start_walk(&w, folder); is_known && walk_on(&w);) {
        if (w.file.kind != FRAME || w.file.format != FR_FORMAT_HDF)
            continue;
        const fr_mesh_file mesh = fr_vtkhdf_mesh_of(w.file.path.text);
        if (is_among(linked, mesh.name))
            continue;
        fr_mesh_file *added = mesh.name[0] ? FR_LIST_ADD(*linked) : NULL;
        if (added)
            *added = mesh;
        is_known = added;
    }
    end_walk(&w);
    return is_known;
}

static void remove_unlinked_meshes(const char *folder)
{
    walk w;
    mesh_list linked = {0};
    if (list_linked_meshes(folder, &linked))
        for (start_walk(&w, folder); walk_on(&w);)
            if (w.file.kind == MESH && !is_among(&linked, fr_path_name(w.file.path.text)))
                unlink(w.file.path.text);
    free(linked.items);
}

fr_status fr_field_files_move(const char *folder, bool (*stays)(const void *context, long step), const void *context,
                              const char *aside, fr_error *err)
{
    walk w;
    start_walk(&w, folder);
    if (!w.entries)
        return fr_is_folder(w.folder.text) ? fr_write_failed(w.folder.text, err) : FR_OK;

    fr_status status = FR_OK;
    bool has_moved = false;
    while (status == FR_OK && walk_on(&w)) {
        if (w.file.kind == UNFINISHED)
            unlink(w.file.path.text);
        if (w.file.kind == FRAME && !stays(context, w.file.step)) {
            status = move_frame(&w, aside, err);
            has_moved = true;
        }
    }
    end_walk(&w);
    if (status == FR_OK && has_moved)
        remove_unlinked_meshes(folder);
    return status;
}

bool fr_field_files_exist(const char *folder)
{
    walk w;
    bool found = false;
    for (start_walk(&w, folder); !found && walk_on(&w);)
        found = w.file.kind == FRAME;
    end_walk(&w);
    return found;
}

void fr_field_files_remove(const char *folder)
{
    walk w;
    for (start_walk(&w, folder); walk_on(&w);)
        unlink(w.file.path.text);
    rmdir(w.folder.text);
}
