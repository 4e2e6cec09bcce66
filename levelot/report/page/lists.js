// The lists under the charts: each crew's sequence of work, what moved since an earlier plan, and the orders.

for (const crew of data.crews) crew.work = crew.work.map((place) => activities[place]);

function crewRow(crew) {
  const { label, work } = crew;
  const alternate = (turn) =>
    work
      .flatMap(({ segments }, place) => (place % 2 === turn ? segments.map((ends) => bar(...ends)) : []))
      .join("");
  const sequence = work.map(({ id }) => id).join(" → ");
  const row = element(
    "tr",
    "",
    element(
      "td",
      "side",
      button(label, () => showOnly({ crew })),
      isPhone() ? remark(sequence) : ` ${sequence}`,
    ),
    plot(axes.crews, ROW_UNITS, {
      gap: `M${xAt(work[0].start - 1)} ${MIDDLE}H${xAt(work.at(-1).finish)}`,
      plan: alternate(0),
      next: alternate(1),
    }),
  );
  const steps = work.slice(0, MOST_LISTED).map((one) => `${one.id} ${one.name}, ${datesOf(one)}`);
  row.describe = () => [
    label,
    ...steps,
    work.length > steps.length && `and ${work.length - steps.length} more`,
  ];
  return row;
}

const crewList = new LongList("#crews", crewRow);

function chosenCrews() {
  const chosen = data.crews.filter(
    ({ items, work }) =>
      (state.item === null || items.includes(state.item)) && inView(work[0].start, work.at(-1).finish),
  );
  find("#crews").hidden = !chosen.length;
  find("#crews .count").textContent = share(chosen.length, data.crews.length, "sequence");
  return chosen;
}

function moveRow({ place, id, before, change }) {
  const activity = activities[place];
  return element(
    "tr",
    "",
    element("td", "", activity ? button(`${activity.id} ${activity.name}`, () => goTo(activity)) : id),
    element("td", "before", before ?? ""),
    element("td", "", activity ? startOf(activity) : ""),
    element("td", change.includes("frozen") ? "warning" : "", change),
  );
}

const moveList = new LongList("#moves", moveRow);

// Work that has left the time in view is listed too, since its crew was expecting it then.
function drawMoves() {
  find("#moves").hidden = !data.moves?.length;
  if (!data.moves?.length) return;
  const wasOrIsInView = (activity) => isInView(activity) || (activity.was && inView(...activity.was.periods));
  const wanted = new Set(filteredActivities().filter(wasOrIsInView));
  const chosen = isNarrowed() ? data.moves.filter(({ place }) => wanted.has(activities[place])) : data.moves;
  find("#moves .count").textContent = share(chosen.length, data.moves.length, "change");
  moveList.show(chosen);
}

// Figures in a column all get the same decimals.
function columnFormat(values) {
  if (largest(values) < 1) return figure;
  const decimals = values.every(Number.isInteger) ? 0 : 2;
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return new Intl.NumberFormat("en", digits).format;
}

const quantityText = columnFormat(data.orders.map((order) => order.quantity));
const costText = columnFormat(data.orders.map((order) => order.cost));

function orderRow({ item, place, placeLabel, delivery, quantity, cost }) {
  const early = place < 1 ? element("span", "warning", " before the start") : "";
  const due = isPhone() ? remark(`for ${startLabel(delivery)}`) : "";
  return element(
    "tr",
    "",
    element("td", "", placeLabel, early, due),
    element("td", "delivered", startLabel(delivery)),
    element("td", "", items[item].label),
    element("td", "amount", `${(quantity < 1 ? figure : quantityText)(quantity)} ${items[item].unit}`.trim()),
    data.defaultCosts ? "" : element("td", "amount cost", costText(cost)),
  );
}

const orderList = new LongList("#orders", orderRow);

if (!data.grain) {
  find("th.place").textContent = "Place in period";
  find("th.delivered").textContent = "Delivered in period";
}

function drawOrders() {
  const ofItem = state.item === null ? data.orders : (items[state.item].orders ?? []);
  const chosen = ofItem.filter((order) => inView(order.place, order.delivery));
  const when = zoomed() ? `, placed, awaited or delivered in ${stretchLabel(state.first, state.last)}` : "";
  find("#orders").hidden = !ofItem.length;
  fill(find("#orders .count"), prose(share(chosen.length, data.orders.length, "order") + when));
  orderList.show(chosen);
}
