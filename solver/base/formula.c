#include "base/formula.h"

#include "base/functions.h"
#include "base/notation.h"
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

/* Corrects a name's letter case, if exactly one known name differs from it only in that. Single letters other than X, Y
 * and Z are refused, since T and t are too easily mistaken. */
static fr_status find_alike_value(const fr_symbols *symbols, char *name, fr_error *err)
{
    fr_nearest nearest = {.wanted = name};
    for (int i = 0; i < symbols->count; i++)
        fr_nearest_offer(&nearest, symbols->names[i]);
    fr_nearest_offer(&nearest, "pi");
    if (nearest.alike == 1 && (name[1] || strchr("XYZ", name[0]))) {
        memcpy(name, nearest.best, strlen(name));
        return FR_OK;
    }

    if (fr_function_named(name))
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' is not a number or a name defined above; the function is %s(...)", name,
                       name);
    return FR_FAIL(err, FR_ERR_INPUT, "'%s' is not a number or a name defined above; the nearest is '%s'", name,
                   nearest.best);
}

static fr_status find_alike_function(const fr_symbols *symbols, char *name, fr_error *err)
{
    fr_nearest nearest = {.wanted = name};
    for (const fr_function *function = fr_functions; function->name; function++)
        fr_nearest_offer(&nearest, function->name);
    if (nearest.alike == 1) {
        memcpy(name, nearest.best, strlen(name));
        return FR_OK;
    }

    if (fr_symbols_find(symbols, name) >= 0 || !strcmp(name, "pi"))
        return FR_FAIL(err, FR_ERR_INPUT, "'%s' is not a function; to multiply, write %s*(...)", name, name);
    return FR_FAIL(err, FR_ERR_INPUT, "'%s' is not a function; the nearest is '%s'", name, nearest.best);
}

static fr_status define_function(fr_formula *formula, char *name, const fr_symbols *symbols, fr_error *err)
{
    if (!fr_function_named(name))
        FR_TRY(find_alike_function(symbols, name, err));

    const fr_function *function = fr_function_named(name);
    if (function->of_one)
        mupDefineFun1(formula->parser, name, function->of_one, true);
    else if (function->of_two)
        mupDefineFun2(formula->parser, name, function->of_two, true);
    else if (function->of_three)
        mupDefineFun3(formula->parser, name, function->of_three, true);
    else if (function->of_many)
        mupDefineMultFun(formula->parser, name, function->of_many, true);
    return FR_OK;
}

static fr_status define_value(fr_formula *formula, char *name, fr_symbols *symbols, fr_error *err)
{
    const bool is_known = fr_symbols_find(symbols, name) >= 0 || !strcmp(name, "pi") || !strcmp(name, "e");
    if (!is_known)
        FR_TRY(find_alike_value(symbols, name, err));

    const int symbol = fr_symbols_find(symbols, name);
    if (symbol >= 0) {
        formula->uses[symbol] = true;
        mupDefineVar(formula->parser, name, &symbols->values[symbol]);
    } else if (!strcmp(name, "pi")) {
        mupDefineConst(formula->parser, name, M_PI);
    } else if (symbols->other_e) {
        return FR_FAIL(err, FR_ERR_INPUT, "'e' could be Euler's number, which is exp(1), or %s", symbols->other_e);
    } else {
        mupDefineConst(formula->parser, name, M_E);
    }
    return FR_OK;
}

/* A name is a function where a bracket follows it, so a case may also have a constant of that name. */
static fr_status define_names(fr_formula *formula, char *text, fr_symbols *symbols, fr_error *err)
{
    for (size_t length = 0; *text; text += length ? length : 1) {
        length = fr_word_length(text);
        if (!isalpha((unsigned char)text[0]))
            continue;

        char name[2 * FR_NAME_SIZE];
        fr_format(name, sizeof name, "%.*s", (int)length, text);
        if (text[length] == '(')
            FR_TRY(define_function(formula, name, symbols, err));
        else
            FR_TRY(define_value(formula, name, symbols, err));
        memcpy(text, name, length); /* in its right letter case */
    }
    return FR_OK;
}

static fr_status refuse_syntax(const fr_formula *formula, const char *text, fr_error *err)
{
    /* muparser's codes for an unknown word, and for a number, a name or a bracket in the place of an operator. */
    enum { UNKNOWN_WORD = 1, STRAY_NUMBER = 5, STRAY_BRACKET = 7 };
    const int code = mupGetErrorCode(formula->parser);
    const bool may_lack_operator = code == UNKNOWN_WORD || (code >= STRAY_NUMBER && code <= STRAY_BRACKET);
    return FR_FAIL(err, FR_ERR_INPUT, "cannot read the formula '%s': %s%s", text, mupGetErrorMsg(formula->parser),
                   may_lack_operator ? " (A product needs its *, as in 2*pi, and a power its ^.)" : "");
}

static fr_status parse(fr_formula *formula, const char *text, fr_symbols *symbols, fr_error *err)
{
    enum { PRECEDENCE_OF_PRODUCTS = 6 }; /* muparser's */
    char plain[FR_MAX_TRANSLATION + 1];
    FR_TRY(fr_translate_formula(text, symbols, plain, err));
    FR_TRY(define_names(formula, plain, symbols, err));

    mupDefineOprt(formula->parser, "%", fr_mod, PRECEDENCE_OF_PRODUCTS, muOPRT_ASCT_LEFT, true);
    mupSetExpr(formula->parser, plain);
    mupEval(formula->parser);
    return mupError(formula->parser) ? refuse_syntax(formula, plain, err) : FR_OK;
}

fr_status fr_formula_compile(const char *text, fr_symbols *symbols, fr_formula **out, fr_error *err)
{
    *out = calloc(1, sizeof **out);
    if (!*out)
        return FR_NO_MEMORY(err);

    (*out)->parser = mupCreate(muBASETYPE_FLOAT);
    const fr_status status = parse(*out, text, symbols, err);
    if (status != FR_OK)
        fr_formula_destroy(out);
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
