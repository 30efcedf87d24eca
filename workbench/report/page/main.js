// Builds the page. To add a section, write its file and list it here and in module.mk.

import { Clock } from "./clock.js";
import { pageElement } from "./dom.js";
import { viewRoles } from "./views/combined.js";
import { readRun } from "./run.js";
import { eventsSection } from "./sections/events.js";
import { headlineSection } from "./sections/headline.js";
import { loadSection } from "./sections/load.js";
import { mapSection } from "./sections/map.js";
import { safetySection } from "./sections/safety.js";
import { settingsSection } from "./sections/settings.js";
import { timelineSection } from "./sections/timeline.js";
import { trafficSection } from "./sections/traffic.js";
import { hideTooltip } from "./tooltip.js";

function main() {
    const run = readRun();
    const clock = new Clock(run.result.duration_s);
    const roles = viewRoles(run, clock);
    const sections = [
        headlineSection(run, roles.cards),
        safetySection(run),
        mapSection(run, roles, clock),
        ...roles.sections,
        timelineSection(run, clock),
        eventsSection(run, clock),
        trafficSection(run),
        loadSection(run),
        settingsSection(run),
    ];
    for (const element of sections) if (element) pageElement("main").append(element);
    addEventListener("scroll", hideTooltip);
}

main();
