// Takes away the controls and keys for what this plan does not have, and draws the page.

const HAS = {
  dates: Boolean(data.grain),
  items: items.length > 0,
  wbs: groups.length > 0,
  progress: activities.some((activity) => activity.progress),
  dataDate: data.hasDataDate,
  daysOff: data.calendars.some(({ off }) => off.length),
  splits: activities.some(KINDS.split),
  replanned: Boolean(data.moves),
  limits: data.resources.some(({ limits, overloads }) => limits.length || overloads.flat().length),
  level: data.resources.some(({ level }) => level),
  bands: data.resources.some(({ bands }) => bands),
  settled: data.peaksLeaveOutPast,
  stores: data.materials.some(({ limit }) => limit !== null),
  money: !data.defaultCosts,
};

for (const node of document.querySelectorAll("[data-needs]")) {
  if (HAS[node.dataset.needs]) continue;
  if (node.matches("option, th")) node.remove();
  else node.hidden = true;
}

find("main").hidden = false;
fitColumns();
setUpFilters();
setUpLinks();
setUpZoom();
setUpPointer();
setUpKeyboard();
setUpPrinting();
addEventListener("resize", () => state.printing || drawSoon());
showAddress();
