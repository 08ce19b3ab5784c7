#include "sim/fields.h"

#include "sim/hooks.h"

#include <assert.h>
#include <math.h>
#include <string.h>

fr_status fr_field_buffer_init(fr_field_buffer *buffer, const fr_domain *domain, int components, fr_pool *pool,
                               fr_buffers *buffers, fr_error *err)
{
    const size_t count = (size_t)domain->part.count * components;
    *buffer = (fr_field_buffer){.in_backend = FR_BUFFER(buffers, double, count)};
    if (domain->backend->shares_host_memory) {
        buffer->on_host = buffer->in_backend;
    } else if (pool) {
        buffer->on_host = FR_NEW(pool, double, count);
        FR_TRY(fr_pool_check(pool, err));
    }
    return fr_buffers_check(buffers, err);
}

/* A field that a formula reads. */
typedef struct {
    int symbol;
    double *values;
} operand;

static fr_status derive_operands(fr_domain *domain, const fr_formula *formula, operand operands[FR_MAX_SYMBOLS],
                                 int *count, fr_pool *scratch, fr_error *err)
{
    const fr_vocabulary *vocabulary = &domain->c->vocabulary;
    const size_t cells = (size_t)domain->part.count;
    assert(domain->operand.on_host);
    for (int symbol = 0; symbol < vocabulary->symbols.count; symbol++) {
        if (!vocabulary->field_of[symbol] || !fr_formula_uses(formula, symbol))
            continue;
        double *values = FR_NEW(scratch, double, cells);
        if (!values)
            return FR_NO_MEMORY(err);

        FR_TRY(fr_domain_derive(domain, vocabulary->field_of[symbol], &domain->operand, err));
        memcpy(values, domain->operand.on_host, cells * sizeof *values);
        operands[(*count)++] = (operand){.symbol = symbol, .values = values};
    }
    return FR_OK;
}

/* The formula's other symbols have their values. */
static double value_at(fr_domain *domain, fr_formula *formula, int own_cell)
{
    const fr_part *part = &domain->part;
    fr_vocabulary *vocabulary = &domain->c->vocabulary;
    double *coordinates = vocabulary->symbols.values + vocabulary->first_coordinate;
    memcpy(coordinates, part->mesh->centres[part->cells[own_cell]], 3 * sizeof(double));
    coordinates[3] = domain->stepper.clock.time;

    const double value = fr_formula_value(formula);
    return fabs(value) < 1e150 ? value : 0;
}

static fr_status evaluate(fr_domain *domain, fr_formula *formula, double *values, fr_pool *scratch, fr_error *err)
{
    operand operands[FR_MAX_SYMBOLS];
    int count = 0;
    FR_TRY(derive_operands(domain, formula, operands, &count, scratch, err));

    double *symbols = domain->c->vocabulary.symbols.values;
    for (int cell = 0; cell < domain->part.count; cell++) {
        for (int k = 0; k < count; k++)
            symbols[operands[k].symbol] = operands[k].values[cell];
        values[cell] = value_at(domain, formula, cell);
    }
    return FR_OK;
}

fr_status fr_domain_evaluate(fr_domain *domain, fr_formula *formula, double *values, fr_error *err)
{
    fr_pool scratch = {0};
    const fr_status status = evaluate(domain, formula, values, &scratch, err);
    fr_pool_free(&scratch);
    return status;
}

static fr_status derive_on_host(fr_domain *domain, const fr_field *field, const fr_field_buffer *buffer, fr_error *err)
{
    const fr_part *part = &domain->part;
    double *values = buffer->on_host ? buffer->on_host : domain->operand.on_host;
    assert(values);
    if (field->quantity == FR_SHOW_FORMULA)
        FR_TRY(fr_domain_evaluate(domain, domain->c->own_fields[field->which], values, err));
    for (int i = 0; field->quantity == FR_SHOW_LEVEL && i < part->count; i++)
        values[i] = fr_mesh_level(part->mesh, part->cells[i]);

    if (values != buffer->in_backend) {
        fr_backend_write(domain->backend, buffer->in_backend, values, (size_t)domain->part.count * sizeof *values);
        fr_backend_wait(domain->backend);
    }
    return fr_backend_check(domain->backend, err);
}

