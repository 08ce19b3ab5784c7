#include "catalyst/steering.h"

#include "base/files.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

/* A property holds only numbers, and no parameter that may be `auto` can be negative. */
static const double automatic = -1;

static const char *text_in(const json_t *row, const char *key)
{
    const char *text = json_string_value(json_object_get(row, key));
    return text ? text : "";
}

static fr_steering_property property_for(const json_t *row)
{
    const json_t *value = json_object_get(row, "value");
    const json_t *choices = json_object_get(row, "choices");
    fr_steering_property property = {.whole = strcmp(text_in(row, "type"), "real") != 0,
                                     .value = json_is_number(value) ? json_number_value(value) : automatic};

    for (size_t i = 0; i < json_array_size(choices); i++)
        if (json_equal(json_array_get(choices, i), value))
            property.value = (double)i;

    fr_format(property.name, sizeof property.name, "%s", text_in(row, "name"));
    for (char *dot = strchr(property.name, '.'); dot; dot = strchr(dot, '.'))
        *dot = '_';
    return property;
}

fr_status fr_steering_init(fr_steering *steering, const json_t *params, bool paused, fr_error *err)
{
    const size_t rows = json_array_size(params);
    *steering = (fr_steering){.rows = json_array()};
    steering->properties = FR_NEW(&steering->pool, fr_steering_property, rows + 1);
    FR_TRY(fr_pool_check(&steering->pool, err));

    /* The parameters of `time` come first in the panel, since people change those most. */
    for (int in_time = 1; in_time >= 0; in_time--)
        for (size_t i = 0; i < rows; i++) {
            json_t *row = json_array_get(params, i);
            const fr_steering_property property = property_for(row);
            const bool is_live = json_is_true(json_object_get(row, "live"));
            const bool is_of_time = !strncmp(property.name, "time_", strlen("time_"));
            if (!is_live || !fr_is_identifier(property.name) || is_of_time != in_time)
                continue;
            if (json_array_append(steering->rows, row) == 0)
                steering->properties[steering->count++] = property;
        }
    steering->properties[steering->count++] = (fr_steering_property){.name = "paused", .whole = true, .value = paused};

    for (int i = 0; i < steering->count; i++)
        steering->properties[i].in_run = steering->properties[i].earlier = steering->properties[i].value;
    return FR_OK;
}

void fr_steering_follow(fr_steering *steering, const json_t *params)
{
    for (size_t i = 0; i < json_array_size(params); i++) {
        const fr_steering_property present = property_for(json_array_get(params, i));
        for (fr_steering_property *own = steering->properties; own < steering->properties + steering->count; own++)
            if (!strcmp(own->name, present.name) && own->in_run != present.value) {
                own->in_run = present.value;
                own->is_news = true;
            }
    }
}

void fr_steering_free(fr_steering *steering)
{
    json_decref(steering->rows);
    fr_pool_free(&steering->pool);
    *steering = (fr_steering){0};
}

/* Each value becomes an array of the proxy's output, which is how catalyst_results hands it back. A window would show
 * such a property as a list with no label. */
static void print_property(FILE *file, const fr_steering_property *property, const json_t *row, bool for_window)
{
    const char *type = property->whole ? "Int" : "Double";
    fprintf(file,
            "<%sVectorProperty name=\"%s\" label=\"%s\" number_of_elements=\"1\" default_values=\"%s\" "
            "panel_visibility=\"%s\"",
            type, property->name, property->name, fr_exact_digits(property->value).text, row ? "default" : "never");
    if (!for_window)
        fprintf(file,
                " command=\"SetTuple1%s\" clean_command=\"Clear\" initial_string=\"%s\" use_index=\"1\" "
                "repeat_command=\"1\" number_of_elements_per_command=\"1\"",
                type, property->name);
    fputs(">\n", file);

    const json_t *choices = json_object_get(row, "choices");
    for (size_t i = 0; i < json_array_size(choices); i++) {
        fprintf(file, "%s<Entry value=\"%zu\" text=\"", i ? "" : "<EnumerationDomain name=\"choices\">", i);
        fr_print_xml(file, json_string_value(json_array_get(choices, i)));
        fprintf(file, "\"/>%s", i + 1 < json_array_size(choices) ? "" : "</EnumerationDomain>\n");
    }

    fputs("<Documentation>", file);
    fr_print_xml(file, text_in(row, "help"));
    fprintf(file, "%s</Documentation>\n</%sVectorProperty>\n",
            json_is_true(json_object_get(row, "auto")) ? " -1 stands for auto." : "", type);
}

fr_status fr_steering_write(const fr_steering *steering, const char *path, bool for_window, fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    fputs("<ServerManagerConfiguration><ProxyGroup name=\"sources\">\n"
          "<SourceProxy name=\"FluxropeSteering\" class=\"vtkSteeringDataGenerator\">\n"
          "<IntVectorProperty name=\"PartitionType\" command=\"SetPartitionType\" number_of_elements=\"1\" "
          "default_values=\"1\" panel_visibility=\"never\"/>\n"
          "<IntVectorProperty name=\"FieldAssociation\" command=\"SetFieldAssociation\" number_of_elements=\"1\" "
          "default_values=\"0\" panel_visibility=\"never\"/>\n"
          /* For what the window has copied from the run: see pipelines/support/live.py. */
          "<StringVectorProperty name=\"Copied\" number_of_elements=\"1\" default_values=\"{}\" "
          "panel_visibility=\"never\"/>\n",
          draft.file);
    for (int i = 0; i < steering->count; i++)
        print_property(draft.file, &steering->properties[i], json_array_get(steering->rows, (size_t)i), for_window);
    fputs("</SourceProxy>\n</ProxyGroup></ServerManagerConfiguration>\n", draft.file);
    return fr_draft_close(&draft, FR_OK, err);
}

/* A value that makes no sense goes through as it is, so that the run refuses it in its own words. */
static json_t *value_for(const json_t *row, double value)
{
    json_t *choice = value >= 0 && value < 1e3 ? json_array_get(json_object_get(row, "choices"), (size_t)value) : NULL;
    if (choice)
        return json_deep_copy(choice);
    if (value == automatic && json_is_true(json_object_get(row, "auto")))
        return json_string("auto");
    return isfinite(value) ? json_real(value) : json_string("nan");
}

void fr_steering_forward(fr_steering *steering, fr_commander *command, void *context)
{
    json_t *changes = NULL;
    const char *toggle = NULL;
    for (int i = 0; i < steering->count; i++) {
        const double value = steering->properties[i].value;
        const json_t *row = json_array_get(steering->rows, (size_t)i);
        if (value == steering->properties[i].earlier || (isnan(value) && isnan(steering->properties[i].earlier)))
            continue;
        steering->properties[i].earlier = value;

        if (!row) { /* the last property, `paused` */
            toggle = value != 0 ? "pause" : "resume";
            continue;
        }
        if (!changes)
            changes = json_object();
        json_object_set_new(changes, text_in(row, "name"), value_for(row, value));
    }

    if (changes)
        command(context, "set", changes);
    if (toggle)
        command(context, toggle, NULL);
}
