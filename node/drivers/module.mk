include node/drivers/hook/module.mk
