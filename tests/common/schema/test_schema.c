#include "common/id.h"
#include "common/random.h"
#include "common/schema/schema.h"
#include "tests/support/unit.h"

/* A file of its own, with a key of every type. */
struct square {
    int32_t at[2];
};

struct team {
    char id[CW_ID_SIZE];
    double range_m;
    CW_LIST(double) gains;
};

struct area {
    double square_m;
    CW_LIST(struct square) busy;
};

struct sample {
    uint64_t seed;
    uint32_t count, colour, tools;
    double wait_s, weight;
    bool loud;
    char note[16];
    struct team lead;
    CW_LIST(struct team) teams;
    struct area area;
};

static const char *const colours[] = {"red", "green", "blue", NULL};
static const double no_weight = NAN;
static const struct cw_field gain = {CW_ITEM(double, number), .least = -1e308, .most = 1e308};
static const struct cw_field coordinate = {CW_ITEM(int32_t, integer), .least = -99, .most = 99};
static const struct cw_field square = {CW_ITEM(struct square, tuple), .item = &coordinate};

static const struct cw_field team_keys[] = {
    {CW_KEY(struct team, id, id), .fallback = "anon"},
    {CW_KEY(struct team, range_m, number), .above_least = true, .most = 100, .fallback = "1"},
    {CW_KEY(struct team, gains, list), .item = &gain, .most = 3, .or_single = true,
     .optional = true},
    {0},
};

static const struct cw_field team = {CW_ITEM(struct team, map), .fields = team_keys};

static const struct cw_field area_keys[] = {
    {CW_KEY(struct area, square_m, number), .most = 10},
    {CW_KEY(struct area, busy, list), .item = &square, .least = 1, .most = 10},
    {0},
};

static const struct cw_field sample_keys[] = {
    {CW_FORMAT(1)},
    {CW_KEY(struct sample, seed, seed), .fallback = "1"},
    {CW_KEY(struct sample, count, integer), .least = 1, .most = 5000, .fallback = "2"},
    {CW_KEY(struct sample, colour, enum), .names = colours, .fallback = "green"},
    {CW_KEY(struct sample, tools, flags), .names = colours, .fallback = "[]"},
    {CW_KEY(struct sample, wait_s, number), .most = 60, .word = {"never", INFINITY},
     .fallback = "30"},
    {CW_KEY(struct sample, weight, number), .most = 1, .initial = &no_weight, .optional = true},
    {CW_KEY(struct sample, loud, boolean), .fallback = "false"},
    {CW_KEY(struct sample, note, text), .optional = true},
    {CW_KEY(struct sample, lead, map), .fields = team_keys, .fallback = "{}"},
    {CW_KEY(struct sample, teams, list), .item = &team, .most = 10, .fallback = "[]"},
    {CW_KEY(struct sample, area, map), .fields = area_keys, .optional = true},
    {0},
};

static struct sample sample;
static struct cw_error error;

static bool parse(const char *text, const char *override)
{
    struct cw_document document;
    cw_schema_release(sample_keys, &sample);
    sample = (struct sample){0};
    if (!cw_document_parse((struct cw_bytes){(const uint8_t *)text, strlen(text)}, "f", 1 << 20,
                           &document, &error))
        return false;
    struct cw_place root = cw_place_root(&document, NULL);
    bool sound = (!override || cw_document_override(&document, override, &error)) &&
                 cw_schema_read(sample_keys, &root, &sample, &error);
    cw_document_free(&document);
    return sound;
}

static void accept(const char *text, const char *override)
{
    require(parse(text, override), "%s", error.message);
}

static void refuse(const char *text, const char *override, const char *message)
{
    require(!parse(text, override), "accepted: %s", text);
    assert_int_equal(error.status, CW_BAD_INPUT);
    assert_contains(error.message, message);
}

static void write_and_read_back(void)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    cw_schema_write(sample_keys, &sample, &(struct cw_writer){.stream = stream});
    fclose(stream);
    accept(text, NULL);
    free(text);
}

TEST(keys_left_out_or_null_take_their_defaults)
{
    accept("count: ~\nlead:\n", NULL);
    for (int pass = 0; pass < 2; pass++, write_and_read_back()) {
        assert_true(sample.seed == 1 && sample.count == 2 && sample.colour == 1 && !sample.loud);
        assert_true(sample.wait_s == 30 && isnan(sample.weight) && sample.lead.range_m == 1);
        assert_true(sample.teams.count == 0 && sample.area.busy.count == 0 && !*sample.note);
    }
}

