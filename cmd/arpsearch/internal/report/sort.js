"use strict";

// numberIn returns the value of a cell such as 12, <=9, ~3.2, 4/5 or 1.2e-03, else NaN.
function numberIn(text) {
  const match = /^[<>]?[=~]?\s*([-+]?\d+(?:\.\d+)?(?:e[-+]?\d{1,3})?)(?:\/(\d+))?$/.exec(text);
  return match ? match[1] / (match[2] ?? 1) : NaN;
}

const isGap = text => text === "" || text === "-";

for (const table of document.querySelectorAll("table")) {
  const body = table.tBodies[0];
  const rows = [...body.rows]; // ties keep this order, the ranking
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => {
    const textOf = row => row.cells[column].textContent.trim();
    const numeric = rows.every(row => isGap(textOf(row)) || !Number.isNaN(numberIn(textOf(row))));
    const compare = numeric ? (a, b) => numberIn(a) - numberIn(b) : new Intl.Collator("en").compare;
    for (const cell of [heading, ...rows.map(row => row.cells[column])]) {
      cell.classList.toggle("number", numeric);
    }
    heading.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach(other => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const sorted = rows.slice().sort((first, second) => {
        const a = textOf(first), b = textOf(second);
        return isGap(a) || isGap(b) ? isGap(a) - isGap(b) : sign * compare(a, b);
      });
      sorted.forEach(row => body.append(row));
    });
  });
}
