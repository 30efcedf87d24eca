/* Holds the model, with sojourns of one step, against worked examples: hmm_examples FILE.
 * The file is a JSON list of {name, start, trans, emit, obs}, each with the answers
 * `published` and `brute_force`. The status is 1 if any answer differs. */
#include <math.h>

#include "common/json.h"
#include "common/memory.h"
#include "solvers/prediction/hsmm.h"

static double number_at(const json_t *list, size_t index)
{
    return json_number_value(json_array_get(list, index));
}

static struct cw_hsmm read_model(const json_t *example)
{
    const json_t *start = json_object_get(example, "start");
    const json_t *moves = json_object_get(example, "trans");
    const json_t *emissions = json_object_get(example, "emit");
    size_t states = json_array_size(start), symbols = json_array_size(json_array_get(emissions, 0));
    struct cw_hsmm model = cw_hsmm_new(states, symbols, 1);
    for (size_t state = 0; state < states; state++) {
        model.start[state] = number_at(start, state);
        model.sojourn[state] = 1;
        for (size_t to = 0; to < states; to++)
            model.transition[state * states + to] = number_at(json_array_get(moves, state), to);
        for (size_t i = 0; i < symbols; i++)
            model.emission[state * symbols + i] = number_at(json_array_get(emissions, state), i);
    }
    return model;
}

static double error_of(const json_t *answer, const char *key, double value)
{
    return json_object_get(answer, key) ? fabs(cw_json_number(answer, key) - value) : 0;
}

/* The largest difference from any figure that the answer gives. */
static double worst_error(const struct cw_hsmm *model, const json_t *seen, const json_t *answer)
{
    size_t length = json_array_size(seen);
    uint32_t *symbols = cw_alloc(length, sizeof *symbols), *path = cw_alloc(length, sizeof *path);
    double *posterior = cw_alloc(length * model->states, sizeof *posterior);
    for (size_t step = 0; step < length; step++)
        symbols[step] = (uint32_t)number_at(seen, step);
    struct cw_hsmm_sequence sequence = {symbols, length};
    double best = cw_hsmm_viterbi(model, sequence, path);
    double error =
        error_of(answer, "log_likelihood", cw_hsmm_smooth(model, sequence, posterior, NULL));
    error = fmax(error, error_of(answer, "viterbi_log_prob", best));
    error = fmax(error, error_of(answer, "viterbi_prob", exp(best)));
    for (size_t step = 0; step < length; step++) {
        double first = number_at(json_object_get(answer, "posterior_state0"), step);
        double state = number_at(json_object_get(answer, "viterbi_path"), step);
        error = fmax(error, fabs(posterior[step * model->states] - first));
        error = fmax(error, fabs(path[step] - state));
    }
    free(posterior);
    free(path);
    free(symbols);
    return error;
}

int main(int argc, char **argv)
{
    json_t *examples = argc == 2 ? json_load_file(argv[1], 0, NULL) : NULL;
    int status = json_array_size(examples) > 0 ? 0 : 2;
    for (size_t i = 0; status != 2 && i < json_array_size(examples); i++) {
        const json_t *example = json_array_get(examples, i),
                     *seen = json_object_get(example, "obs");
        struct cw_hsmm model = read_model(example);
        if (model.states == 0) {
            status = 2;
        } else {
            double published = worst_error(&model, seen, json_object_get(example, "published"));
            double enumerated = worst_error(&model, seen, json_object_get(example, "brute_force"));
            printf("%s: off the published figures by %.1e, and off enumeration by %.1e\n",
                   cw_json_string(example, "name"), published, enumerated);
            status |= !(published < 1e-4 && enumerated < 1e-12);
        }
        cw_hsmm_free(&model);
    }
    if (status == 2)
        fputs("usage: hmm_examples FILE, a JSON list of {name, start, trans, emit, obs}\n", stderr);
    json_decref(examples);
    return status;
}
