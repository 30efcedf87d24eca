/* The command line of `cellweave sweep`. */
#ifndef CW_WORKBENCH_CLI_SWEEP_OPTIONS_H
#define CW_WORKBENCH_CLI_SWEEP_OPTIONS_H

#include "workbench/cli/command.h"
#include "workbench/sweep/pool.h"
#include "workbench/sweep/results.h"

struct cw_sweep_options {
    struct cw_sweep sweep;
    struct cw_sweep_output_options output;
    size_t jobs; /* 0 if not given */
    struct cw_shard shard;
    size_t slurm_tasks; /* 0 if not given */
    bool submits, only_merges, prints_json;
};

extern const struct cw_option cw_sweep_option_table[];

/* `options` borrows from `arguments`, and is to be freed either way. */
bool cw_sweep_options_read(const struct cw_arguments *arguments, struct cw_sweep_options *options,
                           struct cw_error *error);
void cw_sweep_options_free(struct cw_sweep_options *options);

#endif
