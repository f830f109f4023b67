/** Turns the downloaded report's figures into vector images, which scale with the paper. */

async function drawFigures() {
  for (const plot of document.querySelectorAll("[data-figure]")) {
    const figure = JSON.parse(plot.getAttribute("data-figure") ?? "");
    const { width, height, margin } = figure.layout;
    // A figure that shares its row is drawn smaller, so that its text stays readable.
    const narrowing = plot.closest(".pairs") ? 0.3 * (width - margin.l - margin.r) : 0;
    const image = new Image();
    image.alt = plot.getAttribute("aria-label") ?? "";
    image.src = await Plotly.toImage(figure, {
      format: "svg",
      width: width - narrowing,
      height: height - narrowing * figure.layout.meta.aspect,
    });
    plot.append(image);
  }
}

drawFigures();
