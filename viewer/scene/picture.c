#include "scene/picture.h"

#include <assert.h>
#include <epoxy/gl.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>

enum { MAP_SIZE = 256 };
/* A pixel's number is its cell times 16, plus its shade. */
_Static_assert(FR_MOST_SHADE == 15, "the shaders take four bits of shade");

static const char placing[] = "layout(location = 0) in vec2 position;\n"
                              "layout(location = 1) in int cell;\n"
                              "uniform vec4 window;\n"
                              "flat out int number;\n"
                              "void main() {\n"
                              "    number = cell;\n"
                              "    gl_Position = vec4(2.0 * (position - window.xy) / window.zw - 1.0, 0.0, 1.0);\n"
                              "}\n";
static const char numbering[] = "flat in int number;\n"
                                "out int result;\n"
                                "void main() { result = number; }\n";
static const char stroking[] = "uniform vec4 ink;\n"
                               "out vec4 colour;\n"
                               "void main() { colour = ink; }\n";
static const char covering[] =
    "void main() {\n"
    "    gl_Position = vec4(2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1.0, 0.0, 1.0);\n"
    "}\n";
/* Software rendering runs both sides of a branch, so the overlays have a program of their own. */
static const char painting[] =
    "uniform isampler2D numbers;\n"
    "uniform samplerBuffer values, tints;\n"
    "uniform sampler2D maps;\n"
    "uniform vec2 range, overlays;\n"
    "uniform ivec2 corner;\n"
    "uniform int map, logarithmic;\n"
    "out vec4 colour;\n"
    "void main() {\n"
    "    ivec2 at = ivec2(gl_FragCoord.xy) - corner;\n"
    "    int number = texelFetch(numbers, at, 0).r, cell = number >> 4;\n"
    "    if (cell < 0) discard;\n"
    "    float value = texelFetch(values, cell).r;\n"
    "    if (logarithmic != 0) value = log2(max(abs(value), 1e-37));\n"
    "    colour = texelFetch(maps, ivec2(int(clamp((value - range.x) / range.y, 0.0, 1.0) * 255.0 + 0.5), map), 0);\n"
    "#ifdef OVERLAYS\n"
    "    colour.rgb = mix(colour.rgb, vec3(0.1, 0.11, 0.14), float(number & 15) / 15.0);\n"
    "    float tint = overlays.y * float((at.x + at.y) % 6 < 3) * min(1.0, 1.5 * texelFetch(tints, cell).r);\n"
    "    colour.rgb = mix(colour.rgb, vec3(0.95, 0.1, 0.8), tint);\n"
    "    bool edge = texelFetch(numbers, max(at - ivec2(1, 0), 0), 0).r != number ||\n"
    "                texelFetch(numbers, max(at - ivec2(0, 1), 0), 0).r != number;\n"
    "    colour.rgb = mix(colour.rgb, vec3(0.35), 0.5 * overlays.x * float(edge));\n"
    "#endif\n"
    "}\n";

static fr_status link_program(const char *vertex, const char *defines, const char *fragment, unsigned *program,
                              fr_error *err)
{
    *program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        const GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 3, (const char *const[]){"#version 330 core\n", defines, stage ? fragment : vertex},
                       NULL);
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

fr_status fr_picture_set_mesh(fr_picture *picture, const fr_surface *s, fr_error *err)
{
    vertex *vertices = calloc(3 * (size_t)s->start[s->polygons] + 1, sizeof *vertices);
    if (!vertices)
        return FR_NO_MEMORY(err);

    picture->vertices = picture->numbered.width = 0;
    picture->shaded = s->shade;
    for (int i = 0; i < s->polygons; i++) {
        const int number = s->shade ? 16 * s->cell_of[i] + s->shade[i] : 16 * i;
        for (int k = s->start[i] + 1; k + 1 < s->start[i + 1]; k++) {
            const int triangle[3] = {s->start[i], k, k + 1};
            for (int corner = 0; corner < 3; corner++) {
                const float *node = s->points[s->ring[triangle[corner]]];
                vertices[picture->vertices] = (vertex){.position = {node[0], node[1]}, .cell = number};
                picture->vertices++;
            }
        }
    }

    glBindBuffer(GL_ARRAY_BUFFER, picture->triangle_buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(picture->vertices * sizeof *vertices), vertices, GL_STATIC_DRAW);
    free(vertices);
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

static void make_vertex_array(GLuint *array, GLuint *buffer, GLsizei stride)
{
    glGenVertexArrays(1, array);
    glBindVertexArray(*array);
    glGenBuffers(1, buffer);
    glBindBuffer(GL_ARRAY_BUFFER, *buffer);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, stride, NULL);
}

