#include "base/formula.h"

#include "base/pool.h"
#include "base/text.h"

#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

struct fr_formula {
    muParserHandle_t parser;
    bool uses[FR_MAX_SYMBOLS];
};

static double sech(double x)
{
    return 1 / cosh(x);
}

/* Added to muparser's own; `log` has changed its base between muparser's releases. */
static const struct {
    const char *name;
    double (*function)(double);
} added[] = {{"sech", sech}, {"log", log}, {"erf", erf}, {"floor", floor}};

static const char *const reserved[] = {"pi",    "sin",   "cos",   "tan",   "asin", "acos", "atan", "atan2",
                                       "sinh",  "cosh",  "tanh",  "sech",  "exp",  "log",  "ln",   "log2",
                                       "log10", "sqrt",  "abs",   "sign",  "min",  "max",  "erf",  "floor",
                                       "rint",  "asinh", "acosh", "atanh", "sum",  "avg"};

static bool is_reserved(const char *name)
{
    for (int i = 0; i < FR_COUNT(reserved); i++)
        if (!strcmp(name, reserved[i]))
            return true;
    return false;
}

int fr_symbols_find(const fr_symbols *symbols, const char *name)
{
    for (int i = 0; i < symbols->count; i++)
        if (!strcmp(name, symbols->names[i]))
            return i;
    return -1;
}

fr_status fr_symbols_add(fr_symbols *symbols, const char *name, double value, fr_error *err)
{
    if (!fr_is_identifier(name) || strlen(name) >= FR_NAME_SIZE)
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' cannot be a name: use a letter, then up to %d letters, digits or _",
                       name, FR_NAME_SIZE - 2);
    if (is_reserved(name) || fr_symbols_find(symbols, name) >= 0)
        return FR_FAIL(err, FR_ERR_INPUT, "the name '%s' is taken already; choose another", name);
    if (symbols->count == FR_MAX_SYMBOLS)
        return FR_FAIL(err, FR_ERR_INPUT, "more than %d constants and fields; remove some", FR_MAX_SYMBOLS);
    fr_format(symbols->names[symbols->count], FR_NAME_SIZE, "%s", name);
    symbols->values[symbols->count++] = value;
    return FR_OK;
}

fr_status fr_symbols_add_field(fr_symbols *symbols, const char *name, fr_error *err)
{
    char plain[FR_NAME_SIZE];
    fr_format(plain, sizeof plain, "%s", name);
    for (char *c = plain; *c; c++) {
        if (*c == '+')
            *c = 'p';
        else if (*c == '-')
            *c = 'm';
        else if (!isalnum((unsigned char)*c) || (*c & 0x80))
            *c = '_';
    }
    return fr_symbols_add(symbols, plain, 0, err);
}

/* Rewrites the spellings that papers, Python and Fortran use into muparser's. The result is never longer. */
static void respell(const char *text, char *out)
{
    static const char *const spellings[][2] = {
        {"\xe2\x88\x92", "-"}, {"\xe2\x80\x93", "-"}, {"\xc2\xa0", " "}, {"\xc3\x97", "*"},
        {"\xcf\x80", "pi"},    {"**", "^"},           {"\n", " "},       {"\t", " "}};
    bool in_number = false, in_name = false;
    while (*text) {
        int i = 0;
        while (i < FR_COUNT(spellings) && strncmp(text, spellings[i][0], strlen(spellings[i][0])) != 0)
            i++;
        if (i < FR_COUNT(spellings)) {
            out = stpcpy(out, spellings[i][1]);
            text += strlen(spellings[i][0]);
            in_number = in_name = false;
            continue;
        }

        const unsigned char c = (unsigned char)*text++;
        const bool fortran_exponent = in_number && tolower(c) == 'd';
        *out++ = (char)(fortran_exponent ? 'e' : c);
        in_name = (in_name && isalnum(c)) || c == '_' || (!in_number && isalpha(c));
        in_number = !in_name && (isdigit(c) || c == '.');
    }
    *out = 0;
}

/* muparser would take a list "0,5" or an assignment "x=1" and give a number that the user did not mean. */
static fr_status check_punctuation(const char *text, fr_error *err)
{
    int depth = 0;
    for (const char *at = text; *at; at++) {
        depth += (*at == '(') - (*at == ')');
        if (*at == ',' && depth == 0)
            return FR_FAIL(err, FR_ERR_INPUT, "'%s' has a comma; write decimals with a point, as in 0.5", text);
        if (*at == '=' && at[1] != '=' && (at == text || !strchr("<>=!", at[-1])))
            return FR_FAIL(err, FR_ERR_INPUT, "'%s' has a lone '='; give the value alone, or compare with ==", text);
    }
    return FR_OK;
}

