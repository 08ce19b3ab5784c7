#include "case/catalogue.h"

#include "base/encoding.h"
#include "base/text.h"
#include "case/document.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

static const char extension[] = ".yaml";

static fr_path cases_folder(void)
{
    return fr_path_installed("share/fluxrope/cases");
}

fr_path fr_shipped_case(const char *name)
{
    fr_path path = fr_path_join(cases_folder().text, name);
    fr_append(path.text, sizeof path.text, "%s", extension);
    return path;
}

static int is_case(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return dot && !strcmp(dot, extension);
}

static int by_stem(const struct dirent **a, const struct dirent **b)
{
    const int a_length = (int)(strlen((*a)->d_name) - strlen(extension));
    const int b_length = (int)(strlen((*b)->d_name) - strlen(extension));
    const int order = strncmp((*a)->d_name, (*b)->d_name, (size_t)(a_length < b_length ? a_length : b_length));
    return order ? order : a_length - b_length;
}

static void add_place_in_gallery(json_t *entry, const fr_node *view)
{
    const fr_node *group = fr_node_child(view, "group"), *tour = fr_node_child(view, "tour");
    if (group)
        json_object_set_new(entry, "group", json_string(group->text));
    if (tour)
        json_object_set_new(entry, "tour", json_real(strtod(tour->text, NULL)));
}

static fr_status describe(const char *file_name, json_t *cases, fr_error *err)
{
    const fr_path path = fr_path_join(cases_folder().text, file_name);
    char *text = NULL;
    size_t size = 0;
    FR_TRY(fr_read_text(path.text, FR_MAX_CASE_BYTES, &text, &size, err));

    fr_pool pool = {0};
    fr_node *root = NULL;
    const fr_status status = fr_document_parse(text, size, path.text, true, &pool, &root, err);
    if (status == FR_OK) {
        const fr_node *title = fr_node_child(root, "title");
        const fr_node *about = fr_node_child(root, "about");
        const size_t stem_length = strlen(file_name) - strlen(extension);
        json_t *entry = json_pack("{ss% ss ss}", "name", file_name, stem_length, "title", title ? title->text : "",
                                  "about", about ? about->text : "");
        add_place_in_gallery(entry, fr_node_child(root, "view"));
        json_array_append_new(cases, entry);
    }

    fr_pool_free(&pool);
    free(text);
    return status;
}

fr_status fr_catalogue_list(json_t **cases, fr_error *err)
{
    *cases = NULL;
    struct dirent **entries = NULL;
    const int count = scandir(cases_folder().text, &entries, is_case, by_stem);
    if (count < 0)
        return FR_FAIL(err, FR_ERR_IO, "the shipped cases are not in %s; install again", cases_folder().text);

    *cases = json_array();
    fr_status status = FR_OK;
    for (int i = 0; i < count; i++) {
        if (status == FR_OK)
            status = describe(entries[i]->d_name, *cases, err);
        free(entries[i]);
    }
    free(entries);
    return status;
}

fr_status fr_catalogue_find(const char *source, fr_path *path, fr_error *err)
{
    fr_format(path->text, sizeof path->text, "%s", source);
    if (fr_exists(source) && !fr_is_folder(source))
        return FR_OK;
    *path = fr_shipped_case(source);
    if (!strchr(source, '/') && fr_exists(path->text))
        return FR_OK;
    *path = fr_path_join(source, "case.yaml");
    if (fr_exists(path->text))
        return FR_OK;

    json_t *cases = NULL;
    fr_nearest nearest = {.wanted = source};
    const fr_status status = fr_catalogue_list(&cases, err);
    for (size_t i = 0; i < json_array_size(cases); i++)
        fr_nearest_offer(&nearest, json_string_value(json_object_get(json_array_get(cases, i), "name")));
    json_decref(cases);

    *path = fr_shipped_case(nearest.best);
    if (nearest.alike == 1)
        return FR_OK;
    if (status != FR_OK || strpbrk(source, "/."))
        return FR_FAIL(err, FR_ERR_INPUT, "there is no case file '%s'", source);
    return FR_FAIL(err, FR_ERR_INPUT,
                   "'%s' is neither a file nor a shipped case; the nearest is '%s' (see 'fluxrope cases')", source,
                   nearest.best);
}
