// Sorting, filtering, and singling out an algorithm. Every page can be read without this script.
"use strict";

const collator = new Intl.Collator("en", { numeric: true });

// A number, a text, or null for a cell that has no value.
function sortKey(cell) {
  const value = cell.dataset.value;
  if (value === undefined) {
    const text = cell.textContent.trim();
    return text === "–" ? null : text;
  }
  const number = Number(value.replace("inf", "Infinity"));
  return Number.isNaN(number) ? null : number;
}

function compareKeys(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  if (typeof a === "number" && typeof b === "number") return direction * ((a > b) - (a < b));
  return direction * collator.compare(String(a), String(b));
}

// Clicks on a heading sort up, then down, then restore the table's own order.
function makeSortable(table) {
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const headings = [...table.tHead.lastElementChild.cells];
  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      const order = { none: "ascending", ascending: "descending" }[heading.getAttribute("aria-sort") ?? "none"];
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      const keyed = rows.map((row) => [sortKey(row.cells[column]), row]);
      if (order) {
        heading.setAttribute("aria-sort", order);
        keyed.sort(([a], [b]) => compareKeys(a, b, order === "ascending" ? 1 : -1));
      }
      body.append(...keyed.map(([, row]) => row));
    });
  });
}

// A row stays if it holds every word typed.
function makeFilter(input) {
  const rows = [...input.closest("figure").querySelector("tbody").rows];
  const plain = (text) => text.toLowerCase().replaceAll("−", "-");
  input.hidden = false;
  input.addEventListener("input", () => {
    const words = plain(input.value).split(/\s+/).filter(Boolean);
    for (const row of rows) {
      const text = plain([...row.cells].map((cell) => cell.textContent).join(" "));
      row.hidden = !words.every((word) => text.includes(word));
    }
    const shown = rows.filter((row) => !row.hidden).length;
    input.nextElementSibling.value = words.length ? `${shown} of ${rows.length}` : "";
  });
}

// A crowded plot brings forward the series that the fragment of its address names.
function makePicker(picker) {
  picker.hidden = false;
  picker.addEventListener("change", ({ target }) => {
    for (const image of picker.closest("section").querySelectorAll(".plot img")) {
      image.src = image.getAttribute("src").split("#")[0] + (target.value && `#${target.value}`);
    }
  });
}

function makeCopier(button) {
  const source = document.getElementById(button.dataset.copy);
  button.hidden = false;
  button.addEventListener("click", async () => {
    getSelection().selectAllChildren(source);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected";
    }
  });
}

document.querySelectorAll(".table table").forEach(makeSortable);
document.querySelectorAll(".table input").forEach(makeFilter);
document.querySelectorAll(".picker").forEach(makePicker);
document.querySelectorAll("[data-copy]").forEach(makeCopier);
