#include "catalyst/wanted.h"

#include "base/encoding.h"

#include <fnmatch.h>
#include <strings.h>

/* What follows the colon; NULL in any other line. */
static char *list_in(char *line)
{
    static const char key[] = "fields:";
    if (*line != '#')
        return NULL;
    line += 1 + strspn(line + 1, " \t");
    return strncasecmp(line, key, strlen(key)) ? NULL : line + strlen(key);
}

static fr_status add_names(fr_wanted_fields *wanted, const char *script, char *list, fr_pool *pool, fr_error *err)
{
    *strchrnul(list, '#') = 0;
    while (list) {
        const char *name = strsep(&list, ",; \t\r[]'\"");
        if (!name[0])
            continue;
        const char *kept = fr_pool_text(pool, name);
        fr_wanted_name *added = kept ? FR_LIST_ADD(wanted->names) : NULL;
        if (!added)
            return FR_NO_MEMORY(err);
        *added = (fr_wanted_name){.name = kept, .script = script};
    }
    return FR_OK;
}

/* Only the comments at the top count, so that a remark further down is not taken for the line. */
fr_status fr_wanted_fields_add(fr_wanted_fields *wanted, const char *script, fr_pool *pool, fr_error *err)
{
    enum { MAX_SCRIPT_BYTES = 1 << 26 };
    char *text = NULL;
    size_t size = 0;
    fr_status status = fr_read_text(script, MAX_SCRIPT_BYTES, &text, &size, err);
    if (status == FR_ERR_INPUT)
        status = FR_OK; /* Python will say what is wrong with it */

    bool has_line = false;
    for (char *rest = text; rest && strchr("#\r\n", *rest) && status == FR_OK;) {
        char *list = list_in(strsep(&rest, "\n"));
        has_line |= list != NULL;
        if (list)
            status = add_names(wanted, script, list, pool, err);
    }
    wanted->wants_usual |= !has_line;
    free(text);
    return status;
}

bool fr_is_pattern(const char *name)
{
    return strpbrk(name, "*?");
}

bool fr_is_wanted(const fr_wanted_fields *wanted, const char *name, bool is_usual)
{
    for (size_t i = 0; i < wanted->names.count; i++) {
        const char *own = wanted->names.items[i].name;
        if (!strcmp(own, name) || (is_usual && fnmatch(own, name, 0) == 0))
            return true;
    }
    return is_usual && wanted->wants_usual;
}
