/* Loads a mesh file, and hands it to the reader of its format. */
#include "mesh/file.h"

#include "base/files.h"
#include "mesh/read/sketch.h"

#include <errno.h>
#include <strings.h>
#include <unistd.h>
#include <zlib.h>

bool fr_is_mesh_file(const char *path)
{
    static const char *const endings[] = {".msh", ".msh2", ".msh4", ".su2", ".neu", ".cgns", ".vtu"};
    size_t length = strlen(path);
    length -= length > 3 && !strcasecmp(path + length - 3, ".gz") ? 3 : 0;
    for (int i = 0; i < FR_COUNT(endings); i++)
        if (length >= strlen(endings[i]) &&
            !strncasecmp(path + length - strlen(endings[i]), endings[i], strlen(endings[i])))
            return true;
    return false;
}

/* zlib passes a file that is not compressed through. */
static fr_status inflate_all(gzFile file, const char *path, char **text, size_t *size, fr_error *err)
{
    enum { PIECE = 1 << 20 };
    const double limit = fr_memory_installed() / 4;
    size_t capacity = 0;
    for (int got = PIECE; got == PIECE;) {
        if ((double)*size > limit)
            return FR_FAIL(err, FR_ERR_INPUT, "%s holds over %.3g GB, a quarter of this machine's memory", path,
                           limit / 1e9);
        if (*size + PIECE + 1 > capacity) {
            char *larger = realloc(*text, capacity = 2 * capacity + PIECE + 1);
            if (!larger)
                return FR_NO_MEMORY(err);
            *text = larger;
        }
        int code = Z_OK;
        got = gzread(file, *text + *size, PIECE);
        gzerror(file, &code);
        if (got < 0 || code != Z_OK)
            return FR_FAIL(err, FR_ERR_INPUT, "cannot read %s: %s", path,
                           code == Z_ERRNO ? strerror(errno)
                                           : "its compression is damaged or cut short; copy it again");
        *size += (size_t)got;
        (*text)[*size] = 0;
    }
    return FR_OK;
}

/* In place. Only names can hold other characters than ASCII, and UTF-8 is never longer for those of two bytes. */
static size_t from_utf16(char *text, size_t size)
{
    const unsigned char *bytes = (const unsigned char *)text;
    const bool big = bytes[0] == 0xfe;
    size_t length = 0;
    for (size_t i = 2; i + 1 < size; i += 2) {
        const unsigned code = (unsigned)bytes[i + !big] << 8 | bytes[i + big];
        if (code >= 0x80 && code < 0x800)
            text[length++] = (char)(0xc0 | code >> 6);
        text[length++] = (char)(code < 0x80 ? code : code < 0x800 ? 0x80 | (code & 0x3f) : code == 0x2212 ? '-' : '?');
    }
    text[length] = 0;
    return length;
}

static size_t as_plain_text(char *text, size_t size)
{
    if (!strncmp(text, "\xff\xfe", 2) || !strncmp(text, "\xfe\xff", 2))
        size = from_utf16(text, size);
    if (!memchr(text, '\n', size)) /* lines that end in CR alone */
        for (char *end = strchr(text, '\r'); end; end = strchr(end, '\r'))
            *end = '\n';
    return size;
}

/* libcgns reads only files, so a gzipped one is unpacked into another. */
static void read_cgns(fr_sketch *sketch, bool compressed)
{
    fr_scanner *s = sketch->scanner;
    s->line = 0;
    if (!compressed) {
        fr_read_cgns(sketch, s->path);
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
            fr_read_cgns(sketch, path.text);
    }
    fr_remove_scratch_folder(&folder);
}

static bool starts_with(const fr_scanner *s, size_t reach, const char *word)
{
    for (const char *at = s->start; at < s->end && at < s->start + reach; at++)
        if (!strncasecmp(at, word, strlen(word)))
            return true;
    return false;
}

static void read_any(fr_sketch *sketch, bool compressed)
{
    fr_scanner *s = sketch->scanner;
    fr_scan_accept(s, "\xef\xbb\xbf");
    if (starts_with(s, 8, "\x89HDF") || starts_with(s, 8, "ADF Database"))
        read_cgns(sketch, compressed);
    else if (starts_with(s, 4096, "<VTKFile"))
        fr_read_vtu(sketch);
    else if (starts_with(s, 1 << 16, "$MeshFormat"))
        fr_read_gmsh(sketch);
    else if (starts_with(s, 4096, "NUMNP"))
        fr_read_gambit(sketch);
    else if (starts_with(s, 1 << 16, "NDIME"))
        fr_read_su2(sketch);
    else
        fr_scan_fail(s, "%s; export it as Gmsh 2.2 or 4.1, SU2, Gambit neutral, CGNS or VTU",
                     fr_scan_more(s) ? "this is no mesh that fluxrope knows" : "the file is empty");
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
    fr_scanner scanner = {.path = path, .start = text, .at = text, .line = 1, .err = err};
    fr_sketch sketch = {.scanner = &scanner};
    if (status == FR_OK) {
        scanner.end = text + as_plain_text(text, size);
        read_any(&sketch, compressed);
        status = scanner.status;
    }
    scanner.start = scanner.at = scanner.end = "";
    free(text);
    if (status == FR_OK)
        status = fr_sketch_build(&sketch, scale, out, err);
    fr_sketch_free(&sketch);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}
