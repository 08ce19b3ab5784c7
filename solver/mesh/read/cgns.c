/* Unstructured CGNS, through libcgns: all zones of the first base, as one mesh. */
#include "base/text.h"
#include "mesh/read/raw_mesh.h"

#include <cgnslib.h>

enum { BASE = 1, NAME = 128 };

typedef struct {
    char name[NAME];
    cgsize_t first, last; /* its elements' numbers */
    size_t at;            /* the position of its first element in the raw mesh */
} section;

typedef struct {
    fr_raw_mesh *raw;
    fr_scanner *s;
    int file, zone, dim, coordinates;
    int64_t first_node; /* of this zone, less 1 */
    FR_LIST_OF(section) sections;
    fr_pool pool;
} reader;

static bool succeeds(reader *r, int code)
{
    if (code != CG_OK)
        fr_scan_fail(r->s, "libcgns cannot read it: %s; export it again", cg_get_error());
    return r->s->status == FR_OK;
}

/* Counts come from the file's headers, and HDF5 may compress what they count. */
static void *room_for(reader *r, int64_t count, size_t size)
{
    if (count < 0 || count > 1000 * (r->s->end - r->s->start))
        fr_scan_fail(r->s, "an array is said to have %lld values, more than the file can hold", (long long)count);
    if (r->s->status != FR_OK)
        return NULL;
    return fr_raw_mesh_checked(r->raw, fr_pool_alloc(&r->pool, (size_t)count + 1, size));
}

static void read_nodes(reader *r, cgsize_t count)
{
    static const char *const names[] = {"CoordinateX", "CoordinateY", "CoordinateZ"};
    double *values = room_for(r, 3 * (int64_t)count, sizeof *values);
    const cgsize_t first = 1;
    int stored = 0;
    succeeds(r, cg_ncoords(r->file, BASE, r->zone, &stored));
    for (int d = 0; values && d < 3 && d < r->coordinates && (d < r->dim || d < stored); d++)
        succeeds(r, cg_coord_read(r->file, BASE, r->zone, names[d], CGNS_ENUMV(RealDouble), &first, &count,
                                  values + (size_t)d * count));

    for (size_t i = 0; values && i < (size_t)count && r->s->status == FR_OK; i++)
        fr_raw_mesh_add_node(r->raw, r->first_node + (int64_t)i + 1,
                             (const double[]){values[i], values[count + i], values[2 * (size_t)count + i]});
}

/* By the stem of the type's name, so that every order is known. Corners come first. */
static fr_shape shape_for(cgsize_t type)
{
    static const struct {
        const char *stem;
        fr_shape shape;
    } shapes[] = {{"NODE", FR_POINT},        {"BAR", FR_LINE},        {"TRI", FR_TRIANGLE}, {"QUAD", FR_QUAD},
                  {"TETRA", FR_TETRAHEDRON}, {"HEXA", FR_HEXAHEDRON}, {"PENTA", FR_PRISM},  {"PYRA", FR_PYRAMID}};
    for (int i = 0; type >= 0 && type < NofValidElementTypes && i < FR_COUNT(shapes); i++)
        if (!strncmp(cg_ElementTypeName((CGNS_ENUMT(ElementType_t))type), shapes[i].stem, strlen(shapes[i].stem)))
            return shapes[i].shape;
    return FR_NO_SHAPE;
}

