/* B loses the gradient of a potential, which is the least change that removes its divergence. The lightest charged
 * species then gives the charge that E asks for; with no such species, E is treated like B. Only the errors' departures
 * from their means are removed, so that the fluxes through the boundary and every mass stay as they are. */
#include "models/plasma/mend.h"

#include "base/text.h"
#include "mesh/rows.h"
#include "mesh/stencil.h"
#include "models/plasma/potential.h"
#include "sim/fields.h"

#include <math.h>
#include <string.h>

/* Arrays are by cell in local order, and in the solver's units. */
typedef struct {
    fr_domain *domain;
    const fr_part *part;
    size_t vars;
    double *state, *before; /* the second is the state before the last round */
    double mean_error;      /* in the case's units */
    double *error, *potential, *potential_of_piece;
    fr_row_exchange exchange;
    fr_stencil_finder finder;
    fr_pool pool;
} mender;

static double volume_of(const mender *m, int i)
{
    return m->part->mesh->volumes[m->part->cells[i]];
}

static fr_status put_state(const mender *m, fr_error *err)
{
    fr_domain *domain = m->domain;
    fr_status status = FR_OK;
    for (int age = 0; status == FR_OK && age < FR_TIME_LEVELS; age++)
        status = fr_layout_write(&domain->space.layout, domain->stepper.time_level[age], m->state, (int)m->vars, err);
    FR_TRY(fr_ranks_agree(m->part->ranks, status, err));

    fr_reductions unused;
    return fr_space_reduce(&domain->space, domain->stepper.time_level[0], &unused, err);
}

/* Of the state that was put last. Gives its root mean square. */
static fr_status find_error(mender *m, const fr_field *field, double *size, fr_error *err)
{
    fr_domain *domain = m->domain;
    const double unit = fr_model_field_unit(&domain->c->model, field), volume = m->part->mesh->volume;
    FR_TRY(fr_ranks_agree(m->part->ranks, fr_domain_derive(domain, field, &domain->scratch, err), err));

    double mean = 0, square = 0;
    for (int i = 0; i < m->part->count; i++)
        mean += volume_of(m, i) * domain->scratch.on_host[i] / volume;
    fr_ranks_allreduce(m->part->ranks, &mean, 1, 0);
    for (int i = 0; i < m->part->count; i++) {
        m->error[i] = (domain->scratch.on_host[i] - mean) / unit;
        square += volume_of(m, i) * m->error[i] * m->error[i] / volume;
    }
    fr_ranks_allreduce(m->part->ranks, &square, 1, 0);
    *size = sqrt(square);
    m->mean_error = mean;
    return FR_OK;
}

/* Of the potential, on the scheme's own stencil. It has no slope across a boundary. */
static fr_status find_gradient(const mender *m, int cell, double gradient[3], fr_error *err)
{
    fr_stencil stencil;
    FR_TRY(fr_stencil_find(&m->finder, cell, &stencil, err));
    const fr_mesh *mesh = m->part->mesh;
    for (const fr_stencil_member *member = stencil.members; member < stencil.members + stencil.count; member++) {
        const bool is_ghost = member->source >= mesh->cell_count;
        const int other = is_ghost ? mesh->faces[member->source - mesh->cell_count].left : member->source;
        for (int d = 0; d < mesh->dim; d++)
            gradient[d] += member->weight[d] * (m->potential_of_piece[other] - m->potential_of_piece[cell]);
    }
    return FR_OK;
}

static fr_status add_gradients(const mender *m, int vector, double weight, fr_error *err)
{
    for (int i = 0; i < m->part->count; i++) {
        double gradient[3] = {0};
        FR_TRY(find_gradient(m, m->part->cells[i], gradient, err));
        for (int d = 0; d < 3; d++)
            m->state[i * m->vars + vector + d] += weight * gradient[d];
    }
    return FR_OK;
}

/* The error times `weight` is the vector's divergence. */
static fr_status remove_gradient(const mender *m, int vector, double weight, fr_error *err)
{
    fr_space *space = &m->domain->space;
    FR_TRY(fr_potential_of_source(&fr_plasma_space_of(space)->potential, space, m->error, m->potential, err));
    FR_TRY(fr_row_exchange_fetch(&m->exchange, m->potential, 1, m->potential_of_piece, err));
    FR_TRY(fr_ranks_agree(m->part->ranks, add_gradients(m, vector, weight, err), err));
    return put_state(m, err);
}

/* The Laplacian that is solved for is narrower than the divergence of the gradient, so each round leaves a rest, mostly
 * at the scale of the cells. The rounds end when they no longer pay. */