TEST(every_type_reads_and_survives_writing)
{
    accept("{seed: 9223372036854775807, count: 1_000, colour: Blue, tools: [blue, red],\n"
           " wait_s: never, weight: .5, loud: yes, note: \"a\\\"\\\\\\u2028 \\x85\\t\",\n"
           " teams: [{id: 007, gains: 2}, {id: 1e3, gains: [1, '2', 3]}, {id: no}, {id: 'null'}],\n"
           " area: {square_m: 1, busy: [[-3, 4.0]]}}",
           NULL);
    for (int pass = 0; pass < 2; pass++, write_and_read_back()) {
        assert_true(sample.seed == INT64_MAX && sample.count == 1000 && sample.colour == 2);
        assert_true(sample.tools == 5 && isinf(sample.wait_s) && sample.weight == 0.5 &&
                    sample.loud);
        assert_string_equal(sample.note, "a\"\\\xe2\x80\xa8 \xc2\x85\t");
        const char *ids[] = {"007", "1e3", "no", "null"};
        for (size_t i = 0; i < CW_COUNT(ids); i++)
            assert_string_equal(sample.teams.items[i].id, ids[i]);
        assert_true(sample.teams.items[0].gains.items[0] == 2 &&
                    sample.teams.items[1].gains.count == 3);
        assert_true(sample.area.busy.items[0].at[0] == -3 && sample.area.busy.items[0].at[1] == 4);
    }
}

TEST(numbers_come_back_bit_for_bit)
{
    struct cw_random random = {1};
    accept("lead: {gains: [0]}", NULL);
    for (int i = 0; i < 2000; i++) {
        double number =
            ldexp(cw_random_between(&random, -1, 1), (int)cw_random_below(&random, 2090) - 1070);
        sample.lead.gains.items[0] = number;
        write_and_read_back();
        assert_memory_equal(sample.lead.gains.items, &number, sizeof number);
    }
}

TEST(json_as_python_writes_it)
{
    accept("\t{\r\n\t\"lead\":{\n\t\t\"id\":\"\\ud83d\\udce1\\u00e9\\/\\\\ud83d\"\n\t}\n}\n\t\n",
           NULL);
    assert_string_equal(sample.lead.id, "\xf0\x9f\x93\xa1\xc3\xa9/\\ud83d");
    accept("note: '\\ud83d\\udce1'", NULL);
    assert_string_equal(sample.note, "\\ud83d\\udce1");
    refuse("note: \"\\ud83d\"", NULL, "f:1: not valid YAML or JSON");
}

TEST(anchors_and_merge_keys)
{
    accept("---\nlead: &a {id: a, range_m: 5}\n"
           "teams: [&b {range_m: 7, gains: [1]}, {id: c, <<: [*b, *a]}, *a]\n---\n",
           NULL);
    const struct team *teams = sample.teams.items;
    assert_string_equal(teams[1].id, "c");
    assert_true(teams[1].range_m == 7 && teams[1].gains.count == 1 && teams[2].range_m == 5);
}

TEST(errors_name_line_key_and_remedy)
{
    static const char *const cases[][2] = {
        {"", "f:1: the file is empty; it must be a map with the keys format, seed"},
        {"[1]", "f:1: the file must be a map"},
        {"novel: 1\nformat: 2", "f:2: format: must be 1, the format that this version reads"},
        {"\ncuont: 1", "f:2: cuont: unknown key; did you mean 'count'?"},
        {"teams:\n- {}\n- range: 1", "f:3: teams[1].range: unknown key; did you mean 'range_m'?"},
        {"lead: {zzzzz: 1}", "The keys here are id, range_m, gains"},
        {"lead: {range_m: 1,5}", "without commas"},
        {"lead: {range_m:1}", "with the space"},
        {"lead: {range_m: 0}", "lead.range_m: must be a number above 0 and at most 100, not '0'"},
        {"count: 2.5", "must be a whole number from 1 to 5000, not '2.5'"},
        {"count: 0x10", "not '0x10'"},
        {"count: [1]", "not a list of 1"},
        {"seed: -1", "from 0 to 9223372036854775807"},
        {"seed: 9223372036854775808", "from 0 to 9223372036854775807"},
        {"wait_s: nan", "from 0 to 60, or 'never', not 'nan'"},
        {"wait_s: 1e999", "not '1e999'"},
        {"wait_s: 5 s", "not '5 s'"},
        {"colour: gren", "must be red, green or blue, not 'gren'; did you mean 'green'?"},
        {"tools: [red, bleu]", "tools[1]: must be red, green or blue"},
        {"loud: 1", "true or false"},
        {"note: sixteen letters!", "text of 1 to 15 bytes"},
        {"lead: {id: \"a\\e[0m\"}", "without control characters, not 'a?[0m'"},
        {"lead: {gains: [1, 2, 3, 4]}", "has 4 entries; the limit is 3"},
        {"\narea:\n  busy: [[1, 2]]", "f:2: area.square_m: is missing; it must be a number"},
        {"area: {square_m: 1, busy: [[1]]}", "area.busy[0]: must be a list of 2"},
        {"count: 1\n\ncount: 2", "f:3: the key 'count' is given twice, first on line 1"},
        {"count: 1\n---\ncount: 2", "f:3: a second document"},
        {"lead: &a {id: *a}", "needs a finished anchor"},
        {"lead: {<<: 1}", "merges maps only"},
        {"? [a]\n: 1", "a key must be a word"},
        {"note: !x y", "the tag '!x'"},
        {"note: \"a\\0\"", "NUL"},
        {"lead:\n\tid: a", "indent with spaces"},
        {"count: 1\r\nnote: \xef\xbf\xbf", "f:2: not valid YAML"},
        {"teams: [{},\n\ncount: 1", "starts on line 1"},
        {"```yaml\ncount: 1\n```", "Markdown"},
        {"// x\n{\"count\": 1}", "comments start with #"},
        {"count:\xc2\xa0"
         "1\nloud: no",
         "no-break spaces"},
    };
    for (size_t i = 0; i < CW_COUNT(cases); i++)
        refuse(cases[i][0], NULL, cases[i][1]);
}

