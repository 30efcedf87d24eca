libworkbench_a_SOURCES += \
	workbench/import/cells.c \
	workbench/import/connect.c \
	workbench/import/costing.c \
	workbench/import/csv.c \
	workbench/import/geojson.c \
	workbench/import/graph.c \
	workbench/import/import.c workbench/import/import.h \
	workbench/import/inventory.c workbench/import/inventory.h \
	workbench/import/layout.c \
	workbench/import/loose.c \
	workbench/import/parts.c workbench/import/parts.h \
	workbench/import/reader.h \
	workbench/import/sift.c \
	workbench/import/steps.h \
	workbench/import/summary.c \
	workbench/import/write.c
