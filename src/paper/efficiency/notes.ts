import { LatticeError } from "../../numerics/errors.js";

/** Why figures are missing. Estimators that lack a figure for the same reason share a sentence. */
export class Notes {
  private readonly labels = new Map<string, string[]>();

  /** @param text - A sentence, in which "{}" stands for the estimators. */
  add(text: string, label = ""): void {
    this.labels.set(text, [...new Set([...(this.labels.get(text) ?? []), label])]);
  }

  /** The figure, or null with a note on its refusal. */
  attempt<T>(figure: string, label: string, compute: () => T): T | null {
    try {
      return compute();
    } catch (error) {
      if (!(error instanceof LatticeError)) throw error;
      // The library speaks of atoms and masses, which the user never wrote.
      const cause = error.message.replace(/atoms\[\d+\]\.lambda/, "a frequency of the trend");
      if (figure === "limit" && cause.includes("collinear")) {
        this.add("No limits: the trends become collinear as the lattice grows.");
      } else if (error.code === "rank-deficient") {
        this.add(`No ${figure} for the {}: cancellation leaves none of its digits.`, label);
      } else this.add(`No ${figure && `${figure} for the `}{}: ${cause}.`, label);
      return null;
    }
  }

  sentences(): string[] {
    const list = new Intl.ListFormat("en-GB", { type: "disjunction" });
    return [...this.labels].map(([text, labels]) => text.replace("{}", list.format(labels)));
  }
}