static void refuse_repeated(const char *start, const char *piece, size_t count, const char *message)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fputs(start, stream);
    for (size_t i = 0; i < count; i++)
        for (const char *at = piece; *at; at++)
            *at == '@'   ? fprintf(stream, "%zu", i)
            : *at == '^' ? fprintf(stream, "%zu", i + 1)
                         : fputc(*at, stream);
    fclose(stream);
    refuse(text, NULL, message);
    free(text);
}

TEST(limits_hold)
{
    refuse_repeated("", "[", 100000, "limit of 32 levels");
    refuse_repeated("", "k@: 1\n", 101, "limit of 100 keys");
    refuse_repeated("note: ", "x", 4097, "limit of 4096 bytes");
    refuse_repeated("", "- &a 1\n", 100002, "limit of 100000 anchors");
    refuse_repeated("- &a0 [1]\n", "- &a^ [*a@, *a@]\n", 60, "limit of 4000000 values");
    refuse_repeated("", "# comment\n", 110000, "limit of 1048576 bytes");
}

TEST(overrides_reach_every_part)
{
    const char *text = "lead: &a {id: a}\nteams: [*a, {id: b}]";
    accept(text, "teams.0.range_m=9");
    assert_true(sample.teams.items[0].range_m == 9 && sample.lead.range_m == 1);
    accept(text, "teams[1].gains=[4, 5]");
    assert_true(sample.teams.items[1].gains.items[1] == 5);
    accept(text, "teams.b.id=x=y");
    assert_string_equal(sample.teams.items[1].id, "x=y");
    accept(text, "teams.2={id: c}");
    assert_string_equal(sample.teams.items[2].id, "c");
    accept(text, "teams=null");
    assert_int_equal(sample.teams.count, 0);
    accept("{}", "lead.gains.0=3");
    assert_true(sample.lead.gains.items[0] == 3);
}

TEST(a_wrong_override_takes_the_blame)
{
    static const char *const cases[][2] = {
        {"count=0", "f: --set count=0: count: must be a whole number"},
        {"laed.id=a", "--set laed.id=a: laed: unknown key; did you mean 'lead'?"},
        {"count", "write KEY=VALUE"},
        {"count=", "write KEY=VALUE"},
        {"=1", "the key must have"},
        {"count.x=1", "has no part 'x'"},
        {"teams.2.id=a", "no entry 2: the list has 1"},
        {"teams.nroth.id=a", "did you mean 'north'?"},
        {"teams=[", "--set teams=[: not valid YAML"},
    };
    for (size_t i = 0; i < CW_COUNT(cases); i++)
        refuse("count: 1\nteams: [{id: north}]", cases[i][0], cases[i][1]);
    refuse("lead:\n  range_m: 0", "lead.id=a", "f:2: lead.range_m");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_left_out_or_null_take_their_defaults),
        cmocka_unit_test(every_type_reads_and_survives_writing),
        cmocka_unit_test(numbers_come_back_bit_for_bit),
        cmocka_unit_test(json_as_python_writes_it),
        cmocka_unit_test(anchors_and_merge_keys),
        cmocka_unit_test(errors_name_line_key_and_remedy),
        cmocka_unit_test(limits_hold),
        cmocka_unit_test(overrides_reach_every_part),
        cmocka_unit_test(a_wrong_override_takes_the_blame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