fr_status fr_domain_derive(fr_domain *domain, const fr_field *field, const fr_field_buffer *buffer, fr_error *err)
{
    fr_space *space = &domain->space;
    if (field->quantity == FR_SHOW_FORMULA || field->quantity == FR_SHOW_LEVEL)
        return derive_on_host(domain, field, buffer, err);

    if (field->quantity == FR_SHOW_LIMITER && (space->args.limiter_mode == FR_LIMITER_FRESH || fr_has_slopes(space))) {
        fr_space_args recording = space->args;
        recording.limiter_mode = FR_LIMITER_RECORD;
        fr_launch_slopes(domain->backend, recording.grid.cells, &recording);
    }
    FR_TRY(fr_observer_hooks_of(domain->c)->derive(&domain->stepper, field, buffer->in_backend, err));

    if (domain->backend->shares_host_memory || !buffer->on_host) {
        fr_backend_wait(domain->backend);
        return fr_backend_check(domain->backend, err);
    }
    const size_t bytes = (size_t)domain->part.count * field->components * sizeof(double);
    return fr_backend_read(domain->backend, buffer->on_host, buffer->in_backend, bytes, err);
}

fr_status fr_domain_evaluate_at(fr_domain *domain, fr_formula *formula, fr_global cell, double *value, fr_error *err)
{
    /* An operand that is a formula itself sets symbols too, so all are found first. */
    fr_vocabulary *vocabulary = &domain->c->vocabulary;
    double operands[FR_MAX_SYMBOLS] = {0};
    for (int symbol = 0; symbol < vocabulary->symbols.count; symbol++)
        if (vocabulary->field_of[symbol] && fr_formula_uses(formula, symbol))
            FR_TRY(fr_domain_derive_at(domain, vocabulary->field_of[symbol], cell, &operands[symbol], err));
    for (int symbol = 0; symbol < vocabulary->symbols.count; symbol++)
        if (vocabulary->field_of[symbol])
            vocabulary->symbols.values[symbol] = operands[symbol];

    const int own = fr_part_find_own(&domain->part, cell);
    *value = own < 0 ? 0 : value_at(domain, formula, own);
    return FR_OK;
}

fr_status fr_domain_derive_at(fr_domain *domain, const fr_field *field, fr_global cell, double *values, fr_error *err)
{
    if (field->quantity == FR_SHOW_FORMULA)
        return fr_domain_evaluate_at(domain, domain->c->own_fields[field->which], cell, values, err);

    FR_TRY(fr_domain_derive(domain, field, &(fr_field_buffer){.in_backend = domain->scratch.in_backend}, err));
    return fr_domain_read_scratch(domain, cell, field->components, values, err);
}

fr_status fr_domain_read_scratch(const fr_domain *domain, fr_global cell, int components, double *values, fr_error *err)
{
    const size_t bytes = (size_t)components * sizeof *values;
    const int own = fr_part_find_own(&domain->part, cell);
    memset(values, 0, bytes);
    if (own < 0)
        return FR_OK;
    return fr_backend_read(domain->backend, values, domain->scratch.in_backend + (size_t)own * components, bytes, err);
}

fr_status fr_domain_evaluate_exact(fr_domain *domain, fr_error *err)
{
    fr_field_formulas *formulas = domain->c->exact;
    const fr_mesh *mesh = domain->part.mesh;
    if (!formulas || (domain->exact && domain->exact_time == domain->stepper.clock.time))
        return FR_OK;

    if (!domain->exact)
        domain->exact = FR_NEW(&domain->pool, double, (size_t)domain->part.count * formulas->count);
    FR_TRY(fr_pool_check(&domain->pool, err));

    domain->exact_time = NAN;
    for (int cell = 0; cell < domain->part.count; cell++) {
        const double *values = NULL;
        FR_TRY(fr_field_formulas_values(formulas, mesh->centres[domain->part.cells[cell]], domain->stepper.clock.time,
                                        &values, err));
        for (int i = 0; i < formulas->count; i++)
            fr_domain_exact_values(domain, i)[cell] = values[i];
    }
    domain->exact_time = domain->stepper.clock.time;
    return FR_OK;
}
