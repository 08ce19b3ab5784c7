/* Writes the samples cgns4-*.cgns, which are then gzipped. It needs libcgns 4 with 64-bit indices, so no build has it:
 *     cc write_cgns.c -lcgns && ./a.out && gzip -9nf cgns4-*.cgns */
#include <cgnslib.h>

enum { BASE = 1 };

static void check(int code)
{
    if (code != CG_OK)
        cg_error_exit();
}

static int start_file(const char *path, int type, int dim)
{
    int file = 0, base = 0;
    check(cg_set_file_type(type));
    check(cg_open(path, CG_MODE_WRITE, &file));
    check(cg_base_write(file, "Base", dim, dim, &base));
    return file;
}

static int add_condition(int file, int zone, const char *name, CGNS_ENUMT(GridLocation_t) location, cgsize_t count,
                         const cgsize_t *list)
{
    int index = 0;
    check(cg_boco_write(file, BASE, zone, name, CGNS_ENUMV(BCWall), CGNS_ENUMV(PointList), count, list, &index));
    check(cg_boco_gridlocation_write(file, BASE, zone, index, location));
    return index;
}

/* Two unit cubes in a row, the second as two prisms. The face between them is `plate`. */
static void write_mixed(const char *path, int type)
{
    const double x[] = {0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2};
    const double y[] = {0, 0, 0, 1, 1, 1, 0, 0, 0, 1, 1, 1};
    const float z[] = {0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1};
    const cgsize_t hexa = CGNS_ENUMV(HEXA_8), penta = CGNS_ENUMV(PENTA_6);
    const cgsize_t cells[] = {hexa, 1, 2, 5, 4, 7, 8, 11, 10, penta, 2, 3, 6, 8, 9, 12, penta, 2, 6, 5, 8, 12, 11};
    const cgsize_t faces[] = {1, 4, 10, 7, 3, 6, 12, 9, 2, 5, 11, 8};

    const int file = start_file(path, type, 3);
    int zone = 0, index = 0;
    check(cg_zone_write(file, BASE, "Zone", (const cgsize_t[]){12, 3, 0}, CGNS_ENUMV(Unstructured), &zone));
    check(cg_coord_write(file, BASE, zone, CGNS_ENUMV(RealDouble), "CoordinateX", x, &index));
    check(cg_coord_write(file, BASE, zone, CGNS_ENUMV(RealDouble), "CoordinateY", y, &index));
    check(cg_coord_write(file, BASE, zone, CGNS_ENUMV(RealSingle), "CoordinateZ", z, &index));
    check(cg_poly_section_write(file, BASE, zone, "Cells", CGNS_ENUMV(MIXED), 1, 3, 0, cells,
                                (const cgsize_t[]){0, 9, 16, 23}, &index));
    check(cg_section_write(file, BASE, zone, "Faces", CGNS_ENUMV(QUAD_4), 4, 6, 0, faces, &index));
    check(cg_section_write(file, BASE, zone, "edge", CGNS_ENUMV(BAR_2), 7, 7, 0, (const cgsize_t[]){1, 2}, &index));

    add_condition(file, zone, "ends", CGNS_ENUMV(FaceCenter), 2, (const cgsize_t[]){4, 5});
    add_condition(file, zone, "plate", CGNS_ENUMV(FaceCenter), 1, (const cgsize_t[]){6});
    add_condition(file, zone, "floor", CGNS_ENUMV(Vertex), 6, (const cgsize_t[]){1, 2, 3, 4, 5, 6});
    index = add_condition(file, zone, "left", CGNS_ENUMV(FaceCenter), 1, (const cgsize_t[]){4});
    check(cg_goto(file, BASE, "Zone_t", zone, "ZoneBC_t", 1, "BC_t", index, "end"));
    check(cg_famname_write("in"));
    check(cg_close(file));
}

/* A unit square, whose left edge is a section. */
static int add_square(int file, const char *name, double left)
{
    const double x[] = {left, left + 1, left + 1, left};
    const double y[] = {0, 0, 1, 1};
    int zone = 0, index = 0;
    check(cg_zone_write(file, BASE, name, (const cgsize_t[]){4, 1, 0}, CGNS_ENUMV(Unstructured), &zone));
    check(cg_coord_write(file, BASE, zone, CGNS_ENUMV(RealDouble), "CoordinateX", x, &index));
    check(cg_coord_write(file, BASE, zone, CGNS_ENUMV(RealDouble), "CoordinateY", y, &index));
    check(cg_section_write(file, BASE, zone, "Cells", CGNS_ENUMV(QUAD_4), 1, 1, 0, (const cgsize_t[]){1, 2, 3, 4},
                           &index));
    check(cg_section_write(file, BASE, zone, left ? "interface" : "in", CGNS_ENUMV(BAR_2), 2, 2, 0,
                           (const cgsize_t[]){4, 1}, &index));
    return zone;
}

/* Two zones out of their names' order, with a periodic connection, and a second base. */
static void write_zones(const char *path)
{
    const int file = start_file(path, CG_FILE_HDF5, 2);
    add_square(file, "b", 0);
    const int zone = add_square(file, "a", 1);

    int index = 0;
    check(cg_conn_write_short(file, BASE, zone, "cyclic", CGNS_ENUMV(Vertex), CGNS_ENUMV(Abutting1to1),
                              CGNS_ENUMV(PointList), 2, (const cgsize_t[]){2, 3}, "b", &index));
    check(cg_conn_periodic_write(file, BASE, zone, index, (const float[3]){0}, (const float[3]){0},
                                 (const float[3]){-2}));
    check(cg_base_write(file, "Surface", 1, 2, &index));
    check(cg_close(file));
}

int main(void)
{
    write_mixed("cgns4-adf.cgns", CG_FILE_ADF);
    write_mixed("cgns4-hdf5.cgns", CG_FILE_HDF5);
    write_zones("cgns4-zones.cgns");
    return 0;
}
