// Builds the page. To add a section, write its file and list it here and in module.mk.

import { pageElement } from "./dom.js";
import { viewRoles } from "./roles/roles.js";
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

function main() {
    const run = readRun();
    const { cells, duration_s } = run.result;
    const world = worldAt(run.scenario, duration_s, cells ? cells.links : []);
    const roles = viewRoles(run, world);
    const sections = [
        headlineSection(run, world, roles.cards),
        safetySection(run),
        mapSection(run, world, roles.overlays),
        ...roles.sections,
        timelineSection(run),
        eventsSection(run),
        trafficSection(run),
        settingsSection(run),
    ];
    for (const element of sections) if (element) pageElement("main").append(element);
    addEventListener("scroll", hideTooltip);
}

main();
