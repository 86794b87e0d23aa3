export interface Case {
  name: string;
  /** Throws an error that says what went wrong. */
  check(): Promise<void> | void;
  /** Why the chip must fail this case, with the source of that fact. It is then an error to pass. */
  knownDifference?: string;
}

/** What each file in conformance/suites exports. Cases may run at the same time. */
export interface Suite {
  /** What the suite needs and this computer lacks, in words that say how to supply it. */
  lacks?(): string | undefined;
  cases(): Promise<Case[]> | Case[];
}
