// What a page can do beyond being read. Text from a run is only ever set as text, never as markup.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A table that fits keeps its column heads at the top of the window. One that does not scrolls in its
// own frame, with as many of its row heads held at the left as leave room for the numbers.
function frame(scroll) {
  const table = scroll.querySelector("table");
  const fits = table.offsetWidth <= scroll.clientWidth + 1;
  scroll.classList.toggle("fits", fits);
  scroll.classList.toggle("spills", !fits);
  scroll.tabIndex = fits || table.querySelector("[data-trace]") ? -1 : 0;
  let left = 0;
  all("thead th.label", table).forEach((head, column) => {
    const held = left + head.offsetWidth <= 0.55 * scroll.clientWidth;
    table.style.setProperty(`--left-${column + 1}`, held ? `${left}px` : "auto");
    if (held) scroll.style.scrollPaddingLeft = `${left + head.offsetWidth}px`;
    left += head.offsetWidth;
  });
}

function sortKey(cell) {
  const text = cell.querySelector(".replicated")?.firstChild?.textContent ?? "";
  return parseFloat(text.replace("−", "-").replace("∞", "Infinity").replaceAll(",", ""));
}

// Cells without a number go last either way.
function sortRows(table) {
  const head = table.querySelector("[aria-sort]");
  if (!head) return;
  const sign = head.ariaSort === "ascending" ? 1 : -1;
  const compare = (one, other) => {
    const cells = [one, other].map((row) => row.cells[head.cellIndex]);
    const [a, b] = cells.map(sortKey);
    if (isNaN(a) && isNaN(b)) return sign * cells[0].textContent.localeCompare(cells[1].textContent);
    return isNaN(a) - isNaN(b) || sign * (a - b) || 0;
  };
  table.tBodies[0].append(...[...table.tBodies[0].rows].sort(compare));
}

function makeSortable(table) {
  const heads = all("thead tr:last-child th", table);
  for (const head of heads) {
    const onclick = () => {
      const [first, second] = head.matches(".label") ? ["ascending", "descending"] : ["descending", "ascending"];
      const order = head.ariaSort === first ? second : first;
      for (const other of heads) other.ariaSort = other === head ? order : null;
      sortRows(table);
    };
    head.replaceChildren(element("button", { type: "button", onclick }, head.textContent));
  }
}

// A cell lists some parts, which it shares with others. Each has facts, and Python or values to put in it.
const panel = document.getElementById("trace");
const traces = panel && JSON.parse(document.getElementById("traces").textContent);
let selected = null;

function partsOf(cell) {
  return [...new Set(cell.dataset.trace.split(" "))].map((index) => {
    const [name, facts, code, values] = traces.parts[index];
    return { name, facts, code, values };
  });
}

function factOf([label, text, href, markup]) {
  const value = element("dd", {}, href ? element("a", { href }, text) : text);
  value.insertAdjacentHTML("beforeend", markup); // netfolio's own formulas, which hold no text of a user's
  return [label, value];
}

// The line that tells Python where this folder is now. pandas can read it from a host, too.
function folderLine(mustBeLocal) {
  const folder = new URL(".", location);
  if (folder.protocol === "file:") {
    const path = decodeURIComponent(folder.pathname).replace(/^\/(?=[A-Za-z]:)/, "").slice(0, -1);
    return `report = ${JSON.stringify(folder.host ? `//${folder.host}${path}` : path)}`;
  }
  if (mustBeLocal) return 'report = "."  # a folder into which you have saved manifest.json';
  return `report = ${JSON.stringify(folder.href.slice(0, -1))}`;
}

function pythonOf(parts) {
  const code = parts.find((part) => part.code)?.code;
  if (!code) return "";
  const values = new Map(parts.flatMap((part) => part.values));
  values.set("report", folderLine(code.includes("netfolio.recompute(")));
  return `${code.replace(/\$(\w+)/g, (_, name) => values.get(name))}\nprint(value)`;
}

function showTrace(cell) {
  const parts = partsOf(cell);
  const facts = parts.flatMap((part) => part.facts).map(factOf);
  const number = cell.querySelector(".replicated").firstChild.textContent;
  const names = parts.map((part) => part.name).filter(Boolean);
  panel.querySelector("h2").replaceChildren(element("span", {}, number), ` ${names.join(" · ")}`);
  const list = panel.querySelector("dl");
  list.replaceChildren();
  for (const label of traces.labels) {
    const values = facts.filter((fact) => fact[0] === label).map((fact) => fact[1]);
    if (values.length) list.append(element("dt", {}, label), ...values);
  }
  const python = pythonOf(parts);
  panel.querySelector("pre").textContent = python;
  panel.querySelector(".python").hidden = !python;
  panel.querySelector(".copy").textContent = "Copy";
  selected?.classList.remove("selected");
  selected = cell;
  cell.classList.add("selected");
  panel.classList.toggle("left", cell.getBoundingClientRect().left > innerWidth / 2);
  if (!panel.open) panel.show();
  panel.scrollTop = 0;
  panel.focus({ preventScroll: true });
}

