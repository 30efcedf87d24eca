libnode_a_SOURCES += node/roles/table.c

include node/roles/cell/module.mk
include node/roles/cluster/module.mk
include node/roles/cover/module.mk
include node/roles/relay/module.mk
