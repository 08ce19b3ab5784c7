/* A gas's rows of the registry. */
#ifndef FR_MODELS_GAS_PARAMS_H
#define FR_MODELS_GAS_PARAMS_H

#include "case/params.h"
#include "models/gas/gas.h"

/* Ends with a row whose name is empty. */
extern const fr_param fr_gas_registry[];

#endif
