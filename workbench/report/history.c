#include "workbench/report/history.h"

#include "common/json.h"
#include "emulator/scenes/table.h"
#include "emulator/world/mobility/movers.h"
#include "workbench/report/track.h"

enum {
    FORMAT = 1,
    MOST_NUMBERS = 1200000, /* in a track */
    MOST_MOVERS = 1000,
    MOST_POSITIONS = 100000, /* of all movers */
    MOST_STEPS = 1000,       /* of one */
};

/* One scene's track, while the journal is replayed. */
struct recorder {
    const struct cw_run *run;
    const struct cw_scene *scene;
    const void *state;
    bool *is_stopped; /* by node */
    struct cw_track track;
    cw_track_numbers *latest; /* by node */
    struct cw_world world; /* its sites at the moment being replayed, for a scene with `revise` */
    cw_positions concerned;
};

/* Records a node's latest numbers as the world now makes them, if they are new or that differs. */
static void put_latest(struct recorder *recorder, uint32_t node, cw_time time, bool is_new)
{
    const struct cw_scene *scene = recorder->scene;
    cw_track_numbers *latest = &recorder->latest[node];
    bool is_revised =
        scene->revise && scene->revise(recorder->state, &recorder->world, node, latest);
    if (!is_new && !is_revised)
        return;
    cw_track_numbers *numbers = cw_track_begin(&recorder->track, node);
    for (size_t i = 0; i < latest->count; i++)
        CW_PUSH(*numbers, latest->items[i]);
    cw_track_end(&recorder->track, CW_MIN(time, recorder->run->duration));
}

static void see_action(struct recorder *recorder, const struct cw_journal_entry *entry)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    const ProtobufCMessage *action = cw_journal_decode(entry, recorder->scene->role, &arena);
    cw_track_numbers numbers = {0};
    if (action && recorder->scene->record(recorder->state, action, &numbers)) {
        free(recorder->latest[entry->node].items);
        recorder->latest[entry->node] = numbers;
        put_latest(recorder, entry->node, entry->time, true);
    } else {
        free(numbers.items);
    }
    cw_arena_close(&arena);
}

static void see_incident(struct recorder *recorder, const struct cw_journal_entry *entry)
{
    const struct cw_scenario *scenario = recorder->run->world.scenario;
    const struct cw_incident *incident = &scenario->incidents.items[entry->incident];
    if (recorder->scene->revise && cw_incident_is_of_site(incident)) {
        cw_world_apply(&recorder->world, incident, &recorder->concerned);
        for (size_t i = 0; i < recorder->concerned.count; i++)
            put_latest(recorder, recorder->concerned.items[i], entry->time, false);
    }
    /* With an `off_action`, the journal itself shows that a node has stopped. */
    if (recorder->scene->off_action || !cw_incident_ends_life(incident) ||
        !cw_node_plays(&scenario->nodes.items[incident->node], recorder->scene->role))
        return;
    recorder->is_stopped[incident->node] = incident->kind != CW_INCIDENT_RESTART;
    recorder->latest[incident->node].count = 0;
    put_latest(recorder, incident->node, entry->time, true);
}

static void see(void *context, const struct cw_journal_entry *entry)
{
    struct recorder *recorder = context;
    if (entry->kind == CW_JOURNAL_ACTION && !recorder->is_stopped[entry->node])
        see_action(recorder, entry);
    else if (entry->kind == CW_JOURNAL_INCIDENT)
        see_incident(recorder, entry);
}

