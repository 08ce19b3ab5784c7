/* The models. Each has a folder of its name, and nothing outside that folder names it but this list. */
#ifndef FR_MODELS_LIST_H
#define FR_MODELS_LIST_H

/* In the order of the choices of model.type. */
#define FR_MODELS(MODEL, with) MODEL(plasma, with) MODEL(gas, with)
#define FR_DEFAULT_MODEL "plasma"

#define FR_MODEL_NUMBER(name, unused) FR_MODEL_##name,
typedef enum { FR_MODELS(FR_MODEL_NUMBER, ) FR_MODEL_COUNT } fr_model_type;

#endif
