// Talking to the calculator, and handing its files to the user.

import { element } from "./common.js";

export async function post(path, body, query = {}) {
  const address = `/api/${path}?${new URLSearchParams({ lang: document.documentElement.lang, ...query })}`;
  const response = await fetch(address, { method: "POST", body }).catch(() => {
    throw new Error(_("The calculator does not answer. Start `inventory lca serve` again; your inputs are kept."));
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

// `words` name the file, which takes the extension of `path`.
export async function download(path, body, words, query) {
  const content = await (await post(path, body, query)).blob();
  const stem = words.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["lca"];
  const link = element("a", {
    href: URL.createObjectURL(content),
    download: `${stem.join("_")}.${path.split(".").at(-1)}`,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
