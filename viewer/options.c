#include "options.h"

#include "base/files.h"
#include "base/text.h"

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static fr_status parse_number(const char *flag, const char *text, double min, double max, double *value, fr_error *err)
{
    char *end = NULL;
    *value = strtod(text, &end);
    if (end == text || *end || !(*value >= min && *value <= max))
        return FR_FAIL(err, FR_ERR_INPUT, "--%s takes a number from %g to %g, not '%s'", flag, min, max, text);
    return FR_OK;
}

static fr_status parse_size(const char *text, fr_options *options, fr_error *err)
{
    char *end = NULL;
    const long width = strtol(text, &end, 10);
    const long height = *end == 'x' ? strtol(end + 1, &end, 10) : 0;
    if (*end || width < 320 || height < 200 || width > 8192 || height > 8192)
        return FR_FAIL(err, FR_ERR_INPUT, "--size takes pixels from 320x200 to 8192x8192, not '%s'", text);

    options->width = (int)width;
    options->height = (int)height;
    return FR_OK;
}

/* Copies the next item of a list with commas. Returns false after the last. */
static bool next_item(const char **list, char item[FR_FIELD_NAME_SIZE])
{
    if (!*list || !**list)
        return false;

    const size_t length = strcspn(*list, ",");
    fr_format(item, FR_FIELD_NAME_SIZE, "%.*s", (int)length, *list);
    *list += length;
    if (**list == ',')
        ++*list;
    return true;
}

static fr_status parse_fields(const char *list, fr_first_view *view, fr_error *err)
{
    for (char item[FR_FIELD_NAME_SIZE]; next_item(&list, item); view->field_count++) {
        if (view->field_count == FR_MOST_VIEWS)
            return FR_FAIL(err, FR_ERR_INPUT, "--field takes up to %d fields", FR_MOST_VIEWS);
        memcpy(view->fields[view->field_count], item, sizeof item);
    }
    return FR_OK;
}

/* -1 if it is none of them, in any letter case. */
static int index_among(const char *name, const char *const *names, int count)
{
    for (int i = 0; i < count; i++)
        if (!strcasecmp(name, names[i]))
            return i;
    return -1;
}

static fr_status parse_overlays(const char *list, bool overlays[FR_OVERLAYS], fr_error *err)
{
    for (char item[FR_FIELD_NAME_SIZE]; next_item(&list, item);) {
        const int overlay = index_among(item, fr_overlay_names, FR_OVERLAYS);
        if (overlay >= 0)
            overlays[overlay] = true;
        else if (strcasecmp(item, "none") != 0)
            return FR_FAIL(err, FR_ERR_INPUT, "--show takes lines, tracers, mesh, limiter or none, not '%s'", item);
    }
    return FR_OK;
}

static fr_status parse_slice(const char *text, fr_camera *camera, fr_error *err)
{
    camera->axis = tolower((unsigned char)text[0]) - 'x';
    if (camera->axis < 0 || camera->axis > 2 || (text[1] && text[1] != '='))
        return FR_FAIL(err, FR_ERR_INPUT,
                       "--slice takes an axis and a share of the way along it, as in x=0.25, not '%s'", text);
    return text[1] ? parse_number("slice", text + 2, 0, 1, &camera->slice, err) : FR_OK;
}

static fr_status parse_body(const char *text, fr_camera *camera, fr_error *err)
{
    const int body = index_among(text, fr_body_names, FR_BODIES);
    if (body < 0)
        return FR_FAIL(err, FR_ERR_INPUT, "--body takes walls, solid or alone, not '%s'", text);
    camera->body = (fr_body)body;
    return FR_OK;
}

static fr_status parse_camera(const char *text, fr_camera *camera, fr_error *err)
{
    char *end = NULL;
    camera->azimuth = strtod(text, &end) * M_PI / 180;
    if (end == text || *end != ',' || !isfinite(camera->azimuth))
        return FR_FAIL(err, FR_ERR_INPUT, "--camera takes azimuth and elevation in degrees, as in -60,25, not '%s'",
                       text);

    FR_TRY(parse_number("camera", end + 1, -90, 90, &camera->elevation, err));
    camera->elevation *= M_PI / 180;
    return FR_OK;
}

/* As typed; NULL where not given. */
typedef struct {
    const char *fields, *overlays, *slice, *body, *camera;
} view_texts;

static fr_status parse_first_view(const view_texts *texts, fr_first_view *view, fr_error *err)
{
    *view = (fr_first_view){.camera = FR_FIRST_CAMERA, .overlays[FR_LINES] = !texts->overlays};
    FR_TRY(parse_fields(texts->fields, view, err));
    if ((texts->fields && !texts->fields[0]) || (texts->overlays && !texts->overlays[0]))
        return FR_FAIL(err, FR_ERR_INPUT, "--field and --show each need a name, as in --field Jz --show none");
    if (texts->slice)
        FR_TRY(parse_slice(texts->slice, &view->camera, err));
    if (texts->body)
        FR_TRY(parse_body(texts->body, &view->camera, err));
    if (texts->camera)
        FR_TRY(parse_camera(texts->camera, &view->camera, err));
    return parse_overlays(texts->overlays, view->overlays, err);
}

/* The letters after a file name's last dot; empty if anything else is there, as in t=1.5. */
static const char *suffix_of(const char *path)
{
    const char *dot = strrchr(fr_path_name(path), '.');
    return dot && isalpha((unsigned char)dot[1]) ? dot + 1 : "";
}