static fr_status project(mender *m, const char *error_name, int vector, double weight, fr_error *notice, fr_error *err)
{
    enum { MAX_ROUNDS = 12 };
    const fr_model *model = &m->domain->c->model;
    const fr_field *field = fr_model_field(model, error_name);
    const size_t bytes = m->part->count * m->vars * sizeof *m->state;
    const double rounding = 1e-11 * model->scale[vector] / (weight * fr_mesh_extent(m->part->mesh));
    double first = 0;
    FR_TRY(find_error(m, field, &first, err));

    double best = first;
    bool pays = first > rounding;
    for (int round = 0; pays && round < MAX_ROUNDS; round++) {
        double size = 0;
        memcpy(m->before, m->state, bytes);
        FR_TRY(remove_gradient(m, vector, weight, err));
        FR_TRY(find_error(m, field, &size, err));
        pays = size < 0.9 * best && size > rounding;
        if (size < best) {
            best = size;
        } else {
            memcpy(m->state, m->before, bytes);
            FR_TRY(put_state(m, err));
        }
    }

    const double unit = fr_model_field_unit(model, field);
    if (best < first)
        fr_append(notice->message, sizeof notice->message, "; the rms of %s went from %.2g to %.2g", error_name,
                  unit * first, unit * best);
    return FR_OK;
}

static fr_status change_densities(const mender *m, double unit, double *largest, fr_error *err)
{
    const fr_model *model = &m->domain->c->model;
    const fr_plasma *plasma = fr_plasma_constants(model);
    for (int i = 0; i < m->part->count; i++) {
        double *state = m->state + i * m->vars;
        const double *density = state + plasma->first[plasma->electrons] + FR_RHO, before = *density;
        if (!fr_plasma_restore_gauss(model, plasma->maxwell.c, unit * m->error[i], state))
            return FR_NODE_FAIL(m->domain->c->problem->from.node, err,
                                "at %s, Gauss's law asks for more charge than is there. Check the units of E and of "
                                "the densities, or add 'mend: no'",
                                fr_mesh_point_name(m->part->mesh, m->part->mesh->centres[m->part->cells[i]]).text);
        *largest = fmax(*largest, fabs(*density / before - 1));
    }
    return FR_OK;
}

static void warn_of_net_charge(const mender *m, double unit)
{
    const double most = 1e-3;
    const fr_model *model = &m->domain->c->model;
    const fr_plasma *plasma = fr_plasma_constants(model);
    const int lightest = plasma->electrons;
    double mass = 0;
    for (int i = 0; i < m->part->count; i++)
        mass += volume_of(m, i) * m->state[i * m->vars + plasma->first[lightest] + FR_RHO];
    fr_ranks_allreduce(m->part->ranks, &mass, 1, 0);

    const double share =
        fabs(m->mean_error / unit * m->part->mesh->volume / (plasma->species[lightest].charge_per_mass * mass));
    if (share > most)
        fr_error_set(
            &m->domain->of_start,
            "the initial state has a net charge, %.2g %% of that of species '%s', which its E does not account "
            "for. Mending keeps every mass, so check the densities and the charges",
            100 * share, fr_plasma_settings_of(&model->settings)->species[lightest].name);
}

static fr_status give_charge(mender *m, fr_error *notice, fr_error *err)
{
    const fr_model *model = &m->domain->c->model;
    const fr_field *field = fr_model_field(model, "gauss_error");
    double size = 0, largest = 0;
    FR_TRY(find_error(m, field, &size, err));
    FR_TRY(fr_ranks_agree(m->part->ranks, change_densities(m, fr_model_field_unit(model, field), &largest, err), err));

    warn_of_net_charge(m, fr_model_field_unit(model, field));
    fr_ranks_allreduce(m->part->ranks, &largest, 0, 1);
    const int lightest = fr_plasma_constants(model)->electrons;
    if (largest > 1e-12)
        fr_append(notice->message, sizeof notice->message, "; for Gauss's law, n_%s changed by up to %.2g %%",
                  fr_plasma_settings_of(&model->settings)->species[lightest].name, 100 * largest);
    return put_state(m, err);
}

static fr_status mend(mender *m, fr_error *notice, fr_error *err)
{
    fr_domain *domain = m->domain;
    const size_t cells = (size_t)m->part->count;
    m->state = FR_NEW(&m->pool, double, cells * m->vars);
    m->before = FR_NEW(&m->pool, double, cells * m->vars);
    m->error = FR_NEW(&m->pool, double, cells);
    m->potential = FR_NEW(&m->pool, double, cells);
    m->potential_of_piece = FR_NEW(&m->pool, double, m->part->mesh->cell_count);
    fr_status status = fr_stencil_finder_init(&m->finder, m->part->mesh, &m->pool, err);
    if (status == FR_OK)
        status = fr_pool_check(&m->pool, err);
    if (status == FR_OK)
        status = fr_layout_read(&domain->space.layout, m->state, domain->stepper.time_level[0], (int)m->vars, err);
    FR_TRY(fr_ranks_agree(m->part->ranks, status, err));
    FR_TRY(fr_row_exchange_init_piece(&m->exchange, m->part, err));

    const fr_plasma *plasma = fr_plasma_constants(&domain->c->model);
    FR_TRY(project(m, "divB", FR_B, 1, notice, err));
    if (plasma->electrons >= 0)
        return give_charge(m, notice, err);
    return project(m, "gauss_error", FR_E, plasma->maxwell.c * plasma->maxwell.c, notice, err);
}

fr_status fr_plasma_mend(fr_domain *domain, fr_error *notice, fr_error *err)
{
    mender m = {.domain = domain, .part = &domain->part, .vars = (size_t)domain->c->model.vars};
    const fr_status status = mend(&m, notice, err);
    fr_row_exchange_free(&m.exchange);
    fr_pool_free(&m.pool);
    return status;
}
