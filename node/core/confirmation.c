#include "node/core/confirmation.h"

void cw_confirmation_hear(struct cw_confirmation *radio, enum cw_radio_news news, uint32_t role)
{
    if (news == CW_RADIO_LOST) {
        radio->is_lost = true;
    } else if (news == CW_RADIO_BACK) {
        radio->is_lost = radio->is_off = false;
        radio->unconfirmed = radio->lasting;
    } else if (role < CW_MAX_ROLES) {
        radio->unconfirmed &= ~(1U << role);
    } else {
        radio->is_off = radio->is_lost;
        radio->unconfirmed = 0;
    }
}

uint32_t cw_confirmation_doubts(const struct cw_confirmation *radio)
{
    return radio->is_lost && !radio->is_off ? radio->given : radio->unconfirmed;
}

static void set_bit(uint32_t *bits, uint32_t role, bool is_set)
{
    *bits = (*bits & ~(1U << role)) | (uint32_t)is_set << role;
}

void cw_confirmation_vet(struct cw_confirmation *radio, struct cw_update *update)
{
    for (size_t i = 0; i < update->actions.list.count; i++) {
        const struct cw_action_kind *kind = cw_actions_kind(&update->actions, i);
        uint32_t role = update->actions.list.items[i].role;
        if (!kind->is_setting)
            continue;
        set_bit(&radio->given, role, true);
        set_bit(&radio->lasting, role, kind->is_lasting);
        set_bit(&radio->promised, role, kind->is_promised);
        set_bit(&radio->unconfirmed, role, !radio->is_lost);
    }
    if (!(cw_confirmation_doubts(radio) & radio->promised))
        return;
    size_t kept = 0;
    for (size_t i = 0; i < update->outbox.messages.count; i++)
        if (update->outbox.messages.items[i].type > CW_MESSAGE_NOTE)
            update->outbox.messages.items[kept++] = update->outbox.messages.items[i];
    update->withheld = update->outbox.messages.count - kept;
    update->outbox.messages.count = kept;
}
