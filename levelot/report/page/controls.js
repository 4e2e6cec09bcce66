// Drawing the page from `state`, and what changes that: filters, zoom, the pointer and printing.

const ZOOM_STEP = 2;
const LOOK_AHEAD_DAYS = 28;

function draw() {
  const keepPlace = placeKeeper();
  drawControls();
  drawSheetTitle();
  for (const list of chartLists) list.choose();
  const crews = chosenCrews();
  drawAxes();
  drawSchedule();
  for (const list of chartLists) list.draw();
  crewList.show(crews);
  drawMoves();
  drawOrders();
  drawDetails();
  keepPlace();
}

// Lists grow and shrink with the view. This keeps the section that is being looked at where it is.
function placeKeeper() {
  const inMiddle = document.elementFromPoint(innerWidth / 2, innerHeight / 2)?.closest("main section");
  const isRedrawn = document.readyState !== "loading" && !state.printing;
  const section = isRedrawn && (find("main section:hover") ?? inMiddle);
  if (!section) return () => {};
  const { top } = section.getBoundingClientRect();
  return () => {
    if (section.hidden) return;
    const wanted = scrollY + section.getBoundingClientRect().top - top;
    document.body.style.setProperty("--least-height", `${wanted + innerHeight}px`);
    scrollTo(scrollX, wanted);
  };
}

// While someone types a date the boxes are left alone, since half a date is no reason to change either.
let isTypingDates = false;

function drawControls() {
  document.body.classList.toggle("zoomed", zoomed());
  for (const button of ["#zoom-out", "#earlier", "#later"]) find(button).ariaDisabled = !zoomed();
  find("#zoom-in").ariaDisabled = periodsInView() === 1;
  const { search, kind, item, level, sort } = state;
  const range = { from: startLabel(state.first).slice(0, 10), to: endLabel(state.last).slice(0, 10) };
  const values = { search, kind, item: item ?? "", level, sort, ...(isTypingDates ? {} : range) };
  for (const [id, value] of Object.entries(values)) {
    if (find(`#${id}`).value !== String(value)) find(`#${id}`).value = value;
  }
}

// A narrowed page prints as a sheet to hand out, which says at the top whose work it shows, and when.
function drawSheetTitle() {
  document.body.classList.toggle("narrowed", isNarrowed());
  const whose = state.crew?.label ?? items[state.item]?.label ?? (isFiltered() ? "Chosen work" : "All work");
  find("#sheet").textContent = `${whose}: ${stretchLabel(state.first, state.last)}`;
}

let drawIsDue = false;

function drawSoon() {
  if (drawIsDue) return;
  drawIsDue = true;
  requestAnimationFrame(() => {
    drawIsDue = false;
    draw();
  });
}

function readRange() {
  const [from, to] = [find("#from").value, find("#to").value];
  const begins = data.grain ? data.ends.findIndex((end) => end >= from) + 1 || data.horizon : Number(from);
  const ends = data.grain ? data.starts.findLastIndex((start) => start.slice(0, 10) <= to) + 1 : Number(to);
  const first = clamp(Math.round(begins), 1, data.horizon);
  isTypingDates = true;
  change({ first, last: to ? clamp(Math.round(ends), first, data.horizon) : data.horizon }, "dates");
}

// The instant at `fraction` of the chart's width stays where it is.
function zoom(factor, fraction = placeOfInterest(), gesture = null) {
  const periods = periodsInView();
  const length = factor > 1 ? Math.floor(periods / factor) : Math.ceil(periods / factor);
  look(state.first + fraction * (periods - length), length, gesture);
}

const placeOfInterest = () =>
  state.chosen && isInView(state.chosen) ? clamp(fractionAt(state.chosen.start - 0.5), 0, 1) : 0.5;
const step = (sign) => look(state.first + sign * Math.ceil(periodsInView() / 2), periodsInView());
const fractionIn = ({ left, width }, event) => (event.clientX - left) / width;

// Four weeks from the time in view. If that is all time, from the data date or the start.
function lookAhead() {
  const first = zoomed() ? state.first : Math.min(data.past + 1, data.horizon);
  const end = new Date(Date.parse(startLabel(first).slice(0, 10)) + LOOK_AHEAD_DAYS * 864e5).toISOString();
  const last = data.starts.findLastIndex((start) => start.slice(0, 10) < end.slice(0, 10)) + 1;
  change({ first, last, level: openLevel() });
}

