// Builds the page. To add a section, write its file and list it here and in module.mk.

import { pageElement } from "./dom.js";
import { readRun } from "./run.js";
import { eventsSection } from "./sections/events.js";
import { headlineSection } from "./sections/headline.js";
import { mapSection } from "./sections/map.js";
import { safetySection } from "./sections/safety.js";
import { settingsSection } from "./sections/settings.js";
import { timelineSection } from "./sections/timeline.js";
import { trafficSection } from "./sections/traffic.js";
import { hideTooltip } from "./tooltip.js";
import { worldAt } from "./world.js";

/** Each takes the run and the world at its end, and returns null if it has nothing to show. */
const SECTIONS = [
    headlineSection,
    safetySection,
    mapSection,
    timelineSection,
    eventsSection,
    trafficSection,
    settingsSection,
];

function main() {
    const run = readRun();
    const { cells, duration_s } = run.result;
    const world = worldAt(run.scenario, duration_s, cells ? cells.links : []);
    for (const build of SECTIONS) {
        const element = build(run, world);
        if (element) pageElement("main").append(element);
    }
    addEventListener("scroll", hideTooltip);
}

main();
