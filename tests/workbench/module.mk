check_PROGRAMS += \
	tests/workbench/figures/test_picture \
	tests/workbench/report/test_report \
	tests/workbench/report/test_track \
	tests/workbench/solve/test_watchdog
script_tests += \
	tests/workbench/cli/test_check.py \
	tests/workbench/convert/test_convert.py \
	tests/workbench/export/test_export.py \
	tests/workbench/export/test_image.py \
	tests/workbench/import/test_import.py \
	tests/workbench/import/test_survey.py \
	tests/workbench/predict/test_predict.py \
	tests/workbench/report/test_page.py \
	tests/workbench/report/test_replay.py \
	tests/workbench/report/test_shared_air.py \
	tests/workbench/solve/test_alignment.py \
	tests/workbench/solve/test_assignment.py \
	tests/workbench/solve/test_bounds.py \
	tests/workbench/solve/test_cells.py \
	tests/workbench/solve/test_cluster.py \
	tests/workbench/solve/test_cover.py \
	tests/workbench/solve/test_fairness.py \
	tests/workbench/solve/test_flow.py \
	tests/workbench/solve/test_frames.py \
	tests/workbench/solve/test_multipath.py \
	tests/workbench/solve/test_pictures.py \
	tests/workbench/solve/test_relays.py \
	tests/workbench/solve/test_routes.py \
	tests/workbench/solve/test_schedule.py \
	tests/workbench/solve/test_sensors.py \
	tests/workbench/solve/test_shared_cells.py \
	tests/workbench/solve/test_subcarriers.py \
	tests/workbench/solve/test_time_limit.py \
	tests/workbench/sweep/test_page.py \
	tests/workbench/sweep/test_resuming.py \
	tests/workbench/sweep/test_shards.py \
	tests/workbench/sweep/test_tables.py
test_helpers += \
	tests/workbench/report/browser.py \
	tests/workbench/report/pages.py \
	tests/workbench/report/runs.py \
	tests/workbench/solve/backhaul_rules.py \
	tests/workbench/sweep/slurm.sh \
	tests/workbench/sweep/sweeping.py

# The tests of the page run this program, which is not a test itself.
EXTRA_PROGRAMS += tests/workbench/report/render
tests/workbench/report/test_page.log tests/workbench/report/test_replay.log: \
	tests/workbench/report/render$(EXEEXT)
