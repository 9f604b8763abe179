// Labels from the server, and small helpers. Text only ever enters the page as text nodes.

export const setup = JSON.parse(document.getElementById("setup").textContent);
export const byId = (id) => document.getElementById(id);
export const categoryOf = (key) => setup.categories.find((category) => category.key === key);

// Okabe and Ito's palette, which colour-blind readers can tell apart.
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DECIMAL_MARK = formatNumber(0.5)[1];

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export function badge(index) {
  const made = element("b", { className: "badge" }, setup.letters[index]);
  made.style.background = COLOURS[index];
  return made;
}

export function fixed(value, decimals) {
  return formatNumber(value, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

// Four significant digits, the whole part never cut.
export function figure(value) {
  if (value === 0) return "0";
  if (Math.abs(value) < 1e-4) return value.toExponential(3).replace(".", DECIMAL_MARK);
  return fixed(value, Math.max(0, 3 - Math.floor(Math.log10(Math.abs(value)))));
}

export function percent(share) {
  return share > 0 && share < 0.01 ? "<1\u00a0%" : `${Math.round(share * 100)}\u00a0%`;
}

// A value as its field shows it: with the language's decimal mark, and never a thousands separator.
export function typed(value) {
  const text = String(value ?? "");
  return /^-?\d+[.,]\d+(e-?\d+)?$/.test(text) ? text.replace(/[.,]/, DECIMAL_MARK) : text;
}

export function quality(part) {
  const proxies = part.proxy_share ? _("%(share)s from proxy factors", { share: percent(part.proxy_share) }) : "";
  return [part.status === "partial" && _("partial"), proxies].filter(Boolean).join(", ");
}

export function tonnes(result, basis) {
  return { t: 1, m2: result.amounts.job_t / result.amounts.job_m2, job: result.amounts.job_t }[basis];
}

export function impactText(part, scale = 1) {
  if (part.known_per_t === null) return `${_("unknown")}*`;
  return figure(part.known_per_t * scale) + (part.status === "partial" ? "*" : "");
}
