/* Times every step of every agent in a simulated run: step SCENARIO [KEY=VALUE]...
 * The linker routes the simulator's calls of cw_agent_step through here. */
#include <time.h>

#include "emulator/backends/table.h"
#include "emulator/run/run.h"
#include "emulator/scenes/table.h"
#include "workbench/loader/load.h"

typedef void stepper(struct cw_agent *agent, const struct cw_input *input,
                     struct cw_update *update);
stepper real_step __asm__("__real_cw_agent_step");
stepper timed_step __asm__("__wrap_cw_agent_step");

static double steps, total_s, longest_s;

static double processor_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void timed_step(struct cw_agent *agent, const struct cw_input *input, struct cw_update *update)
{
    double start_s = processor_s();
    real_step(agent, input, update);
    double taken_s = processor_s() - start_s;
    steps++;
    total_s += taken_s;
    longest_s = fmax(longest_s, taken_s);
}

int main(int argc, char **argv)
{
    struct cw_scenario scenario;
    struct cw_error error = {CW_BAD_INPUT, "usage: step SCENARIO [KEY=VALUE]..."};
    if (argc < 2 ||
        !cw_scenario_load(argv[1],
                          (struct cw_overrides){(const char *const *)argv + 2, (size_t)argc - 2},
                          &scenario, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return (int)error.status;
    }
    struct cw_run run;
    cw_run_play(&run, &scenario, cw_scenes, &cw_backend_sim, NULL, NULL, &error);
    printf("%.0f steps: %.1f us on average, %.2f ms at the longest\n", steps, 1e6 * total_s / steps,
           1e3 * longest_s);
    cw_run_free(&run);
    cw_scenario_free(&scenario);
    return 0;
}
