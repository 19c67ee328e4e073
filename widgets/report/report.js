"use strict";
(async () => {
  const { plots, grid } = JSON.parse(document.getElementById("page-data").textContent);
  const all = (selector) => [...document.querySelectorAll(selector)];

  const figures = {};
  await Promise.all(Object.entries(plots).map(async ([id, item]) => {
    const views = await Bokeh.embed.embed_item(item, id);
    figures[id] = views.roots[0].model;
  }));

  for (const button of all(".legend button")) {
    button.addEventListener("click", () => {
      const { tag } = button.dataset;
      const shown = button.getAttribute("aria-pressed") !== "true";
      for (const twin of all(`.legend button[data-tag="${tag}"]`)) twin.setAttribute("aria-pressed", shown);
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

  function drawCurve(plot, field, candidate, places) {
    const x = grid.axes[grid.along].numbers;
    const at = places[grid.along];
    const moved = (place) => places.map((own, axis) => (axis === grid.along ? place : own));
    const y = x.map((_, place) => cellAt(candidate, moved(place))[field] ?? NaN);
    setMark(plot, candidate, { x, y });
    setMark(plot, grid.shape[0] + candidate, { x: [x[at]], y: [y[at]] });
  }

  function drawFan(plot, index, candidate, places) {
    const [first, low, y, high] = cellAt(candidate, places).fans?.[index] ?? [0, [], [], []];
    setMark(plot, candidate, { x: y.map((_, year) => first + year), y, low, high });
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
    for (const [what, plot] of Object.entries(grid.plots)) {
      const draw = what === "risk" || what === "catch" ? drawCurve : drawFan;
      for (let candidate = 0; candidate < grid.shape[0]; candidate++) draw(plot, what, candidate, places);
    }
  }

  if (grid) {
    for (const slider of all(".sliders input")) slider.addEventListener("input", followSliders);
    followSliders();
  }
  document.body.dataset.ready = "true";
})();
