// Measures the open page: each text that is clipped, and each below WCAG AA's contrast of 4.5.
// The canvas is painted once more, to see what is written on it.
async (isDark, isCanvasAlone) => {
  const rule = [...document.styleSheets[0].cssRules].find((one) => one.cssText.includes("#11161c"));
  rule.media.mediaText = isDark ? "all" : "not all";

  const written = [];
  const pens = CanvasRenderingContext2D.prototype;
  const { fillText } = pens;
  pens.fillText = function (text, x, y) {
    const half = this.measureText(text).width / 2;
    const colour = this.fillStyle;
    if (half) written.push({ text: `${text}`, x, y, left: x - half, right: x + half, colour });
    fillText.call(this, text, x, y);
  };
  document.querySelector("#hide").onchange();
  await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  pens.fillText = fillText;

  const luminance = (colour) => {
    const channels = colour.startsWith("#")
      ? colour.match(/\w\w/g).map((digits) => parseInt(digits, 16))
      : colour.match(/[\d.]+/g).map(Number);
    const [r, g, b] = channels.map((c) => (c <= 10 ? c / 3294.6 : ((c / 255 + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const ratio = (a, b) => Math.max(luminance(a) / luminance(b), luminance(b) / luminance(a));
  const named = (...names) => names.map((n) => getComputedStyle(document.body).getPropertyValue(n));
  const behind = (element) => {
    const { backgroundColor, backgroundImage } = getComputedStyle(element);
    const colours = `${backgroundColor} ${backgroundImage}`.match(/rgb\(.*?\)/g);
    return colours ?? behind(element.parentElement);
  };
  const [faint, clipped] = [new Set(), new Set()];
  const judge = (text, colour, grounds) => {
    const worst = Math.min(...grounds.map((ground) => ratio(colour, ground)));
    if (!(worst >= 4.5)) faint.add(text);
  };

  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (!isCanvasAlone && walker.nextNode()) {
    const element = walker.currentNode.parentElement;
    const text = walker.currentNode.data.trim();
    if (!text || !element.checkVisibility() || element.closest("noscript")) continue;
    const style = getComputedStyle(element);
    const drawing = element.closest("svg");
    if (drawing) judge(text, style.fill, named("--paper", "--pale-blue"));
    else judge(text, style.color, behind(element));
    if (style.opacity !== "1") faint.add(text);

    const frame = drawing ?? element.closest("button, .position, h1, h2, h3, p, pre, section, body");
    range.selectNode(walker.currentNode);
    const [inner, outer] = [range.getBoundingClientRect(), frame.getBoundingClientRect()];
    const sticksOut = inner.left < outer.left - 1 || inner.right > outer.right + 1;
    const isTooTall = frame.matches("button") && frame.scrollHeight > frame.clientHeight + 1;
    if (frame.matches("pre") ? frame.scrollWidth > frame.clientWidth : sticksOut || isTooTall) {
      clipped.add(text);
    }
  }
  const { scrollWidth, clientWidth } = document.documentElement;
  if (scrollWidth > clientWidth) clipped.add("the page");

  const canvas = document.querySelector("canvas");
  for (const one of written) {
    judge(one.text, one.colour, named("--paper", "--ground", "--pale-blue"));
    const meets = (other) =>
      other !== one && other.y === one.y && other.left < one.right && one.left < other.right;
    const isOutside = one.left < 0 || one.right > canvas.clientWidth || one.y > canvas.clientHeight - 4;
    if (isOutside || one.text.endsWith("…") || written.some(meets)) clipped.add(one.text);
  }
  return { faint: [...faint], clipped: [...clipped], written: written.map(({ text }) => text) };
};
