include node/config/module.mk
include node/core/module.mk
include node/ctl/module.mk
include node/daemon/module.mk
include node/drivers/module.mk
include node/host/module.mk
include node/roles/module.mk