static fr_status check_files(const fr_options *options, fr_error *err)
{
    static const char *const media[] = {"mp4",  "m4v", "mov", "mkv", "webm", "avi",  "mpg",
                                        "mpeg", "ogv", "gif", "png", "jpg",  "jpeg", "pdf"};
    const char *picture = options->screenshot, *film = options->record;
    if ((picture && !picture[0]) || (film && !film[0]))
        return FR_FAIL(err, FR_ERR_INPUT, "--screenshot and --record each need a name");
    if (picture && suffix_of(picture)[0] && strcasecmp(suffix_of(picture), "png") != 0)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "--screenshot writes only PNG, so '%s' would not be what its name says; end it in .png",
                       picture);
    if (film && !fr_is_folder(film) && index_among(suffix_of(film), media, FR_COUNT(media)) >= 0)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "--record takes a folder for the frames and video.mp4, not a file such as '%s'", film);
    return FR_OK;
}

static void say_unused(const char *text)
{
    fprintf(stderr, "fluxrope view: %s\n", text);
}

/* At a window, a key can still start a recording. */
static void tell_of_unused(const fr_options *options)
{
    const bool is_unattended = options->screenshot || options->benchmark;
    if (is_unattended && !options->record && (options->every > 0 || options->until > 0))
        say_unused("--every and --until have no effect without --record");
    if (options->idle > 0 && !options->kiosk)
        say_unused("--idle has no effect without --kiosk");
}

/* Each has one of a flag, a text and a number. */
typedef struct {
    const char *name;
    bool *flag;
    const char **text;
    double *number, min, max;
    const char *once; /* what to do instead of giving it twice; NULL if a later one is to override */
} option_row;

static fr_status store(const option_row *row, const char *value, fr_error *err)
{
    if (row->number)
        return parse_number(row->name, value, row->min, row->max, row->number, err);
    if (row->text && *row->text && row->once)
        return FR_FAIL(err, FR_ERR_INPUT, "--%s is given twice, and '%s' would be dropped; %s", row->name, *row->text,
                       row->once);
    if (row->text)
        *row->text = value;
    else
        *row->flag = true;
    return FR_OK;
}

fr_status fr_options_parse(int argc, char **argv, fr_options *options, fr_error *err)
{
    *options = (fr_options){0};
    view_texts texts = {0};
    const char *size = NULL;
    bool help = false;
    const option_row rows[] = {{"field", .text = &texts.fields, .once = "list them with commas"},
                               {"show", .text = &texts.overlays, .once = "list them with commas"},
                               {"slice", .text = &texts.slice},
                               {"body", .text = &texts.body},
                               {"camera", .text = &texts.camera},
                               {"screenshot", .text = &options->screenshot, .once = "start a viewer for each"},
                               {"record", .text = &options->record, .once = "start a viewer for each"},
                               {"size", .text = &size},
                               {"scale", .number = &options->scale, .min = 0.5, .max = 6},
                               {"every", .number = &options->every, .min = 1e-30, .max = 1e30},
                               {"until", .number = &options->until, .min = 1e-30, .max = 1e30},
                               {"idle", .number = &options->idle, .min = 1, .max = 1e6},
                               {"fullscreen", .flag = &options->fullscreen},
                               {"bare", .flag = &options->bare},
                               {"kiosk", .flag = &options->kiosk},
                               {"benchmark", .flag = &options->benchmark},
                               {"resume-when-drawn", .flag = &options->resume_when_drawn},
                               {"help", .flag = &help}};
    struct option known[FR_COUNT(rows) + 1] = {{0}};
    for (int i = 0; i < FR_COUNT(rows); i++)
        known[i] = (struct option){
            .name = rows[i].name, .has_arg = rows[i].flag ? no_argument : required_argument, .val = i + 1};

    opterr = 0;
    for (;;) {
        const int found = getopt_long(argc, argv, "", known, NULL);
        if (found == -1)
            break;
        if (found < 1 || found > FR_COUNT(rows))
            return FR_FAIL(err, FR_ERR_INPUT, "'%s' is unknown or lacks its value; see 'fluxrope view --help'",
                           argv[optind - 1]);
        FR_TRY(store(&rows[found - 1], optarg, err));
    }

    if (argc - optind > 1)
        return FR_FAIL(err, FR_ERR_INPUT, "one window shows one run, so '%s' is too many", argv[optind + 1]);
    options->run = argv[optind];
    if (size)
        FR_TRY(parse_size(size, options, err));
    if (help)
        return FR_FAIL(err, FR_ERR_INPUT, "'fluxrope view --help' lists the options");
    FR_TRY(check_files(options, err));
    tell_of_unused(options);
    options->needs_3d = texts.slice || texts.body || texts.camera;
    return parse_first_view(&texts, &options->first_view, err);
}

fr_status fr_options_check_run(const fr_options *options, const fr_session *session, fr_error *err)
{
    if (options->needs_3d && fr_number_of(session->mesh.content, "dim") < 3)
        say_unused("--slice, --body and --camera have no effect on this case, which is not in 3D");

    const double time = fr_number_of(session->status, "time");
    if (options->record && options->until > 0 && options->until < time)
        return FR_FAIL(err, FR_ERR_INPUT, "--until %g has passed, since the run is at t = %g; rewind it first",
                       options->until, time);

    for (int i = 0; i < options->first_view.field_count; i++) {
        const char *name = options->first_view.fields[i];
        fr_nearest nearest;
        if (!fr_session_find_scalar(session, name, &nearest))
            return FR_FAIL(err, FR_ERR_INPUT, "the run has no scalar field '%s'; the nearest is '%s'", name,
                           nearest.best);
    }
    return FR_OK;
}
