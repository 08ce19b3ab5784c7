#include "base/notation.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *formula; /* as it was typed */
    const char *at;
    char *out;
    size_t length;
    bool is_full;
} translator;

static void put(translator *t, const char *text, size_t length)
{
    t->is_full |= t->length + length > FR_MAX_TRANSLATION;
    if (t->is_full)
        return;
    memcpy(t->out + t->length, text, length);
    t->length += length;
    t->out[t->length] = 0;
}

static bool starts_with(const char *text, const char *start)
{
    return !strncmp(text, start, strlen(start));
}

/* A point belongs to a number, but not to a name: in x.^2 it is MATLAB's. */
size_t fr_word_length(const char *text)
{
    const bool is_number = isdigit((unsigned char)text[0]) || (text[0] == '.' && isdigit((unsigned char)text[1]));
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_' || (is_number && text[length] == '.'))
        length++;
    return length;
}

/* Returns false if no other spelling of a sign starts here. */
static bool respell_sign(translator *t)
{
    /* Where one starts another, the longer comes first. */
    static const char *const spellings[][2] = {
        {"\u2212", "-"},  {"\u2013", "-"}, {"\u00a0", " "},  {"\u00d7", "*"},  {"\u00b7", "*"},
        {"\u22c5", "*"},  {"\u00f7", "/"}, {"\u03c0", "pi"}, {"\u2264", "<="}, {"\u2265", ">="},
        {"\u2260", "!="}, {"~=", "!="},    {"**", "^"},      {".^", "^"},      {".*", "*"},
        {"./", "/"},      {"&&", "&&"},    {"&", "&&"},      {"||", "||"},     {"|", "||"},
        {"\n", " "},      {"\t", " "},     {"np.", ""},      {"numpy.", ""},   {"math.", ""}};
    for (int i = 0; i < FR_COUNT(spellings); i++)
        if (starts_with(t->at, spellings[i][0])) {
            put(t, spellings[i][1], strlen(spellings[i][1]));
            t->at += strlen(spellings[i][0]);
            return true;
        }
    return false;
}

/* Fortran writes an exponent with a D. */
static void respell_number(translator *t, size_t length)
{
    for (const char *end = t->at + length; t->at < end; t->at++)
        put(t, tolower((unsigned char)*t->at) == 'd' ? "e" : t->at, 1);
}

static void respell_name(translator *t, size_t length, const fr_symbols *symbols)
{
    char name[2 * FR_NAME_SIZE];
    fr_format(name, sizeof name, "%.*s", (int)length, t->at);
    const bool is_symbol = fr_symbols_find(symbols, name) >= 0;
    if (!is_symbol && !strcasecmp(name, "and"))
        put(t, "&&", 2);
    else if (!is_symbol && !strcasecmp(name, "or"))
        put(t, "||", 2);
    else
        put(t, t->at, length);
    t->at += length;

    const char *next = t->at + strspn(t->at, " ");
    if (*next == '(')
        t->at = next;
}

static void respell(translator *t, const fr_symbols *symbols)
{
    while (*t->at) {
        if (respell_sign(t))
            continue;

        const size_t length = fr_word_length(t->at);
        if (!length)
            put(t, t->at++, 1);
        else if (isalpha((unsigned char)*t->at) || *t->at == '_')
            respell_name(t, length, symbols);
        else
            respell_number(t, length);
    }
}

/* muparser would take a list "0,5" or an assignment "x=1" and give a number that the user did not mean. */
static fr_status check_punctuation(const char *text, fr_error *err)
{
    int depth = 0;
    for (const char *at = text; *at && depth >= 0; at++) {
        depth += (*at == '(') - (*at == ')');
        const bool follows_comparison = at > text && strchr("<>=!", at[-1]);
        if (*at == ',' && depth == 0)
            return FR_FAIL(err, FR_ERR_INPUT, "'%s' has a comma; write decimals with a point, as in 0.5", text);
        if (*at == '=' && at[1] != '=' && !follows_comparison)
            return FR_FAIL(err, FR_ERR_INPUT,
                           "'%s' has a lone '='; give the value alone, or compare with ==, <= or >=", text);
        if (*at == '!' && at[1] != '=')
            return FR_FAIL(err, FR_ERR_INPUT,
                           "'%s' has a '!'; turn the comparison round, or for a factorial use gamma(n + 1)", text);
    }

    if (depth)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "cannot read the formula '%s': its brackets do not pair up. Inside { } or [ ], put a formula "
                       "that has a comma in quotes",
                       text);
    return FR_OK;
}

static size_t comparison_length(const char *text)
{
    if (text[0] && strchr("<>=!", text[0]) && text[1] == '=')
        return 2;
    return text[0] == '<' || text[0] == '>';
}

static bool is_ordering(const char *comparison)
{
    return *comparison == '<' || *comparison == '>';
}

/* Copies up to a closing bracket, and writes a < b < c as a < b && b < c. muparser would compare c with the 0 or 1
 * that a < b gives. */
static fr_status unchain(translator *t, fr_error *err)
{
    const char *previous = NULL; /* the comparison to the left, if only arithmetic has come since */
    size_t middle = 0;           /* where the term after it starts in the output */
    while (*t->at && *t->at != ')') {
        const size_t comparison = comparison_length(t->at);
        if (comparison && previous) {
            if (is_ordering(previous) != is_ordering(t->at))
                return FR_FAIL(err, FR_ERR_INPUT,
                               "'%s' chains == or != with < or >; join the comparisons with &&, or add brackets",
                               t->formula);
            const size_t middle_length = t->length - middle;
            put(t, "&&", 2);
            put(t, t->out + middle, middle_length);
        }

        if (comparison) {
            previous = t->at;
            put(t, t->at, comparison);
            t->at += comparison;
            middle = t->length;
            continue;
        }

        const char sign = *t->at;
        put(t, t->at++, 1);
        if (strchr(",?:&|", sign))
            previous = NULL;
        if (sign == '(') {
            FR_TRY(unchain(t, err));
            put(t, t->at++, 1); /* the brackets are known to pair up */
        }
    }
    return FR_OK;
}

static fr_status refuse_length(fr_error *err)
{
    return FR_FAIL(err, FR_ERR_INPUT, "a formula may have %d characters; move parts of it into constants",
                   FR_MAX_FORMULA);
}

fr_status fr_translate_formula(const char *text, const fr_symbols *symbols, char out[FR_MAX_TRANSLATION + 1],
                               fr_error *err)
{
    char plain[FR_MAX_TRANSLATION + 1] = "";
    translator first = {.formula = text, .at = text, .out = plain};
    respell(&first, symbols);
    if (strlen(text) > FR_MAX_FORMULA || first.is_full)
        return refuse_length(err);
    if (!plain[strspn(plain, " ")])
        return FR_FAIL(err, FR_ERR_INPUT, "the value is missing; give a number or a formula");
    FR_TRY(check_punctuation(plain, err));

    translator second = {.formula = text, .at = plain, .out = out};
    FR_TRY(unchain(&second, err));
    return second.is_full ? refuse_length(err) : FR_OK;
}
