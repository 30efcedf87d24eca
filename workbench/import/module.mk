libworkbench_a_SOURCES += \
	workbench/import/air.c \
	workbench/import/cells.c \
	workbench/import/clean.c \
	workbench/import/connect.c \
	workbench/import/csv.c \
	workbench/import/geojson.c \
	workbench/import/graph.c \
	workbench/import/import.c workbench/import/import.h \
	workbench/import/inventory.c workbench/import/inventory.h \
	workbench/import/json_values.c \
	workbench/import/layout.c \
	workbench/import/link_loss.c \
	workbench/import/reader.h \
	workbench/import/steps.h \
	workbench/import/summary.c \
	workbench/import/survey.c workbench/import/survey.h \
	workbench/import/survey_cells.c \
	workbench/import/survey_columns.c \
	workbench/import/survey_estimate.c \
	workbench/import/survey_table.h \
	workbench/import/write.c
