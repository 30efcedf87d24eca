// The moment of the run that the page shows, which the map and the charts follow.

export class Clock {
    /** @param {number} end_s where it starts */
    constructor(end_s) {
        this.end_s = this.time_s = end_s;
        /** @type {(() => void)[]} */
        this.followers = [];
    }

    /** @param {() => void} follower called after every change */
    follow(follower) {
        this.followers.push(follower);
    }

    /** @param {number} time_s */
    set(time_s) {
        this.time_s = Math.max(0, Math.min(time_s, this.end_s));
        for (const follower of this.followers) follower();
    }
}
