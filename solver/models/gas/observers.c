/* What observers see of a gas. */
#include "models/gas/observers.h"

#include "models/gas/space.h"

static fr_status derive(fr_stepper *stepper, const fr_field *field, double *out, fr_error *err)
{
    (void)err;
    const fr_space *space = stepper->space;
    const fr_free_stream *stream = fr_stream_of(space->model);
    fr_gas_derive_args args = {.space = space->args,
                               .quantity = field->quantity,
                               .stride = field->components,
                               .density = stream->primitive[FR_RHO],
                               .pressure = stream->primitive[FR_P],
                               .dynamic_pressure = stream->dynamic_pressure};
    for (int d = 0; d < field->components; d++) {
        args.which = field->which + d;
        args.out = out + d;
        fr_launch_derive(space->backend, space->args.grid.cells, &args);
    }
    return FR_OK;
}

const fr_observer_hooks fr_gas_observer_hooks = {.derive = derive,
                                                 .find_walls = fr_gas_find_walls,
                                                 .measure_walls = fr_gas_measure_walls,
                                                 .find_body = fr_gas_find_body,
                                                 .check = fr_gas_check};
