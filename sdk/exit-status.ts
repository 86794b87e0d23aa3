/** What `coylab` exits with when the status is not a program's own. */
export const ExitStatus = {
  USAGE: 2,
  TIMEOUT: 124,
  /** The lab refused or failed. */
  LAB: 125,
  FAULT: 126,
  /** What a shell reports for a process that SIGPIPE ended. */
  BROKEN_PIPE: 141,
} as const;
