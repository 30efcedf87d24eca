#!/usr/bin/env bash
# Shows that the campaign catches bugs: plants each in a copy of one source file, and expects some
# seed to fail. `make planted-bugs` runs it in the build folder, and supplies the variables.
set -euo pipefail
: "${SOURCE:?}" "${COMPILE:?}" "${LINK:?}" "${OBJECTS:?}"
seeds=3000
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
missed=0

# plant DESCRIPTION FILE SED_SCRIPT [FAULT]: with FAULT, one of the first 20 failures must be that.
plant() {
    sed -E "$3" "$SOURCE/$2" >"$scratch/bug.c"
    if cmp -s "$SOURCE/$2" "$scratch/bug.c"; then
        echo "planted.sh: $2 has changed, and \"$1\" can no longer be planted" >&2
        exit 1
    fi
    eval "$COMPILE -w -c -o $scratch/bug.o $scratch/bug.c"
    eval "$LINK -o $scratch/campaign $scratch/bug.o $OBJECTS"
    local found failures=${4:+20}
    found=$("$scratch/campaign" "$role" 1 $seeds "${failures:-1}" |
        grep -m 1 "^# seed [0-9]*: ${4-}" || true)
    printf '%-52s %s\n' "$1" "${found:-MISSED in $seeds schedules}"
    [[ $found ]] || missed=$((missed + 1))
}

role=cell
plant "commit one grant short" protocol/claim.c \
    '/^static bool has_every_grant/,/^}/ s/size_t i = 0;/size_t i = 1;/'
plant "commit before rivals have made way" protocol/claim.c \
    's/claim->methods->is_clear\(claim->role\)/true/'
plant "grant without giving up one's own claim" protocol/claim.c \
    's/^    survey\(claim, now\);/& cw_claim_answer(claim, now);/; s/&& outranks\(/\&\& false &/'
plant "move before everyone in scope has been heard" protocol/claim.c \
    's/entry->presence == CW_AWAITED/false/'
plant "reclaim as soon as a rival is judged down" protocol/watch.c \
    's/ \+ watch->reclaim_after//'
plant "never yield after a heal" node/roles/cell/station.c \
    's/strcmp\(entry->id, mesh->tli.self->id\) < 0/false/'
plant "keep the link of a user that has moved" node/roles/cell/station.c \
    's/!cw_point_equal\(.*\) \|\|$/false ||/; s/\.gain != user->gain/.gain < 0/'
plant "never jump past an earlier life" protocol/identity.c \
    's/cw_version_is_newer\(version, tli->self->version\)/false/'
plant "sense no primary user" emulator/world/world.c \
    's/^    return &world->sensed;/world->sensed.sites[CW_PRIMARY_USERS].count = 0; &/' clash
plant "sense no primary station" emulator/world/world.c \
    's/^    return &world->sensed;/world->sensed.sites[CW_PRIMARY_STATIONS].count = 0; &/' clash
plant "sense users only as far as they can be served" radio/sensing.c \
    's/fmin\(harm_w, (spectrum->receive_threshold_w)\)/\1/' clash
plant "tell nobody of a site that comes" emulator/world/world.c \
    's/add_sensing\(world, kind, &incident->site, sensing\);//' clash
plant "commit the answer of a job that is out of date" node/core/job.c \
    's/answered->question == question/true/' clash
plant "announce a turn-down before the radio has made it" node/roles/cell/station.c \
    's/station->is_held \|= /station->is_held \&= /'
role=scheduled
shared=node/roles/cell/shared
plant "ignore the allowance" $shared/profile.c \
    's/= allowed_level\(spectrum, primary\)/= spectrum->power_levels/' clash
plant "take a whole limit for oneself" $shared/profile.c \
    's/i < primary->n_others_w/false/' clash
plant "keep no margin for the sensing error" $shared/profile.c \
    's/&entry, primary->error_db/\&entry, 0/' clash
plant "do not turn down for a new primary user" $shared/service.c \
    's/station->levels\[channel\] > \(is_baseline.*\)$/false)/' clash
plant "adopt a plan above one's ceiling" $shared/service.c \
    's/^    keep_to_allowance\(/if (is_urgent) &/
     s/CW_MIN\((radios->levels\[channel\]), .*\)/(\1 ? station->spectrum->power_levels : 0)/' clash
plant "list half of the stations in the database" emulator/scenes/cell/shared/database.c \
    's/i < split.loud_w.count; i\+\+/i < split.loud_w.count; i += 2/' clash
plant "tell nobody of a primary user that comes" emulator/scenes/cell/shared/database.c \
    's/mark\(sensors, &entry\);//' clash
role=wifi
plant "leave a dead station's users with it" emulator/scenes/cell/shared/feeder.c \
    's/cw_[a-z_]*_see_station\(.*\);//' "a user is left"
plant "stay off when a channel is taken away" $shared/service.c \
    's/^        choose_wifi_channel\(/if (!station->reported.size) &/' "an access point is off"
role=relay
plant "withhold nothing while a route is unconfirmed" node/core/confirmation.c \
    's/ & radio->promised/ \& 0/'
plant "use a next hop that has older routes" node/roles/relay/hops.c \
    's/!cw_routes_are_newer\(set->version, peer->installed\)/true/'
role=cover
plant "withhold nothing while a duty is unconfirmed" node/core/confirmation.c \
    's/ & radio->promised/ \& 0/'
plant "publish a plan before all have promised it" node/roles/cover/role.c \
    's/return cw_fleet_has_promised\(.*\);/return true;/'
plant "keep a post that a proposal gives away" node/roles/cover/role.c \
    's/role->doing.duty == CW_DUTY_POST &&$/false \&\&/'
plant "replace a silent relay whose beacon goes on" node/roles/cover/fleet.c \
    's/fleet->beacons.items\[i\] == entry->key/false/'
role=cluster
plant "give a subcarrier up while it is on loan" node/roles/cluster/loan.c \
    's/now < loan->release_at/false/'
plant "take subcarriers while a rival is silent" node/roles/cluster/moves.c \
    's/!cw_claim_has_absentees\(moves->claim\)/true/'
plant "count a schedule's time from its beacon" node/roles/cluster/member.c \
    's/until = member->answered_at/until = now/'
((missed == 0))