static void add_elements(reader *r, const section *part, cgsize_t type, const cgsize_t *data, cgsize_t size)
{
    static const char *const edges[FR_SHAPE_COUNT] = {
        [FR_HEXAHEDRON] = "01 12 23 30 04 15 26 37 45 56 67 74", [FR_PRISM] = "01 12 20 03 14 25 34 45 53"};
    const cgsize_t *end = data + size;
    for (int64_t number = part->first; number <= part->last && r->s->status == FR_OK; number++) {
        cgsize_t own = type;
        if (type == CGNS_ENUMV(MIXED) && data < end)
            own = *data++; /* each element starts with its type */
        const fr_shape shape = shape_for(own);
        int nodes = 0;
        if (!shape || cg_npe((CGNS_ENUMT(ElementType_t))own, &nodes) != CG_OK || nodes > end - data) {
            fr_scan_fail(r->s,
                         "element %lld of '%s' is damaged, or a general polyhedron; use triangles, quads, tetrahedra, "
                         "hexahedra, prisms or pyramids",
                         (long long)number, part->name);
            return;
        }

        const int count = fr_shapes[shape].corners;
        /* The types after PYRA_13 are of higher orders. */
        const bool is_quadratic = nodes > count && own <= CGNS_ENUMV(PYRA_13);
        const int middles = is_quadratic ? fr_quadratic_shapes[shape].count : 0;
        int64_t corners[FR_MAX_CORNERS + FR_MAX_EDGES];
        for (int k = 0; k < count + middles; k++)
            corners[k] = r->first_node + data[k];
        fr_raw_mesh_add_element(r->raw, number, shape, -1, corners);
        if (is_quadratic)
            fr_raw_mesh_add_edges(r->raw, shape, edges[shape], corners, corners + count);
        data += nodes;
    }
}

static void read_section(reader *r, int index)
{
    section *part = FR_RAW_MESH_ADD(r->raw, r->sections);
    CGNS_ENUMT(ElementType_t) type = CGNS_ENUMV(ElementTypeNull);
    int unused[2];
    cgsize_t size = 0;
    if (!part ||
        !succeeds(r, cg_section_read(r->file, BASE, r->zone, index, part->name, &type, &part->first, &part->last,
                                     unused, unused + 1)) ||
        !succeeds(r, cg_ElementDataSize(r->file, BASE, r->zone, index, &size)))
        return;

    part->at = r->raw->elements.count;
    cgsize_t *data = room_for(r, size, sizeof *data);
    cgsize_t *starts = room_for(r, (int64_t)part->last - part->first + 1, sizeof *starts);
    if (!data || !starts)
        return;

    if (type == CGNS_ENUMV(MIXED))
        succeeds(r, cg_poly_elements_read(r->file, BASE, r->zone, index, data, starts, NULL));
    else if (shape_for(type))
        succeeds(r, cg_elements_read(r->file, BASE, r->zone, index, data, NULL));
    add_elements(r, part, type, data, size);
}

static const section *section_of(const reader *r, int64_t number)
{
    for (const section *part = r->sections.items; part < r->sections.items + r->sections.count; part++)
        if (number >= part->first && number <= part->last)
            return part;
    return NULL;
}

/* A condition goes by its family's name, if it has one; or by its section's, if it only adds an ending to that. */
static int patch_of_condition(reader *r, int index, const char *name, const section *part)
{
    char family[20 * 33 + 1] = "";
    if (cg_goto(r->file, BASE, "Zone_t", r->zone, "ZoneBC_t", 1, "BC_t", index, "end") != CG_OK ||
        cg_famname_read(family) != CG_OK || !strcmp(family, "Unspecified"))
        family[0] = 0;
    if (family[0])
        return fr_raw_mesh_patch(r->raw, family);

    const bool extends = part && !strncmp(name, part->name, strlen(part->name)) && name[strlen(part->name)] == '_';
    return fr_raw_mesh_patch(r->raw, extends ? part->name : name);
}

