const rows = [...document.querySelectorAll("#runs tbody tr")];
const headers = [...document.querySelectorAll("#runs th")];

document.getElementById("filter").addEventListener("input", (event) => {
  const wanted = event.target.value.toLowerCase();
  rows.forEach((row) => (row.hidden = !row.textContent.toLowerCase().includes(wanted)));
});

headers.forEach((header, column) =>
  header.addEventListener("click", () => {
    const sign = header.ariaSort === "ascending" ? -1 : 1;
    headers.forEach((other) => (other.ariaSort = null));
    header.ariaSort = sign > 0 ? "ascending" : "descending";
    const text = (row) => row.cells[column].textContent.trim();
    rows.sort((a, b) => {
      if (!text(a) || !text(b)) return !text(a) - !text(b); // empty cells go last
      const difference = parseFloat(text(a)) - parseFloat(text(b));
      return sign * (difference || text(a).localeCompare(text(b), undefined, { numeric: true }));
    });
    document.querySelector("#runs tbody").append(...rows);
  }),
);
