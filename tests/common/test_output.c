#include "common/output.h"

#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "tests/support/scratch.h"
#include "tests/support/unit.h"

static void expect_content(const char *path, const char *expected)
{
    char content[64] = "";
    FILE *stream = fopen(path, "r");
    require(stream, "%s is missing", path);
    assert_int_equal(fread(content, 1, sizeof content - 1, stream), strlen(expected));
    fclose(stream);
    assert_string_equal(content, expected);
}

static void expect_no_draft(void)
{
    glob_t found;
    assert_int_equal(glob(scratch_path("*draft"), 0, NULL, &found), GLOB_NOMATCH);
    globfree(&found);
}

static struct cw_output draft(const char *path, const char *content)
{
    struct cw_output output;
    struct cw_error error;
    require(cw_output_open(&output, path, 0600, &error), "%s", error.message);
    fputs(content, output.stream);
    return output;
}

TEST(a_file_changes_only_when_it_is_finished)
{
    const char *path = scratch_file("replaced", "old", 3);
    struct cw_output output = draft(path, "new");
    struct cw_error error;
    struct stat status;
    fflush(output.stream);
    expect_content(path, "old");
    assert_true(cw_output_finish(&output, 1, &error));
    cw_output_discard(&output);
    expect_content(path, "new");
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0600);
    expect_no_draft();
}

TEST(a_discarded_draft_leaves_no_trace)
{
    const char *path = scratch_file("kept", "old", 3);
    struct cw_output output = draft(path, "new");
    cw_output_discard(&output);
    expect_content(path, "old");
    expect_no_draft();
}

TEST(if_one_file_does_not_fit_none_is_replaced)
{
    const char *small = scratch_file("small", "old", 3), *large = scratch_file("large", "old", 3);
    struct cw_output outputs[] = {draft(small, "new"), draft(large, "more than eight bytes")};
    struct cw_error error;
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){8, usual.rlim_max});
    bool is_done = cw_output_finish(outputs, 2, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_false(is_done);
    assert_int_equal(error.status, CW_SYSTEM);
    assert_contains(error.message, large);
    expect_content(small, "old");
    expect_content(large, "old");
    expect_no_draft();
}

TEST(a_path_that_cannot_be_right_is_bad_input)
{
    struct cw_output output;
    struct cw_error error;
    assert_false(cw_output_open(&output, scratch_path("missing/file"), 0600, &error));
    assert_int_equal(error.status, CW_BAD_INPUT);
    assert_contains(error.message, "missing/file");

    assert_true(cw_output_make_folder(scratch_path("folder"), &error));
    assert_false(cw_output_open(&output, scratch_path("folder"), 0600, &error));
    assert_int_equal(error.status, CW_BAD_INPUT);
    expect_no_draft();
}

TEST(folders_are_made_with_their_parents)
{
    struct cw_error error;
    struct stat status;
    assert_true(cw_output_make_folder(scratch_path("a//b c/d/"), &error));
    assert_true(cw_output_make_folder(scratch_path("a/b c"), &error));
    assert_true(stat(scratch_path("a/b c/d"), &status) == 0 && S_ISDIR(status.st_mode));
    assert_false(cw_output_make_folder(scratch_file("plain", "", 0), &error));
    assert_int_equal(error.status, CW_BAD_INPUT);
    assert_false(cw_output_make_folder("", &error));
}

TEST(text_in_memory_has_any_length)
{
    struct cw_memory_file file;
    fprintf(cw_memory_file_open(&file), "%100000s", "end");
    char *written = cw_memory_file_close(&file), *formatted = cw_format("%100000s", "end");
    assert_int_equal(file.size, 100000);
    assert_string_equal(written, formatted);
    free(written);
    free(formatted);
}

static void write_whole(const char *path, const char *text)
{
    struct cw_output output;
    struct cw_error error;
    assert_true(cw_output_open(&output, path, 0600, &error));
    fputs(text, output.stream);
    assert_true(cw_output_finish(&output, 1, &error));
}

TEST(a_link_and_a_pipe_are_written_through_and_stay_what_they_are)
{
    const char *target = scratch_file("target", "old", 3), *link = scratch_path("link"),
               *pipe = scratch_path("pipe");
    struct stat status;
    char got[8] = "";
    assert_int_equal(symlink(target, link), 0);
    write_whole(link, "newer");
    assert_true(lstat(link, &status) == 0 && S_ISLNK(status.st_mode));
    assert_true(stat(target, &status) == 0 && status.st_size == 5);

    assert_int_equal(mkfifo(pipe, 0600), 0);
    int reader = open(pipe, O_RDONLY | O_NONBLOCK);
    write_whole(pipe, "piped");
    assert_int_equal(read(reader, got, sizeof got - 1), 5);
    assert_true(lstat(pipe, &status) == 0 && S_ISFIFO(status.st_mode));
    close(reader);
}

/* Returns the name of the draft that a killed process has left. */
static char *leave_draft(const char *path)
{
    pid_t pid = fork();
    if (pid == 0) {
        draft(path, "half");
        raise(SIGKILL);
    }
    waitpid(pid, NULL, 0);
    return cw_format("%s.cellweave-%d.draft", path, pid);
}

TEST(the_drafts_of_killed_writers_do_not_pile_up)
{
    const char *path = scratch_path("killed");
    char *first = leave_draft(path), *second = leave_draft(path);
    assert_int_not_equal(access(first, F_OK), 0);
    assert_int_equal(access(second, F_OK), 0);
    write_whole(path, "whole");
    expect_no_draft();
    free(first);
    free(second);
}

/* As a writer in another container looks from here. */
TEST(a_draft_in_use_is_kept_whatever_its_number_and_so_is_a_users_file)
{
    const char *path = scratch_path("shared"), *own = scratch_file("shared.4194303.draft", "a", 1),
               *foreign = scratch_path("shared.cellweave-4194303.draft");
    struct cw_output output = draft(path, "slow");
    assert_int_equal(rename(output.draft_path, foreign), 0);
    write_whole(path, "quick");
    cw_output_discard(&output);
    assert_int_equal(unlink(foreign), 0);
    assert_int_equal(unlink(own), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_link_and_a_pipe_are_written_through_and_stay_what_they_are),
        cmocka_unit_test(a_file_changes_only_when_it_is_finished),
        cmocka_unit_test(the_drafts_of_killed_writers_do_not_pile_up),
        cmocka_unit_test(a_draft_in_use_is_kept_whatever_its_number_and_so_is_a_users_file),
        cmocka_unit_test(a_discarded_draft_leaves_no_trace),
        cmocka_unit_test(if_one_file_does_not_fit_none_is_replaced),
        cmocka_unit_test(a_path_that_cannot_be_right_is_bad_input),
        cmocka_unit_test(folders_are_made_with_their_parents),
        cmocka_unit_test(text_in_memory_has_any_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
