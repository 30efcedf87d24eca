/* A sweep as a Slurm job array: FOLDER/slurm.sh, whose every task does one shard. */
#ifndef CW_WORKBENCH_SWEEP_SLURM_H
#define CW_WORKBENCH_SWEEP_SLURM_H

#include "workbench/sweep/sweep.h"

#define CW_SLURM_SCRIPT "slurm.sh"

struct cw_slurm_array {
    size_t tasks, cores;  /* cores of each task */
    cw_sweep_words words; /* after `cellweave sweep`, and without --shard or --jobs */
};

/* The script runs this same program, from the present folder. */
bool cw_slurm_write(const struct cw_slurm_array *array, const char *folder, struct cw_error *error);

/* Hands the script to sbatch, and gives the job's id. */
bool cw_slurm_submit(const char *folder, uint64_t *job, struct cw_error *error);

#endif
