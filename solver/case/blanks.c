#include "case/blanks.h"

#include <stdbool.h>
#include <string.h>

/* The bytes of the blank that starts here, or 0. */
static int blank_at(const char *at, const char *end)
{
    if (at < end && (*at == ' ' || *at == '\t'))
        return 1;
    return end - at >= 2 && at[0] == '\xc2' && at[1] == '\xa0' ? 2 : 0;
}

static const char *past_blanks(const char *at, const char *end)
{
    while (blank_at(at, end))
        at += blank_at(at, end);
    return at;
}

/* Whether one of two lines is indented as the other is, and perhaps further. */
static bool indents_agree(const char *one, const char *other, const char *end)
{
    for (; blank_at(one, end) && blank_at(other, end); one += blank_at(one, end), other += blank_at(other, end))
        if ((*one == '\t') != (*other == '\t'))
            return false;
    return true;
}

/* The blanks inside a title stay as they are. */
static char *copy_content(const char *at, const char *end, char *out)
{
    bool in_text = false, has_key = false, in_brackets = false;
    while (at < end) {
        const char *word = past_blanks(at, end);
        const bool is_last = word == end || strchr("#\r\n", *word);
        for (; at < word && (!in_text || in_brackets || is_last); at += blank_at(at, end))
            *out++ = ' ';
        out = mempcpy(out, at, (size_t)(word - at));
        if (word == end)
            break;

        in_text |= has_key;
        has_key |= *word == ':' && blank_at(word + 1, end);
        in_brackets |= *word == '[' || *word == '{';
        *out++ = *word;
        at = word + 1;
    }
    return out;
}

int fr_plain_blanks(const char *text, size_t size, char *out, size_t *out_size)
{
    const char *end = text + size, *start = out;
    const char *above = end; /* the last line that had content */
    int ambiguous = 0;
    for (int number = 1; text < end; number++) {
        const char *newline = memchr(text, '\n', (size_t)(end - text));
        const char *stop = newline ? newline + 1 : end;
        const char *content = past_blanks(text, stop);
        if (content < stop && !strchr("#\r\n", *content)) {
            if (!ambiguous && !indents_agree(above, text, end))
                ambiguous = number;
            above = text;
        }

        for (; text < content; text += blank_at(text, stop))
            out = mempcpy(out, "  ", *text == '\t' ? 2 : 1); /* as wide as the "- " of a list */
        out = copy_content(content, stop, out);
        text = stop;
    }

    *out_size = (size_t)(out - start);
    return ambiguous;
}
