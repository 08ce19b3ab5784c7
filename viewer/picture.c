#include "picture.h"

#include "base/pool.h"

#include <epoxy/gl.h>
#include <stddef.h>
#include <stdlib.h>

enum { MAP_SIZE = 256 };

static const char numbering_vertex[] = "#version 330 core\n"
                                       "layout(location = 0) in vec2 position;\n"
                                       "layout(location = 1) in int cell;\n"
                                       "flat out int number;\n"
                                       "void main() { number = cell; gl_Position = vec4(position, 0.0, 1.0); }\n";
static const char numbering_fragment[] = "#version 330 core\n"
                                         "flat in int number;\n"
                                         "out int result;\n"
                                         "void main() { result = number; }\n";
static const char painting_vertex[] = "#version 330 core\n"
                                      "out vec2 at;\n"
                                      "void main() {\n"
                                      "    at = vec2(gl_VertexID & 1, gl_VertexID >> 1);\n"
                                      "    gl_Position = vec4(2.0 * at - 1.0, 0.0, 1.0);\n"
                                      "}\n";
static const char painting_fragment[] =
    "#version 330 core\n"
    "uniform isampler2D numbers;\n"
    "uniform samplerBuffer values;\n"
    "uniform sampler2D maps;\n"
    "uniform vec2 range;\n"
    "uniform int map;\n"
    "in vec2 at;\n"
    "out vec4 colour;\n"
    "void main() {\n"
    "    int cell = texture(numbers, at).r;\n"
    "    if (cell < 0) discard;\n"
    "    float share = clamp((texelFetch(values, cell).r - range.x) / range.y, 0.0, 1.0);\n"
    "    colour = texelFetch(maps, ivec2(int(share * float(textureSize(maps, 0).x - 1) + 0.5), map), 0);\n"
    "}\n";

static fr_status link_program(const char *vertex, const char *fragment, unsigned *program, fr_error *err)
{
    *program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        const GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, stage ? &fragment : &vertex, NULL);
        glCompileShader(shader);
        glAttachShader(*program, shader);
        glDeleteShader(shader);
    }
    glLinkProgram(*program);
    GLint linked = 0;
    glGetProgramiv(*program, GL_LINK_STATUS, &linked);
    if (linked)
        return FR_OK;
    char log[512] = "";
    glGetProgramInfoLog(*program, sizeof log, NULL, log);
    return FR_FAIL(err, FR_ERR_IO, "the graphics driver refuses the viewer's shaders; try LIBGL_ALWAYS_SOFTWARE=1: %s",
                   log);
}

typedef struct {
    float position[2];
    int cell;
} vertex;

static bool is_sound(const fr_array *points, const fr_array *offsets, const fr_array *corners)
{
    const int *start = offsets->data, *nodes = corners->data;
    bool sound =
        points->columns == 3 && offsets->rows > 1 && start[0] == 0 && (size_t)start[offsets->rows - 1] == corners->rows;
    for (size_t cell = 0; sound && cell + 1 < offsets->rows; cell++)
        sound = start[cell + 1] >= start[cell];
    for (size_t k = 0; sound && k < corners->rows; k++)
        sound = (size_t)nodes[k] < points->rows;
    return sound;
}

static fr_status upload_triangles(fr_picture *picture, const fr_packet *mesh, fr_error *err)
{
    fr_array points, offsets, corners;
    if (!fr_packet_array(mesh, "points", "float64", &points) || !fr_packet_array(mesh, "offsets", "int32", &offsets) ||
        !fr_packet_array(mesh, "connectivity", "int32", &corners) || !is_sound(&points, &offsets, &corners) ||
        json_unpack(mesh->content, "{s[FF] s[FF]}", "min", &picture->min[0], &picture->min[1], "max", &picture->max[0],
                    &picture->max[1]))
        return FR_FAIL(err, FR_ERR_IO,
                       "the run sent a mesh that this viewer cannot read; are their versions the same?");
    const double(*nodes)[3] = (const double(*)[3])points.data;
    const int *start = offsets.data, *ring = corners.data;
    vertex *vertices = calloc(3 * corners.rows + 1, sizeof *vertices);
    if (!vertices)
        return FR_NO_MEMORY(err);
    picture->cells = offsets.rows - 1;
    for (int cell = 0; cell < (int)picture->cells; cell++)
        for (int k = start[cell] + 1; k + 1 < start[cell + 1]; k++)
            for (int corner = 0; corner < 3; corner++) {
                const double *node = nodes[ring[corner ? k + corner - 1 : start[cell]]];
                vertex *next = &vertices[picture->vertices++];
                next->cell = cell;
                for (int d = 0; d < 2; d++)
                    next->position[d] =
                        (float)(2 * (node[d] - picture->min[d]) / (picture->max[d] - picture->min[d]) - 1);
            }
    GLuint buffer = 0;
    glGenVertexArrays(1, &picture->triangles);
    glBindVertexArray(picture->triangles);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(picture->vertices * sizeof *vertices), vertices, GL_STATIC_DRAW);
    free(vertices);
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, sizeof(vertex), NULL);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer */
    glVertexAttribIPointer(1, 1, GL_INT, sizeof(vertex), (const void *)offsetof(vertex, cell));
    return FR_OK;
}

