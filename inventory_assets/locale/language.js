// Messages and numbers in the page's language. `Language.script()` puts LANGUAGE before this.

function ngettext(singular, plural, num, values = {}) {
  const forms = Object.hasOwn(LANGUAGE.messages, singular) ? LANGUAGE.messages[singular] : [singular, plural];
  const known = { num, ...values };
  return forms.at(num === 1 ? 0 : -1).replace(/%%|%\((\w+)\)s/g, (whole, name) => (name ? known[name] : "%"));
}

function _(message, values) {
  return ngettext(message, message, 1, values);
}

// Takes the options of Intl.NumberFormat. Four digits are grouped too, as Python's side does.
const formatNumber = (() => {
  const formats = new Map();
  return (value, options = {}) => {
    const key = JSON.stringify(options);
    if (!formats.has(key)) formats.set(key, new Intl.NumberFormat(LANGUAGE.locale, { useGrouping: "always", ...options }));
    return formats.get(key).format(value);
  };
})();