static void read_condition(reader *r, int index)
{
    char name[NAME];
    CGNS_ENUMT(BCType_t) type;
    CGNS_ENUMT(PointSetType_t) set;
    CGNS_ENUMT(DataType_t) normal_type;
    CGNS_ENUMT(GridLocation_t) location;
    cgsize_t count = 0, normals = 0;
    int normal_index[3], data_sets = 0;
    if (!succeeds(r, cg_boco_info(r->file, BASE, r->zone, index, name, &type, &set, &count, normal_index, &normals,
                                  &normal_type, &data_sets)) ||
        !succeeds(r, cg_boco_gridlocation_read(r->file, BASE, r->zone, index, &location)))
        return;
    cgsize_t *listed = room_for(r, (int64_t)count + 2, sizeof *listed);
    if (!listed || !succeeds(r, cg_boco_read(r->file, BASE, r->zone, index, listed, NULL)))
        return;

    const bool is_range = set == CGNS_ENUMV(PointRange) || set == CGNS_ENUMV(ElementRange);
    const bool by_nodes =
        location == CGNS_ENUMV(Vertex) && (set == CGNS_ENUMV(PointRange) || set == CGNS_ENUMV(PointList));
    const int64_t entries = is_range ? (int64_t)listed[1] - listed[0] + 1 : count;
    const section *first = by_nodes ? NULL : section_of(r, listed[0]);
    const bool is_whole_section = first && first->last - first->first + 1 == entries;
    const int patch = patch_of_condition(r, index, name, is_whole_section ? first : NULL);

    for (int64_t i = 0; i < entries && r->s->status == FR_OK; i++) {
        const int64_t number = is_range ? listed[0] + i : listed[i];
        const section *part = section_of(r, number);
        if (by_nodes && number <= (int64_t)r->raw->nodes.count)
            fr_raw_mesh_add_element(r->raw, 0, FR_POINT, patch, (const int64_t[]){r->first_node + number});
        else if (part && !by_nodes)
            r->raw->elements.items[part->at + (size_t)(number - part->first)].patch = patch;
        else
            fr_scan_fail(r->s, "the boundary '%s' names the %s %lld, which is not there", name,
                         by_nodes ? "node" : "element", (long long)number);
    }
}

/* Faces that no condition names take their section's name. */
static void name_the_rest(reader *r)
{
    for (size_t i = 0; i < r->sections.count && r->s->status == FR_OK; i++) {
        const section *part = &r->sections.items[i];
        int patch = -1;
        for (int64_t k = 0; k <= part->last - part->first; k++) {
            fr_raw_element *element = &r->raw->elements.items[part->at + (size_t)k];
            if (element->patch >= 0 || fr_shapes[element->shape].dim != r->dim - 1)
                continue;
            if (patch < 0)
                patch = fr_raw_mesh_patch(r->raw, part->name);
            element->patch = patch;
        }
    }
}

static void read_zone(reader *r)
{
    char name[NAME];
    cgsize_t size[9] = {0};
    CGNS_ENUMT(ZoneType_t) type;
    int sections = 0, conditions = 0;
    if (!succeeds(r, cg_zone_type(r->file, BASE, r->zone, &type)) ||
        !succeeds(r, cg_zone_read(r->file, BASE, r->zone, name, size)))
        return;
    if (type != CGNS_ENUMV(Unstructured))
        fr_scan_fail(r->s, "the zone '%s' is structured; export the mesh as unstructured", name);

    r->first_node = (int64_t)r->raw->nodes.count;
    r->sections.count = 0;
    read_nodes(r, size[0]);
    succeeds(r, cg_nsections(r->file, BASE, r->zone, &sections));
    for (int i = 1; i <= sections && r->s->status == FR_OK; i++)
        read_section(r, i);

    succeeds(r, cg_nbocos(r->file, BASE, r->zone, &conditions));
    for (int i = 1; i <= conditions && r->s->status == FR_OK; i++)
        read_condition(r, i);
    name_the_rest(r);
    fr_pool_free(&r->pool);
}

static void stay_quiet(int is_error, char *message) // NOLINT(readability-non-const-parameter): libcgns sets the type
{
    (void)is_error, (void)message;
}

void fr_read_cgns(fr_raw_mesh *raw, const char *path)
{
    reader r = {.raw = raw, .s = raw->scanner};
    char name[NAME];
    int zones = 0;
    cg_error_handler(stay_quiet);
    if (!succeeds(&r, cg_open(path, CG_MODE_READ, &r.file)))
        return;

    if (succeeds(&r, cg_base_read(r.file, BASE, name, &r.dim, &r.coordinates)))
        succeeds(&r, cg_nzones(r.file, BASE, &zones));
    for (r.zone = 1; r.zone <= zones && r.s->status == FR_OK; r.zone++)
        read_zone(&r);

    raw->in_pieces = zones > 1;
    free(r.sections.items);
    cg_close(r.file);
}