fr_status fr_picture_init(fr_picture *picture, fr_error *err)
{
    *picture = (fr_picture){0};
    FR_TRY(link_program(placing, "", numbering, &picture->numbering, err));
    FR_TRY(link_program(placing, "", stroking, &picture->stroking, err));
    FR_TRY(link_program(covering, "", painting, &picture->painting[0], err));
    FR_TRY(link_program(covering, "#define OVERLAYS\n", painting, &picture->painting[1], err));

    make_vertex_array(&picture->lines, &picture->line_buffer, 2 * sizeof(float));
    make_vertex_array(&picture->triangles, &picture->triangle_buffer, sizeof(vertex));
    glEnableVertexAttribArray(1);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer */
    glVertexAttribIPointer(1, 1, GL_INT, sizeof(vertex), (const void *)offsetof(vertex, cell));

    fr_colour maps[FR_COLOUR_MAPS][MAP_SIZE];
    for (int map = 0; map < FR_COLOUR_MAPS; map++)
        for (int i = 0; i < MAP_SIZE; i++)
            maps[map][i] = fr_colour_at((fr_colour_map)map, i / (MAP_SIZE - 1.0));
    picture->maps = unfiltered_texture();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, MAP_SIZE, FR_COLOUR_MAPS, 0, GL_RGBA, GL_UNSIGNED_BYTE, maps);

    picture->numbers = unfiltered_texture();
    glGenTextures(FR_SLOTS, picture->values);
    glGenBuffers(FR_SLOTS, picture->value_buffers);
    glGenFramebuffers(1, &picture->framebuffer);
    glGenVertexArrays(1, &picture->no_vertices);
    fr_picture_set_values(picture, FR_TINT_SLOT, (const float[]){0}, 1);
    return FR_OK;
}

void fr_picture_set_values(const fr_picture *picture, int slot, const float *values, int cells)
{
    assert(slot >= 0 && slot < FR_SLOTS && cells > 0);
    glBindBuffer(GL_TEXTURE_BUFFER, picture->value_buffers[slot]);
    glBufferData(GL_TEXTURE_BUFFER, (GLsizeiptr)((size_t)cells * sizeof *values), values, GL_STREAM_DRAW);
    glBindTexture(GL_TEXTURE_BUFFER, picture->values[slot]);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R32F, picture->value_buffers[slot]);
}

static void use_placing(GLuint program, const fr_viewport *port)
{
    glUseProgram(program);
    glUniform4f(glGetUniformLocation(program, "window"), port->low[0], port->low[1], port->size[0], port->size[1]);
}

/* Views that lie side by side share one camera and one size, and so one numbering. */
static void number_cells(fr_picture *picture, const fr_viewport *port)
{
    const fr_viewport *old = &picture->numbered;
    if (old->width == port->width && old->height == port->height && old->low[0] == port->low[0] &&
        old->low[1] == port->low[1] && old->size[0] == port->size[0] && old->size[1] == port->size[1])
        return;

    picture->numbered = *port;
    glBindTexture(GL_TEXTURE_2D, picture->numbers);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R32I, port->width, port->height, 0, GL_RED_INTEGER, GL_INT, NULL);
    glBindFramebuffer(GL_FRAMEBUFFER, picture->framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, picture->numbers, 0);

    glViewport(0, 0, port->width, port->height);
    glClearBufferiv(GL_COLOR, 0, (const GLint[]){-1, 0, 0, 0});
    use_placing(picture->numbering, port);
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

void fr_picture_paint(fr_picture *picture, const fr_viewport *port, int slot, const fr_colouring *colouring, bool edges,
                      bool tinted)
{
    assert(slot >= 0 && slot < FR_MOST_VIEWS);
    number_cells(picture, port);

    const GLuint program = picture->painting[edges || tinted || picture->shaded];
    const double low = colouring->logarithmic ? log2(colouring->low) : colouring->low;
    const double high = colouring->logarithmic ? log2(colouring->high) : colouring->high;
    glViewport(port->x, port->y, port->width, port->height);
    glUseProgram(program);

    bind(program, "tints", 3, GL_TEXTURE_BUFFER, picture->values[FR_TINT_SLOT]);
    bind(program, "maps", 2, GL_TEXTURE_2D, picture->maps);
    bind(program, "values", 1, GL_TEXTURE_BUFFER, picture->values[slot]);
    bind(program, "numbers", 0, GL_TEXTURE_2D, picture->numbers);
    glUniform2f(glGetUniformLocation(program, "range"), (float)low, (float)(high - low));
    glUniform2f(glGetUniformLocation(program, "overlays"), edges, tinted);
    glUniform2i(glGetUniformLocation(program, "corner"), port->x, port->y);
    glUniform1i(glGetUniformLocation(program, "map"), (GLint)colouring->map);
    glUniform1i(glGetUniformLocation(program, "logarithmic"), colouring->logarithmic);

    glBindVertexArray(picture->no_vertices);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

void fr_picture_stroke(const fr_picture *picture, const fr_viewport *port, const fr_segments *lines, fr_colour colour,
                       float width)
{
    if (!lines->count)
        return;
    float ink[4];
    for (int i = 0; i < 4; i++)
        ink[i] = (float)(colour >> 8 * i & 0xff) / 255;

    glViewport(port->x, port->y, port->width, port->height);
    use_placing(picture->stroking, port);
    glUniform4fv(glGetUniformLocation(picture->stroking, "ink"), 1, ink);
    glBindVertexArray(picture->lines);
    glBindBuffer(GL_ARRAY_BUFFER, picture->line_buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)((size_t)lines->count * sizeof *lines->points), lines->points,
                 GL_STREAM_DRAW);

    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    glEnable(GL_LINE_SMOOTH);
    glLineWidth(width);
    glDrawArrays(GL_LINES, 0, lines->count);
    glDisable(GL_BLEND);
}