static GLuint unfiltered_texture(void)
{
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return texture;
}

fr_status fr_picture_init(fr_picture *picture, const fr_packet *mesh, fr_error *err)
{
    *picture = (fr_picture){0};
    FR_TRY(link_program(numbering_vertex, numbering_fragment, &picture->numbering, err));
    FR_TRY(link_program(painting_vertex, painting_fragment, &picture->painting, err));
    FR_TRY(upload_triangles(picture, mesh, err));
    fr_colour maps[FR_COLOUR_MAPS][MAP_SIZE];
    for (int map = 0; map < FR_COLOUR_MAPS; map++)
        for (int i = 0; i < MAP_SIZE; i++)
            maps[map][i] = fr_colour_at((fr_colour_map)map, i / (MAP_SIZE - 1.0));
    picture->maps = unfiltered_texture();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, MAP_SIZE, FR_COLOUR_MAPS, 0, GL_RGBA, GL_UNSIGNED_BYTE, maps);
    picture->numbers = unfiltered_texture();
    glGenTextures(1, &picture->values);
    glGenBuffers(1, &picture->value_buffer);
    glGenFramebuffers(1, &picture->framebuffer);
    glGenVertexArrays(1, &picture->no_vertices);
    return FR_OK;
}

void fr_picture_set_values(const fr_picture *picture, const float *values)
{
    glBindBuffer(GL_TEXTURE_BUFFER, picture->value_buffer);
    glBufferData(GL_TEXTURE_BUFFER, (GLsizeiptr)(picture->cells * sizeof *values), values, GL_STREAM_DRAW);
    glBindTexture(GL_TEXTURE_BUFFER, picture->values);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R32F, picture->value_buffer);
}

static void number_cells(fr_picture *picture, int width, int height)
{
    picture->width = width;
    picture->height = height;
    glBindTexture(GL_TEXTURE_2D, picture->numbers);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R32I, width, height, 0, GL_RED_INTEGER, GL_INT, NULL);
    glBindFramebuffer(GL_FRAMEBUFFER, picture->framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, picture->numbers, 0);
    glViewport(0, 0, width, height);
    glClearBufferiv(GL_COLOR, 0, (const GLint[]){-1, 0, 0, 0});
    glUseProgram(picture->numbering);
    glBindVertexArray(picture->triangles);
    glDrawArrays(GL_TRIANGLES, 0, picture->vertices);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void bind(GLuint program, const char *name, int unit, GLenum target, GLuint texture)
{
    glActiveTexture(GL_TEXTURE0 + (GLenum)unit);
    glBindTexture(target, texture);
    glUniform1i(glGetUniformLocation(program, name), unit);
}

void fr_picture_paint(fr_picture *picture, int x, int y, int width, int height, const fr_colouring *colouring)
{
    if (width < 1 || height < 1)
        return;
    if (width != picture->width || height != picture->height)
        number_cells(picture, width, height);
    const GLuint program = picture->painting;
    glViewport(x, y, width, height);
    glUseProgram(program);
    bind(program, "maps", 2, GL_TEXTURE_2D, picture->maps);
    bind(program, "values", 1, GL_TEXTURE_BUFFER, picture->values);
    bind(program, "numbers", 0, GL_TEXTURE_2D, picture->numbers);
    glUniform2f(glGetUniformLocation(program, "range"), (float)colouring->low,
                (float)(colouring->high - colouring->low));
    glUniform1i(glGetUniformLocation(program, "map"), (GLint)colouring->map);
    glBindVertexArray(picture->no_vertices);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}
