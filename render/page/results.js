// What there is to take away: a solution or the reason for none, the command, and the link.

import { add, byId } from "./elements.js";
import { commandLine, pythonDomains, solutionRows, solutionWords } from "./literals.js";
import { choiceWords } from "./words.js";

export class Results {
  /** `link()` gives the page's address, or is null. `free(cell)` takes back a choice. */
  constructor(model, data, { link, free }) {
    Object.assign(this, { model, data, free, values: null, copied: null });
    const variables = data.arguments;
    this.copyOnClick("copy", () => byId("command").textContent);
    this.copyOnClick("copy-solution", () => byId("solution-text").textContent);
    this.copyOnClick("copy-row", () => solutionRows(this.values, variables));
    this.copyOnClick("copy-link", link);
    byId("copy-link").hidden = !link;
    byId("copy-row").hidden = !variables.some(([, at]) => Array.isArray(at));
    if (data.command) return;
    byId("command-title").textContent = "Your choices in Python";
    byId("command-note").textContent =
      "No command line makes this call. These are the domains to give it, by argument name.";
  }

  copyOnClick(id, textOf) {
    const button = byId(id);
    const label = button.textContent;
    button.onclick = async () => {
      const isCopied = await copyText(textOf());
      this.copied?.();
      button.textContent = isCopied ? "Copied" : "Not copied";
      this.copied = () => button.replaceChildren(label);
    };
  }

  /** `drawn` is the random solution on show, or null. `conflict` has the choices that conflict. */
  show(drawn, conflict) {
    const { model, data } = this;
    this.copied?.();
    this.copied = null;
    byId("command").textContent = data.command
      ? commandLine(model, data.arguments, data.command)
      : pythonDomains(model, data.arguments);

    const isOnly = model.count === 1n;
    this.values = drawn ?? (isOnly && data.layers.length ? model.solution() : null);
    byId("solution").hidden = !this.values;
    byId("keep").hidden = isOnly;
    if (this.values) {
      byId("solution-title").textContent = isOnly ? "The only solution" : "A random solution";
      byId("solution-text").textContent = solutionWords(this.values, data.arguments);
    }
    byId("conflict").hidden = model.count > 0n;
    if (model.count === 0n) this.showConflict(conflict);
  }

  showConflict(conflict) {
    const { reason } = this.data;
    let text = "These choices cannot all hold, and each is needed for the conflict. Take one back:";
    if (conflict.length === 1) text = "This choice cannot hold, even alone. Take it back:";
    if (!conflict.length)
      text = `No choice of yours is the cause: ${reason || "there is no solution."}`;
    byId("conflict-text").textContent = text;
    const list = byId("conflict-choices");
    list.replaceChildren();
    for (const choice of conflict) {
      const button = add(list, "button", "", choiceWords(this.model, choice));
      button.onclick = () => this.free(choice.cell);
    }
  }
}

/** Where a browser withholds its clipboard from scripts, the older way may still be open. */
async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const focused = document.activeElement;
    const area = add(document.body, "textarea", "unseen", text);
    area.select();
    const isCopied = document.execCommand("copy");
    area.remove();
    focused.focus();
    return isCopied;
  }
}
