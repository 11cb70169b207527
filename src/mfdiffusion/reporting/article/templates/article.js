// A link may lead into a part that is folded.
function unfold() {
  let part = document.getElementById(location.hash.slice(1));
  const target = part;
  for (; part; part = part.parentElement) if (part.tagName === "DETAILS") part.open = true;
  target?.scrollIntoView();
}
addEventListener("hashchange", unfold);
unfold();

const filters = document.getElementById("filters");
if (filters) {
  const rows = [...document.querySelectorAll("#scorecard-rows tr")];
  const texts = rows.map((row) => row.textContent.toLowerCase());
  const apply = () => {
    const words = filters.elements.search.value.toLowerCase().split(/\s+/);
    const chosen = [...filters.querySelectorAll("select")].filter((select) => select.value);
    let shown = 0;
    rows.forEach((row, number) => {
      const fits = chosen.every((select) => row.dataset[select.name] === select.value);
      row.hidden = !(fits && words.every((word) => texts[number].includes(word)));
      shown += !row.hidden;
    });
    filters.elements.count.value = `${shown.toLocaleString("en")} of ${rows.length.toLocaleString("en")} rows`;
  };
  filters.addEventListener("input", apply);
  filters.addEventListener("submit", (event) => event.preventDefault());
  apply();
}