function shutTrace() {
  panel.close();
  selected.classList.remove("selected");
  selected.focus({ preventScroll: true });
}

function neighbour(cell, key) {
  const row = cell.parentElement;
  const column = [...row.parentElement.rows].map((other) => other.cells[cell.cellIndex]);
  const line = /Up|Down/.test(key) ? column : [...row.cells];
  const cells = line.filter((other) => other?.dataset.trace);
  return cells[cells.indexOf(cell) + (/Up|Left/.test(key) ? -1 : 1)];
}

// A table is one stop for the Tab key, and the arrows move within it.
function makeSelectable(table) {
  const cells = all("[data-trace]", table);
  if (cells.length) table.role = "grid";
  cells.forEach((cell, index) => (cell.tabIndex = index ? -1 : 0));
}

function listenToCells() {
  const cellOf = (event) => event.target.closest("[data-trace]");
  document.addEventListener("click", (event) => cellOf(event) && showTrace(cellOf(event)));
  document.addEventListener("focusin", (event) => {
    const cell = cellOf(event);
    if (!cell) return;
    cell.closest("table").querySelector("[data-trace][tabindex='0']").tabIndex = -1;
    cell.tabIndex = 0;
  });
  document.addEventListener("keydown", (event) => {
    const cell = cellOf(event);
    if (event.key === "Escape" && panel.open) shutTrace();
    else if (!cell || event.altKey || event.metaKey) return;
    else if (event.key === "Enter" || event.key === " ") showTrace(cell);
    else if (event.key.startsWith("Arrow")) neighbour(cell, event.key)?.focus();
    else return;
    event.preventDefault();
  });
  panel.querySelector(".shut").onclick = shutTrace;
  panel.querySelector(".copy").onclick = async (event) => {
    const code = panel.querySelector("pre");
    getSelection().selectAllChildren(code);
    const copied = await navigator.clipboard?.writeText(code.textContent).then(() => true, () => false);
    event.target.textContent = copied ? "Copied" : "Selected";
  };
}

function explore(figure) {
  const data = JSON.parse(figure.querySelector("script").textContent);
  const [table, menus] = [figure.querySelector("table"), all("select", figure)];
  const rowOf = (view, [row, ...entries]) => {
    const cells = entries.map((entry, column) => {
      const [, text, stars] = entry.match(/^(.*?)(\**)$/s);
      const value = element("span", { className: "replicated" }, text);
      if (stars) value.append(element("span", { className: "after" }, stars));
      const cell = element("td", {}, value);
      const parts = [data.columns[column], data.rows[row].trace, view.trace];
      if (parts.every(Boolean) && /[\d∞]/.test(text)) cell.dataset.trace = parts.join(" ");
      return cell;
    });
    const className = table.matches(".prose") ? "label prose" : "label long";
    return element("tr", {}, element("th", { className, scope: "row" }, data.rows[row].label), ...cells);
  };
  const draw = () => {
    const view = data.views[menus.map((menu) => menu.selectedIndex).join(" ")];
    table.tBodies[0].replaceChildren(...(view?.rows ?? []).map((row) => rowOf(view, row)));
    figure.querySelector("[role=status]").textContent = view?.note ?? "The run has no result for this choice.";
    sortRows(table);
    makeSelectable(table);
  };
  figure.addEventListener("change", draw);
  addEventListener("pageshow", draw); // a browser restores the menus after Back
  draw();
}

document.documentElement.classList.add("scripted");
all(".explorer").forEach(explore);
all("table.sortable").forEach(makeSortable);
if (panel) {
  all("table").forEach(makeSelectable);
  listenToCells();
}
for (const link of all("a.embedded")) link.href = link.closest("figure").querySelector("img").src;
const sizes = new ResizeObserver((entries) => {
  const scrolls = new Set(entries.map((entry) => entry.target.closest(".scroll")));
  requestAnimationFrame(() => scrolls.forEach(frame));
});
for (const table of all(".scroll > table")) {
  sizes.observe(table);
  sizes.observe(table.parentElement);
}
