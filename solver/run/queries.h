/* The parts of `frame`, `probe` and `history` that a run which is up and a stored one answer alike. */
#ifndef FR_RUN_QUERIES_H
#define FR_RUN_QUERIES_H

#include "run/mailbox.h"

FR_MUST_CHECK fr_status fr_check_field_list(const json_t *names, fr_error *err);

FR_MUST_CHECK fr_status fr_read_probe_point(fr_message *message, const fr_problem *problem, double at[3]);
/* Makes a result that has no `values` yet. */
void fr_begin_probe(fr_message *message, fr_global cell, const double centre[3], long step, double time);

typedef struct {
    json_int_t from, branch;
} fr_history_query;

/* Reads the params, whose branch is `present` unless they name one, and makes a result that has no columns yet. */
FR_MUST_CHECK fr_status fr_begin_history(fr_message *message, int present, int newest, fr_history_query *query);
/* Adds those of a branch's edits that were made at or after a step. Takes over the list. */
void fr_add_changes(fr_message *message, json_t *edits, json_int_t from);

#endif
