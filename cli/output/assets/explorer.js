// The table of all items in a plan's report, and the view of one item. report_data.cpp writes its
// data. Users' text only ever becomes a text node.

const data = JSON.parse(document.getElementById("data").textContent);
const ROWS_AT_ONCE = 100; // More make each search and sort slower to draw.
const COLOURS = ["#0072b2", "#d55e00", "#009e73"];
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const large = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

function cellText(value, column) {
  if (value === null) return "";
  if (column.text) return value;
  if (column.percent) return `${(100 * value).toFixed(2)}%`;
  return (Math.abs(value) < 10 ? small : large).format(value);
}

// ---- One item

/** A packed series as [place, value] pairs. The value is null where it is unknown. */
function unpack([first, low, high, digits]) {
  return [...digits].map((digit, i) => {
    const level = DIGITS.indexOf(digit);
    return [first + i, level < 0 ? null : low + ((high - low) * level) / (DIGITS.length - 1)];
  });
}

/** About four round values from low to high. */
function ticks(low, high) {
  const rough = (high - low) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const values = [];
  for (let k = Math.ceil(low / step); k * step <= high; k++) values.push(k * step + 0);
  return values;
}

/** Each value is level over its stretch of time. */
function stepPath(points, x, y) {
  return points
    .map(([place, value], i) => {
      if (value === null) return "";
      const joined = i > 0 && points[i - 1][1] !== null;
      return `${joined ? "V" : `M${x(place)} `}${y(value)}H${x(place + 1)}`;
    })
    .join("");
}

function dateLabels(x, width, baseline) {
  const LABEL_WIDTH = 110;
  const stride = Math.ceil(data.dates.length / Math.max(Math.floor(width / LABEL_WIDTH), 1));
  return data.dates.flatMap((date, place) => {
    if (place % stride !== 0 || x(place) + 0.65 * LABEL_WIDTH > width) return [];
    return [
      svg("path", { d: `M${x(place)} ${baseline}v16`, stroke: "#888" }),
      svg("text", { x: x(place) + 3, y: baseline + 16 }, date),
    ];
  });
}

function chart(title, named, width) {
  const [HEIGHT, LEFT, TOP, BOTTOM] = [210, 44, 10, 22];
  const lines = named.filter(([, packed]) => packed).map(([name, packed]) => ({ name, points: unpack(packed) }));
  if (lines.length === 0) return "";
  const values = lines.flatMap((line) => line.points.map(([, value]) => value ?? 0));
  const low = Math.min(0, ...values);
  const high = 1.05 * Math.max(0, ...values) || 1;
  const x = (place) => LEFT + ((width - LEFT) * place) / data.dates.length;
  const y = (value) => HEIGHT - BOTTOM - ((HEIGHT - TOP - BOTTOM) * (value - low)) / (high - low);
  const drawing = svg("svg", { width, height: HEIGHT, role: "img", "aria-label": title });
  drawing.append(svg("rect", { x: x(data.now), y: 0, width: width - x(data.now), height: y(low), fill: "#f2f2f2" }));
  for (const value of ticks(low, high)) {
    drawing.append(
      svg("path", { d: `M${LEFT} ${y(value)}H${width}`, stroke: "#ddd" }),
      svg("text", { x: LEFT - 5, y: y(value) + 4, "text-anchor": "end" }, brief.format(value)),
    );
  }
  drawing.append(...dateLabels(x, width, y(low)));
  const legend = html("div", { class: "legend" }, html("b", {}, title), " ");
  lines.forEach(({ name, points }, i) => {
    drawing.append(svg("path", { d: stepPath(points, x, y), fill: "none", stroke: COLOURS[i], "stroke-width": 1.5 }));
    legend.append(html("span", { style: `color: ${COLOURS[i]}` }, `━ ${name}`), " ");
  });
  return html("div", {}, legend, drawing);
}

const dialog = html("dialog", { "aria-labelledby": "chosen" });

function showItem(item) {
  const row = data.rows[item];
  const [demand, forecast, stock, point, current] = data.series[item];
  const facts = data.columns.flatMap((column, i) => {
    const text = cellText(row[i], column);
    return i === 0 || text === "" ? [] : [html("div", {}, html("dt", {}, column.title), html("dd", {}, text))];
  });
  dialog.replaceChildren(
    html("form", { method: "dialog" }, html("button", { class: "button" }, "Close")),
    html("h2", { id: "chosen" }, row[0]),
    html("dl", {}, ...facts),
  );
  dialog.showModal();
  const width = dialog.querySelector("dl").clientWidth;
  dialog.append(
    chart(`Units per ${data.period}`, [["Demand", demand], ["Forecast", forecast]], width),
    chart("Replayed stock", [["Stock", stock], ["Reorder point", point], ["Current stock", current]], width),
    html("p", {}, data.caption),
  );
}

// ---- The table

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const searched = data.rows.map((row) => plain(row.filter((value) => typeof value === "string").join(" ")));
const collator = new Intl.Collator(undefined, { numeric: true });
const order = data.rows.map((_, item) => item);
let shown = ROWS_AT_ONCE;

const search = html("input", { type: "search", placeholder: "Search", "aria-label": "Search the items" });
const count = html("span", { role: "status" });
const body = html("tbody");
const more = html("button", { class: "button" }, "Show more");
const alignment = (column) => (column.text ? { class: "text" } : {});
const headers = data.columns.map((column) => html("th", alignment(column), html("button", {}, column.title)));

function tableRow(item) {
  const cells = data.columns.map((column, i) => html("td", alignment(column), cellText(data.rows[item][i], column)));
  return html("tr", { "data-item": item, tabindex: 0 }, ...cells);
}

function draw(rows = ROWS_AT_ONCE) {
  const words = plain(search.value).split(/\s+/);
  const found = order.filter((item) => words.every((word) => searched[item].includes(word)));
  shown = rows;
  body.replaceChildren(...found.slice(0, shown).map(tableRow));
  count.textContent = `${large.format(found.length)} of ${large.format(order.length)} items`;
  more.hidden = found.length <= shown;
}

/** Text starts from A, and numbers from the largest. Empty cells come last either way. */
function sortBy(index) {
  const { text } = data.columns[index];
  const was = headers[index].getAttribute("aria-sort");
  const rising = was ? was === "descending" : text;
  for (const header of headers) header.removeAttribute("aria-sort");
  headers[index].setAttribute("aria-sort", rising ? "ascending" : "descending");
  const isEmpty = (value) => value === null || value === "";
  order.sort((first, second) => {
    const [a, b] = [data.rows[first][index], data.rows[second][index]];
    if (isEmpty(a) || isEmpty(b)) return isEmpty(a) - isEmpty(b);
    return (text ? collator.compare(a, b) : a - b) * (rising ? 1 : -1);
  });
  draw();
}

function choose(event) {
  const row = event.target.closest("tr[data-item]");
  if (!row) return;
  event.preventDefault(); // Or Enter would go on to press Close.
  showItem(Number(row.dataset.item));
}

const table = html("table", {}, html("thead", {}, html("tr", {}, ...headers)), body);
document.getElementById("explorer").append(search, count, html("div", { class: "scroll" }, table), more, dialog);
for (const row of document.querySelectorAll("tr[data-item]")) row.tabIndex = 0;
headers.forEach((header, index) => header.addEventListener("click", () => sortBy(index)));
search.addEventListener("input", () => draw());
more.addEventListener("click", () => draw(2 * shown));
document.addEventListener("click", choose);
document.addEventListener("keydown", (event) => event.key === "Enter" && choose(event));
sortBy(data.sort);
