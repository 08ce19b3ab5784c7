#include "scene/painter.h"

#include "scene/shaders.h"

#include <assert.h>
#include <epoxy/gl.h>
#include <math.h>
#include <stddef.h>

enum { MAP_SIZE = 1025 }; /* odd, so that zero has a colour of its own */

static fr_status link_program(const char *vertex, const char *defines, const char *fragment, unsigned *out,
                              fr_error *err)
{
    const GLuint program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        const GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 3, (const char *const[]){"#version 330 core\n", defines, stage ? fragment : vertex},
                       NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }

    glLinkProgram(program);
    GLint linked = 0;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    *out = linked ? program : 0;
    if (linked)
        return FR_OK;
    char log[512] = "";
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    glDeleteProgram(program);
    return FR_FAIL(err, FR_ERR_IO, "the graphics driver refuses the viewer's shaders; try LIBGL_ALWAYS_SOFTWARE=1: %s",
                   log);
}

static void bind_texture(int unit, GLuint texture, GLint filter)
{
    glActiveTexture(GL_TEXTURE0 + (GLenum)unit);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
}

static void describe_attribute(GLuint index, GLint count, GLenum type, size_t offset)
{
    glEnableVertexAttribArray(index);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer */
    glVertexAttribPointer(index, count, type, type != GL_FLOAT, sizeof(fr_vertex), (const void *)offset);
}

fr_status fr_painter_init(fr_painter *painter, fr_error *err)
{
    *painter = (fr_painter){0};
    glGenVertexArrays(1, &painter->no_vertices);
    glGenVertexArrays(1, &painter->solids);
    glGenBuffers(1, &painter->solid_buffer);
    glBindVertexArray(painter->solids);
    glBindBuffer(GL_ARRAY_BUFFER, painter->solid_buffer);
    describe_attribute(0, 3, GL_FLOAT, offsetof(fr_vertex, position));
    describe_attribute(1, 2, GL_FLOAT, offsetof(fr_vertex, tilt));
    describe_attribute(2, 4, GL_UNSIGNED_BYTE, offsetof(fr_vertex, colour));

    fr_colour maps[FR_COLOUR_MAPS][MAP_SIZE] = {{0}};
    for (int map = FR_AUTO_MAP + 1; map < FR_COLOUR_MAPS; map++)
        for (int i = 0; i < MAP_SIZE; i++)
            maps[map][i] = fr_colour_at((fr_colour_map)map, i / (MAP_SIZE - 1.0));
    glGenTextures(1, &painter->maps);
    bind_texture(0, painter->maps, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, MAP_SIZE, FR_COLOUR_MAPS, 0, GL_RGBA, GL_UNSIGNED_BYTE, maps);

    glGenTextures(2 * FR_MOST_PANES, painter->textures[0]);
    return link_program(fr_placing_shader, "", fr_lighting_shader, &painter->lighting, err);
}

void fr_painter_free(fr_painter *painter)
{
    free(painter->vertices.items);
}

static fr_status use_painting(fr_painter *painter, int kind, fr_error *err)
{
    if (!painter->painting[kind]) {
        char defines[128];
        fr_format(defines, sizeof defines, "#define MAP_SIZE %d\n%s%s%s", MAP_SIZE,
                  kind & FR_PAINT_LINES ? "#define LINES\n" : "", kind & FR_PAINT_MARKS ? "#define MARKS\n" : "",
                  kind & FR_PAINT_VOLUME ? "#define VOLUME\n" : "");
        FR_TRY(link_program(fr_covering_shader, defines, fr_painting_shader, &painter->painting[kind], err));
    }
    glUseProgram(painter->painting[kind]);
    return FR_OK;
}

static void upload(fr_painter *painter, ptrdiff_t pane, int unit, const fr_grid *grid, const fr_channels *values,
                   GLint filter)
{
    int *size = painter->sizes[pane][unit];
    bind_texture(unit, painter->textures[pane][unit], filter);
    if (size[0] == grid->width && size[1] == grid->height)
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, grid->width, grid->height, GL_RGBA, GL_FLOAT, values);
    else
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, grid->width, grid->height, 0, GL_RGBA, GL_FLOAT, values);
    size[0] = grid->width;
    size[1] = grid->height;
}

static void set_colour(GLuint program, const char *name, fr_colour colour)
{
    glUniform3f(glGetUniformLocation(program, name), fr_channel(colour, 0), fr_channel(colour, 1),
                fr_channel(colour, 2));
}

static void set_number(GLuint program, const char *name, double value)
{
    glUniform1f(glGetUniformLocation(program, name), (float)value);
}

static void set_lines(GLuint program, const fr_scene *scene, const fr_pane *pane)
{
    const fr_inks *inks = &fr_looks[scene->view.look];
    set_colour(program, "halo", inks->halo);
    set_colour(program, "sides[0]", pane->has_sides ? inks->sides[0] : inks->contour);
    set_colour(program, "sides[1]", pane->has_sides ? inks->sides[1] : inks->contour);
    set_colour(program, "separatrix", inks->separatrix);
    set_number(program, "has_lines", (pane->has_sides ? 1 : 0.55) * pane->has_lines);
    glUniform2f(glGetUniformLocation(program, "towards_side"), (float)scene->lines.sides[0],
                (float)scene->lines.sides[1]);

    float levels[FR_MOST_SEPARATRICES];
    for (int i = 0; i < FR_MOST_SEPARATRICES; i++)
        levels[i] = i < pane->separatrix_count ? pane->separatrices[i] : 1e9F;
    glUniform4fv(glGetUniformLocation(program, "separatrices"), 1, levels);
}

