#include "outreach/capture.h"

#include "base/pool.h"
#include "base/text.h"

#include <assert.h>
#include <epoxy/gl.h>
#include <errno.h>
#include <spawn.h>
#include <stb_image_write.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void write_bytes(void *file, void *bytes, int size)
{
    fwrite(bytes, 1, (size_t)size, file);
}

static fr_status write_png(const unsigned char *pixels, int width, int height, const char *path, fr_error *err)
{
    stbi_flip_vertically_on_write(1);
    stbi_write_force_png_filter = 1; /* trying every filter takes three times as long */

    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    const bool encoded = stbi_write_png_to_func(write_bytes, draft.file, width, height, 3, pixels, 3 * width);
    const fr_status status = encoded ? FR_OK : FR_NO_MEMORY(err);
    return fr_draft_close(&draft, status, err);
}

fr_status fr_capture_png(int width, int height, const char *path, fr_error *err)
{
    assert(width > 0 && height > 0);
    unsigned char *pixels = malloc(3 * (size_t)width * (size_t)height);
    if (!pixels)
        return FR_NO_MEMORY(err);

    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    const fr_status status = write_png(pixels, width, height, path, err);
    free(pixels);
    return status;
}

fr_path fr_capture_name(const char *suffix)
{
    fr_path path;
    int number = 0;
    do
        fr_format(path.text, sizeof path.text, "fluxrope-%d%s", ++number, suffix);
    while (fr_exists(path.text));
    return path;
}

fr_status fr_capture_video(const char *folder, double fps, bool *made, fr_error *err)
{
    const fr_digits rate = fr_exact_digits(fps);
    /* It runs inside the folder, so that the user's name for that is never read as a pattern or an option. */
    const char *const arguments[] = {"ffmpeg",
                                     "-nostdin",
                                     "-loglevel",
                                     "error",
                                     "-y",
                                     "-framerate",
                                     rate.text,
                                     "-i",
                                     "frame_%05d.png",
                                     "-vf",
                                     "pad=ceil(iw/2)*2:ceil(ih/2)*2",
                                     "-pix_fmt",
                                     "yuv420p",
                                     "video.mp4",
                                     NULL};

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, folder);
    pid_t process = 0;
    const int cause = posix_spawnp(&process, "ffmpeg", &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);

    int how = 0;
    *made = !cause && waitpid(process, &how, 0) == process && WIFEXITED(how) && WEXITSTATUS(how) == 0;
    if (*made || cause == ENOENT)
        return FR_OK;
    return FR_FAIL(err, FR_ERR_IO, "ffmpeg could not make a video; the frames are in %s", folder);
}
