#include "screen.h"

#include "outreach/capture.h"
#include "ui/dashboard.h"
#include "ui/layout.h"
#include "ui/messages.h"
#include "ui/panel.h"
#include "ui/paper.h"
#include "ui/sheets.h"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>
#include <math.h>

enum { PANEL_WIDTH = 280 };

static fr_figure figure_of(fr_viewer *v, bool is_kept)
{
    return (fr_figure){.scene = &v->scene,
                       .painter = &v->painter,
                       .pointer = is_kept ? NULL : &v->pointer,
                       .display = v->window.display,
                       .is_kept = is_kept};
}

/* Returns what they leave of the area. */
static fr_rect draw_panels(fr_viewer *v, bool is_kept, fr_rect area)
{
    fr_rect side = {.width = roundf(PANEL_WIDTH * fr_ui_scale()), .height = area.height};
    const fr_panel panel = {.session = &v->session,
                            .scene = &v->scene,
                            .comparison = &v->comparison,
                            .controls = &v->controls,
                            .is_playing = fr_is_playing(&v->targets),
                            .is_recording = v->recorder.on,
                            .is_sounding = v->sound != NULL};
    const bool has_room_for_case = v->controls.tab == FR_STEER_TAB;
    side.height -= fr_message_draw(&v->session, &v->controls, has_room_for_case, side);
    fr_panel_draw(&panel, side);
    area.x += side.width;
    area.width -= side.width;

    const fr_dashboard dashboard = {.session = &v->session,
                                    .scene = &v->scene,
                                    .controls = &v->controls,
                                    .is_recording = v->recorder.on,
                                    .has_pointer = !is_kept};
    const float below = fr_dashboard_height(&dashboard, area.height);
    area.height -= below;
    fr_dashboard_draw(&dashboard, (fr_rect){.x = area.x, .y = area.height, .width = area.width, .height = below});
    return area;
}

static fr_status draw_run(fr_viewer *v, bool is_kept, fr_rect area, fr_error *err)
{
    FR_TRY(fr_scene_settle(&v->scene, err));
    if (!v->controls.bare)
        area = draw_panels(v, is_kept, area);
    else if (!is_kept && !v->recorder.on)
        area.height -= fr_message_draw(&v->session, &v->controls, false, area);

    if (v->controls.lecture) {
        const fr_motion *motion = &v->scene.layers[0].motion;
        const float above =
            fr_caption_draw(&v->session, json_object_get(motion->shown.content, "diagnostics"), motion->time, area);
        area.y += above;
        area.height -= above;
    }

    const fr_figure figure = figure_of(v, is_kept);
    FR_TRY(fr_scene_settle(&v->scene, err)); /* a widget may have changed it */
    return fr_figure_draw(&figure, area, err);
}

static fr_status draw(fr_viewer *v, bool is_kept, fr_error *err)
{
    const fr_rect window = {.width = v->window.display.width, .height = v->window.display.height};
    const fr_colour ground = fr_looks[v->scene.view.look].ground;
    glClearColor(fr_channel(ground, 0), fr_channel(ground, 1), fr_channel(ground, 2), 1);
    glClear(GL_COLOR_BUFFER_BIT);

    fr_status status = FR_OK;
    fr_ui_begin_frame(v->scene.view.look);
    if (v->controls.sheet != FR_NO_SHEET)
        fr_sheet_draw(&v->gallery, &v->session, &v->tour, &v->controls, window);
    else if (fr_scene_has_picture(&v->scene))
        status = draw_run(v, is_kept, window, err);
    else
        fr_absence_draw(&v->session, window);
    fr_ui_end_frame();
    return status;
}

fr_status fr_screen_show(fr_viewer *v, fr_error *err)
{
    if (!fr_window_measure(&v->window))
        return FR_OK;
    if (v->options.layout)
        fr_layout_begin();
    FR_TRY(draw(v, false, err));
    glfwSwapBuffers(v->window.handle);

    const fr_display *display = &v->window.display;
    return v->options.layout ? fr_layout_end(v->options.layout, display->width, display->height, err) : FR_OK;
}

fr_status fr_screen_save(fr_viewer *v, const char *path, fr_error *err)
{
    if (!fr_window_measure(&v->window))
        return FR_FAIL(err, FR_ERR_IO, "a window with no size has no picture");
    FR_TRY(draw(v, true, err));

    const fr_display *display = &v->window.display;
    return fr_capture_png((int)(display->width * display->pixels), (int)(display->height * display->pixels), path, err);
}

fr_status fr_screen_save_figure(fr_viewer *v, const char *path, fr_error *err)
{
    if (!fr_scene_has_picture(&v->scene))
        return FR_FAIL(err, FR_ERR_INPUT, "there is no picture to make a figure of");
    FR_TRY(fr_scene_settle(&v->scene, err));

    const fr_options *options = &v->options;
    fr_chart chart;
    const fr_paper paper = {.path = path,
                            .look = options->names_look ? v->scene.view.look : FR_PRINT,
                            .width = options->figure ? options->width : 0,
                            .height = options->height,
                            .chart = fr_enlarged_chart(&v->scene, &v->controls, &chart) ? &chart : NULL};
    const fr_figure figure = figure_of(v, true);
    return fr_paper_save(&paper, &figure, err);
}

fr_status fr_screen_save_table(const fr_viewer *v, const char *path, fr_error *err)
{
    fr_chart chart;
    if (!fr_scene_has_picture(&v->scene) || !fr_enlarged_chart(&v->scene, &v->controls, &chart))
        return FR_FAIL(err, FR_ERR_INPUT, "the plot has gone");
    return fr_chart_write_csv(&chart, path, err);
}