static fr_status paint_surface(fr_painter *painter, const fr_scene *scene, const fr_pane *pane, const fr_viewport *port,
                               fr_error *err)
{
    const fr_texels *texels = &pane->texels;
    const bool has_lines = port->line_width > 0 && (pane->has_lines || pane->separatrix_count);
    const int kind =
        FR_PAINT_LINES * has_lines | FR_PAINT_MARKS * texels->has_marks | FR_PAINT_VOLUME * fr_scene_is_volume(scene);
    FR_TRY(use_painting(painter, kind, err));
    const GLuint program = painter->painting[kind];

    bind_texture(2, painter->maps, GL_NEAREST);
    if (texels->has_marks)
        upload(painter, pane - scene->panes, 1, &texels->grid, texels->marks, GL_NEAREST);
    const bool is_stretched = texels->grid.width != port->width || texels->grid.height != port->height;
    upload(painter, pane - scene->panes, 0, &texels->grid, texels->values, is_stretched ? GL_LINEAR : GL_NEAREST);
    glUniform1i(glGetUniformLocation(program, "texels"), 0);
    glUniform1i(glGetUniformLocation(program, "marks"), 1);
    glUniform1i(glGetUniformLocation(program, "maps"), 2);
    glUniform1i(glGetUniformLocation(program, "map"), (GLint)pane->colouring.map);

    /* A slice that stands alone is sheer where its field is weak, so that what is behind it shows. */
    set_number(program, "sheerness", scene->view.body == FR_ALONE ? 0.75 : 0);
    set_number(program, "zero_at", pane->colouring.low == -pane->colouring.high ? 0.5 : 0);
    set_number(program, "line_width", port->line_width > 0 ? port->line_width : 3);
    set_colour(program, "ground", fr_looks[scene->view.look].ground);
    set_colour(program, "streak", fr_looks[scene->view.look].streak);
    set_lines(program, scene, pane);

    glBindVertexArray(painter->no_vertices);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    return FR_OK;
}

static void paint_solids(fr_painter *painter, bool is_shell, double radius)
{
    const fr_vertices *vertices = &painter->vertices;
    glUseProgram(painter->lighting);
    set_number(painter->lighting, "is_shell", is_shell);
    set_number(painter->lighting, "radius", radius);
    glBindVertexArray(painter->solids);
    glBindBuffer(GL_ARRAY_BUFFER, painter->solid_buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(vertices->count * sizeof *vertices->items), vertices->items,
                 GL_STREAM_DRAW);
    glDrawArrays(GL_TRIANGLES, 0, (GLsizei)vertices->count);
}

/* What can be seen through comes last, and hides nothing. */
static fr_status paint_volume(fr_painter *painter, const fr_scene *scene, const fr_pane *pane, const fr_viewport *port,
                              fr_error *err)
{
    const double radius = 0.0062 * sqrt(fmin(9, fmax(1, scene->view.zoom)));
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);

    const bool is_sheer = scene->view.body == FR_ALONE;
    fr_status status = is_sheer ? FR_OK : paint_surface(painter, scene, pane, port, err);
    painter->vertices.count = 0;
    fr_solids_add_tubes(&painter->vertices, scene, pane, radius);
    paint_solids(painter, false, radius * port->height);

    glDepthMask(GL_FALSE);
    if (is_sheer)
        status = paint_surface(painter, scene, pane, port, err);
    painter->vertices.count = 0;
    fr_solids_add_shells(&painter->vertices, scene, pane);
    paint_solids(painter, true, 0);

    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
    glDisable(GL_DEPTH_TEST);
    return status;
}

fr_status fr_paint(fr_painter *painter, const fr_scene *scene, const fr_pane *pane, const fr_viewport *port,
                   fr_error *err)
{
    assert(pane->is_developed);
    glViewport(port->x, port->y, port->width, port->height);
    return fr_scene_is_volume(scene) ? paint_volume(painter, scene, pane, port, err)
                                     : paint_surface(painter, scene, pane, port, err);
}

fr_status fr_paint_image(fr_painter *painter, const fr_scene *scene, const fr_pane *pane, const fr_viewport *port,
                         unsigned char *pixels, fr_error *err)
{
    assert(port->x == 0 && port->y == 0);
    GLuint framebuffer = 0, buffers[2] = {0};
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(2, buffers);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffers[i]);
        glRenderbufferStorage(GL_RENDERBUFFER, i ? GL_DEPTH_COMPONENT24 : GL_RGBA8, port->width, port->height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, i ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                                  buffers[i]);
    }

    fr_status status = FR_OK;
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE) {
        const fr_colour ground = fr_looks[scene->view.look].ground;
        glClearColor(fr_channel(ground, 0), fr_channel(ground, 1), fr_channel(ground, 2), 1);
        glClear(GL_COLOR_BUFFER_BIT);
        status = fr_paint(painter, scene, pane, port, err);
        glReadPixels(0, 0, port->width, port->height, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    } else {
        status = FR_FAIL(err, FR_ERR_INPUT, "the graphics driver cannot draw %d x %d pixels; choose a smaller --size",
                         port->width, port->height);
    }

    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glDeleteRenderbuffers(2, buffers);
    glDeleteFramebuffers(1, &framebuffer);
    return status;
}