/* Corrects a name's letter case, if exactly one known name differs from it only in that. Single letters other than X, Y
 * and Z are refused, since T and t are too easily mistaken. */
static fr_status find_alike(const fr_symbols *symbols, char *name, size_t size, fr_error *err)
{
    fr_nearest nearest = {.wanted = name};
    for (int i = 0; i < symbols->count; i++)
        fr_nearest_offer(&nearest, symbols->names[i]);
    for (int i = 0; i < FR_COUNT(reserved); i++)
        fr_nearest_offer(&nearest, reserved[i]);
    if (nearest.alike != 1 || (!name[1] && !strchr("XYZ", name[0])))
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' is not a number or a name defined above; the nearest is '%s'", name,
                       nearest.best);
    fr_format(name, size, "%s", nearest.best);
    return FR_OK;
}

static fr_status define_names(fr_formula *formula, char *text, fr_symbols *symbols, fr_error *err)
{
    for (size_t length = 0; *text; text += length ? length : 1) {
        length = strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.");
        char name[2 * FR_NAME_SIZE];
        fr_format(name, sizeof name, "%.*s", (int)length, text);
        if (!isalpha((unsigned char)name[0]))
            continue;

        if (!is_reserved(name) && fr_symbols_find(symbols, name) < 0) {
            FR_TRY(find_alike(symbols, name, sizeof name, err));
            memcpy(text, name, length);
        }
        const int symbol = fr_symbols_find(symbols, name);
        if (symbol >= 0) {
            formula->uses[symbol] = true;
            mupDefineVar(formula->parser, name, &symbols->values[symbol]);
        }
    }
    return FR_OK;
}

static fr_status parse(fr_formula *formula, char *text, fr_symbols *symbols, fr_error *err)
{
    FR_TRY(check_punctuation(text, err));
    FR_TRY(define_names(formula, text, symbols, err));

    mupDefineConst(formula->parser, "pi", M_PI);
    for (int i = 0; i < FR_COUNT(added); i++)
        mupDefineFun1(formula->parser, added[i].name, added[i].function, 1);
    mupSetExpr(formula->parser, text);
    mupEval(formula->parser);
    if (mupError(formula->parser))
        return FR_FAIL(err, FR_ERR_INPUT, "cannot read the formula '%s': %s", text, mupGetErrorMsg(formula->parser));
    return FR_OK;
}

fr_status fr_formula_compile(const char *text, fr_symbols *symbols, fr_formula **out, fr_error *err)
{
    *out = NULL;
    char plain[FR_MAX_FORMULA + 1];
    if (strlen(text) > FR_MAX_FORMULA)
        return FR_FAIL(err, FR_ERR_INPUT, "a formula may have %d characters; move parts of it into constants",
                       FR_MAX_FORMULA);

    respell(text, plain);
    if (!plain[strspn(plain, " ")])
        return FR_FAIL(err, FR_ERR_INPUT, "the value is missing; give a number or a formula");

    fr_formula *formula = calloc(1, sizeof *formula);
    if (!formula)
        return FR_NO_MEMORY(err);
    formula->parser = mupCreate(muBASETYPE_FLOAT);
    const fr_status status = parse(formula, plain, symbols, err);
    if (status != FR_OK)
        fr_formula_destroy(&formula);
    *out = formula;
    return status;
}

double fr_formula_value(fr_formula *formula)
{
    const double value = mupEval(formula->parser);
    return mupError(formula->parser) ? NAN : value;
}

bool fr_formula_uses(const fr_formula *formula, int symbol)
{
    assert(symbol >= 0 && symbol < FR_MAX_SYMBOLS);
    return formula->uses[symbol];
}

void fr_formula_destroy(fr_formula **formula)
{
    if (*formula)
        mupRelease((*formula)->parser);
    free(*formula);
    *formula = NULL;
}

fr_status fr_formula_number(const char *text, const fr_symbols *symbols, double *value, fr_error *err)
{
    char *end = NULL;
    *value = strtod(text, &end);
    if (end == text || *end) {
        fr_formula *formula = NULL;
        /* Compiling only takes the addresses of the values, for a caller to change them. This one does not. */
        FR_TRY(fr_formula_compile(text, (fr_symbols *)symbols, &formula, err));
        *value = fr_formula_value(formula);
        fr_formula_destroy(&formula);
    }
    if (!isfinite(*value))
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' is not a finite number", text);
    return FR_OK;
}
