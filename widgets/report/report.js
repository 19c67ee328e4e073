"use strict";
(async () => {
  const { plots, grid } = JSON.parse(document.getElementById("page-data").textContent);
  const all = (selector) => [...document.querySelectorAll(selector)];

  // A link within the page must not load another, as it would in a preview's frame.
  for (const link of all('a[href^="#"]')) {
    link.addEventListener("click", (event) => {
      const target = document.getElementById(link.getAttribute("href").slice(1));
      event.preventDefault();
      target.closest("details")?.setAttribute("open", "");
      target.tabIndex = -1;
      target.focus({ preventScroll: true });
      target.scrollIntoView();
    });
  }

  // Page one's chart takes the room that is left on the sheet. If there is too little, the type gets smaller,
  // and if even that isn't enough, the caveats go ahead of the scorecard, so that they are still on page one.
  function fitFirstPage() {
    const SHEET = 985, LEAST = 190, MOST = 320;
    const main = document.querySelector("main"), page = document.getElementById("findings");
    const plot = page.querySelector(".plot");
    const used = () => page.getBoundingClientRect().bottom - main.firstElementChild.getBoundingClientRect().top;
    const room = () => SHEET - used() + plot.offsetHeight;
    document.body.classList.add("as-printed");
    if (room() < LEAST + 30) page.classList.add("tight");
    const height = Math.floor(room());
    const caveats = document.getElementById("warnings");
    if (height < LEAST && caveats) page.querySelector(".table").before(caveats);
    plot.style.height = `${height < LEAST ? 260 : Math.min(height, MOST)}px`;
    document.body.classList.remove("as-printed");
  }
  fitFirstPage();

  const figures = {};
  await Promise.all(Object.entries(plots).map(async ([id, item]) => {
    const views = await Bokeh.embed.embed_item(item, id);
    figures[id] = views.roots[0].model;
  }));

  // On a narrow screen, plots shrink to their places, and a table that scrolls can be reached by the keyboard.
  function fitToScreen() {
    for (const place of all(".plot")) {
      if (place.offsetWidth) figures[place.id].setv({ width: place.offsetWidth, height: place.offsetHeight });
    }
    for (const rows of all(".rows")) {
      if (rows.scrollWidth > rows.clientWidth + 1) rows.tabIndex = 0;
      else rows.removeAttribute("tabindex");
    }
  }
  fitToScreen();
  addEventListener("resize", fitToScreen);
  matchMedia("print").addEventListener("change", fitToScreen);
  document.addEventListener("toggle", fitToScreen, true);

  for (const button of all(".legend button")) {
    button.addEventListener("click", () => {
      const { tag } = button.dataset;
      const shown = button.getAttribute("aria-pressed") !== "true";
      for (const twin of all(`.legend button[data-tag="${tag}"]`)) twin.setAttribute("aria-pressed", shown);
      for (const small of all(`.multiple[data-tag="${tag}"]`)) small.hidden = !shown;
      for (const renderer of Object.values(figures).flatMap((figure) => figure.renderers)) {
        if (renderer.tags.includes(tag)) renderer.visible = shown;
      }
    });
  }

  // The cells are in C order: by candidate, and then along each axis.
  function cellAt(candidate, places) {
    return grid.cells[places.reduce((index, place, axis) => index * grid.shape[axis + 1] + place, candidate)];
  }

  function setMark(plot, index, data) {
    const sources = figures[plot].renderers.map((renderer) => renderer.data_source);
    sources.find((source) => source.tags.includes(`mark:${index}`)).data = data;
  }

  function drawCurve([plot], field, candidate, places) {
    const x = grid.axes[grid.along].numbers;
    const at = places[grid.along];
    const moved = (place) => places.map((own, axis) => (axis === grid.along ? place : own));
    const y = x.map((_, place) => cellAt(candidate, moved(place))[field] ?? NaN);
    setMark(plot, candidate, { x, y });
    setMark(plot, grid.shape[0] + candidate, { x: [x[at]], y: [y[at]] });
  }

  // The candidates share one plot, or have a small one each.
  function drawFan(plots, index, candidate, places) {
    const [first, low, y, high] = cellAt(candidate, places).fans?.[index] ?? [0, [], [], []];
    const [plot, mark] = plots.length > 1 ? [plots[candidate], 0] : [plots[0], candidate];
    setMark(plot, mark, { x: y.map((_, year) => first + year), y, low, high });
  }

  function followSliders() {
    const sliders = all(".sliders input");
    const places = sliders.map((slider) => slider.valueAsNumber);
    const position = (axis) => grid.axes[axis].texts[places[axis]];
    sliders.forEach((slider, axis) => slider.setAttribute("aria-valuetext", position(axis)));
    for (const cell of all("[data-axis]")) cell.firstChild.textContent = position(cell.dataset.axis);
    for (const cell of all("[data-row]")) {
      const text = cellAt(Number(cell.dataset.of), places).text[cell.dataset.row];
      cell.firstChild.textContent = cell.closest(".stacked") ? text.replace(" [", "\n[") : text;
    }
    for (const [what, ids] of Object.entries(grid.plots)) {
      const draw = what === "risk" || what === "catch" ? drawCurve : drawFan;
      for (let candidate = 0; candidate < grid.shape[0]; candidate++) draw(ids, what, candidate, places);
    }
  }

  if (grid) {
    for (const slider of all(".sliders input")) slider.addEventListener("input", followSliders);
    followSliders();
  }
  document.body.dataset.ready = "true";
})();
