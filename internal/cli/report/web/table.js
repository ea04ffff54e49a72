// A table that can be searched and sorted, and that makes elements only for the rows on show.

const rowsAtOnce = 100;

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: number) => string} text
 * @property {(row: number) => number} [size] makes a column of numbers, which the search leaves out
 * @property {(row: number) => string} [colour]
 * @property {(row: number) => HTMLElement} [draw] shows a picture in place of the text
 */

/** @type {(title: string, numbers: number[]) => Column} */
const countColumn = (title, numbers) => ({ title, text: (row) => countText(numbers[row]), size: (row) => numbers[row] });

/**
 * A search starts as the address says: "#assignment=pier" searches the table of that id.
 * @param {string} id
 * @param {number} count
 * @param {Column[]} columns
 * @param {(rows: Set<number> | null) => void} [onSearch] hears which rows match, or null if nothing is sought
 * @returns {HTMLElement[]}
 */
function table(id, count, columns, onSearch) {
  const order = Array.from({ length: count }, (_, row) => row);
  const searched = columns.filter((column) => !column.size);
  const [input, body, footer] = [element("input", ""), element("tbody", ""), note("")];
  let matching = order;

  function showMore() {
    const start = body.childElementCount;
    body.append(...matching.slice(start, start + rowsAtOnce).map((row) => element("tr", "", ...columns.map((column) => cell(column, row)))));
    const shown = body.childElementCount;
    footer.replaceChildren(matching === order ? counted(count, "row") : `${countText(matching.length)} of ${counted(count, "row")}`);
    if (shown < matching.length) footer.append(`, the first ${countText(shown)} shown `, button("Show more", showMore));
  }

  function search() {
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    matching = words.length === 0 ? order : order.filter((row) => {
      const text = searched.map((column) => column.text(row)).join(" ").toLowerCase();
      return words.every((word) => text.includes(word));
    });
    body.replaceChildren();
    showMore();
    onSearch?.(words.length ? new Set(matching) : null);
  }

  const collator = new Intl.Collator("en", { numeric: true });
  /** @type {HTMLElement[]} */
  const headings = columns.map(({ title, text, size, draw }, i) => element("th", size && !draw ? "number" : "", button(title, () => {
    const was = headings[i].getAttribute("aria-sort");
    const sign = (was ? was === "ascending" : size) ? -1 : 1;
    for (const heading of headings) heading.removeAttribute("aria-sort");
    headings[i].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    order.sort((a, b) => sign * (size ? size(a) - size(b) : collator.compare(text(a), text(b))));
    search();
  })));

  input.type = "search";
  input.ariaLabel = input.placeholder = `Search by ${searched.map((column) => column.title).join(", ")}`;
  input.value = new URLSearchParams(location.hash.slice(1)).get(id) ?? "";
  input.addEventListener("input", search);
  search();
  return [input, element("div", "scroll", element("table", "", element("thead", "", element("tr", "", ...headings)), body)), footer];
}

/** @type {(column: Column, row: number) => HTMLElement} */
function cell(column, row) {
  if (column.draw) return element("td", "picture", column.draw(row));
  const text = column.text(row);
  const made = element("td", column.size ? "number" : "", column.colour ? swatch(column.colour(row), text) : text);
  if (text.length > 40) made.title = text;
  return made;
}