function setUpFilters() {
  for (const [title, list, before] of [
    ["Resources", data.resources, 0],
    ["Materials", data.materials, data.resources.length],
  ]) {
    if (!list.length) continue;
    const group = find("#item").appendChild(element("optgroup"));
    group.label = title;
    fill(
      group,
      list.map((item, place) => new Option(item.label, before + place)),
    );
  }
  for (let level = 1; level <= deepestLevel; level++)
    find("#level").add(new Option(`WBS to level ${level}`, level), level);
  const changesBy = {
    search: (search) => ({ search, near: false }),
    kind: (kind) => ({ kind }),
    item: (place) => ({ item: place === "" ? null : Number(place) }),
    level: (level) => ({ level: (restingLevel = level) }),
    sort: (sort) => ({ sort }),
  };
  for (const [id, changesOf] of Object.entries(changesBy)) {
    const gesture = id === "search" ? "searching" : null;
    find(`#${id}`).addEventListener("input", ({ target }) => change(changesOf(target.value), gesture));
  }
  find("#near").addEventListener("click", () => change({ near: true }));
  for (const button of ["#reset", "#show-all"]) find(button).addEventListener("click", reset);
}

// The address holds the view, so a link within the page must not replace it. The buyer's page does.
function setUpLinks() {
  for (const link of document.querySelectorAll("a[href^='#']:not(#to-buyer, #to-plan)")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const { item, period } = link.dataset;
      if (item) showPeak(Number(item), Number(period));
      else find(link.hash).scrollIntoView();
    });
  }
  addEventListener("popstate", () => {
    isTypingDates = false;
    if (location.hash !== "#buyer") showAddress();
  });
}

function setUpZoom() {
  for (const input of [find("#from"), find("#to")]) {
    input.type = data.grain ? "date" : "number";
    [input.min, input.max] = [startLabel(1).slice(0, 10), endLabel(data.horizon).slice(0, 10)];
    input.addEventListener("input", readRange);
    input.addEventListener("blur", () => {
      isTypingDates = false;
      drawControls();
    });
  }
  find("#zoom-in").addEventListener("click", () => zoom(ZOOM_STEP));
  find("#zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP));
  find("#earlier").addEventListener("click", () => step(-1));
  find("#later").addEventListener("click", () => step(1));
  find("#look-ahead").addEventListener("click", lookAhead);
  const onWheel = (event) => {
    const chart = event.target.closest(".plot, .axis");
    if (!(event.ctrlKey || event.metaKey) || !chart) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, fractionIn(chart.getBoundingClientRect(), event), "wheel");
  };
  find("main").addEventListener("wheel", onWheel, { passive: false });
}

// A press that wanders no further than this is a click.
const CLICK_PIXELS = 4;

function setUpPointer() {
  let [grip, dragged] = [null, false];
  addEventListener("pointerdown", (event) => {
    const chart = zoomed() && event.button === 0 && event.target.closest(".plot");
    [grip, dragged] = [chart && { x: event.clientX, width: chart.clientWidth, first: state.first }, false];
  });
  addEventListener("pointermove", (event) => {
    if (!event.buttons) grip = null;
    dragged ||= Boolean(grip) && Math.abs(event.clientX - grip.x) > CLICK_PIXELS;
    if (grip && dragged)
      look(grip.first + ((grip.x - event.clientX) / grip.width) * periodsInView(), periodsInView(), grip);
    if (event.pointerType === "mouse") tipUnder(event);
  });
  addEventListener("click", (event) => {
    if (dragged) return;
    const row = event.target.closest("#schedule tr");
    find("#tip").hidden = true;
    if (row?.entry) activate(row.entry);
    // A finger cannot hover.
    else if (event.target.closest(".charts .plot")) tipUnder(event);
  });
  addEventListener("scroll", () => (find("#tip").hidden = !find(".probe")), true);
}

// A row or cell with a `describe` function gets a tooltip with the lines that it returns.
function tipUnder(event) {
  const source = event.composedPath().find((node) => node.describe);
  find(".probe")?.remove();
  find("#tip").hidden = true;
  if (!source || event.buttons > 0) return;
  const period =
    state.first + Math.floor(fractionIn(source.getBoundingClientRect(), event) * periodsInView());
  showTip(source.describe(clamp(period, state.first, state.last)), event.clientX, event.clientY);
}

function showTip(lines, x, y) {
  const tip = find("#tip");
  fill(tip, lines.filter(Boolean).map(line));
  tip.hidden = false;
  tip.style.left = "0";
  tip.style.top = `${y + 18 + tip.offsetHeight < innerHeight ? y + 18 : y - 10 - tip.offsetHeight}px`;
  tip.style.left = `${Math.max(Math.min(x + 12, innerWidth - tip.offsetWidth - 20), 0)}px`;
}

function setUpPrinting() {
  find("#print").addEventListener("click", () => print());
  for (const name of ["beforeprint", "afterprint"]) {
    addEventListener(name, () => {
      state.printing = name === "beforeprint";
      draw();
    });
  }
}
