// The choices in the page's address, such as #x.2=night&x.3!=off&@1a2b3c4d.
// The call's fingerprint comes last, so that a link that was cut short has lost it.

import { add, byId } from "./elements.js";

const keyOf = ({ name }) => name.replace("[", ".").replace("]", "");

function fragmentOf(layers, choices, fingerprint) {
  const parts = choices.map(({ cell, kind }) => {
    const [key, value] = [keyOf(layers[cell.layer]), cell.literal].map(encodeURIComponent);
    return `${key}${kind === "fixed" ? "=" : "!="}${value}`;
  });
  return parts.length ? `#${parts.join("&")}&@${fingerprint}` : "";
}

/** The `choices` of a fragment and the `fingerprint` that it ends with, or else its `fault`. */
function readFragment(layers, fragment) {
  let parts;
  try {
    parts = fragment.slice(1).split("&").filter(Boolean).map(decodeURIComponent);
  } catch {
    return { fault: "it is damaged" };
  }
  const fingerprint = parts.at(-1)?.startsWith("@") ? parts.pop().slice(1) : null;
  const byKey = new Map(layers.map((layer) => [keyOf(layer), layer]));
  const [choices, fixedLayers, chosenCells] = [[], new Set(), new Set()];
  for (const part of parts) {
    const [, key, bans, value] = /^([^=!]+)(!?)=(.+)$/s.exec(part) ?? [];
    const shown = `“${part.length > 40 ? `${part.slice(0, 40)}…` : part}”`;
    if (!key) return { fault: `${shown} is not a choice` };
    const cell = byKey.get(key)?.cells.find(({ literal }) => literal === value);
    if (!cell) return { fault: `${shown} is not on this page` };
    if (chosenCells.has(cell) || (!bans && fixedLayers.has(cell.layer))) {
      return { fault: `${shown} repeats or contradicts an earlier choice` };
    }
    chosenCells.add(cell);
    if (!bans) fixedLayers.add(cell.layer);
    choices.push({ cell, kind: bans ? "banned" : "fixed" });
  }
  return { choices, fingerprint };
}

export class Address {
  /** `use(choices)` hears what an address asks for: none, if it cannot be trusted. */
  constructor(layers, fingerprint, use) {
    Object.assign(this, { layers, fingerprint, use });
    addEventListener("hashchange", () => this.read());
  }

  /** A frame in a notebook has no address of its own. */
  get canBeShared() {
    return location.protocol !== "about:";
  }

  read() {
    const { choices, fingerprint, fault } = readFragment(this.layers, location.hash);
    const isTrusted = !fault && (!choices.length || fingerprint === this.fingerprint);
    this.use(isTrusted ? choices : []);
    const notice = byId("notice");
    notice.replaceChildren();
    if (isTrusted) return;
    const doubt =
      fingerprint?.length === this.fingerprint.length
        ? "it was made for another page, or for an earlier version of this one"
        : "it may have been cut short";
    add(notice, "p", "", `The choices in this link were not used: ${fault ?? doubt}.`);
    if (fault) return;
    add(notice, "button", "", "Use them anyway").onclick = () => {
      this.use(choices);
      this.write(choices);
    };
  }

  link(choices) {
    return location.href.split("#")[0] + fragmentOf(this.layers, choices, this.fingerprint);
  }

  /** The address is replaced, so Back leaves the page. Undo is for taking back a choice. */
  write(choices) {
    byId("notice").replaceChildren();
    clearTimeout(this.retry);
    if (!this.canBeShared) return;
    const link = this.link(choices);
    try {
      history.replaceState(null, "", link);
    } catch {}
    // Browsers allow only so many changes in ten seconds. Some then throw, and some do nothing.
    if (location.href !== new URL(link).href) {
      this.retry = setTimeout(() => this.write(choices), 1000);
    }
  }
}
