/* Prints the report of a made-up run, for test_page.py: render TITLE SCENARIO RESULT HISTORY */
#include <stdlib.h>

#include "workbench/report/report.h"

static char *read_whole(const char *path)
{
    char *text = NULL;
    size_t capacity = 0;
    FILE *file = fopen(path, "r");
    if (!file || getdelim(&text, &capacity, '\0', file) < 0) {
        perror(path);
        exit(2);
    }
    fclose(file);
    return text;
}

int main(int argc, char **argv)
{
    if (argc != 5)
        return 2;
    char *scenario = read_whole(argv[2]), *result = read_whole(argv[3]);
    char *history = read_whole(argv[4]);
    cw_report_write(&(struct cw_report){argv[1], scenario, result, history}, stdout);
    free(scenario);
    free(result);
    free(history);
    return 0;
}
