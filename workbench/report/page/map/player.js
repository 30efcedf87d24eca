// Plays the run: buttons, keys, and a time slider with the scenario's events marked on it.

import { button, html, setAttributes } from "../dom.js";
import { duration, moment, rounded, words } from "../format.js";

/** @typedef {import("../clock.js").Clock} Clock @typedef {import("../run.js").Outcome} Outcome */

const SPEEDS = [0.001, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1000];
const PLAY_S = 25; // the most that the whole run takes at first
const MARK_PLACES = 200;
const MARK_EVENTS = 8; // named by one mark
const FAULTS = ["kill", "leave", "pause", "partition", "cut", "one_way"];
const REPAIRS = ["restart", "resume", "heal"];

/** @param {Outcome} outcome */
export function describeEvent({ at_s, event, subject }) {
    return `${moment(at_s)}: ${words(event)} ${subject || ""}`.trim();
}

/**
 * Events that are too close to tell apart share a mark.
 * @param {Outcome[]} events @param {Clock} clock
 */
function eventMarks(events, clock) {
    /** @type {Map<number, Outcome[]>} */
    const byPlace = new Map();
    for (const outcome of events) {
        const place = Math.round(MARK_PLACES * outcome.at_s / (clock.end_s || 1));
        const own = byPlace.get(place) || [];
        own.push(outcome);
        byPlace.set(place, own);
    }
    return [...byPlace.values()].map(own => {
        const has = (/** @type {string[]} */ kinds) => own.some(e => kinds.includes(e.event));
        const [kind, sign] =
            has(FAULTS) ? ["fault", "×"] : has(REPAIRS) ? ["repair", "+"] : ["change", "•"];
        const title = own.slice(0, MARK_EVENTS).map(describeEvent).join("\n") +
            (own.length > MARK_EVENTS ? `\nand ${own.length - MARK_EVENTS} more` : "");
        const style = `left: ${100 * own[0].at_s / (clock.end_s || 1)}%`;
        return button(sign, () => clock.set(own[0].at_s),
            { class: kind, style, title, "aria-label": title, tabindex: -1 });
    });
}

export class Player {
    /**
     * @param {Clock} clock @param {Outcome[]} events
     * @param {number[]} moments_s when anything happened, in order
     */
    constructor(clock, events, moments_s) {
        this.clock = clock;
        this.events = events;
        this.moments_s = moments_s;
        this.frame = 0; // the request for the next, while playing

        this.play = button("Play", () => this.setPlaying(!this.frame), { name: "play" });
        this.slider = html("input",
            { type: "range", min: 0, max: clock.end_s, step: "any", "aria-label": "Time" });
        this.slider.addEventListener("input", () => clock.set(this.slider.valueAsNumber));
        this.speed = html("select", { "aria-label": "Speed" },
            ...SPEEDS.map(speed => html("option", {}, `${rounded(speed)}×`)));
        this.speed.selectedIndex = Math.min(SPEEDS.length - 1,
            SPEEDS.filter(speed => speed * PLAY_S < clock.end_s).length);
        this.time = html("output", { "aria-live": "off" });
        this.latest = html("span", { class: "note latest" });

        /** @param {string} label @param {string} title @param {number} way */
        const stepper = (label, title, way) =>
            button(label, () => this.step(moments_s, way), { title, "aria-label": title });
        this.element = html("div", { class: "player" },
            html("div", { class: "row" }, this.play, stepper("‹", "Previous change", -1),
                stepper("›", "Next change", 1), this.speed, this.time, this.latest),
            html("div", { class: "event-marks" }, ...eventMarks(events, clock)),
            this.slider);
        clock.follow(() => this.show());
        this.show();
    }

    show() {
        const { time_s, end_s } = this.clock;
        this.slider.value = `${time_s}`;
        setAttributes(this.slider, { "aria-valuetext": moment(time_s) });
        this.time.textContent = `${moment(time_s)} of ${moment(end_s)}`;
        const last = this.events.filter(({ at_s }) => at_s <= time_s).pop();
        this.latest.textContent = !last ? "" : `${words(last.event)} ${last.subject || ""}, ` +
            (time_s > last.at_s ? `${duration(time_s - last.at_s)} ago` : "now");
    }

    /** @param {boolean} isPlaying */
    setPlaying(isPlaying) {
        const { clock } = this;
        cancelAnimationFrame(this.frame);
        this.frame = 0;
        this.play.textContent = isPlaying ? "Pause" : "Play";
        if (!isPlaying) return;
        if (clock.time_s === clock.end_s) clock.set(0);
        let before_ms = performance.now();
        const advance = () => {
            // A tab that was hidden goes on where it was.
            const now_ms = performance.now(), passed_s = Math.min(now_ms - before_ms, 500) / 1000;
            before_ms = now_ms;
            clock.set(clock.time_s + passed_s * SPEEDS[this.speed.selectedIndex]);
            if (clock.time_s < clock.end_s) this.frame = requestAnimationFrame(advance);
            else this.setPlaying(false);
        };
        this.frame = requestAnimationFrame(advance);
    }

    /**
     * Pauses at the nearest of some times, or at the run's start or end.
     * @param {number[]} times_s in order @param {number} way 1 or -1
     */
    step(times_s, way) {
        const ahead = times_s.filter(time_s => way * (time_s - this.clock.time_s) > 0);
        this.setPlaying(false);
        this.clock.set(ahead.length ? ahead[way > 0 ? 0 : ahead.length - 1] : way * Infinity);
    }

    /**
     * Takes the keys that are pressed on the slider or the map, which keeps its arrows for panning.
     * @param {KeyboardEvent} event
     */
    press(event) {
        const { clock } = this, events_s = this.events.map(({ at_s }) => at_s);
        const action = new Map([
            [" ", () => this.setPlaying(!this.frame)],
            [",", () => this.step(this.moments_s, -1)],
            [".", () => this.step(this.moments_s, 1)],
            ["PageUp", () => this.step(events_s, -1)],
            ["PageDown", () => this.step(events_s, 1)],
            ["Home", () => this.step([], -1)],
            ["End", () => this.step([], 1)],
            ["ArrowLeft", () => clock.set(clock.time_s - clock.end_s / 100)],
            ["ArrowRight", () => clock.set(clock.time_s + clock.end_s / 100)],
        ]).get(event.key);
        if (!action || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey)
            return;
        event.preventDefault();
        action();
    }
}
