/* Loads a mesh file, and hands it to the reader of its format. */
#include "mesh/file.h"

#include "base/encoding.h"
#include "base/files.h"
#include "base/memory.h"
#include "mesh/read/raw_mesh.h"

#include <errno.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

bool fr_is_mesh_file(const char *path)
{
    static const char *const endings[] = {".msh", ".msh2", ".msh4", ".su2", ".neu", ".cgns", ".vtu"};
    size_t length = strlen(path);
    if (length > 3 && !strcasecmp(path + length - 3, ".gz"))
        length -= 3;

    for (int i = 0; i < FR_COUNT(endings); i++) {
        const size_t ending = strlen(endings[i]);
        if (length >= ending && !strncasecmp(path + length - ending, endings[i], ending))
            return true;
    }
    return false;
}

typedef enum { UNKNOWN, CGNS, VTU, GMSH, GAMBIT, SU2 } mesh_format;

static mesh_format format_of(const char *text, size_t size)
{
    static const struct {
        const char *word;
        size_t reach; /* the word starts within so many bytes */
        mesh_format format;
    } signs[] = {{"\x89HDF", 8, CGNS},           {"ADF Database", 8, CGNS}, {"<VTKFile", 4096, VTU},
                 {"$MeshFormat", 1 << 16, GMSH}, {"NUMNP", 4096, GAMBIT},   {"NDIME", 1 << 16, SU2}};
    for (int i = 0; i < FR_COUNT(signs); i++)
        for (size_t at = 0; at < size && at < signs[i].reach; at++)
            if (!strncasecmp(text + at, signs[i].word, strlen(signs[i].word)))
                return signs[i].format;
    return UNKNOWN;
}

/* Judges by a file's start, so that a large file of another kind is not read to its end. */
static bool may_be_a_mesh(const char *text, size_t size)
{
    const bool may_be_utf16 = (text[0] || text[1]) && !(text[2] && text[3]);
    return may_be_utf16 || format_of(text, size) != UNKNOWN;
}

/* zlib passes a file that is not compressed through. */
static fr_status inflate_all(gzFile file, const char *path, char **text, size_t *size, fr_error *err)
{
    enum { PIECE = 1 << 20 };
    const double limit = fr_memory_available() / 4;
    struct stat facts;
    const double stored = stat(path, &facts) == 0 ? (double)facts.st_size : 0;

    size_t capacity = 0;
    for (int got = PIECE; got == PIECE && (*size != PIECE || may_be_a_mesh(*text, *size));) {
        if ((double)*size > limit || stored > limit)
            return FR_FAIL(
                err, FR_ERR_INPUT,
                "%s holds over %.3g GB, a quarter of the memory that this process may have; use a coarser mesh", path,
                limit / 1e9);
        if (*size + PIECE + 1 > capacity) {
            capacity = 2 * capacity + PIECE + 1;
            char *larger = realloc(*text, capacity);
            if (!larger)
                return FR_NO_MEMORY(err);
            *text = larger;
        }

        int code = Z_OK;
        got = gzread(file, *text + *size, PIECE);
        gzerror(file, &code);
        if (code == Z_MEM_ERROR)
            return FR_NO_MEMORY(err);
        if (got < 0 || code != Z_OK)
            return FR_FAIL(err, FR_ERR_INPUT, "cannot read %s: %s", path,
                           code == Z_ERRNO ? strerror(errno)
                                           : "its compression is damaged or cut short; copy it again");
        *size += (size_t)got;
        (*text)[*size] = 0;
    }
    return FR_OK;
}

/* libcgns reads only files, so a gzipped one is unpacked into another. */
static void read_cgns(fr_raw_mesh *raw, bool compressed)
{
    fr_scanner *s = raw->scanner;
    s->line = 0;
    if (!compressed) {
        fr_read_cgns(raw, s->path);
        return;
    }
    fr_path folder;
    fr_draft draft;
    if (fr_scan_take(s, fr_make_scratch_folder(&folder, s->err)) != FR_OK)
        return;

    const fr_path path = fr_path_join(folder.text, "mesh.cgns");
    if (fr_scan_take(s, fr_draft_open(&draft, path.text, s->err)) == FR_OK) {
        fwrite(s->start, 1, (size_t)(s->end - s->start), draft.file);
        if (fr_scan_take(s, fr_draft_close(&draft, FR_OK, s->err)) == FR_OK)
            fr_read_cgns(raw, path.text);
    }
    fr_remove_scratch_folder(&folder);
}

static void read_any(fr_raw_mesh *raw, bool compressed)
{
    fr_scanner *s = raw->scanner;
    switch (format_of(s->start, (size_t)(s->end - s->start))) {
    case CGNS:
        read_cgns(raw, compressed);
        break;
    case VTU:
        fr_read_vtu(raw);
        break;
    case GMSH:
        fr_read_gmsh(raw);
        break;
    case GAMBIT:
        fr_read_gambit(raw);
        break;
    case SU2:
        fr_read_su2(raw);
        break;
    case UNKNOWN:
        fr_scan_fail(s, "%s; export it as Gmsh 2.2 or 4.1, SU2, Gambit neutral, CGNS or VTU",
                     fr_scan_more(s) ? "this is no mesh that fluxrope knows" : "the file is empty");
        break;
    }
}

fr_status fr_mesh_read(const char *path, double scale, fr_mesh **out, fr_error *err)
{
    *out = NULL;
    gzFile file = gzopen(path, "rbe");
    if (!file)
        return FR_FAIL(err, FR_ERR_INPUT, "cannot read the mesh %s: %s", path, strerror(errno));

    char *text = NULL;
    size_t size = 0;
    fr_status status = inflate_all(file, path, &text, &size, err);
    const bool compressed = !gzdirect(file);
    gzclose(file);
    if (status == FR_OK)
        status = fr_decode_text(path, true, &text, &size, err);

    fr_scanner scanner = {.path = path, .start = text, .at = text, .line = 1, .err = err};
    fr_raw_mesh raw = {.scanner = &scanner};
    if (status == FR_OK) {
        scanner.end = text + size;
        read_any(&raw, compressed);
        status = scanner.status;
    }
    scanner.start = scanner.at = scanner.end = "";
    free(text);

    if (status == FR_OK)
        status = fr_raw_mesh_build(&raw, scale, out, err);
    fr_raw_mesh_free(&raw);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}
