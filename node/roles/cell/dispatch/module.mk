libnode_a_SOURCES += node/roles/cell/dispatch/role.c
