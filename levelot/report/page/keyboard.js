// The keys. A list or a group of charts is one stop for Tab, and the arrows move within it.

function placeAfter(key, place, count, page) {
  const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -count, End: count };
  return key in steps && count ? clamp(place + steps[key], 0, count - 1) : null;
}

// Each of these returns whether it took the key.
function scheduleKey(key) {
  const { entries, frame } = gantt;
  const cursor = hasRow(state.cursor) ? state.cursor : null;
  const page = Math.max(Math.floor(frame.clientHeight / gantt.rowHeight) - 2, 1);
  const place = placeAfter(key, cursor?.row ?? -1, entries.length, page);
  if (place !== null) moveCursor(entries[place]);
  else if (!cursor) return false;
  else if (key === "Enter" || key === " ") activate(cursor);
  else if (key === "ArrowRight" && isGroup(cursor)) fold(cursor, true);
  else if (key === "ArrowLeft" && isGroup(cursor) && cursor.open) fold(cursor, false);
  else if (key === "ArrowLeft" && isGrouped()) {
    const above = isGroup(cursor) ? cursor.parent : groupOf(cursor);
    if (above !== root) moveCursor(above);
  } else return false;
  return true;
}

const probe = { place: 0, period: 0 };

function chartKey(list, key) {
  const sideways = { ArrowLeft: -1, ArrowRight: 1 }[key];
  const place = placeAfter(key, probe.place, list.chosen.length, 5);
  if (!sideways && place === null) return false;
  probe.place = place ?? Math.min(probe.place, list.chosen.length - 1);
  probe.period = clamp(probe.period + (sideways ?? 0), state.first, state.last);
  list.extend(probe.place + 1);
  const chart = list.body.rows[probe.place].querySelector(".plot");
  find(".probe")?.remove();
  const upright = chart.appendChild(placed(element("i", "probe"), "left", fractionAt(probe.period - 0.5)));
  chart.scrollIntoView({ block: "nearest" });
  const { left, bottom } = upright.getBoundingClientRect();
  showTip(chart.describe(probe.period), left, bottom - 20);
  return true;
}

function pageKey(key) {
  const actions = {
    "/": () => find("#search").focus(),
    "+": () => zoom(ZOOM_STEP),
    "-": () => zoom(1 / ZOOM_STEP),
    "<": () => step(-1),
    ">": () => step(1),
    Escape: () => {
      if (find("#details").contains(document.activeElement)) gantt.frame.focus({ preventScroll: true });
      find("#tip").hidden = true;
      chooseNone();
    },
  };
  actions[key]?.();
  return key in actions;
}

function setUpKeyboard() {
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || target.matches("input, select")) return;
    const charts = chartLists.find((list) => list.frame === target);
    if ((target === gantt.frame && scheduleKey(key)) || (charts && chartKey(charts, key)) || pageKey(key)) {
      event.preventDefault();
    }
  });
  for (const { frame } of chartLists) {
    frame.addEventListener("blur", () => {
      find(".probe")?.remove();
      find("#tip").hidden = true;
      probe.place = 0;
    });
  }
}
