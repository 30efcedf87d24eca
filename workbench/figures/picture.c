#include "workbench/figures/picture.h"

#include <stdarg.h>
#include <string.h>

enum {
    MAX_LEGEND_ROWS = 24,
    MAX_TITLE_BYTES = 200,
};

static char *copy(const char *text)
{
    return text ? cw_clone(text, strlen(text) + 1, 1) : NULL;
}

void cw_picture_free(struct cw_picture *picture)
{
    for (size_t i = 0; i < picture->figures.count; i++)
        free((char *)picture->figures.items[i].text);
    for (size_t i = 0; i < picture->legend.count; i++)
        free((char *)picture->legend.items[i].legend);
    free(picture->figures.items);
    free(picture->legend.items);
    free(picture->title);
}

void cw_picture_title(struct cw_picture *picture, const char *format, ...)
{
    char title[MAX_TITLE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(title, sizeof title, format, arguments);
    va_end(arguments);
    free(picture->title);
    picture->title = copy(title);
}

static void explain(struct cw_picture *picture, struct cw_figure figure)
{
    for (size_t i = 0; i < picture->legend.count; i++)
        if (strcmp(picture->legend.items[i].legend, figure.legend) == 0)
            return;
    figure.legend = copy(figure.legend);
    figure.text = NULL;
    CW_PUSH(picture->legend, figure);
}

void cw_picture_add(struct cw_picture *picture, struct cw_figure figure)
{
    if (figure.shape < CW_LINE)
        figure.b = figure.a;
    if (!isfinite(figure.a.x_m + figure.a.y_m + figure.b.x_m + figure.b.y_m))
        return;
    figure.weight = figure.weight > 0 ? figure.weight : 1;
    if (figure.legend && picture->legend.count < MAX_LEGEND_ROWS)
        explain(picture, figure);
    figure.legend = NULL;
    figure.text = copy(figure.text);
    CW_PUSH(picture->figures, figure);
}