static void write_track(const struct cw_run *run, const struct cw_scene *scene,
                        struct cw_writer *writer)
{
    size_t nodes = run->world.scenario->nodes.count;
    struct recorder recorder = {run, scene, cw_run_find_scene(run, scene),
                                .is_stopped = cw_alloc(nodes, sizeof(bool)),
                                .latest = cw_alloc(nodes, sizeof(cw_track_numbers))};
    if (scene->revise)
        cw_world_init(&recorder.world, run->world.scenario);
    cw_track_init(&recorder.track, run->observer.journal.failure);
    if (recorder.state)
        cw_journal_replay(&run->observer.journal, see, &recorder);
    cw_writer_key(writer, scene->track);
    cw_track_write(&recorder.track, nodes, MOST_NUMBERS, writer);
    cw_track_free(&recorder.track);
    if (scene->revise)
        cw_world_free(&recorder.world);
    for (size_t node = 0; node < nodes; node++)
        free(recorder.latest[node].items);
    free(recorder.latest);
    free(recorder.concerned.items);
    free(recorder.is_stopped);
}

static void write_path(struct cw_movers *movers, size_t mover, cw_time duration, cw_time steps,
                       struct cw_writer *writer)
{
    cw_put_open(writer, "path", '[');
    for (cw_time step = 0; step <= steps; step++) {
        struct cw_point at;
        if (!cw_movers_locate(movers, mover, duration * step / steps, &at)) {
            cw_writer_text(writer, NULL);
            continue;
        }
        cw_writer_open(writer, '[');
        cw_writer_integer(writer, llround(at.x_m));
        cw_writer_integer(writer, llround(at.y_m));
        cw_writer_close(writer, ']');
    }
    cw_writer_close(writer, ']');
}

/* A mover's path does not depend on the run, so it is played again. */
static void write_movers(const struct cw_run *run, struct cw_writer *writer)
{
    struct cw_movers *movers = cw_movers_new(run->world.scenario);
    size_t total = cw_movers_count(movers), shown = CW_MIN(total, (size_t)MOST_MOVERS);
    cw_put_open(writer, "movers", '{');
    cw_put_number(writer, "total", (double)total);
    cw_put_open(writer, "shown", '[');
    for (size_t i = 0; i < shown; i++) {
        size_t mover = i * total / shown;
        cw_time steps = CW_MIN((cw_time)CW_MIN(MOST_POSITIONS / shown, (size_t)MOST_STEPS),
                               1 + run->duration / (100 * CW_MILLISECOND));
        cw_writer_open(writer, '{');
        cw_put_text(writer, "id", cw_movers_id(movers, mover));
        write_path(movers, mover, run->duration, steps, writer);
        cw_writer_close(writer, '}');
    }
    cw_writer_close(writer, ']');
    cw_writer_close(writer, '}');
    cw_movers_free(movers);
}

/* What the scenes add, and `figures`: by scene, the labels of its figures by their paths. */
static void write_scenes(const struct cw_run *run, struct cw_writer *writer)
{
    json_t *figures = json_object(), *history = json_pack("{so}", "figures", figures);
    for (size_t i = 0; i < run->scenes.count; i++) {
        const struct cw_scene *scene = run->scenes.items[i].scene;
        json_t *labels = json_object();
        for (const struct cw_result_figure *row = scene->figures; row && row->path; row++)
            json_object_set_new(labels, row->path, json_string(row->label));
        json_object_set_new(figures, scene->name, labels);
        if (scene->extend_history)
            scene->extend_history(run->scenes.items[i].state, history);
    }
    const char *key;
    json_t *value;
    json_object_foreach(history, key, value)
    {
        cw_writer_key(writer, key);
        cw_json_write(value, writer);
    }
    json_decref(history);
}

void cw_history_write(const struct cw_run *run, FILE *stream)
{
    struct cw_writer *writer = &(struct cw_writer){.stream = stream, .layout = CW_JSON_COMPACT};
    cw_writer_open(writer, '{');
    cw_put_number(writer, "format", FORMAT);
    write_scenes(run, writer);
    for (size_t i = 0; cw_scenes[i]; i++)
        if (cw_scenes[i]->track)
            write_track(run, cw_scenes[i], writer);
    write_movers(run, writer);
    cw_writer_close(writer, '}');
}
