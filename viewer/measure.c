#include "measure.h"

#include "base/clock.h"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>

fr_status fr_measure(fr_viewer *v, double started, fr_error *err)
{
    enum { SECONDS = 3 };
    glFinish();
    printf("first picture   %6.2f s\n", fr_now() - started);

    glfwSwapInterval(0);
    int frames = 0;
    for (const double start = fr_now(); fr_now() < start + SECONDS; frames++) {
        v->session.frames++; /* as if each were a new one from the solver */
        v->input.frames_owed = 1;
        FR_TRY(fr_viewer_turn(v, 0, err));
        glFinish();
    }
    printf("frame rate      %6.1f a second, for %d cells at %.0f x %.0f on %s\n", (double)frames / SECONDS,
           v->scene.layers[0].surface.cells, v->window.display.width, v->window.display.height,
           glGetString(GL_RENDERER));

    const double start = fr_now();
    const clock_t used = clock();
    while (fr_now() < start + SECONDS)
        FR_TRY(fr_viewer_turn(v, start + SECONDS - fr_now(), err));
    printf("untouched       %6.2f %% of a core, with the run %s\n",
           100.0 * (double)(clock() - used) / CLOCKS_PER_SEC / SECONDS, fr_text_of(v->session.status, "state"));
    return FR_OK;
}
